"""Principal logarithms of character sums, from Hartley form to Hartley form.

A sum z and its conjugate are held as the two reals Re z + Im z and Re z - Im z. Taken as one
complex number, these are (Re z - Im z) + i (Re z + Im z) = (1 + i) z.
"""

from dataclasses import dataclass
from itertools import chain
from math import isqrt
from operator import attrgetter
from typing import Any

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from mertens.arithmetic.balls import CHUNK, FLOOR_ERROR, floors, precision
from mertens.arithmetic.fixed import BASE, Fixed
from mertens.errors import ProofError
from mertens.tails.table.table_logarithm import SERIES_BITS, turned_logarithms

_MANY = 120  # fewer numbers do not repay the array calls


@dataclass(frozen=True)
class Logarithms:
    """For each true z and one of its logarithms, `turned` is within `error` of both parts of
    (1 + i)(log z - offset). All are in units 2^-bits."""

    turned: NDArray[Any]
    error: int
    least_size: float
    """No true z is smaller."""


def logarithms(turned: Fixed, offsets: Fixed, accuracy: int) -> Logarithms:
    """log z - offset to about 2^-accuracy. Both come times 1 + i, with the parts on axis 0."""
    least = _least_size(turned)
    # The error bounds the distance from z to the true number. |log z - log w| is at most |z - w|
    # over the least size between z and w, and |1 + i| <= 3/2.
    inherited = 3 * turned.error * BASE // (2 * least) + 1
    numbers, offsets = turned.reshape(2, -1), offsets.reshape(2, -1)
    may_use_tables = accuracy + 4 <= SERIES_BITS and turned.bits >= 64 and numbers.shape[1] >= _MANY
    if may_use_tables and (logs := _by_tables(numbers)):
        values, error = (logs - offsets).integers(), logs.error
    else:
        values, error = _by_arb(numbers) - offsets.integers(), FLOOR_ERROR
    return Logarithms(values.reshape(turned.shape), inherited + error + offsets.error, least / BASE)


def _by_tables(turned: Fixed) -> Fixed | None:
    parts = []
    for start in range(0, turned.shape[1], CHUNK // 4):
        if (part := turned_logarithms(turned[:, start : start + CHUNK // 4])) is None:
            return None
        parts.append(part)
    return Fixed.concatenate(parts, axis=1)


def _by_arb(turned: Fixed) -> NDArray[Any]:
    x, y = turned.integers()
    parts: list[int] = []
    with precision(turned.bits):
        scale = acb(1, 1) * arb(2) ** turned.bits
        unit = 1 / scale
        for start in range(0, len(x), CHUNK):
            numbers = map(acb, x[start : start + CHUNK], y[start : start + CHUNK])
            logs = [(z * unit).log() * scale for z in numbers]
            parts += floors([*chain.from_iterable(map(attrgetter("real", "imag"), logs))])
    return np.fromiter(parts, dtype=object).reshape(-1, 2).T


def _least_size(turned: Fixed) -> int:
    """BASE times a lower bound on |z|, anywhere within the error."""
    x, y = turned.limbs[0] * np.int64(BASE) + turned.limbs[1]
    slack = turned.spread + (turned.error * BASE >> turned.bits) + 2
    least = isqrt(int((x * x + y * y).min()) // 2) - slack
    if least <= 0 or turned.top >= 2**14:  # the squares must fit an int64
        raise ProofError("an L-value cannot be told from zero at this precision")
    return least
