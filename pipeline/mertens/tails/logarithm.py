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
from mertens.tails.table_logarithm import SERIES_BITS, turned_logarithms

_MANY = 120  # fewer numbers do not repay the array calls


@dataclass(frozen=True)
class Logarithms:
    """For each true number, these are within `error` of Re w + Im w and Re w - Im w, where w is
    one of its logarithms. All are in units 2^-bits."""

    plus: NDArray[Any]
    minus: NDArray[Any]
    error: int
    least_size: float
    """No true number is smaller."""


def logarithms(plus: Fixed, minus: Fixed, accuracy: int) -> Logarithms:
    """Of the numbers z with Re z + Im z = plus and Re z - Im z = minus, to about 2^-accuracy."""
    least = _least_size(plus, minus)
    # The larger error bounds the distance from z to the true number. |log z - log w| is at most
    # |z - w| over the least size between z and w, and |Re| + |Im| <= 3/2 |.|.
    inherited = 3 * max(plus.error, minus.error) * BASE // (2 * least) + 1
    turned = Fixed.concatenate([minus[None], plus[None]], axis=0).reshape(2, -1)
    may_use_tables = accuracy + 4 <= SERIES_BITS and plus.bits >= 64 and turned.shape[1] >= _MANY
    if may_use_tables and (logs := _by_tables(turned)):
        values, error = logs.integers(), logs.error
    else:
        values, error = _by_arb(turned), FLOOR_ERROR
    log_minus, log_plus = values.reshape(2, *plus.shape)
    return Logarithms(log_plus, log_minus, inherited + error, least / BASE)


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


def _least_size(plus: Fixed, minus: Fixed) -> int:
    """BASE times a lower bound on |z| = sqrt((plus^2 + minus^2) / 2), anywhere within the error."""
    x, y = (part.limbs[0] * np.int64(BASE) + part.limbs[1] for part in (plus, minus))
    slack = max(part.spread + (part.error * BASE >> part.bits) + 2 for part in (plus, minus))
    least = isqrt(int((x * x + y * y).min()) // 2) - slack
    if least <= 0 or max(plus.top, minus.top) >= 2**14:  # the squares must fit an int64
        raise ProofError("an L-value cannot be told from zero at this precision")
    return least
