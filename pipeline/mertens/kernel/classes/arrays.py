"""The class sums of n^-(s+h) at integers s for a large modulus, in fixed-point arrays.

The formulas are those of `hurwitz`, with no ball for each class. Every step is an operation that
carries its own error bound.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import factorial

import numpy as np
from flint import arb, ctx

from mertens.balls.scaled import in_ulps
from mertens.cost import series_method, thresholds
from mertens.kernel.classes.hurwitz import polynomials
from mertens.kernel.classes.taylor import even_powers
from mertens.kernel.elementary import logarithm
from mertens.kernel.fixed import Fixed
from mertens.kernel.words import reciprocal_powers
from mertens.ntheory.memo import remembered
from mertens.ntheory.primes import Indices
from mertens.ntheory.units import UnitGroup

_MANTISSA_BITS = 48


def class_sums(group: UnitGroup, wanted: Sequence[tuple[int, int]], bits: int) -> list[Fixed]:
    """Return the Taylor coefficients for each (s, length), of the shape (length, units)."""
    q, N = group.q, series_method.first_terms_on_arrays(bits)
    shift, positive = (q - 1).bit_length(), group.units[2 * group.units < q]
    matrices = [_taylor_matrix(q, s, length, N, shift, bits) for s, length in wanted]
    chunks: list[list[Fixed]] = []
    column, done = np.empty(group.size, dtype=np.int64), 0
    for start in range(0, len(positive), thresholds.RESIDUES_AT_ONCE):
        r = positive[start : start + thresholds.RESIDUES_AT_ONCE]
        powers = even_powers(r, shift, max(matrix.shape[1] for matrix in matrices), bits)
        terms = _FirstTerms(q, r, N, bits)
        chunks.append([])
        for (s, length), matrix in zip(wanted, matrices, strict=True):
            parts = matrix @ powers[: matrix.shape[1]]
            even, odd = parts[:length], parts[length:].scaled(r, shift)
            rest = Fixed.concatenate([even + odd, even - odd], axis=1)
            chunks[-1].append(terms.sums(s, length) + rest)
        column[group.index[np.concatenate([r, -r])]] = done + np.arange(2 * len(r))
        done += 2 * len(r)
    return [
        Fixed.concatenate(own, 1).take(column, 1).carried() for own in zip(*chunks, strict=True)
    ]


class _FirstTerms:
    """This sums over the numbers r + nq for 0 <= n < N, and -r + nq for 0 < n < N."""

    def __init__(self, q: int, r: Indices, N: int, bits: int) -> None:
        steps = q * np.arange(N)[:, None]
        self._numbers = np.concatenate([steps + r, steps[1:] - r])
        self._N, self._bits = N, bits
        self._logs = _remembered_logarithms(self._numbers.tobytes(), bits)[None]

    def sums(self, s: int, length: int) -> Fixed:
        """Sum n^-s (-log n)^m / m!, with a row for each m, and columns for r and then -r."""
        numbers, bits = self._numbers.ravel(), self._bits
        *_, words = reciprocal_powers(numbers, [len(numbers)] * s, bits)
        terms, rows = Fixed.from_words(words, bits, error=1), []
        for m in range(length):
            if m:
                terms = terms[None].sum_of_products(self._logs)
            grid = terms.reshape(*self._numbers.shape)
            row = Fixed.concatenate([grid[: self._N].total(), grid[self._N :].total()], 1)
            if m > 1:
                row = row.sum_of_products(_fixed([1 / arb(factorial(m))], bits)[None])[None]
            rows.append(-row if m % 2 else row)
        return Fixed.concatenate(rows, axis=0)


@remembered(lambda numbers, bits: len(numbers) * bits / 16)
def _remembered_logarithms(numbers: bytes, bits: int) -> Fixed:
    """Return log n for these int64. The tasks of a large modulus each take one s, and share it."""
    return _logarithms(np.frombuffer(numbers, np.int64), bits)


def _logarithms(numbers: Indices, bits: int) -> Fixed:
    """Return log n, as e log 2 + log(n / 2^e)."""
    exponents = np.frexp(numbers)[1].astype(np.int64)
    mantissas = np.array([numbers << _MANTISSA_BITS - exponents, np.zeros_like(numbers)])
    own = logarithm(Fixed.from_ratios(mantissas, _MANTISSA_BITS, bits), bits)[0]
    return (
        own + _fixed([e * arb.const_log2() for e in range(_MANTISSA_BITS)], bits).take(exponents)
    ).carried()


@lru_cache(maxsize=64)
def _taylor_matrix(q: int, s: int, length: int, N: int, shift: int, bits: int) -> Fixed:
    """Return the coefficients of (r / 2^shift)^i: rows by m for the even i, then for the odd."""
    parts_by_m = polynomials(q, s, length, N, ctx.prec)
    count = max(even.length() for even, _ in parts_by_m)
    balls = [
        pair[parity][i] * arb(2) ** (shift * (2 * i + parity)) / ((-1) ** m * factorial(m))
        for parity in (0, 1)
        for m, pair in enumerate(parts_by_m)
        for i in range(count)
    ]
    return _fixed(balls, bits).reshape(2 * length, count)


def _fixed(balls: Sequence[arb], bits: int) -> Fixed:
    return Fixed.of(in_ulps(balls, bits))
