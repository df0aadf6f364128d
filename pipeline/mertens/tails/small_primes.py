"""The Euler factors of the primes p <= X, as sums by residue class.

    E(a, k) = sum of 1 / (n p^(nk)) over p <= X and n >= 1 with p^n = a (mod q),

so that sum_a chi(a) E(a, k) = -sum_{p <= X} log(1 - chi(p) p^-k). The terms with p^(nk) beyond
2^bits are left out; they come to under 2 units for each prime.
"""

from functools import lru_cache

import numpy as np
from gmpy2 import mpz

from mertens.arithmetic.fixed import Fixed
from mertens.arithmetic.primes import Indices, primes_up_to
from mertens.arithmetic.units import UnitGroup
from mertens.arithmetic.word_table import WordTable, table_bits
from mertens.tails.cost import MANY_BITS, TABLE_WORDS, table_words


def small_prime_sums(group: UnitGroup, ks: range, cutoff: int, bits: int) -> Fixed:
    """E(a, k), with a row for each k and a column for each unit."""
    if bits < MANY_BITS and table_words(cutoff, ks[-1], bits) <= TABLE_WORDS:
        return _from_tables(group, ks, cutoff, bits)
    return _by_division(group, ks, cutoff, bits)


def _from_tables(group: UnitGroup, ks: range, cutoff: int, bits: int) -> Fixed:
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
        counts = ((bits + 1) / logs).astype(np.int64)
        which = np.repeat(np.arange(len(logs)), counts)
        exponents = np.arange(len(which)) - np.repeat(np.cumsum(counts) - counts, counts) + 1
        order = np.argsort(exponents * logs[which])
        self._which, self._exponents = which[order], exponents[order]
        self._logs = self._exponents * logs[self._which]
        self._terms: dict[int, WordTable] = {}

        # p^n is p^(n - h) p^h, with h the highest power of two below n: one round for each h.
        place = np.argsort(order)
        self._firsts = np.flatnonzero(self._exponents == 1)
        self._rounds = []
        for h in 2 ** np.arange(int(bits).bit_length()):
            rows = np.flatnonzero((h < self._exponents) & (self._exponents <= 2 * h))
            left, right = order[rows] - h, order[rows] - self._exponents[rows] + h
            self._rounds.append((rows, place[left], place[right]))

    def _count(self, k: int) -> int:
        """How many p^(nk) matter. The spare bit covers the rounding of the logarithms."""
        return int(np.searchsorted(self._logs, (self._bits + 1) / k))

    def residues(self, q: int, k: int) -> Indices:
        """p^n mod q for the terms that matter at k and above."""
        count = self._count(k)
        residues = np.empty(len(self._logs), dtype=np.int64)
        residues[self._firsts] = self.primes[self._which[self._firsts]] % q
        for rows, left, right in self._rounds:
            end = np.searchsorted(rows, count)
            products = residues[left[:end]] * residues[right[:end]]
            residues[rows[:end]] = products - products // q * q  # faster than %
        return residues[:count]

    def terms(self, k: int) -> WordTable:
        """1 / (n p^(nk))."""
        if k not in self._terms:
            count, one = self._count(k), mpz(1) << self._bits
            primes = [mpz(p) for p in self.primes.tolist()]
            pairs = zip(self._which[:count].tolist(), self._exponents[:count].tolist(), strict=True)
            values = (one // (n * primes[i] ** (n * k)) for i, n in pairs)
            self._terms[k] = WordTable(values, self._bits)
        return self._terms[k]


_prime_powers = lru_cache(maxsize=2)(_PrimePowers)


def _by_division(group: UnitGroup, ks: range, cutoff: int, bits: int) -> Fixed:
    """Sum p^-s by the class b of p, and add that over n to the class b^n for each s = nk."""
    q, fine = group.q, table_bits(bits)
    primes = [p for p in primes_up_to(cutoff).tolist() if q % p]
    residues = [p % q for p in primes]
    reciprocals, reached = [mpz(1) << fine] * len(primes), 0
    index = group.index.tolist()
    sums = [[mpz(0)] * group.size for _ in ks]
    uses: dict[int, list[int]] = {}
    for k in ks:
        for s in range(k, fine + 1, k):
            uses.setdefault(s, []).append(k)
    for s in sorted(uses):
        gap, reached = s - reached, s
        reciprocals = [x // p**gap for x, p in zip(reciprocals, primes, strict=False) if x]
        by_class = dict.fromkeys(residues[: len(reciprocals)], mpz(0))
        for b, x in zip(residues, reciprocals, strict=False):
            by_class[b] += x
        for k in uses[s]:
            row, n = sums[k - ks[0]], s // k
            for b, x in by_class.items():
                row[index[pow(b, n, q)]] += x // n
    error = len(primes) * (2 * fine + 2)  # two floors for each term, and the terms left out
    values = (int(x >> (fine - bits)) for row in sums for x in row)
    return Fixed.from_integers(values, bits, (error >> (fine - bits)) + 2).reshape(len(ks), -1)
