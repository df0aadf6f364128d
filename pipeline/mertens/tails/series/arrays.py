"""The derivatives T_j(chi, s) at whole s for a large modulus, in fixed-point arrays.

The formulas are those of `hurwitz` and `logarithm`, with no ball for each class. Every step is an
operation that carries its own error bound.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import factorial

import numpy as np
from flint import arb, ctx

from mertens.balls.scaled import from_ulps, in_ulps
from mertens.cost import series_method, thresholds
from mertens.kernel.complexes import Complexes
from mertens.kernel.elementary import logarithm
from mertens.kernel.fixed import Fixed
from mertens.kernel.words import reciprocal_powers
from mertens.ntheory.primes import Indices
from mertens.ntheory.units import UnitGroup, power_map
from mertens.tails.series.hurwitz import polynomials
from mertens.tails.series.logarithm import log_derivatives, without_pole
from mertens.tails.table.series import even_powers

_MANTISSA_BITS = 48


def class_sums(group: UnitGroup, wanted: Sequence[tuple[int, int]], bits: int) -> list[Fixed]:
    """For each (s, order): the coefficients of h^m, in row m. A column is a unit."""
    q, first = group.q, series_method.first_terms_on_arrays(bits)
    shift, positive = (q - 1).bit_length(), group.units[2 * group.units < q]
    matrices = [_taylor_matrix(q, s, order, first, shift, bits) for s, order in wanted]
    chunks: list[list[Fixed]] = []
    column, done = np.empty(group.size, dtype=np.int64), 0
    for start in range(0, len(positive), thresholds.RESIDUES_AT_ONCE):
        r = positive[start : start + thresholds.RESIDUES_AT_ONCE]
        powers = even_powers(r, shift, max(matrix.shape[1] for matrix in matrices), bits)
        terms = _FirstTerms(q, r, first, bits)
        chunks.append([])
        for (s, order), matrix in zip(wanted, matrices, strict=True):
            parts = matrix @ powers[: matrix.shape[1]]
            even, odd = parts[:order], parts[order:].scaled(r, shift)
            rest = Fixed.concatenate([even + odd, even - odd], axis=1)
            chunks[-1].append(terms.sums(s, order) + rest)
        column[group.index[np.concatenate([r, -r])]] = done + np.arange(2 * len(r))
        done += 2 * len(r)
    return [
        Fixed.concatenate(own, 1).take(column, 1).carried() for own in zip(*chunks, strict=True)
    ]


def derivatives(group: UnitGroup, s: int, l_values: Fixed) -> list[Fixed]:
    """Re + Im of (-d/ds)^j log L for j = 1, 2, ..., from the transforms of the class sums."""
    order, bits = l_values.shape[0], l_values.bits
    if s == 1:
        regular = [from_ulps(x, l_values.error, bits) for x in l_values[:, 0].integers()]
        for m, c in enumerate(without_pole(group.q, group.size, regular)):
            l_values = l_values.with_entries(m, [0], _fixed([c], bits))
    conjugate = power_map(group.orders, -1)
    chi = np.flatnonzero(np.arange(group.size) <= conjugate)  # one of each conjugate pair
    pairs, chunks = np.array([conjugate[chi], chi]), []
    for start in range(0, len(chi), thresholds.RESIDUES_AT_ONCE):
        turned = l_values.take(pairs[:, start : start + thresholds.RESIDUES_AT_ONCE], axis=1)
        found = (x.parts for x in log_derivatives([Complexes(turned[m]) for m in range(order)]))
        chunks.append([Fixed.concatenate([x[:1] - x[1:], x[:1] + x[1:]], axis=0) for x in found])
    place = np.empty(group.size, dtype=np.int64)
    place[pairs] = np.arange(pairs.size).reshape(2, -1)
    return [
        Fixed.concatenate(own, 1).reshape(1, -1).take(place, 1) for own in zip(*chunks, strict=True)
    ]


class _FirstTerms:
    """The numbers r + nq for 0 <= n < N, and -r + nq for 0 < n < N."""

    def __init__(self, q: int, r: Indices, first: int, bits: int) -> None:
        steps = q * np.arange(first)[:, None]
        self._numbers = np.concatenate([steps + r, steps[1:] - r])
        self._first, self._bits = first, bits
        self._logs = _logarithms(self._numbers.ravel(), bits)[None]

    def sums(self, s: int, order: int) -> Fixed:
        """Of n^-s (-log n)^m / m!, with a row for each m, and columns for the r and then the -r."""
        numbers, bits = self._numbers.ravel(), self._bits
        *_, words = reciprocal_powers(numbers, [len(numbers)] * s, bits)
        terms, rows = Fixed.from_words(words, bits, error=1), []
        for m in range(order):
            if m:
                terms = terms[None].sum_of_products(self._logs)
            grid = terms.reshape(*self._numbers.shape)
            row = Fixed.concatenate([grid[: self._first].total(), grid[self._first :].total()], 1)
            if m > 1:
                row = row.sum_of_products(_fixed([1 / arb(factorial(m))], bits)[None])[None]
            rows.append(-row if m % 2 else row)
        return Fixed.concatenate(rows, axis=0)


def _logarithms(numbers: Indices, bits: int) -> Fixed:
    """log n = e log 2 + log(n / 2^e)."""
    exponents = np.frexp(numbers)[1].astype(np.int64)
    mantissas = np.array([numbers << _MANTISSA_BITS - exponents, np.zeros_like(numbers)])
    own = logarithm(Fixed.from_ratios(mantissas, _MANTISSA_BITS, bits), bits)[0]
    return (
        own + _fixed([e * arb.const_log2() for e in range(_MANTISSA_BITS)], bits).take(exponents)
    ).carried()


@lru_cache(maxsize=64)
def _taylor_matrix(q: int, s: int, order: int, first: int, shift: int, bits: int) -> Fixed:
    """The coefficients of (r / 2^shift)^i: a row for each m with the even i, then the odd."""
    found = polynomials(q, s, order, first, ctx.prec)
    count = max(even.length() for even, _ in found)
    balls = [
        pair[parity][i] * arb(2) ** (shift * (2 * i + parity)) / ((-1) ** m * factorial(m))
        for parity in (0, 1)
        for m, pair in enumerate(found)
        for i in range(count)
    ]
    return _fixed(balls, bits).reshape(2 * order, count)


def _fixed(balls: Sequence[arb], bits: int) -> Fixed:
    values, error = in_ulps(balls, bits)
    return Fixed.from_integers(values, bits, error)
