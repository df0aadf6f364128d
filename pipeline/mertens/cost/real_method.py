"""The cost and the parameters of the real method."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from math import ceil, inf, log2

from mertens.cost import model, rates, series_method
from mertens.cost.model import Cost, Outline, prime_count

MOST_CLASS_SUMS = 10_000
"""With more classes, the theta function is cheaper."""
SHORT_BITS = 768
"""Below this precision, zeta(s) costs no more alone than among many."""
STANDARD_CUTOFF = 512
"""Short sums over all primes take this X, so that they share their tails. For one such sum, a
search for the best X would cost more than it saves."""

_BITS_STEP = 32  # Sums at about the same precision then share their costs and their tails.
_STANDARD_BITS_STEP = 256  # With fewer precisions, more sums find their tails remembered.
_MOST_STANDARD_SECONDS = 0.005  # The primes up to the standard cutoff may take so long.
_PLANNING_SECONDS = 2.5e-4  # To weight and plan one tail takes so long, at about 10,000 bits.
_BITS_PER_COEFFICIENT = 8  # Each Taylor coefficient loses about so many bits.
_SPARE_BITS = 4  # The truncation error of a direct sum may be so far above an ulp.
_BITS_PER_EXPONENT = 20  # L-values serve up to about s = bits / 20, and direct sums beyond.
_CLASS_BYTES = 150  # A class sum takes so many bytes, and one more for each bit.
_PAST_THE_MINIMUM = 1.5  # Once a cutoff costs so many times the least, later ones cost more still.


@dataclass(kw_only=True, slots=True)
class Workload:
    """What the cost of a real character's L-values depends on."""

    d: int
    phi: int
    """The conductor has so many classes."""
    bits: int
    s: float
    """The time for one value is that at this exponent."""
    gap: float
    """The exponents lie so far apart."""
    count: float
    odd_count: float
    length: int = 1
    """So many Taylor coefficients are wanted at each s."""
    is_plain: bool = True
    """Whether every s is an integer, and no derivative is wanted."""


Characters = tuple[tuple[int, int], ...]
"""Each has its discriminant, and the number of classes of its conductor."""
LValueSeconds = Callable[[Workload], tuple[float, float]]
"""This gives the time that the L-values take once, and the time for each."""


def working_bits(phi: int, accuracy: int, length: int) -> int:
    """Return a precision for this accuracy, given that the errors of any class sums add up."""
    class_sums = phi if phi <= MOST_CLASS_SUMS else 1
    lost = _BITS_PER_COEFFICIENT * length + 2 * class_sums.bit_length()
    return _BITS_STEP * ceil((accuracy + lost) / _BITS_STEP)


def is_standard(d: int, X: int, bits: int) -> bool:
    """Return whether these are tails that many short sums share, so that they are remembered."""
    return d == 1 and X == STANDARD_CUTOFF and bits <= SHORT_BITS


def standard_bits(bits: int) -> int:
    """Return the next of the few precisions that standard tails have."""
    return _STANDARD_BITS_STEP * ceil(bits / _STANDARD_BITS_STEP)


@lru_cache(maxsize=4096)
def tail_cost(
    d: int,
    phi: int,
    X: int,
    s: float,
    gap: float,
    length: int,
    bits: int,
    l_value_seconds: LValueSeconds,
    is_first: bool = False,
) -> tuple[Cost, int]:
    """Return the cost of the cheaper way to the tails at s, and its Y if it is a direct sum.

    `phi` counts the classes of the conductor, and `gap` is the distance from the s before. With
    `is_first`, L-values bear the time that they take once.
    """
    is_integer = s % 1 == 0 and length == 1
    small = s * log2(X)  # The tail is about 2^-small, which shortens its logarithm's series.
    logarithm = min(rates.LOGARITHM(bits), (2 + bits / small) * rates.PRODUCT(bits))
    per_prime = series_method.prime_power_seconds(length, bits)
    factor = (
        rates.division(bits, small) + 2 * rates.PRODUCT(min(small, bits))
        if is_integer
        else per_prime
    )
    direct = inf
    if Y := model.direct_sum_limit(X, s, length - 1, bits - _SPARE_BITS):
        step = rates.division(bits / 3, gap * log2(Y)) if is_integer else per_prime
        direct = prime_count(Y) * step

    from_l_values = logarithm + prime_count(X) * factor * length
    if from_l_values <= direct:  # Otherwise the price of the L-value itself decides nothing.
        count = max(1, bits / (_BITS_PER_EXPONENT * gap))
        work = Workload(
            d=d,
            phi=phi,
            bits=bits,
            s=s,
            gap=gap,
            count=count,
            odd_count=count / 2,
            length=length,
            is_plain=is_integer,
        )
        once, each = l_value_seconds(work)
        from_l_values += once * is_first + each
    seconds = min(direct, from_l_values) + rates.WEIGHT(bits)
    is_direct = direct < from_l_values
    classes = 0 if is_direct else min(phi, MOST_CLASS_SUMS)
    memory = bits + classes * length * (_CLASS_BYTES + bits)
    return Cost(seconds, memory, model.stored_bytes(X, s, bits)), Y * is_direct


def seconds_at(
    outline: Outline, X: int, characters: Characters, l_value_seconds: LValueSeconds
) -> float:
    """Return the time for a whole sum at this cutoff."""
    gap, is_integer = 1 / outline.tail_density, outline.tail_density <= 1
    total, length = prime_count(X) * outline.prime_seconds, outline.taylor_length
    for s, accuracy, count in outline.sample(X):
        bits, exponents = working_bits(1, accuracy, length), [s]
        if is_integer:  # zeta(s) costs far more at odd s, which a series in 1/p^2 does not need.
            even = max(2, s // 2 * 2)
            exponents = [even, even + 1] if gap < 2 else [even]
        for (d, phi), own in product(characters, exponents):
            cost, _ = tail_cost(d, phi, X, own, gap, length, bits, l_value_seconds)
            total += count * (cost.seconds + _PLANNING_SECONDS) / len(exponents)
    return total


@lru_cache(maxsize=256)
def cheapest_cutoff(
    outline: Outline, characters: Characters, l_value_seconds: LValueSeconds
) -> int:
    if characters == ((1, 1),) and _suits_the_standard_cutoff(outline):
        return STANDARD_CUTOFF
    best, least = 0, inf
    for X in outline.cutoffs(least_bits=5):
        own = seconds_at(outline, X, characters, l_value_seconds)
        if own > _PAST_THE_MINIMUM * least:
            break
        best, least = (X, own) if own < least else (best, least)
    return best


def _suits_the_standard_cutoff(outline: Outline) -> bool:
    X = STANDARD_CUTOFF
    if outline.least_cutoff > X or outline.taylor_length > 1 or outline.tail_density > 1:
        return False
    bits = outline.accuracy + outline.last_exponent(X) * log2(outline.rho)
    return bits <= SHORT_BITS and prime_count(X) * outline.prime_seconds <= _MOST_STANDARD_SECONDS
