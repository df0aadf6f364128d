"""From the Taylor series of L(s + h) to its logarithm and the derivatives of that."""

from collections.abc import Sequence
from math import factorial
from operator import attrgetter
from typing import Any

import numpy as np
from flint import acb, arb

from mertens.balls.precision import CHUNK
from mertens.balls.scaled import in_ulps
from mertens.cost import thresholds
from mertens.kernel.complexes import Complexes
from mertens.kernel.conjugates import by_character, conjugate_pairs, turn
from mertens.kernel.fixed import Fixed
from mertens.kernel.groups import Groups
from mertens.kernel.vectors import Vectors
from mertens.records.columns import Column


def derivatives_of_log(groups: Groups, L: Vectors, js: Sequence[int]) -> tuple[Vectors, arb]:
    """Return (-d/dh)^j log L for each j, from a vector for each coefficient of L(s + h).

    If j = 0 is among them, the second result is a lower bound on all |L(s)|.
    """
    if isinstance(L, Fixed):
        return _by_arrays(groups, L, js), arb(0)
    return _by_balls(groups, L, js)


def log_derivatives(series: Sequence[Any]) -> list[Any]:
    """Return (-d/dh)^j log L for j = 1, 2, ..., by L' = L (log L)'. The entries may be arrays."""
    slopes: list[Any] = []  # These are the coefficients of (log L)'.
    for n in range(1, len(series)):
        total = series[n] * n if n > 1 else series[1]
        for m, slope in enumerate(slopes, 1):
            total = total - slope * series[n - m]
        slopes.append(total / series[0])
    return [slope * (-((-1) ** m) * factorial(m)) for m, slope in enumerate(slopes)]


def _by_arrays(groups: Groups, L: Fixed, js: Sequence[int]) -> Fixed:
    """Return the derivatives for j >= 1. The factor 1 + i of a turned series drops out of them."""
    if min(js) < 1:
        raise ValueError("the arrays need j >= 1")
    pairs, chunks = conjugate_pairs(groups), []
    for start in range(0, pairs.shape[1], thresholds.RESIDUES_AT_ONCE):
        turned = L.take(pairs[:, start : start + thresholds.RESIDUES_AT_ONCE], axis=1)
        by_j = log_derivatives([Complexes(turned[m]) for m in range(L.shape[0])])
        chunks.append(Fixed.concatenate([turn(by_j[j - 1].parts)[None] for j in js], axis=0))
    return by_character(groups, pairs, Fixed.concatenate(chunks, axis=2))


def _by_balls(groups: Groups, L: Sequence[Column], js: Sequence[int]) -> tuple[list[Column], arb]:
    pairs, bits = conjugate_pairs(groups), L[0].bits
    coefficients = np.array([column.array() for column in L])
    radius = arb(0, max(column.error for column in L))
    logs = np.empty((len(js), groups.size), dtype=object)
    errors, least = [0] * len(js), arb.pos_inf()
    one_plus_i = acb(1, 1)
    scale = 1 / (one_plus_i * arb(2) ** bits)
    for start in range(0, pairs.shape[1], CHUNK):
        some = pairs[:, start : start + CHUNK]
        series = np.frompyfunc(acb, 2, 1)(coefficients[:, some[0]], coefficients[:, some[1]])
        series += acb(radius, radius)
        by_j: list[Any] = [None, *log_derivatives(series)]
        if 0 in js:
            values = series[0] * scale
            least = min(least, *map(acb.abs_lower, values))
            by_j[0] = np.frompyfunc(acb.log, 1, 1)(values)
        for row, j in enumerate(js):
            turned = (by_j[j] * one_plus_i).tolist()
            parts = in_ulps(
                [*map(attrgetter("real"), turned), *map(attrgetter("imag"), turned)], bits
            )
            logs[row, some.ravel()] = parts.values
            errors[row] = max(errors[row], parts.error)
    return [
        Column(row.tolist(), error, bits) for row, error in zip(logs, errors, strict=True)
    ], least
