"""Tails at large k, summed directly: there the primes beyond a modest Y no longer matter.

    T(chi, k) = sum_{X < p <= Y} chi(p) p^-k + (at most Y^(1-k) / (k - 1)),    if Y <= X^2.

This needs no L-value and no logarithm.
"""

from functools import lru_cache
from math import ceil

import numpy as np
from numpy.typing import NDArray

from mertens.arithmetic.fixed import Fixed
from mertens.arithmetic.primes import primes_up_to
from mertens.arithmetic.units import UnitGroup
from mertens.arithmetic.words import WordTable, reciprocal_powers, table_bits
from mertens.tails.parameters import MANY_BITS, Parameters
from mertens.tails.table.euler_factors import sums_by_division


def direct_sums(
    group: UnitGroup, parameters: Parameters, ks: tuple[int, ...]
) -> tuple[Fixed, list[int]]:
    """The sums of p^-k by class, with a row for each k, and each row's Y."""
    cutoff, reach, bits = parameters.cutoff, parameters.reach, parameters.bits
    if ks[0] < 2 or not cutoff <= reach <= cutoff**2:
        raise ValueError("direct sums need k >= 2 and X <= Y <= X^2")
    primes = _primes_between(cutoff, reach)
    if bits >= MANY_BITS:
        return sums_by_division(group, ks, primes, bits), [reach] * len(ks)
    terms = _terms(cutoff, reach, parameters.first_direct, ks, bits)
    residues = (primes - primes // group.q * group.q).astype(np.int64)  # faster than %
    words = np.zeros((table_bits(bits) // 32 + 1, len(ks), group.q), dtype=np.int64)
    for row, k in enumerate(ks):
        terms[k][1].add_by_class(residues, words[:, row])
    sums = Fixed.from_words(words.take(group.units, axis=2), bits, error=len(primes))
    return sums, [terms[k][0] for k in ks]


@lru_cache(maxsize=3)
def _primes_between(cutoff: int, reach: int) -> NDArray[np.int32]:
    primes = primes_up_to(reach)
    return primes[primes > cutoff].astype(np.int32)


@lru_cache(maxsize=3)
def _terms(
    cutoff: int, reach: int, first: int, wanted: tuple[int, ...], bits: int
) -> dict[int, tuple[int, WordTable]]:
    """By k: its own Y, which falls so that Y^(1-k) stays the same, and p^-k for X < p <= Y."""
    primes = _primes_between(cutoff, reach)
    ks = range(1, wanted[-1] + 1)
    reaches = [
        max(cutoff, ceil(reach ** ((first - 1) / (k - 1)))) if k > first else reach for k in ks
    ]
    powers = reciprocal_powers(primes, primes.searchsorted(reaches, side="right"), table_bits(bits))
    return {
        k: (y, WordTable(words))
        for k, y, words in zip(ks, reaches, powers, strict=True)
        if k in wanted
    }
