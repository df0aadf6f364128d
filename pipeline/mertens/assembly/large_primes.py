"""The primes above the cutoff in a sum or a product, from the tails by either kind of weights."""

from collections.abc import Iterable

import numpy as np
from flint import arb

from mertens.assembly.class_tails import class_tails
from mertens.assembly.real_tails import real_tail
from mertens.assembly.shares import PackedBall, Shares, exponential
from mertens.balls.precision import precision
from mertens.balls.scaled import from_units
from mertens.kernel.groups import unit_groups
from mertens.records.columns import Column
from mertens.records.tails import Tails
from mertens.terms.series import PrimeSeries
from mertens.weights.cases import Cases, cases_of
from mertens.weights.classes import Classes
from mertens.weights.genera import real_combinations
from mertens.weights.weights import Weights, for_all_characters, for_real_characters, group_exponent


def weights_by_case(cases: Cases, last: int, bits: int) -> tuple[Weights, ...]:
    exponent = min(last, group_exponent(cases.modulus))
    return tuple(for_all_characters(own, last, exponent, bits) for own in cases.expansions)


def real_weights(cases: Cases, last: int, bits: int) -> Weights:
    pairs = zip(real_combinations(cases) or (), cases.expansions, strict=True)
    return for_real_characters(tuple(pairs), last, bits)


def by_all_characters(
    series: PrimeSeries, classes: Classes, cutoff: int, last: int, bits: int, tails: Iterable[Tails]
) -> list[Column | Shares]:
    cases = cases_of(series, classes)
    groups = unit_groups((cases.modulus,))
    columns = class_tails(weights_by_case(cases, last, bits), groups, cutoff, bits, tails)
    if classes.union is None and not series.symbols:
        return [*columns]
    values, errors = (np.zeros(classes.row_count, dtype=object) for _ in range(2))
    for case, column in enumerate(columns):
        members = np.flatnonzero(cases.case_of == case)
        np.add.at(values, cases.row_of[members], np.array(column.values, dtype=object)[members])
        np.add.at(errors, cases.row_of[members], column.error)
    with precision(bits):
        rows = np.flatnonzero(errors).tolist()  # in the others every term is 0
        return [_shares(series, {row: from_units(values[row], errors[row], bits) for row in rows})]


def by_real_characters(
    series: PrimeSeries, classes: Classes, cutoff: int, last: int, bits: int, tails: Iterable[Tails]
) -> list[Column | Shares]:
    weights = real_weights(cases_of(series, classes), last, bits)
    with precision(bits):
        return [_shares(series, {0: real_tail(weights, cutoff, tails)})]


def _shares(series: PrimeSeries, sums: dict[int, arb]) -> Shares:
    is_sum = series.kind == "sum"
    return Shares({row: PackedBall.of(x if is_sum else exponential(x)) for row, x in sums.items()})
