"""The cost and the parameters of the integral method."""

from collections.abc import Sequence
from math import ceil, lgamma, log, log2

from mertens.cost import model, rates, series_method, table_method
from mertens.cost.model import Cost, Outline, prime_count
from mertens.records.tails import TailId

_CUTOFF_PER_RHO, _LARGEST_CUTOFF = 256, 2**16
"""The pieces cost nearly the same at any X. So X only keeps the weights and their number small."""
_ROUNDING_BITS = 24  # The rounding errors of all terms on all pieces add up.
_SHRINKING = 16 / 11  # Each piece is so many times nearer to 1 than the one before.
_LAST_DISTANCE = 1 / 16  # The last piece is so long for zeta, and shorter as log q grows.
# These count products of balls. They were checked from 20 to 350 decimals, and for q up to 163.
_PRODUCTS_PER_HURWITZ_TERM_AND_BIT = 0.3
_PRODUCTS_PER_LOGARITHM_TERM = 40
_PRODUCTS_PER_INTEGRAL_TERM = 2
_COPIES_OF_SERIES = 4  # The class sums are held as balls, integers, limbs and complex balls.


def seconds_at(outline: Outline, X: int) -> float:
    """Return about the time for a sum with the weight 1/log(p)^s at each s."""
    K = ceil(outline.last_exponent(X))
    ids = [TailId(s, -s) for s in range(1, K + 1)]
    phi = max(outline.phi, sum(map(abs, outline.discriminants)))
    return cost(phi, X, ids, outline.accuracy + ceil(K * log2(outline.rho))).seconds


def cheapest_cutoff(outline: Outline) -> int:
    return max(outline.least_cutoff, min(ceil(_CUTOFF_PER_RHO * outline.rho), _LARGEST_CUTOFF))


def parameters(phi: int, X: int, ids: Sequence[TailId], bits: int) -> tuple[int, int, int]:
    """Return the end of the integrals, the length of the series, and the working precision.

    An error at x reaches the m-th integral at 1 multiplied by up to x^m / m!.
    """
    depth, end = -min(tail.j for tail in ids), int(max(ids).s) + 1
    while True:
        m = min(depth, end)
        needed = bits + ceil(m * log2(end) - lgamma(m + 1) / log(2)) + _ROUNDING_BITS // 2
        if (end - 1) * log2(X) >= needed:
            break
        end = ceil(needed / log2(X)) + 1
    working_bits = needed + _ROUNDING_BITS // 2 + 2 * phi.bit_length()
    return end, ceil(needed / log2(3)), 16 * ceil(working_bits / 16)


def cost(phi: int, X: int, ids: Sequence[TailId], bits: int) -> Cost:
    """Return the cost of these tails, of one real character with phi classes or of all."""
    end, length, working_bits = parameters(phi, X, ids, bits)
    depth, exponents = -min(tail.j for tail in ids), {tail.s for tail in ids}
    count = 1 if ids[0].character else phi
    nearest = min(exponents) - 1 or _LAST_DISTANCE / log2(2 * phi)
    pieces = 1 + log((end - 1) / nearest, _SHRINKING)
    product = rates.PRODUCT(working_bits)
    for_class = _PRODUCTS_PER_HURWITZ_TERM_AND_BIT * working_bits * product
    for_character = (_PRODUCTS_PER_LOGARITHM_TERM + _PRODUCTS_PER_INTEGRAL_TERM * depth) * product
    if count > 1:
        for_character += rates.TABLE_TRANSFORM(working_bits) * table_method.transform_share(phi)
        for_character += 2 * rates.CONVERSION(working_bits)
    seconds = length * (pieces * (phi * for_class + count * for_character))
    seconds += length * len(ids) * count * product
    seconds += prime_count(X) * (
        len(exponents) * series_method.prime_power_seconds(1, working_bits)
        + sum(3 * product * (1 + working_bits / (float(tail.s) * log2(X))) for tail in ids)
    )
    balls = count * (_COPIES_OF_SERIES * length + 2 * len(ids))
    stored = count * sum(model.stored_bytes(X, float(tail.s), bits) for tail in ids)
    return Cost(seconds, balls * (model.BALL_BYTES + working_bits / 8), stored)
