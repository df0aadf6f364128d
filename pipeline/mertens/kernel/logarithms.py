"""Logarithms of character sums, from Hartley form to Hartley form."""

from dataclasses import replace
from itertools import chain
from math import isqrt
from operator import attrgetter

import numpy as np
from flint import acb, arb

from mertens.balls.precision import FLOOR_ERROR, floors, precision
from mertens.cost import thresholds
from mertens.errors import ProofError
from mertens.kernel.conjugates import by_character, conjugate_pairs, turn
from mertens.kernel.elementary import logarithm, suits_arrays
from mertens.kernel.fixed import BASE, Fixed
from mertens.kernel.groups import Groups


def log(groups: Groups, L: Fixed) -> tuple[Fixed, arb]:
    """Return a logarithm of each character's value, and a lower bound on the sizes of the values.

    Each logarithm has an imaginary part of at most 4 in size.
    """
    if not L.shape[0]:
        return L, arb.pos_inf()
    pairs = conjugate_pairs(groups)
    logs, least_size = logarithms(L.take(pairs, axis=1).transposed())
    return by_character(groups, pairs, logs.transposed()), arb(least_size)


def logarithms(turned: Fixed) -> tuple[Fixed, float]:
    """Return (1 + i) log z and a lower bound on |z|, from (1 + i) z of the shape (2, ...)."""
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
    return logs.reshape(*turned.shape), least / BASE


def _by_arrays(turned: Fixed, accuracy: int) -> Fixed:
    x, y = turned[:1], turned[1:]
    return turn(logarithm(Fixed.concatenate([x + y, y - x], axis=0).halved(), accuracy))


def _by_arb(turned: Fixed) -> Fixed:
    parts = []
    with precision(turned.bits):
        scale = acb(1, 1) * arb(2) ** turned.bits
        ulp = 1 / scale
        for start in range(0, turned.shape[1], thresholds.BALLS_AT_ONCE):
            numbers = map(acb, *turned[:, start : start + thresholds.BALLS_AT_ONCE].integers())
            logs = [(z * ulp).log() * scale for z in numbers]
            values = floors([*chain.from_iterable(map(attrgetter("real", "imag"), logs))])
            parts.append(Fixed.from_integers(values, turned.bits, FLOOR_ERROR).reshape(-1, 2))
    return Fixed.concatenate(parts, axis=0).transposed()


def _least_size(turned: Fixed) -> int:
    """Return BASE times a lower bound on |z|, anywhere within the error."""
    turned = turned.carried()
    x, y = turned.limbs[0] * np.int64(BASE) + turned.limbs[1]
    # This also covers the limbs that are not read.
    slack = (turned.error * BASE >> turned.bits) + 2
    # A square that overflows may be negative, and is refused below.
    least = isqrt(max(0, int((x * x + y * y).min()) // 2)) - slack
    if least <= 0 or turned.top >= 2**14:  # The squares must fit an int64.
        raise ProofError("an L-value cannot be told from zero at this precision")
    return least
