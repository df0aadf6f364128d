"""The pairing of conjugate characters, which turns the Hartley form into complex numbers.

A vector holds Re z + Im z at the place of chi, and so Re z - Im z at that of its conjugate. Taken
as one complex number, the two are (Re z - Im z) + i (Re z + Im z) = (1 + i) z.
Such a multiple of z is called *turned*.
"""

import numpy as np
from flint import acb

from mertens.balls.scaled import from_ulps
from mertens.kernel.fixed import Fixed
from mertens.kernel.groups import Groups
from mertens.ntheory.primes import Indices
from mertens.records.tails import Tails

BOTH_PARTS = 1.5
"""|Re z + Im z| <= sqrt(2) |z|, and this is above sqrt(2)."""


def conjugate_pairs(groups: Groups) -> Indices:
    """Return the places of conj chi above those of chi, for one chi of each pair: (2, pairs)."""
    conjugate = groups.power_map(-1)
    chi = np.flatnonzero(np.arange(groups.size) <= conjugate)
    return np.array([conjugate[chi], chi])


def turn(z: Fixed) -> Fixed:
    """Return (1 + i) z. The real and the imaginary parts lie along the first axis."""
    real, imag = z[:1], z[1:]
    return Fixed.concatenate([real - imag, real + imag], axis=0)


def by_character(groups: Groups, pairs: Indices, turned: Fixed) -> Fixed:
    """Return vectors in Hartley form, from turned numbers of the shape (vectors, 2, pairs)."""
    place = np.empty(groups.size, dtype=np.int64)
    place[pairs] = np.arange(pairs.size).reshape(2, -1)
    return turned.reshape(turned.shape[0], -1).take(place, axis=1)


def complex_value(groups: Groups, tails: Tails, place: int) -> acb:
    """Return the complex number of the character at this place, at the precision in force."""
    own, mirrored = tails.values[place], tails.values[groups.power_map(-1)[place]]
    doubled = own + mirrored, own - mirrored
    return acb(*(from_ulps(x, 2 * tails.error, tails.bits + 1) for x in doubled))
