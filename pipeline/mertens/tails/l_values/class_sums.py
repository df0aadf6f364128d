"""L(k, chi) as a signed total of the class sums that the table method uses."""

from collections.abc import Sequence

from flint import arb

from mertens import kernel
from mertens.balls.scaled import as_balls
from mertens.cost import rates, table_method
from mertens.cost.real_method import Workload
from mertens.tails.l_values import hurwitz


def covers(work: Workload) -> bool:
    return work.is_plain and hurwitz.covers(work)


def seconds(work: Workload) -> tuple[float, float]:
    return rates.ZETA_TABLE(work.bits), table_method.class_sums_seconds(work.phi, work.bits)


def l_values(d: int, ks: Sequence[int], bits: int) -> list[arb]:
    return as_balls(kernel.real_character_sums(d, ks, bits))
