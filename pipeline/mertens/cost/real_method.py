"""The cost and the parameters of the route for real characters."""

from collections.abc import Sequence
from enum import Enum, auto
from functools import lru_cache
from math import ceil, inf, log2, sqrt

from mertens.cost import model, rates, series_method, table_method
from mertens.cost.model import Cost, Outline, prime_count

_FEW_ODD = 4  # below so many odd s, Arb's own choice of method beats a shared alternating sum
_BITS_STEP = 32  # so that sums at about the same precision share their prices and their tails
_MOST_CLASS_SUMS = 10_000  # at whole s. With more classes, the theta function is cheaper
SHORT_BITS = 800
"""Below this precision, zeta(s) costs no more alone than among many."""


class Kernel(Enum):
    """Ways to the L-values at whole s."""

    ARB = auto()
    ALTERNATING = auto()
    TABLE = auto()
    THETA = auto()
    SERIES = auto()


def kernel_for(d: int, phi: int, ks: Sequence[int], bits: int) -> Kernel:
    if d == 1 and (sum(k % 2 for k in ks) < _FEW_ODD or bits < SHORT_BITS):
        return Kernel.ARB
    if d in (1, -4):
        return Kernel.ALTERNATING
    return _cheapest_kernel(d, phi, ks[-1] / len(ks), bits, len(ks))[0]


def _cheapest_kernel(
    d: int, phi: int, gap: float, bits: int, count: float
) -> tuple[Kernel, float, float]:
    """For `count` values of a character other than 1 and -4: its seconds once, and for each."""
    terms = sqrt(abs(d) * bits / 4.5)
    options = (
        (Kernel.SERIES, 0, series_method.class_sums_seconds(phi, 1, bits, count)),
        (Kernel.TABLE, rates.ZETA_TABLE(bits), table_method.class_sums_seconds(phi, bits)),
        (Kernel.THETA, terms * rates.THETA_TERM(bits), terms * 8 * gap * rates.PRODUCT(bits / 2)),
    )
    fitting = options if phi <= _MOST_CLASS_SUMS else options[-1:]
    return min(fitting, key=lambda option: option[1] + count * option[2])


def working_bits(phi: int, accuracy: int, length: int) -> int:
    """The errors of phi class sums add up."""
    return _BITS_STEP * ceil((accuracy + 8 * length + 2 * phi.bit_length()) / _BITS_STEP)


@lru_cache(maxsize=4096)
def tail_cost(
    d: int, phi: int, X: int, s: float, gap: float, length: int, bits: int
) -> tuple[Cost, int]:
    """Of the cheaper way to the tails at s, and its Y if it is a direct sum.

    `phi` counts the classes of the conductor, and `gap` is the distance from the s before.
    """
    is_integer = s % 1 == 0 and length == 1
    small = s * log2(X)  # the tail is about 2^-small, which shortens its logarithm's series
    logarithm = min(rates.LOGARITHM(bits), (2 + bits / small) * rates.PRODUCT(bits))
    per_prime = series_method.prime_power_seconds(length, bits)
    factor = (
        rates.division(bits, small) + 2 * rates.PRODUCT(min(small, bits))
        if is_integer
        else per_prime
    )
    from_l_values = _l_value_seconds(d, phi, s, gap, length, bits) + logarithm
    from_l_values += prime_count(X) * factor * length

    direct = inf
    if Y := model.direct_sum_limit(X, s, length - 1, bits - 4):
        step = rates.division(bits / 3, gap * log2(Y)) if is_integer else per_prime
        direct = prime_count(Y) * step
    seconds = min(direct, from_l_values) + rates.WEIGHT(bits)
    is_direct = direct < from_l_values
    classes = 0 if is_direct else min(phi, _MOST_CLASS_SUMS) if is_integer else phi
    memory = bits + classes * length * (150 + bits)
    return Cost(seconds, memory, model.stored_bytes(X, s, bits)), Y * is_direct


def _l_value_seconds(d: int, phi: int, s: float, gap: float, length: int, bits: int) -> float:
    sharing = max(1, bits / (20 * gap))  # about how many s need L-values
    if s % 1 or length > 1:
        return series_method.class_sums_seconds(phi, length, bits, sharing)
    if d not in (1, -4):
        _, once, each = _cheapest_kernel(d, phi, gap, bits, sharing)
        return each + once * (gap == s)  # the first s has none before it
    if d == 1 and s % 2 == 0:
        return rates.EVEN_ZETA(bits) * min(gap / 2, 30)
    terms = min(0.4 * bits, 2 ** min(30, bits / s))
    return terms * rates.division(bits - s * log2(terms) / 2, 2 * gap * log2(terms))


@lru_cache(maxsize=256)
def cheapest_cutoff(outline: Outline, characters: tuple[tuple[int, int], ...]) -> int:
    """`characters` has the discriminant and the number of classes of each."""
    gap, is_integer = 1 / outline.tail_density, outline.tail_density <= 1

    def seconds(X: int) -> float:
        return prime_count(X) * outline.prime_seconds + sum(
            count
            * tail_cost(d, phi, X, s // 1 if is_integer else s, gap, outline.taylor_length, bits)[
                0
            ].seconds
            for s, accuracy, count in outline.sample(X)
            for bits in [working_bits(1, accuracy, outline.taylor_length)]
            for d, phi in characters
        )

    best, least = 0, inf
    for X in outline.cutoffs(least_bits=5):
        if (own := seconds(X)) > 1.5 * least:  # it only rises from here
            break
        best, least = (X, own) if own < least else (best, least)
    return best
