"""The Euler factors of the primes p <= X, as sums by residue class.

    E(a, k) = sum of 1 / (n p^(nk)) over p <= X and n >= 1 with p^n = a (mod q),

so that sum_a chi(a) E(a, k) = -sum_{p <= X} log(1 - chi(p) p^-k). The terms with p^(nk) beyond
2^bits are left out; they come to under 2 ulps for each prime.
"""

from collections import deque
from collections.abc import Sequence
from functools import lru_cache
from itertools import repeat
from operator import iadd

import numpy as np
from gmpy2 import xmpz

from mertens.cost.kernel_choices import fits_tables, table_words
from mertens.kernel.fixed import Fixed
from mertens.kernel.groups import Groups
from mertens.kernel.long_powers import LongPowers
from mertens.kernel.words import WordTable, divide, reciprocal_powers, table_bits
from mertens.ntheory.memo import remembered
from mertens.ntheory.primes import Indices, primes_up_to, remainders
from mertens.ntheory.units import UnitGroup, power_indices


def euler_factors(groups: Groups, ks: Sequence[int], X: int, bits: int, P: int = 1) -> Fixed:
    """Return E(a, k) without the primes p <= P, of the shape (ks, units)."""
    if not ks:
        return Fixed.no_vectors(groups.size, bits)
    if P == 1 and fits_tables(X, ks[-1], bits):
        return _by_words(groups, ks, X, bits)
    terms = _long_terms(P, X, tuple(ks), table_bits(bits))
    sums = Fixed.concatenate([_by_long_integers(group, terms) for group in groups.each], axis=1)
    return sums.truncated(bits)


def _by_words(groups: Groups, ks: Sequence[int], X: int, bits: int) -> Fixed:
    """Return E(a, k) from a table of terms that does not depend on q."""
    prime_powers = _prime_powers(X, table_bits(bits))
    tables = [prime_powers.terms(k) for k in ks]
    words = groups.sums(tables, lambda q: prime_powers.residues(q, ks[0]))
    error = prime_powers.count(ks[0]) + 2 * len(prime_powers.primes)
    return Fixed.from_words(words, bits, error)


class _PrimePowers:
    """This lists the powers p^n of the primes p <= X by size, up to a little past 2^bits."""

    def __init__(self, X: int, bits: int) -> None:
        self.primes, self._bits = primes_up_to(X), bits
        logs = np.log2(self.primes)
        # First list them by n. Those with exponent n start at starts[n], and are counts[n] many.
        counts = np.searchsorted(logs, (bits + 1) / np.arange(1, bits + 1))
        self._starts = np.concatenate([[0, 0], np.cumsum(counts)])
        exponents = np.repeat(np.arange(1, bits + 1), counts)
        which = np.arange(len(exponents)) - self._starts[exponents]
        by_size = np.argsort(exponents * logs[which])
        self._which, self._exponents = which[by_size], exponents[by_size]
        self._logs = self._exponents * logs[self._which]
        self._terms: dict[int, WordTable] = {}

        self._reciprocals = np.empty((bits // 32 + 1, len(which)), dtype=np.uint32)
        for n, words in enumerate(reciprocal_powers(self.primes, counts.tolist(), bits), 1):
            self._reciprocals[:, self._starts[n] : self._starts[n + 1]] = words

        # p^n is p^(n - h) p^h, with h the highest power of two below n: one round for each h.
        place = np.empty_like(by_size)
        place[by_size] = np.arange(len(place))
        self._firsts = place[: len(self.primes)]
        self._rounds = []
        for h in 2 ** np.arange((bits - 1).bit_length()):
            rows = np.flatnonzero((h < self._exponents) & (self._exponents <= 2 * h))
            left = self._starts[self._exponents[rows] - h] + self._which[rows]
            self._rounds.append((rows, place[left], place[self._starts[h] + self._which[rows]]))

    def count(self, k: int) -> int:
        """Count the p^(nk) that matter. Half a spare bit covers the logarithms' rounding."""
        return int(np.searchsorted(self._logs, (self._bits + 0.5) / k))

    def residues(self, q: int, k: int) -> Indices:
        """Return p^n mod q for the terms that matter at k and above."""
        count = self.count(k)
        residues = np.empty(len(self._logs), dtype=np.int64)
        residues[self._firsts] = self.primes % q
        for rows, left, right in self._rounds:
            end = rows.searchsorted(count)
            if not end:
                break
            residues[rows[:end]] = remainders(residues[left[:end]] * residues[right[:end]], q)
        return residues[:count]

    def terms(self, k: int) -> WordTable:
        """Return the table of 1 / (n p^(nk))."""
        if k not in self._terms:
            which, n = self._which[: self.count(k)], self._exponents[: self.count(k)]
            words = self._reciprocals.take(self._starts[n * k] + which, axis=1).astype(np.int64)
            divide(words, n)
            self._terms[k] = WordTable(words)
        return self._terms[k]


@remembered(lambda X, bits: 8 * table_words(X, bits // 16, bits))
def _prime_powers(X: int, bits: int) -> _PrimePowers:
    return _PrimePowers(X, bits)


class _LongTerms:
    """This gives the powers p^-s for P < p <= X, at each s = nk until that reaches `bits`."""

    def __init__(self, P: int, X: int, ks: tuple[int, ...], bits: int) -> None:
        self.ks, self.bits = np.array(ks), bits
        lasts = -(-bits // self.ks)
        k_row = np.repeat(np.arange(len(ks)), lasts)
        n = np.concatenate([np.arange(1, last + 1) for last in lasts])
        s = n * self.ks[k_row]
        self.exponents, self._counts = np.unique(s, return_counts=True)
        self._ends = self._counts.cumsum()
        self._k_row, self._n = k_row[s.argsort()], n[s.argsort()]
        primes = primes_up_to(X)
        self.powers = LongPowers(primes[primes > P], self.exponents.tolist(), bits)

    def factorings(self, rows: Indices) -> tuple[Indices, Indices, Indices]:
        """Return i, the place of k, and n, for each way to write exponents[rows[i]] as nk."""
        counts = self._counts[rows]
        which = np.repeat(np.arange(len(rows)), counts)
        places = np.arange(len(which)) + (self._ends[rows] - counts.cumsum())[which]
        return which, self._k_row[places], self._n[places]


_long_terms = lru_cache(maxsize=2)(_LongTerms)


def _by_long_integers(group: UnitGroup, terms: _LongTerms) -> Fixed:
    """Return E(a, k), whose terms are k p^-s / s with s = nk.

    The p^-s are summed by the class b of p, and each sum over s is added to the class b^n.
    """
    classes = group.index[terms.powers.numbers % group.q]
    sums = np.fromiter(map(xmpz, repeat(0, len(terms.ks) * group.size)), dtype=object)
    for part in terms.powers.partial_sums(classes):
        is_unit = part.classes < group.size  # A prime that divides q has no class.
        rows, b, values = (column[is_unit] for column in part)
        values //= terms.exponents[rows].astype(object)
        which, k_row, n = terms.factorings(rows)
        places = k_row * group.size + power_indices(group.orders, b[which], n)
        # This is the loop `sums[places[i]] += values[which[i]]`, in which places may repeat.
        deque(map(iadd, sums[places], values[which]), maxlen=0)
    sums = sums.reshape(-1, group.size) * terms.ks.astype(object)[:, None]
    # A prime has bits / k terms within 1 + k, and its later ones come to under 2.
    error = len(classes) * (2 * terms.bits + 2)
    return Fixed.from_integers(sums.flat, terms.bits, error).reshape(*sums.shape)
