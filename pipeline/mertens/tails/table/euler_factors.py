"""The Euler factors of the primes p <= X, as sums by residue class.

    E(a, k) = sum of 1 / (n p^(nk)) over p <= X and n >= 1 with p^n = a (mod q),

so that sum_a chi(a) E(a, k) = -sum_{p <= X} log(1 - chi(p) p^-k). The terms with p^(nk) beyond
2^bits are left out; they come to under 2 units for each prime.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import takewhile
from math import log, log2
from operator import floordiv
from typing import Any

import numpy as np
from gmpy2 import mpz
from numpy.typing import NDArray

from mertens.arithmetic.fixed import Fixed
from mertens.arithmetic.primes import Indices, primes_up_to
from mertens.arithmetic.units import UnitGroup
from mertens.arithmetic.words import WordTable, divide, reciprocal_powers, table_bits
from mertens.tails.parameters import MANY_BITS

_MOST_TABLE_WORDS = 4_000_000
_PRIMES_AT_ONCE = 20_000


def small_prime_sums(group: UnitGroup, ks: Sequence[int], cutoff: int, bits: int) -> Fixed:
    """E(a, k), with a row for each k and a column for each unit."""
    if fits_tables(cutoff, ks[-1], bits):
        return _from_tables(group, ks, cutoff, bits)
    return sums_by_division(group, ks, primes_up_to(cutoff), bits)


def fits_tables(cutoff: int, last_k: int, bits: int) -> bool:
    return bits < MANY_BITS and table_words(cutoff, last_k, bits) <= _MOST_TABLE_WORDS


def table_words(cutoff: int, last_k: int, bits: int) -> float:
    """About how many words the terms take, over p <= cutoff and k <= K."""
    return cutoff / (log(cutoff) - 0.6) * bits / log2(cutoff) * (log(last_k) + 0.6) * bits / 64


def _from_tables(group: UnitGroup, ks: Sequence[int], cutoff: int, bits: int) -> Fixed:
    """Every term comes from a table that does not depend on q."""
    prime_powers = _prime_powers(cutoff, table_bits(bits))
    classes = group.index[prime_powers.residues(group.q, ks[0])]
    words = np.zeros((table_bits(bits) // 32 + 1, len(ks), group.size + 1), dtype=np.int64)
    for row, k in enumerate(ks):
        prime_powers.terms(k).add_by_class(classes, words[:, row])
    error = len(classes) + 2 * len(prime_powers.primes)
    return Fixed.from_words(words[:, :, :-1], bits, error)


class _PrimePowers:
    """The powers p^n of the primes p <= cutoff, up to a little past 2^bits, by increasing size."""

    def __init__(self, cutoff: int, bits: int) -> None:
        self.primes, self._bits = primes_up_to(cutoff), bits
        logs = np.log2(self.primes)
        # First list them by n. Those with exponent n start at starts[n], and are counts[n] many.
        counts = np.searchsorted(logs, (bits + 1) / np.arange(1, bits + 1))
        self._starts = np.concatenate([[0, 0], np.cumsum(counts)])
        exponents = np.repeat(np.arange(1, bits + 1), counts)
        which = np.arange(len(exponents)) - self._starts[exponents]
        order = np.argsort(exponents * logs[which])
        self._which, self._exponents = which[order], exponents[order]
        self._logs = self._exponents * logs[self._which]
        self._terms: dict[int, WordTable] = {}

        self._reciprocals = np.empty((bits // 32 + 1, len(which)), dtype=np.uint32)
        for n, words in enumerate(reciprocal_powers(self.primes, counts.tolist(), bits), 1):
            self._reciprocals[:, self._starts[n] : self._starts[n + 1]] = words

        # p^n is p^(n - h) p^h, with h the highest power of two below n: one round for each h.
        place = np.empty_like(order)
        place[order] = np.arange(len(place))
        self._firsts = place[: len(self.primes)]
        self._rounds = []
        for h in 2 ** np.arange((bits - 1).bit_length()):
            rows = np.flatnonzero((h < self._exponents) & (self._exponents <= 2 * h))
            left = self._starts[self._exponents[rows] - h] + self._which[rows]
            self._rounds.append((rows, place[left], place[self._starts[h] + self._which[rows]]))

    def _count(self, k: int) -> int:
        """How many p^(nk) matter. The spare half bit covers the rounding of the logarithms."""
        return int(np.searchsorted(self._logs, (self._bits + 0.5) / k))

    def residues(self, q: int, k: int) -> Indices:
        """p^n mod q for the terms that matter at k and above."""
        count = self._count(k)
        residues = np.empty(len(self._logs), dtype=np.int64)
        residues[self._firsts] = self.primes % q
        for rows, left, right in self._rounds:
            end = rows.searchsorted(count)
            residues[rows[:end]] = residues[left[:end]] * residues[right[:end]] % q
        return residues[:count]

    def terms(self, k: int) -> WordTable:
        """1 / (n p^(nk))."""
        if k not in self._terms:
            which, n = self._which[: self._count(k)], self._exponents[: self._count(k)]
            words = self._reciprocals.take(self._starts[n * k] + which, axis=1).astype(np.int64)
            divide(words, n)
            self._terms[k] = WordTable(words)
        return self._terms[k]


_prime_powers = lru_cache(maxsize=3)(_PrimePowers)


def sums_by_division(
    group: UnitGroup, ks: Sequence[int], primes: NDArray[np.integer[Any]], bits: int
) -> Fixed:
    """E(a, k) over any primes.

    For each s = nk, it sums p^-s by the class b of p, and adds that over n to the class b^n.
    """
    q, fine, index = group.q, table_bits(bits), group.index.tolist()
    sums = {k: [mpz(0)] * group.size for k in ks}
    uses: dict[int, list[int]] = {}
    for k in ks:
        for s in range(k, fine + 1, k):
            uses.setdefault(s, []).append(k)
    for start in range(0, len(primes), _PRIMES_AT_ONCE):
        some = [p for p in primes[start : start + _PRIMES_AT_ONCE].tolist() if q % p]
        residues = [p % q for p in some]
        reciprocals, reached = [mpz(1) << fine] * len(some), 0
        for s in sorted(uses):
            divisors = some if s == reached + 1 else (mpz(p) ** (s - reached) for p in some)
            reciprocals = list(takewhile(bool, map(floordiv, reciprocals, divisors)))
            if not reciprocals:
                break
            by_class, reached = dict.fromkeys(residues[: len(reciprocals)], mpz(0)), s
            for b, x in zip(residues, reciprocals, strict=False):
                by_class[b] += x
            for k in uses[s]:
                row, n = sums[k], s // k
                for b, x in by_class.items():
                    row[index[pow(b, n, q)]] += x // n
    error = len(primes) * (2 * fine + 2)  # two floors for each term, and the terms left out
    values = (x >> (fine - bits) for row in sums.values() for x in row)
    return Fixed.from_integers(values, bits, (error >> (fine - bits)) + 2).reshape(len(ks), -1)
