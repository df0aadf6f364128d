"""The Euler factors of the primes p <= X, as sums by residue class.

    E(a, k) = sum of 1 / (n p^(nk)) over p <= X and n >= 1 with p^n = a (mod q),

so that sum_a chi(a) E(a, k) = -sum_{p <= X} log(1 - chi(p) p^-k). The terms with p^(nk) beyond
2^bits are left out; they come to under 2 units for each prime.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from mertens.arithmetic.fixed import Fixed
from mertens.arithmetic.long_powers import LongPowers, add_by_class
from mertens.arithmetic.memo import remembered
from mertens.arithmetic.primes import Indices, primes_up_to
from mertens.arithmetic.units import UnitGroup, power_indices
from mertens.arithmetic.words import WordTable, divide, reciprocal_powers, sums_by_class, table_bits
from mertens.tuning.table_sizes import fits_tables, table_words


def small_prime_sums(group: UnitGroup, ks: Sequence[int], cutoff: int, bits: int) -> Fixed:
    """E(a, k), with a row for each k and a column for each unit."""
    kernel = _by_words if fits_tables(cutoff, ks[-1], bits) else _by_long_integers
    return kernel(group, ks, cutoff, bits)


def _by_words(group: UnitGroup, ks: Sequence[int], cutoff: int, bits: int) -> Fixed:
    """Every term comes from a table that does not depend on q."""
    prime_powers = _prime_powers(cutoff, table_bits(bits))
    classes = group.index[prime_powers.residues(group.q, ks[0])]
    words = sums_by_class([prime_powers.terms(k) for k in ks], classes, group.size + 1)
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
            if not end:
                break
            products = residues[left[:end]] * residues[right[:end]]
            residues[rows[:end]] = products - products // q * q  # faster than %
        return residues[:count]

    def terms(self, k: int) -> WordTable:
        """1 / (n p^(nk))."""
        if k not in self._terms:
            which, n = self._which[: self._count(k)], self._exponents[: self._count(k)]
            words = self._reciprocals.take(self._starts[n * k] + which, axis=1).astype(np.int64)
            divide(words, n)
            self._terms[k] = WordTable(words)
        return self._terms[k]


@remembered(lambda cutoff, bits: 8 * table_words(cutoff, bits // 16, bits))
def _prime_powers(cutoff: int, bits: int) -> _PrimePowers:
    return _PrimePowers(cutoff, bits)


def _by_long_integers(group: UnitGroup, ks: Sequence[int], cutoff: int, bits: int) -> Fixed:
    """For each s = nk, sum p^-s by the class b of p, and add that over n to the class b^n."""
    fine, k_array = table_bits(bits), np.array(ks)
    multiples = np.unique(np.concatenate([np.arange(k, fine + k, k) for k in ks]))
    powers = _long_powers(cutoff, tuple(multiples.tolist()), fine)
    classes = group.index[powers.numbers % group.q]
    sums = np.zeros((len(ks), group.size), dtype=object)
    for rows, columns, values in powers.blocks():
        b, which = np.unique(classes[columns], return_inverse=True)
        by_class = np.zeros((len(values), len(b)), dtype=object)
        add_by_class(by_class, which, values)
        s = powers.exponents[rows]
        s_row, k_row = np.nonzero(s[:, None] % k_array == 0)
        is_term = by_class.astype(bool) & (b < group.size)  # a prime that divides q has no class
        pair, column = np.nonzero(is_term[s_row])
        s_row, k_row = s_row[pair], k_row[pair]
        n = s[s_row] // k_array[k_row]
        places = k_row * group.size + power_indices(group.orders, b[column], n)
        np.add.at(sums.reshape(-1), places, by_class[s_row, column] // n.astype(object))
    error = len(classes) * (2 * fine + 2)  # two floors for each term, and the terms left out
    return Fixed.from_integers(sums.flat, fine, error).reshape(*sums.shape).truncated(bits)


@lru_cache(maxsize=2)
def _long_powers(cutoff: int, exponents: tuple[int, ...], bits: int) -> LongPowers:
    return LongPowers(primes_up_to(cutoff), exponents, bits)
