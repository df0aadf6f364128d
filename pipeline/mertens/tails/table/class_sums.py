"""S(a, k) = sum of n^-k over n = a (mod q), for every unit a and any increasing whole k.

With r = a (mod q) and |r| <= q/2,

    S(a, k) = sum_{0 <= n < N, r + nq > 0} (r + nq)^-k + q^-k sum_{n >= N} (n + r/q)^-k,

and `hurwitz` expands the last sum in powers of r/q. The classes r and -r share its even and odd
parts. At k = 1 the result is right up to a constant that is the same for all classes.

There are two kernels for the one formula: array operations for many classes, and long integers
for many digits.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain
from math import log2
from operator import floordiv

import numpy as np
from gmpy2 import comb, mpz
from numpy.typing import NDArray

from mertens.arithmetic.fixed import Fixed
from mertens.arithmetic.primes import Indices
from mertens.arithmetic.units import UnitGroup
from mertens.arithmetic.words import reciprocal_powers
from mertens.tails.parameters import MANY_BITS
from mertens.tails.table.hurwitz import TABLE_ERROR, terms_and_remainder, zeta_table

_CLASSES_AT_ONCE = 4096
_SMALL_MODULUS = 512


def class_sums(group: UnitGroup, ks: Sequence[int], bits: int) -> Fixed:
    """S(a, k), with a row for each k and a column for each unit."""
    q = group.q
    residues = np.sort(group.units[2 * group.units <= q])
    series = _Series(q, tuple(ks), bits)
    kernel = series.by_matrices if bits < MANY_BITS else series.by_horner
    sums = kernel(residues)
    # The columns are the residues and then their negatives, which repeat them if q <= 2.
    column = np.empty(group.size, dtype=np.int64)
    column[group.index[-residues]] = np.arange(len(residues), 2 * len(residues))
    column[group.index[residues]] = np.arange(len(residues))
    return replace(sums, error=sums.error + series.error).take(column, axis=1)


def _first_terms_count(q: int, bits: int) -> int:
    """N. More terms one by one shorten the series. Tuned by timing."""
    if bits >= MANY_BITS:
        return 1 << round(log2(bits / 40))
    return 16 if q <= _SMALL_MODULUS and bits > 200 else 4


class _Series:
    def __init__(self, q: int, ks: tuple[int, ...], bits: int) -> None:
        self.q, self.ks, self.bits = q, ks, bits
        self.first = _first_terms_count(q, bits)
        self.zeta = zeta_table(self.first, bits)
        self.shift = (q - 1).bit_length()  # q <= 2^shift < 2q
        cuts = [terms_and_remainder(2**self.shift // 2 + 1, k, self.first, bits) for k in ks]
        self.terms = [
            max(0, min(terms, len(self.zeta) - k)) for k, (terms, _) in zip(ks, cuts, strict=True)
        ]
        self.error = TABLE_ERROR + max(remainder for _, remainder in cuts)

    def by_matrices(self, residues: Indices) -> Fixed:
        """The series is a polynomial in y = r / 2^shift: its coefficients times the powers of y."""
        half, count = max(*self.terms, 1) // 2 + 1, len(self.ks)
        coefficients = self._coefficients(half)
        plus, minus = [], []
        for start in range(0, len(residues), _CLASSES_AT_ONCE):
            r = residues[start : start + _CLASSES_AT_ONCE]
            parts = coefficients @ _even_powers(r, self.shift, half, self.bits)
            even, odd = parts[:count], parts[count:].scaled(r, self.shift)
            direct = self._first_terms(np.concatenate([r, -r]))
            plus.append(direct[:, : len(r)] + even - odd)
            minus.append(direct[:, len(r) :] + even + odd)
        return Fixed.concatenate(plus + minus, axis=1)

    def _coefficients(self, half: int) -> Fixed:
        """Of (-y)^j: a row for each k with the even j, then a row for each k with the odd j."""
        q_to_the = [mpz(self.q) ** m for m in range(self.ks[-1] + 2 * half)]
        values: list[int] = []
        for k, terms in zip(self.ks, self.terms, strict=True):
            numerators = _numerators(k, terms, self.first, self.shift, self.bits)
            values += map(floordiv, numerators, q_to_the[k:])
        listed = Fixed.from_integers([0, *values], self.bits, error=1)
        j, lengths = np.arange(2 * half).reshape(half, 2).T[:, None], np.array(self.terms)[:, None]
        place = np.cumsum(lengths)[:, None] - lengths + j + 1
        return listed.take(np.where(j < lengths, place, 0)).reshape(-1, half)

    def _first_terms(self, r: Indices) -> Fixed:
        """The terms n < N. Small moduli share a table of them."""
        numbers = np.maximum(r + self.q * np.arange(self.first)[:, None], 0)
        if self.q <= _SMALL_MODULUS:
            table = _all_reciprocal_powers(self.first << max(7, self.shift), self.ks, self.bits)
            sums = table.take(numbers, axis=0).sum(axis=0, dtype=np.int64).T
        else:
            powers = _reciprocal_powers(numbers, self.ks, self.bits)
            sums = np.stack([words.sum(axis=1) for words in powers], axis=1)
        return Fixed.from_words(sums, self.bits, error=self.first)

    def by_horner(self, residues: Indices) -> Fixed:
        """Horner's rule, in which each step multiplies and divides by one short integer."""
        q, zeta = self.q, [mpz(value) for value in self.zeta]
        signed = [*residues.tolist(), *(-residues).tolist()]
        numbers = [[n for n in range(r, r + self.first * q, q) if n > 0] for r in signed]
        one = mpz(1) << self.bits
        reciprocals = [[one] * len(row) for row in numbers]
        values: list[int] = []
        for before, k, terms in zip((0, *self.ks), self.ks, self.terms, strict=False):
            # Term j + 2 is r^2 up / down times term j, apart from the zeta value.
            steps = [
                (zeta[k + j], (k + j) * (k + j + 1), (j + 1) * (j + 2) * q * q)
                for j in range(terms)
            ]
            even_steps, odd_steps = steps[0::2][::-1], steps[1::2][::-1]
            even = [_horner(even_steps, r * r) for r in residues.tolist()]
            odd = [_horner(odd_steps, r * r) * (k * r) // q for r in residues.tolist()]
            series = [e + sign * o for sign in (-1, 1) for e, o in zip(even, odd, strict=True)]
            q_to_the_k = mpz(q) ** k
            for row, divisors, rest in zip(reciprocals, numbers, series, strict=True):
                row[:] = [
                    x // mpz(n) ** (k - before) for x, n in zip(row, divisors, strict=False) if x
                ]
                values.append(int(sum(row) + rest // q_to_the_k))
        return Fixed.from_integers(values, self.bits, self.first + 3).reshape(len(self.ks), -1)


def _horner(steps: list[tuple[mpz, int, int]], r_squared: int) -> mpz:
    total = mpz(0)
    for zeta, up, down in steps:
        total = zeta + total * (up * r_squared) // down
    return total


@lru_cache(maxsize=256)
def _numerators(k: int, terms: int, first: int, shift: int, bits: int) -> list[mpz]:
    zeta = zeta_table(first, bits)
    return [comb(k + j - 1, j) * zeta[k + j] << shift * j for j in range(terms)]


def _reciprocal_powers(numbers: Indices, ks: tuple[int, ...], bits: int) -> Iterator[Indices]:
    """The words of n^-k for each k in turn, and 0 for n = 0."""
    powers = reciprocal_powers(np.maximum(numbers, 1).ravel(), [numbers.size] * ks[-1], bits)
    for k, words in enumerate(powers, 1):
        if k in ks:
            yield words.reshape(-1, *numbers.shape) * (numbers > 0)


@lru_cache(maxsize=4)
def _all_reciprocal_powers(limit: int, ks: tuple[int, ...], bits: int) -> NDArray[np.uint32]:
    """Indexed by n, k and the word."""
    powers = _reciprocal_powers(np.arange(limit), ks, bits)
    return np.stack([words.T.astype(np.uint32) for words in powers], axis=1)


def _even_powers(r: Indices, shift: int, count: int, bits: int) -> Fixed:
    """(r / 2^shift)^(2i), with a row for each i < count. Small moduli share a table."""
    if 2**shift <= _CLASSES_AT_ONCE:
        return _all_even_powers(shift, count, bits).take(r, axis=1)
    rows = [Fixed.from_integers([1 << bits], bits, 0).take(np.zeros((1, len(r)), dtype=np.int64))]
    while len(rows) < count:
        rows.append(rows[-1].scaled(r * r, 2 * shift))
    return Fixed.concatenate(rows, axis=0)


@lru_cache(maxsize=4)
def _all_even_powers(shift: int, count: int, bits: int) -> Fixed:
    squares = np.arange(2**shift // 2 + 1).astype(object) ** 2
    rows = [np.full(len(squares), 1 << bits, dtype=object)]
    while len(rows) < count:
        rows.append(rows[-1] * squares >> 2 * shift)
    return Fixed.from_integers(chain(*rows), bits, error=2).reshape(count, -1)
