"""Argument reduction by table, for logarithms and exponentials.

Its factors are 1 + t / 2^s and 1 + it / 2^s, with t a small integer and s = 8, 16, 24, ...
Multiplying an array by one costs a few passes over its limbs, and its logarithm is in a table.
Floats choose the factors, and the choice proves nothing.
Complex arrays have their real and imaginary parts along the first axis.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from mertens.balls.precision import FLOOR_ERROR, floors, precision
from mertens.errors import ProofError
from mertens.kernel.fixed import BASE, LIMB_BITS, Fixed

STEP_BITS = 8

_LARGEST_T = 192  # 128 would do if each factor left exactly half a step
_MOST_SPREAD = 128  # A limb times t then fits an int32.
_MOST_ROUNDS = 40  # So many factors of one s reach from 2^-20 to 2^20.
_LARGEST_ANGLE = 0.46  # Its tangent is just below 1/2.
_TIMES_I = np.array([[-1], [1]], dtype=np.int32)  # This multiplies by i, once parts are swapped.


class Factor(NamedTuple):
    """This is 1 + t / 2^shift, or 1 + it / 2^shift if it turns, with a t for each entry."""

    shift: int
    turns: bool
    t: NDArray[np.int32]


def choose(wanted: NDArray[Any], shifts: Sequence[int]) -> list[Factor]:
    """Return factors whose logarithms add up to about the real or complex floats `wanted`."""
    factors, is_complex = [], wanted.dtype == complex
    for shift in shifts:
        for _ in range(_MOST_ROUNDS):
            a, b = _first_guess(wanted) if shift == STEP_BITS else (wanted.real, wanted.imag)
            for turns, part in ((False, a), (True, b))[: 1 + is_complex]:
                t = np.rint(part * 2.0**shift).astype(np.int32)
                factors.append(Factor(shift, turns, t))
                wanted = wanted - _rough_logarithms(shift, turns).take(t, mode="wrap")
            if _largest(wanted.view(float)) * 2.0 ** (shift + STEP_BITS) <= _LARGEST_T:
                break
        else:
            raise ProofError("a number is beyond the reach of the short factors")
    return factors


def multiplied(z: Fixed, factors: Sequence[Factor]) -> Fixed:
    """Return z times the factors.

    Each product of a limb is split at the edge of the limbs that it falls on, so that carrying
    can wait.
    """
    largest = np.abs([factor.t for factor in factors]).max(axis=1).tolist()
    z = Fixed(z.limbs.copy(), z.error, z.top, z.spread)
    for (shift, turns, t), size in zip(factors, largest, strict=True):
        z = z.carried() if z.spread > _MOST_SPREAD else z
        if size > _LARGEST_T or z.top > BASE:
            raise ProofError("a short factor or its multiplicand is too large")
        limbs, place, cut = z.limbs, (shift - 1) // LIMB_BITS, (shift - 1) % LIMB_BITS + 1
        kept = limbs[: len(limbs) - place]
        products = kept[:, ::-1] * (_TIMES_I * t) if turns else kept * t
        limbs[place:] += products >> cut
        products &= (1 << cut) - 1
        if cut < LIMB_BITS:
            products <<= LIMB_BITS - cut
        limbs[place + 1 :] += products[:-1]
        # A limb grows by so many times BASE, and so many ulps fall off the end.
        added = (z.spread * size >> cut) + 2
        error = z.error + (z.error * size >> shift) + 1 + added
        z = Fixed(limbs, error, z.top + (z.top * size >> shift) + 2, z.spread + added)
    return z.carried()


def sum_of_logarithms(factors: Sequence[Factor], parts: int, bits: int) -> Fixed:
    """Return the logarithm of the factors' product, with 1 part if real and 2 if complex."""
    limbs = np.zeros((len(factors[0].t), parts, bits // LIMB_BITS + 1), dtype=np.int32)
    for shift, turns, t in factors:
        limbs += _logarithms(shift, turns, bits)[parts].take(t, axis=0)
    count = len(factors)  # Each logarithm is carried, and below 2 in size.
    return Fixed(np.ascontiguousarray(limbs.T), count * FLOOR_ERROR, top=2 * count, spread=count)


def _first_guess(wanted: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return a and b up to 1/2 in size, with (1 + a)(1 + ib) as near exp(wanted) as they can."""
    angle = np.minimum(np.maximum(wanted.imag, -_LARGEST_ANGLE), _LARGEST_ANGLE)
    size = np.minimum(np.maximum(np.exp(wanted.real) * np.cos(angle), 0.5), 1.5)
    return size - 1, np.tan(angle)


def _largest(values: NDArray[Any]) -> float:
    sizes = np.abs(values)
    return float(sizes[sizes.argmax()])


@lru_cache
def _rough_logarithms(shift: int, turns: bool) -> NDArray[Any]:
    """Return the factors' logarithms as floats, indexed by t, from the end if negative."""
    x = np.r_[: _LARGEST_T + 1, -_LARGEST_T:0] * 2.0**-shift
    logs: NDArray[Any] = np.log1p(x * x) / 2 + 1j * np.arctan(x) if turns else np.log1p(x)
    return logs


@lru_cache(maxsize=128)
def _logarithms(shift: int, turns: bool, bits: int) -> dict[int, NDArray[np.int32]]:
    """Return, for 1 part and for 2, the limbs of the logarithms: (t, parts, limbs).

    A negative t counts from the end.
    """
    ts = range(_LARGEST_T + 1)
    with precision(bits):
        scale, step = arb(2) ** bits, arb(2) ** -shift
        if turns:
            logs = [acb(1, t * step).log() * scale for t in ts]
            real, imag = floors([w.real for w in logs]), floors([w.imag for w in logs])
            real, imag = real + real[:0:-1], imag + [-y for y in imag[:0:-1]]
        else:
            real = floors([(t * step).log1p() * scale for t in [*ts, *range(-_LARGEST_T, 0)]])
            imag = [0] * len(real)
    table = Fixed.from_integers(real + imag, bits, FLOOR_ERROR).reshape(2, -1)
    return {parts: np.ascontiguousarray(table[:parts].limbs.T) for parts in (1, 2)}
