"""zeta(k) and the L-values of the character mod 4, from accelerated alternating sums."""

from collections.abc import Sequence
from math import log2

from flint import arb

from mertens import kernel
from mertens.balls.scaled import from_ulps
from mertens.cost import rates
from mertens.cost.real_method import Workload

DISCRIMINANTS = (1, -4)

_TERMS_PER_BIT = 0.4  # Each term gains log2(3 + sqrt 8) bits.
_LONGEST_BERNOULLI_STEP = 30  # Beyond so many steps, Arb computes a Bernoulli number on its own.
_MOST_TERM_BITS = 30  # This keeps a float from overflowing.


def covers(work: Workload) -> bool:
    return work.is_plain and work.d in DISCRIMINANTS


def seconds(work: Workload) -> tuple[float, float]:
    bits, s, gap = work.bits, work.s, work.gap
    if work.d == 1 and s % 2 == 0:
        return 0, rates.EVEN_ZETA(bits) * min(gap / 2, _LONGEST_BERNOULLI_STEP)
    terms = min(_TERMS_PER_BIT * bits, 2 ** min(_MOST_TERM_BITS, bits / s))
    return 0, terms * rates.division(bits - s * log2(terms) / 2, 2 * gap * log2(terms))


def l_values(d: int, ks: Sequence[int], bits: int) -> list[arb]:
    values = kernel.zeta_values(ks, bits) if d == 1 else kernel.alternating_sums(2, ks, bits)
    return [from_ulps(value, kernel.ALTERNATING_ERROR, bits) for value in values]
