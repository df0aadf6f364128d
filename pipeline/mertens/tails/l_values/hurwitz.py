"""L(s + h, chi) as a signed total of Hurwitz zeta series. This way serves any s and any j."""

from collections.abc import Sequence
from operator import mul

from flint import arb

from mertens import kernel
from mertens.balls.scaled import from_ulps
from mertens.cost import real_method, series_method
from mertens.cost.real_method import Workload
from mertens.ntheory.characters import character_values
from mertens.ntheory.units import unit_group
from mertens.records.tails import Exponent
from mertens.tails.l_values import alternating


def covers(work: Workload) -> bool:
    return not alternating.covers(work) and work.phi <= real_method.MOST_CLASS_SUMS


def seconds(work: Workload) -> tuple[float, float]:
    return 0, series_method.class_sums_seconds(work.phi, work.length, work.bits, work.count)


def l_values(d: int, ks: Sequence[int], bits: int) -> list[arb]:
    return [value for [value] in taylor_series(d, [(k, [0]) for k in ks], bits)]


def taylor_series(
    d: int, wanted: Sequence[tuple[Exponent, Sequence[int]]], bits: int
) -> list[list[arb]]:
    """Return the coefficients up to the highest j, for each s. At s = 1 the pole is left out."""
    if not wanted:
        return []
    group = unit_group(abs(d))
    signs = character_values(d, group.units).tolist()
    return [
        [
            from_ulps(sum(map(mul, sums.values, signs)), group.size * sums.error, bits)
            for sums in one
        ]
        for one in kernel.class_series_by_balls(group, wanted, bits)
    ]
