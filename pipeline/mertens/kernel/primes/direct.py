"""Tails at large k, summed directly: there the primes beyond a modest Y no longer matter.

    T(chi, k) = sum_{X < p <= Y} chi(p) p^-k + (at most Y^(1-k) / (k - 1)),    if Y <= X^2.

This needs no L-value and no logarithm.
"""

from functools import lru_cache, partial
from math import ceil

import numpy as np
from numpy.typing import NDArray

from mertens.cost import thresholds
from mertens.kernel.fixed import Fixed
from mertens.kernel.groups import Groups
from mertens.kernel.long_powers import LongPowers
from mertens.kernel.words import WordTable, reciprocal_powers, table_bits
from mertens.ntheory.memo import remembered
from mertens.ntheory.primes import primes_up_to, remainders


def direct_sums(
    groups: Groups, ks: tuple[int, ...], X: int, Y: int, first_direct: int, bits: int
) -> tuple[Fixed, list[int]]:
    """Return the sums of p^-k over X < p <= Y, of the shape (ks, units), and each k's own Y."""
    if not ks:
        return Fixed.no_vectors(groups.size, bits), []
    if ks[0] < 2 or not X <= Y <= X**2:
        raise ValueError("direct sums need k >= 2 and X <= Y <= X^2")
    primes, fine = _primes_between(X, Y), table_bits(bits)
    if bits >= thresholds.MANY_BITS:
        table = _long_terms(X, Y, ks, fine)
        each = (table.sums_by_class(g.index[primes % g.q], g.size + 1) for g in groups.each)
        totals = np.hstack([own[:, :-1] for own in each])
        sums = Fixed.from_integers(totals.flat, fine, error=len(primes)).reshape(*totals.shape)
        return sums.truncated(bits), [Y] * len(ks)

    # Each k has its own Y, which falls so that Y^(1-k) stays the same.
    slopes = [(first_direct - 1) / (k - 1) for k in ks]
    Y_values = [min(Y, max(X, ceil(Y**slope))) for slope in slopes]
    tables = _word_terms(X, Y, ks, tuple(Y_values), fine)
    words = groups.sums(tables, partial(remainders, primes))
    return Fixed.from_words(words, bits, ks[0] * len(primes)), Y_values


@remembered(lambda X, Y: Y / 3)
def _primes_between(X: int, Y: int) -> NDArray[np.int32]:
    primes = primes_up_to(Y)
    return primes[primes > X].astype(np.int32)


@lru_cache(maxsize=2)
def _long_terms(X: int, Y: int, ks: tuple[int, ...], bits: int) -> LongPowers:
    return LongPowers(_primes_between(X, Y), ks, bits)


@remembered(lambda X, Y, ks, Y_values, bits: 3 * sum(Y_values))
def _word_terms(
    X: int, Y: int, ks: tuple[int, ...], Y_values: tuple[int, ...], bits: int
) -> list[WordTable]:
    """Return, for each k, the table of p^-k within ks[0] ulps, for X < p <= its own Y."""
    primes = _primes_between(X, Y)
    ends = primes.searchsorted(Y_values, side="right")
    steps = range(ks[0], ks[-1] + 1)
    powers = reciprocal_powers(primes, ends[np.searchsorted(ks, steps)], bits, first=ks[0])
    return [WordTable(words) for k, words in zip(steps, powers, strict=True) if k in ks]
