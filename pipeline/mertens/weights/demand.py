"""Decides in floats which tails matter, and to what accuracy. The assembly bounds the rest."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import lru_cache
from math import ceil, inf, log, log2

from mertens.records.tails import Demand
from mertens.terms.expansion import Expansion
from mertens.weights.weights import Weights

_SPARE_BITS = 3  # The whole truncation error should stay so far below the error allowed.
_LEAST_MARGIN = 0.01  # Nearer to its pole, floats cannot follow the bound on a tail's size.
_SEARCH_BITS = 64  # The search for K allows so many bits for each power of log p.


@lru_cache(maxsize=128)
def last_exponent(expansions: tuple[Expansion, ...], X: int, accuracy: int) -> int:
    """Return the least K at which every series may stop."""

    def for_one(part: Expansion) -> int:
        size = log2(part.A.numerator or 1) - log2(part.A.denominator) + log2(X * part.d)
        fall, j = log2(X / part.rho), max(part.j, 0)

        def is_enough(K: int) -> bool:
            s = K + 1 / part.d
            bound = size + j * log2(s) + part.j * log2(log(X)) - s * fall
            return bound <= -accuracy - _SPARE_BITS

        enough = max(0, ceil(size)) + accuracy + _SEARCH_BITS * (j + 1)
        return bisect_left(range(enough), True, lo=j + 2 + (part.d > 1), key=is_enough)

    return max(map(for_one, expansions))


@lru_cache(maxsize=128)
def demand(all_weights: Sequence[Weights], X: int, accuracy: int) -> Demand:
    """Return the tails for sums within 2^-accuracy, without those whose share is below that."""
    wanted: Demand = {}
    for weights in all_weights:
        spare = _SPARE_BITS + max(part.d for _, part in weights.sources).bit_length() - 1
        for tail, weight in weights.by_id.items():
            size = weight.size_bits
            if size + size_bits(X, float(tail.s), tail.j) > -accuracy - spare:
                wanted[tail] = max(wanted.get(tail, 1), accuracy + ceil(size))
    return dict(sorted(wanted.items()))


def size_bits(X: int, s: float, j: int) -> float:
    """Return log2 of `tails.bounds.tail_size`, or infinity where that has no margin to spare."""
    margin = s - 1 - max(j, 0) / log(X)
    if margin < _LEAST_MARGIN:
        return inf
    return (1 - s) * log2(X) + j * log2(log(X)) - log2(margin)
