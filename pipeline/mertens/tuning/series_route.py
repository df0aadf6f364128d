"""The cost and the parameters of the route for any s and j."""

from collections.abc import Sequence
from functools import lru_cache
from math import ceil, inf, log2

from mertens.records.tails import Exponent
from mertens.tuning import cost, rates, table_route
from mertens.tuning.cost import Outline, Price, prime_count

_BITS_PER_FIRST_TERM = 100  # more terms one by one shorten the Taylor series


def working_bits(phi: int, accuracy: int, order: int) -> int:
    """Each derivative divides by an L-value once more, and multiplies by its order."""
    phi_bits = (phi - 1).bit_length()
    return table_route.working_bits(phi, accuracy + (order - 1) * (6 + phi_bits // 3), True)


def first_terms(phi: int, exponents: Sequence[Exponent], bits: int) -> int:
    """N for the Taylor series, or 0 if a Hurwitz value for each class is cheaper than its table."""
    first = _first(bits)
    tabulated = _terms(bits) * len({s % 1 for s in exponents}) + len(exponents)
    return first if tabulated < phi * len(exponents) or phi > 4 * _terms(bits) else 0


def _first(bits: int) -> int:
    return 2 + bits // _BITS_PER_FIRST_TERM


def _terms(bits: int) -> float:
    return bits / log2(2 * _first(bits))


def class_sums_seconds(phi: int, order: int, bits: int, sharing: float) -> float:
    """For one s, if so many share a table."""
    hurwitz = rates.HURWITZ(bits) * (1 + order) / 2
    steps = 3 * _first(bits) * rates.PRODUCT(bits) + _terms(bits) / 2 * rates.PRODUCT(bits) / 3
    by_table = phi * order * (steps + rates.CONVERSION(bits)) + _terms(bits) * hurwitz / sharing
    return min(phi * hurwitz, by_table)


def prime_power_seconds(order: int, bits: int) -> float:
    """For one prime and one s."""
    return rates.LOGARITHM(bits) + 3 * order * rates.PRODUCT(bits)


def price(
    phi: int, cutoff: int, s: float, order: int, accuracy: int, bits: int, sharing: float
) -> tuple[Price, int]:
    """Of the cheaper way to the tails at s, and its Y if it is a direct sum."""
    transform = phi * (rates.TRANSFORM(bits) + rates.CONVERSION(bits)) + rates.ARRAY_CALLS()
    powers = bits / (s * log2(cutoff))
    from_l_values = (
        class_sums_seconds(phi, order, bits, sharing)
        + (order + 1) * transform
        + phi * (rates.LOGARITHM(bits) + 2 * order**2 * rates.PRODUCT(bits))
        + prime_count(cutoff)
        * (prime_power_seconds(order, bits) + 2 * powers * rates.PRODUCT(bits))
    )
    reach = cost.reach(cutoff, s, order - 1, accuracy)
    direct = transform + prime_count(reach) * prime_power_seconds(order, bits) if reach else inf
    memory = order * (phi * (300 + 5 * bits))
    stored = phi * cost.stored_bytes(cutoff, s, bits)
    return Price(min(direct, from_l_values), memory, stored), reach * (direct < from_l_values)


@lru_cache(maxsize=256)
def cheapest_cutoff(outline: Outline) -> int:
    phi, order = outline.phi, outline.order

    def seconds(cutoff: int) -> float:
        total, last = prime_count(cutoff) * outline.prime_seconds, outline.last_exponent(cutoff)
        for s, accuracy, count in outline.sample(cutoff):
            bits = working_bits(phi, accuracy, order)
            total += count * price(phi, cutoff, s, order, accuracy, bits, last)[0].seconds
            total += table_route.assembly_seconds(phi, ceil(count), bits)
        return total

    return min(outline.cutoffs(least_bits=7), key=seconds)
