"""The primes above the cutoff in a sum or a product, from the tails by either kind of weights."""

from collections.abc import Iterable

import numpy as np
from flint import arb

from mertens.assembly.class_tails import class_tails
from mertens.assembly.real_tails import real_tail
from mertens.assembly.shares import PackedBall, Shares, exponential
from mertens.balls.precision import precision
from mertens.balls.scaled import from_ulps
from mertens.kernel.groups import unit_groups
from mertens.records.columns import Column
from mertens.records.tails import Tails
from mertens.terms.series import PrimeSeries
from mertens.weights.cases import Cases
from mertens.weights.genera import real_combinations
from mertens.weights.weights import weights_of


def by_all_characters(
    cases: Cases, cutoff: int, last: int, bits: int, tails: Iterable[Tails]
) -> list[Column | Shares]:
    """Return each row's sum over p > X, or for a product the exponential of that of log f."""
    series, classes, moduli = cases.series, cases.classes, (cases.modulus,)
    weights = weights_of(cases.expansions, None, moduli, last, bits)
    columns = class_tails(weights, unit_groups(moduli), cutoff, bits, tails)
    if classes.union is None and not series.symbols:
        return [*columns]
    values, errors = (np.zeros(classes.row_count, dtype=object) for _ in range(2))
    for case, column in enumerate(columns):
        members = np.flatnonzero(cases.case_of == case)
        np.add.at(values, cases.row_of[members], np.array(column.values, dtype=object)[members])
        np.add.at(errors, cases.row_of[members], column.error)
    with precision(bits):
        rows = np.flatnonzero(errors).tolist()  # in the others every term is 0
        return [_shares(series, {row: from_ulps(values[row], errors[row], bits) for row in rows})]


def by_real_characters(
    cases: Cases, cutoff: int, last: int, bits: int, tails: Iterable[Tails]
) -> list[Column | Shares]:
    """Return the same for one row, from the tails of real characters."""
    [weights] = weights_of(cases.expansions, real_combinations(cases), (), last, bits)
    with precision(bits):
        return [_shares(cases.series, {0: real_tail(weights, cutoff, tails)})]


def _shares(series: PrimeSeries, sums: dict[int, arb]) -> Shares:
    is_sum = series.kind == "sum"
    return Shares({row: PackedBall.of(x if is_sum else exponential(x)) for row, x in sums.items()})
