"""Logarithms of character sums, from Hartley form to Hartley form.

A sum z and its conjugate are held as the two reals Re z + Im z and Re z - Im z. Taken as one
complex number, these are (Re z - Im z) + i (Re z + Im z) = (1 + i) z.
"""

from dataclasses import replace
from itertools import chain
from math import isqrt
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from flint import acb, arb

from mertens.balls.precision import FLOOR_ERROR, floors, precision
from mertens.cost import thresholds
from mertens.errors import ProofError
from mertens.kernel.elementary import logarithm, suits_arrays
from mertens.kernel.fixed import BASE, Fixed


class Logarithms(NamedTuple):
    turned: Fixed
    """(1 + i) times a logarithm of each true z, whose imaginary part is at most 4 in size."""
    least_size: float
    """No true z is smaller."""


def logarithms(turned: Fixed) -> Logarithms:
    """From (1 + i) z, with the parts on the first axis."""
    least = _least_size(turned)
    # The error bounds the distance from z to the true number. |log z - log w| is at most |z - w|
    # over the least size between z and w, and |1 + i| <= 3/2.
    inherited = 3 * turned.error * BASE // (2 * least) + 1
    exact = replace(turned, error=0).reshape(2, -1)
    if suits_arrays(exact.shape[1], exact.bits):
        logs = _by_arrays(exact, accuracy=exact.bits - inherited.bit_length() + 2)
    else:
        logs = _by_arb(exact)
    logs = replace(logs, error=logs.error + inherited)
    return Logarithms(logs.reshape(*turned.shape), least / BASE)


def _by_arrays(turned: Fixed, accuracy: int) -> Fixed:
    x, y = turned[:1], turned[1:]
    logs = logarithm(Fixed.concatenate([x + y, y - x], axis=0).halved(), accuracy)
    real, imag = logs[:1], logs[1:]
    return Fixed.concatenate([real - imag, real + imag], axis=0)


def _by_arb(turned: Fixed) -> Fixed:
    parts = []
    with precision(turned.bits):
        scale = acb(1, 1) * arb(2) ** turned.bits
        unit = 1 / scale
        for start in range(0, turned.shape[1], thresholds.BALLS_AT_ONCE):
            numbers = map(acb, *turned[:, start : start + thresholds.BALLS_AT_ONCE].integers())
            logs = [(z * unit).log() * scale for z in numbers]
            values = floors([*chain.from_iterable(map(attrgetter("real", "imag"), logs))])
            parts.append(Fixed.from_integers(values, turned.bits, FLOOR_ERROR).reshape(-1, 2))
    return Fixed.concatenate(parts, axis=0).transposed()


def _least_size(turned: Fixed) -> int:
    """BASE times a lower bound on |z|, anywhere within the error."""
    turned = turned.carried()
    x, y = turned.limbs[0] * np.int64(BASE) + turned.limbs[1]
    slack = (turned.error * BASE >> turned.bits) + 2  # and 1 for the limbs left out
    least = isqrt(int((x * x + y * y).min()) // 2) - slack
    if least <= 0 or turned.top >= 2**14:  # the squares must fit an int64
        raise ProofError("an L-value cannot be told from zero at this precision")
    return least
