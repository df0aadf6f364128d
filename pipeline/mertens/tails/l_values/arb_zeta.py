"""zeta(k) from Arb, which chooses its own algorithm for each k."""

from collections.abc import Sequence

from flint import arb

from mertens.cost import real_method
from mertens.cost.real_method import Workload
from mertens.tails.l_values import alternating

_FEW_ODD = 4  # Below so many odd k, Arb beats an alternating sum that they share.

seconds = alternating.seconds  # This bounds the time wherever this way covers the values.


def covers(work: Workload) -> bool:
    is_cheaper = work.odd_count < _FEW_ODD or work.bits < real_method.SHORT_BITS
    return work.is_plain and work.d == 1 and is_cheaper


def l_values(d: int, ks: Sequence[int], bits: int) -> list[arb]:
    return [arb(k).zeta() for k in ks]
