"""The cost and the parameters of the series method."""

from collections.abc import Sequence
from functools import lru_cache
from math import ceil, inf, log2

from mertens.cost import model, rates, table_method
from mertens.cost.model import Cost, Outline, prime_count
from mertens.records.tails import Exponent

FEWEST_ARRAY_CLASSES = 100
MOST_ARRAY_BITS = 640
_BITS_PER_FIRST_TERM = 100  # More terms one by one shorten the Taylor series.
_BITS_PER_ARRAY_TERM = 300  # On arrays such a term costs more, since it takes a logarithm.
_BITS_PER_DERIVATIVE = 6  # A derivative loses so many bits, and more for small L-values of large q.
_CLASS_BYTES, _CLASS_BYTES_PER_BIT = 300, 5  # Each Taylor coefficient takes so many for a class.


def working_bits(phi: int, accuracy: int, length: int) -> int:
    """Return a precision for this accuracy. Each derivative divides by an L-value once more."""
    phi_bits = (phi - 1).bit_length()
    return table_method.working_bits(
        phi, accuracy + (length - 1) * (_BITS_PER_DERIVATIVE + phi_bits // 3), False
    )


def suits_arrays(phi: int, wanted: Sequence[tuple[Exponent, Sequence[int]]], bits: int) -> bool:
    """Return whether arrays serve these pairs of s and its j. Above j = 2 they would overflow."""
    is_fit = all(isinstance(s, int) and set(js) <= {1, 2} for s, js in wanted)
    return (
        is_fit
        and phi >= max(4, FEWEST_ARRAY_CLASSES)
        and 64 <= bits <= MOST_ARRAY_BITS
        and bits % 16 == 0
    )


def first_terms_on_arrays(bits: int) -> int:
    """Return N. Each term takes a logarithm, which costs as much as many Taylor terms."""
    return 2 + bits // _BITS_PER_ARRAY_TERM


def first_terms(phi: int, exponents: Sequence[Exponent], bits: int) -> int:
    """Return N for the Taylor series, or 0 if a Hurwitz value for each class is cheaper."""
    first = _first(bits)
    tabulated = _terms(bits) * len({s % 1 for s in exponents}) + len(exponents)
    return first if tabulated < phi * len(exponents) or phi > 4 * _terms(bits) else 0


def _first(bits: int) -> int:
    return 2 + bits // _BITS_PER_FIRST_TERM


def _terms(bits: int) -> float:
    return bits / log2(2 * _first(bits))


def class_sums_seconds(phi: int, length: int, bits: int, sharing: float) -> float:
    """Return the time for the class sums at one s, if `sharing` exponents share a table."""
    hurwitz = rates.HURWITZ(bits) * (1 + length) / 2
    steps = 3 * _first(bits) * rates.PRODUCT(bits) + _terms(bits) / 2 * rates.PRODUCT(bits) / 3
    by_table = phi * length * (steps + rates.CONVERSION(bits)) + _terms(bits) * hurwitz / sharing
    return min(phi * hurwitz, by_table)


def prime_power_seconds(length: int, bits: int) -> float:
    """Return the time for one prime at one s."""
    return rates.LOGARITHM(bits) + 3 * length * rates.PRODUCT(bits)


def tail_cost(
    phi: int, X: int, s: float, length: int, accuracy: int, bits: int, sharing: float
) -> tuple[Cost, int]:
    """Return the cost of the cheaper way to the tails at s, and its Y if it is a direct sum."""
    entry = rates.TABLE_TRANSFORM(bits) * table_method.transform_share(phi)
    transform = phi * (entry + rates.REPACKING(bits)) + rates.BLOCK_CALLS(bits) / 4
    if s % 1 == 0 and length > 1 and suits_arrays(phi, [(1, range(1, length))], bits):
        table = _terms(bits) * rates.HURWITZ(bits) * (1 + length) / 2
        from_l_values = phi * (length - 1) * rates.ARRAY_DERIVATIVE(bits) + table / sharing
    else:
        logarithm = rates.COMPLEX_LOGARITHM(bits) / 2 + length**2 * rates.PRODUCT(bits)
        from_l_values = class_sums_seconds(phi, length, bits, sharing)
        from_l_values += phi * (logarithm + length * rates.CONVERSION(bits))
    powers = bits / (s * log2(X))
    from_l_values += (length + 1) * transform + prime_count(X) * (
        prime_power_seconds(length, bits) + 3 * powers * rates.PRODUCT(bits)
    )
    Y = model.direct_sum_limit(X, s, length - 1, accuracy)
    direct = transform + prime_count(Y) * prime_power_seconds(length, bits) if Y else inf
    memory = length * (phi * (_CLASS_BYTES + _CLASS_BYTES_PER_BIT * bits))
    stored = phi * model.stored_bytes(X, s, bits)
    return Cost(min(direct, from_l_values), memory, stored), Y * (direct < from_l_values)


def seconds_at(outline: Outline, X: int) -> float:
    """Return the time for a whole sum at this cutoff."""
    phi, length = outline.phi, outline.taylor_length
    total, K = prime_count(X) * outline.prime_seconds, outline.last_exponent(X)
    for s, accuracy, count in outline.sample(X):
        bits = working_bits(phi, accuracy, length)
        s = ceil(s - 0.5) if outline.tail_density <= 1 else s
        total += count * tail_cost(phi, X, s, length, accuracy, bits, K)[0].seconds
        total += table_method.assembly_seconds(phi, ceil(count), bits)
    return total


@lru_cache(maxsize=256)
def cheapest_cutoff(outline: Outline) -> int:
    return min(outline.cutoffs(least_bits=7), key=lambda X: seconds_at(outline, X))
