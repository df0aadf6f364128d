"""Which tails matter, and to what accuracy. Floats decide, and `left_out` bounds the rest."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import lru_cache
from math import ceil, inf, log, log2

from mertens.records.tails import Demand
from mertens.terms.expansion import Expansion
from mertens.weights.weights import Weights

_SPARE_BITS = 3  # what is left out, all together, should stay below the error allowed


@lru_cache(maxsize=128)
def last_exponent(expansions: tuple[Expansion, ...], cutoff: int, accuracy: int) -> int:
    """The least K at which every series may stop."""

    def for_one(part: Expansion) -> int:
        size = log2(part.size.numerator or 1) - log2(part.size.denominator) + log2(cutoff * part.d)
        fall = log2(cutoff / part.growth)

        def is_enough(last: int) -> bool:
            first = last + 1 / part.d
            bound = size + part.j * log2(first * log(cutoff)) - first * fall
            return bound <= -accuracy - _SPARE_BITS

        enough = max(0, ceil(size)) + accuracy + 64 * (part.j + 1)
        return bisect_left(range(enough), True, lo=part.j + 2 + (part.d > 1), key=is_enough)

    return max(map(for_one, expansions))


@lru_cache(maxsize=128)
def demand(all_weights: Sequence[Weights], cutoff: int, accuracy: int) -> Demand:
    """For sums to 2^-accuracy. A tail whose whole share is below that is not asked for."""
    found: Demand = {}
    for weights in all_weights:
        spare = _SPARE_BITS + max(part.d for _, part in weights.sources).bit_length() - 1
        for index, weight in weights.by_id.items():
            size = weight.size_bits
            if size + size_bits(cutoff, float(index.s), index.j) > -accuracy - spare:
                found[index] = max(found.get(index, 1), accuracy + ceil(size))
    return dict(sorted(found.items()))


def size_bits(cutoff: int, s: float, j: int) -> float:
    """log2 of `tails.sizes.tail_size`, or infinity where that has no margin to spare."""
    margin = s - 1 - j / log(cutoff)
    if margin < 0.01:
        return inf
    return (1 - s) * log2(cutoff) + j * log2(log(cutoff)) - log2(margin)
