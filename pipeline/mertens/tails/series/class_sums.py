"""The class sums of n^-(s+h) for all units and several s, as integers."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mertens.balls.precision import CHUNK
from mertens.balls.scaled import in_ulps
from mertens.cost.series_method import first_terms
from mertens.ntheory.units import UnitGroup
from mertens.records.tails import Exponent
from mertens.tails.series.hurwitz import ManyClasses, sums_one_by_one


def class_series(
    group: UnitGroup, wanted: Sequence[tuple[Exponent, int]], bits: int
) -> tuple[list[NDArray[Any]], int]:
    """For each (s, order): a row for each power of h, a column for each unit. Then their error.

    They count units 2^-bits, and are worked out at the precision in force.
    """
    q, error = group.q, 0
    results = [np.empty((order, group.size), dtype=object) for _, order in wanted]

    def keep(result: NDArray[Any], columns: Any, balls: NDArray[Any]) -> int:
        values, own_error = in_ulps(balls.ravel().tolist(), bits)
        result[:, columns] = np.array(values, dtype=object).reshape(balls.shape)
        return max(error, own_error)

    first = first_terms(group.size, [s for s, _ in wanted], bits)
    if not first or q < 3:
        for result, (s, order) in zip(results, wanted, strict=True):
            error = keep(result, slice(None), sums_one_by_one(q, group.units, s, order))
        return results, error
    residues = group.units[2 * group.units < q]
    for start in range(0, len(residues), CHUNK):
        some = residues[start : start + CHUNK]
        classes, columns = ManyClasses(q, some, first), group.index[np.concatenate([some, -some])]
        for result, (s, order) in zip(results, wanted, strict=True):
            error = keep(result, columns, classes.sums(s, order))
    return results, error
