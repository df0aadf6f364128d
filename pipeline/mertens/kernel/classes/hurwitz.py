"""The class sums of n^-(s+h), as power series in h, for rational s >= 1.

At s = 1 the pole q^-(1+h) / h, which all classes share, is left out. For few classes Arb's Hurwitz
zeta function gives each sum. For many, with r = a (mod q) and |r| <= q/2,

    sum_{n >= N} (r + nq)^-w = q^-w sum_i binom(w + i - 1, i) zeta(w + i, N) (-r/q)^i,    w = s + h,

is a polynomial in r whose coefficients come from one table.
"""

from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from math import ceil, comb, factorial
from typing import Any

import numpy as np
from flint import arb, arb_poly, arb_series, ctx
from numpy.typing import NDArray

from mertens.balls.precision import CHUNK, precision
from mertens.balls.scaled import as_ball
from mertens.balls.series import coefficients, series_length
from mertens.ntheory.primes import Indices
from mertens.records.tails import Exponent

_SPARE_GUARD_BITS = 16  # So many of the guard bits need not be right.

Balls = NDArray[Any]
"""This is an array of Arb's balls."""


def sums_one_by_one(q: int, units: Indices, s: Exponent, length: int) -> Balls:
    """Return the Taylor coefficients from Arb's zeta function, of the shape (length, units)."""
    with series_length(length):
        w = arb_series([as_ball(s), 1], prec=length)
        scale = (-w * arb(q).log()).exp()
        sums = (scale * w.zeta(arb(a or q) / q, deflate=s == 1) for a in units.tolist())
        return np.array([coefficients(one, length) for one in sums], dtype=object).T


class ManyClasses:
    """This gives the class sums of some residues r and of their negatives, at one s after
    another.
    """

    def __init__(self, q: int, residues: Indices, N: int) -> None:
        if len(residues) > CHUNK or N < 2 or not 0 < residues.min() <= residues.max() <= q / 2:
            raise ValueError("the series needs 0 < r <= q/2 and N >= 2, and a chunk at a time")
        self._q, self._N = q, N
        self._r = _balls(residues)
        self._squares = (self._r * self._r).tolist()
        # The first terms: r + nq for 0 <= n < N, then -r + nq for 0 < n < N.
        steps = q * np.arange(N)[:, None]
        self._numbers = _balls(np.concatenate([steps + residues, steps[1:] - residues]))
        self._logs = np.frompyfunc(arb.log, 1, 1)(self._numbers)

    def sums(self, s: Exponent, length: int) -> Balls:
        """Return the Taylor coefficients, with columns for the residues and then for the -r."""
        if isinstance(s, int):
            terms: Any = arb(1) / (self._numbers if s == 1 else self._numbers**s)
        else:
            terms = exponentials(self._logs, -as_ball(s))
        rows = []
        for m, (even, odd) in enumerate(polynomials(self._q, s, length, self._N, ctx.prec)):
            terms = terms * self._logs if m else terms
            plus, minus = terms[: self._N].sum(axis=0), terms[self._N :].sum(axis=0)
            even_part = np.array(even.evaluate(self._squares, "iter"), dtype=object)
            odd_part = np.array(odd.evaluate(self._squares, "iter"), dtype=object) * self._r
            row = np.concatenate([plus + even_part + odd_part, minus + even_part - odd_part])
            rows.append(row / arb((-1) ** m * factorial(m)) if m else row)
        return np.array(rows, dtype=object)


def remainder_bound(q: int, s: Exponent, N: int, J: int) -> arb:
    """Return a bound on the terms i >= J, for |h| <= 1/2. With k = ceil(s + 1/2), it is

    (N + 1) (qN)^(1/2 - s) binom(k + J - 1, J) (2N)^-J (1 - 1/(2N))^-k.
    """
    if q < 1 or s < 1 or J < 2 or N < 2:
        raise ValueError("the bound needs q >= 1, s >= 1, J >= 2 and N >= 2")
    k = ceil(s + Fraction(1, 2))
    with precision(32):
        ratio = 1 / arb(2 * N)
        size = (N + 1) * arb(q * N) ** (0.5 - as_ball(s))
        return (size * comb(k + J - 1, J) * ratio**J / (1 - ratio) ** k).upper()


def taylor_polynomials(
    q: int, s: Exponent, length: int, N: int, J: int
) -> list[tuple[arb_poly, arb_poly]]:
    """Return, for each m, (-1)^m m! times the coefficient of h^m, as its even and odd parts.

    Both are polynomials in r^2. By Cauchy's estimate, the rest is at most 2^m times its bound.
    """
    with series_length(length):
        w = arb_series([as_ball(s), 1], prec=length)
        factor, by_power = (-w * arb(q).log()).exp(), []
        for i in range(J):
            by_power.append(coefficients(factor * _zeta(s + i, N, length, ctx.prec), length))
            factor = factor * (w + i) / (-(i + 1) * q)
    parts_by_m = []
    for m, column in enumerate(zip(*by_power, strict=True)):
        rest = arb(0, 2**m * remainder_bound(q, s, N, J))
        listed = [c * ((-1) ** m * factorial(m)) for c in (column[0] + rest, *column[1:])]
        parts_by_m.append((arb_poly(listed[0::2]), arb_poly(listed[1::2])))
    return parts_by_m


@lru_cache(maxsize=64)
def polynomials(
    q: int, s: Exponent, length: int, N: int, bits: int
) -> Sequence[tuple[arb_poly, arb_poly]]:
    """Return `taylor_polynomials` with enough terms for `bits`, the precision in force."""
    tolerance = arb(2) ** (_SPARE_GUARD_BITS - bits - length)
    J = bisect_left(
        range(4 * (bits + ceil(s))),
        True,
        lo=2,
        key=lambda j: remainder_bound(q, s, N, j) < tolerance,
    )
    return taylor_polynomials(q, s, length, N, J)


@lru_cache(maxsize=8192)
def _zeta(s: Exponent, N: int, length: int, bits: int) -> arb_series:
    """Return zeta(s + h, N), less its pole at s = 1. `bits` is the precision in force."""
    return arb_series([as_ball(s), 1], prec=length).zeta(N, deflate=s == 1)


def exponentials(logs: Any, factor: arb) -> Any:
    return np.frompyfunc(arb.exp, 1, 1)(logs * factor)


def _balls(numbers: Indices) -> Balls:
    return np.asarray(np.frompyfunc(arb, 1, 1)(numbers.astype(object)), dtype=object)
