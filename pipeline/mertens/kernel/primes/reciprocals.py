"""The sums of 1/p and of log(1 - 1/p) + 1/p over the primes p <= X, by residue class."""

from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import repeat

import numpy as np
from flint import arb

from mertens.balls.precision import floors, precision
from mertens.cost import thresholds
from mertens.kernel.fixed import Fixed
from mertens.kernel.groups import Groups
from mertens.kernel.words import (
    WORD_BITS,
    WordTable,
    divide,
    from_fractions,
    reciprocal_powers,
    table_bits,
)
from mertens.ntheory.primes import Indices, primes_up_to, remainders
from mertens.records.columns import Column

RECIPROCAL, LOG_REST = "1/p", "log(1 - 1/p) + 1/p"

_SIGNS = {RECIPROCAL: 1, LOG_REST: -1}


def small_prime_sums(groups: Groups, terms: Sequence[str], X: int, bits: int) -> list[Column]:
    """Return each term's sums, for the classes a = 1..q coprime to each q in turn."""
    fine, primes = table_bits(bits), primes_up_to(X)
    tables = [_summand_sizes(term, X, fine) for term in terms]
    words = groups.sums(tables, partial(remainders, primes)).take(groups.by_residue(), axis=2)
    words *= np.array([[_SIGNS[term]] for term in terms])
    sums = Fixed.from_words(words, bits, _summand_error(fine) * len(primes))
    return [Column(row, sums.error, bits) for row in sums.integers().tolist()]


@lru_cache(maxsize=8)
def _summand_sizes(term: str, X: int, bits: int) -> WordTable:
    """Return the table of 1/p, or of -(log(1 - 1/p) + 1/p), for p <= X."""
    primes = primes_up_to(X)
    if term == RECIPROCAL:
        return WordTable(next(reciprocal_powers(primes, [len(primes)], bits)))
    is_short = bits < thresholds.MANY_BITS
    split = primes.searchsorted(thresholds.LEAST_PRIME_BY_SERIES) if is_short else len(primes)
    with precision(bits):
        scale, minus_one = arb(2) ** bits, arb(-1)
        terms = (minus_one / p for p in primes[:split].tolist())
        sizes = floors([(x - x.log1p()) * scale for x in terms])
    by_arb = from_fractions([max(size, 0) for size in sizes], bits)
    return WordTable(np.hstack([by_arb, _by_series(primes[split:], bits)]))


def _by_series(primes: Indices, bits: int) -> Indices:
    """Return the words of the sum of 1 / (n p^n) over n >= 2, up to where p^-n is below an ulp."""
    sums = np.zeros((bits // WORD_BITS + 1, len(primes)), dtype=np.int64)
    for n, powers in enumerate(reciprocal_powers(primes, repeat(len(primes)), bits), 1):
        if not powers.any():
            break
        if n > 1:
            term = powers.copy()
            divide(term, np.full(len(primes), n))
            sums += term
    return sums


def _summand_error(bits: int) -> int:
    """Return one prime's error: a floor for each of under `bits` terms, and 2 for the rest."""
    return bits + 2
