"""Complex logarithms to 2^-102, on whole arrays: several times faster than Arb one by one.

Floats choose a short w0 near log z. Tables give exp(-w0), and then

    log z = w0 + log(1 + u),    u = z exp(-w0) - 1,    |u| <= 2^-26.

The term u is in fixed point. The rest of the series is below 2^-52, so floats can supply it.
Complex arrays have their real and imaginary parts along the first axis.
"""

from dataclasses import replace
from functools import lru_cache
from math import isqrt

import numpy as np
from flint import acb, arb

from mertens.arithmetic.balls import FLOOR_ERROR, floors, precision
from mertens.arithmetic.fixed import Fixed
from mertens.arithmetic.primes import Indices
from mertens.errors import ProofError

SERIES_BITS = 102
"""The float part is within 2^-SERIES_BITS of its true value."""

_STEP_BITS = 13  # w0 is a multiple of 2^-26, and one table serves each half of those bits
_RANGE = 2  # of the real and the imaginary part of w0


def turned_logarithms(turned: Fixed) -> Fixed | None:
    """(1 + i) log z from (1 + i) z, which is taken as exact. None if a z is beyond the tables."""
    bits, (x, y) = turned.bits, turned.floats()
    rough = np.log((x + 1j * y) / (1 + 1j))
    w0 = np.rint(np.stack([rough.real, rough.imag]) * 2 ** (2 * _STEP_BITS))
    if not np.abs(w0).max() < _RANGE << 2 * _STEP_BITS:
        return None
    real, imag = w0.astype(np.int64)

    sizes, turns = _tables(bits)
    factors = turns.take(_places(imag), axis=1) * sizes.take(_places(real), axis=1)
    product = _times(replace(turned, error=0), _times(factors[:, 0], factors[:, 1]))
    turned_u = (product - Fixed.from_ratios(np.ones((1, 1), dtype=np.int64), 0, bits)).carried()

    x, y = turned_u.floats()
    u = (x + 1j * y) * (0.5 - 0.5j)
    if not (np.abs(u).max() < 0.75 * 2**-26 and turned_u.error < 2 ** (bits - 32)):
        raise ProofError("the tables did not reduce a logarithm's argument")
    rest = u * u * (u / 3 - 0.5) * (1 + 1j) * 2**112
    total = (
        Fixed.from_ratios(np.stack([real - imag, real + imag]), 2 * _STEP_BITS, bits)
        + turned_u
        + Fixed.from_ratios(np.stack([rest.real, rest.imag]).astype(np.int64), 112, bits)
    )
    # The error of u enters the rest as well, though much reduced.
    series_error = (turned_u.error >> 20) + 1 + (1 << max(0, bits - SERIES_BITS))
    return replace(total, error=total.error + series_error)


def _places(multiples: Indices) -> Indices:
    """Where the two halves of each number stand in a table."""
    fine, coarse = multiples & (1 << _STEP_BITS) - 1, multiples >> _STEP_BITS
    return np.stack([fine, coarse + (_RANGE + 1 << _STEP_BITS)])


@lru_cache(maxsize=2)
def _tables(bits: int) -> tuple[Fixed, Fixed]:
    """exp(-t), which has only a real part, and exp(-it): first for the fine t, then the coarse."""
    count = 1 << _STEP_BITS
    runs = ((0, count, 2 * _STEP_BITS), (-_RANGE * count, 2 * _RANGE * count, _STEP_BITS))
    sizes, turns = (
        Fixed.concatenate([_exponentials(unit, *run, bits) for run in runs], axis=1)
        for unit in (1, 1j)
    )
    return sizes[:1], turns


def _exponentials(unit: complex, first: int, count: int, shift: int, bits: int) -> Fixed:
    """exp(-unit j / 2^shift) for `count` j from `first` on, from 2 sqrt(count) of them."""
    step = isqrt(count - 1) + 1

    def some(js: range) -> Fixed:
        with precision(bits):
            values = [(acb(-unit * j) / 2**shift).exp() * arb(2) ** bits for j in js]
            parts = floors([z.real for z in values] + [z.imag for z in values])
        return Fixed.from_integers(parts, bits, FLOOR_ERROR)

    coarse, fine = some(range(first, first + count, step)), some(range(step))
    return (
        _times(coarse.reshape(2, -1, 1), fine.reshape(2, 1, -1)).reshape(2, -1)[:, :count].carried()
    )


def _times(a: Fixed, b: Fixed) -> Fixed:
    products = a[:, None] * b[None]
    real, imag = products[:1, 0] - products[1:, 1], products[:1, 1] + products[1:, 0]
    return Fixed.concatenate([real, imag], axis=0)
