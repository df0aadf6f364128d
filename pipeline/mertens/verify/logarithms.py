"""The logarithms of printed values, by other code than that which computed the values."""

from functools import lru_cache
from math import ceil, log2
from typing import Any

import numpy as np
from flint import arb
from numpy.typing import NDArray

from mertens.balls.precision import floors, precision

_MOST_BITS_BY_SERIES = 256
"""Up to here a short series on integers beats Arb, whose cost is mostly in the conversions."""
_STEPS = 1 << 12
"""The table holds the logarithms of the multiples of 1/_STEPS that are needed."""
_RANGE = 64
"""The series is used between the inverse of this and itself, as for every true C."""
_GUARD_BITS = 8
"""The series errs by under 8 in its last place, which these bits make negligible."""


def scaled_logs(numerators: NDArray[Any], denominator: int, scale: int) -> NDArray[Any]:
    """Return integers within FLOOR_ERROR of scale * log(x / denominator), for positive x."""
    is_moderate = (
        denominator <= _RANGE * numerators.min() and numerators.max() <= _RANGE * denominator
    )
    if is_moderate and max(scale, denominator).bit_length() <= _MOST_BITS_BY_SERIES:
        return np.asarray(_by_series(numerators, denominator, scale << _GUARD_BITS) >> _GUARD_BITS)
    with precision(scale.bit_length()):
        inverse, factor = 1 / arb(denominator), arb(scale)
        return np.array(floors([(inverse * x).log() * factor for x in numerators]), dtype=object)


def _by_series(numerators: NDArray[Any], denominator: int, scale: int) -> NDArray[Any]:
    """Return scale * log(x / denominator) to within 8, by argument reduction with a table.

    With t = j/_STEPS next to x, log x = log t + 2 (z + z^3/3 + ...) for z = (x - t)/(x + t).
    """
    nearest = np.rint(numerators.astype(float) * (_STEPS / denominator)).astype(np.int64)
    steps, places = np.unique(nearest, return_inverse=True)
    x, t = numerators * _STEPS, (steps.astype(object) * denominator)[places]
    bits = scale.bit_length() + 1
    z = ((x - t) << bits) // (x + t)
    # Since |x - t| < 0.51 steps, |z| < 1/(3j). The first power that is left out is below 2^-bits.
    terms = ceil((bits / log2(3 * steps[0]) - 1) / 2)
    square, series = z * z >> bits, 2 * scale // (2 * terms - 1)
    for n in range(2 * terms - 3, 0, -2):
        series = (series * square >> bits) + 2 * scale // n
    table = np.array([_table_entry(j, scale) for j in steps.tolist()], dtype=object)
    return np.asarray(table[places] + (series * z >> bits))


@lru_cache(maxsize=4 * _STEPS)
def _table_entry(j: int, scale: int) -> int:
    with precision(scale.bit_length()):
        return floors([(arb(j) / _STEPS).log() * scale])[0]
