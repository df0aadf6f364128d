"""The class sums of n^-(s+h) as Taylor series in h, for rational s >= 1."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mertens.balls.precision import CHUNK
from mertens.balls.scaled import in_ulps
from mertens.cost.series_method import first_terms, suits_arrays
from mertens.kernel.classes import arrays
from mertens.kernel.classes.hurwitz import Balls, ManyClasses, sums_one_by_one
from mertens.kernel.vectors import Vectors
from mertens.ntheory.units import UnitGroup
from mertens.records.columns import Column
from mertens.records.tails import Exponent

_Wanted = Sequence[tuple[Exponent, Sequence[int]]]


def class_series(group: UnitGroup, wanted: _Wanted, bits: int) -> list[Vectors]:
    """Return, for each pair of s and its j, a vector for each power of h up to the highest j.

    They are worked out at the precision in force. At s = 1 the pole is left out.
    """
    if not wanted:
        return []
    if suits_arrays(group.size, wanted, bits):
        return [*arrays.class_sums(group, [(int(s), max(js) + 1) for s, js in wanted], bits)]
    return [*class_series_by_balls(group, wanted, bits)]


def class_series_by_balls(group: UnitGroup, wanted: _Wanted, bits: int) -> list[list[Column]]:
    """Return what `class_series` does, always by Arb's balls and as integers."""
    q, error = group.q, 0
    results = [np.empty((max(js) + 1, group.size), dtype=object) for _, js in wanted]

    def keep(result: Balls, places: Any, balls: Balls) -> int:
        """Put the balls into these places as integers, and return the largest error so far."""
        rounded = in_ulps(balls.ravel().tolist(), bits)
        result[:, places] = np.array(rounded.values, dtype=object).reshape(balls.shape)
        return max(error, rounded.error)

    N = first_terms(group.size, [s for s, _ in wanted], bits)
    if not N or q < 3:
        for result, (s, _) in zip(results, wanted, strict=True):
            error = keep(result, slice(None), sums_one_by_one(q, group.units, s, len(result)))
    else:
        residues = group.units[2 * group.units < q]
        for start in range(0, len(residues), CHUNK):
            some = residues[start : start + CHUNK]
            classes, places = ManyClasses(q, some, N), group.index[np.concatenate([some, -some])]
            for result, (s, _) in zip(results, wanted, strict=True):
                error = keep(result, places, classes.sums(s, len(result)))
    return [[Column(row, error, bits) for row in result.tolist()] for result in results]
