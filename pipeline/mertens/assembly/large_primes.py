"""The primes above the cutoff in a sum or a product, from the tails by either kind of weights."""

from collections.abc import Iterable

import numpy as np
from flint import arb

from mertens.assembly.shares import Shares, exponential
from mertens.assembly.truncation import truncation_error
from mertens.assembly.weighted_tails import large_primes_by_class, large_primes_total
from mertens.balls.precision import precision
from mertens.balls.scaled import from_ulps, ulps_above
from mertens.kernel import unit_groups
from mertens.records.columns import Column
from mertens.records.tails import Tails
from mertens.terms.series import PrimeSeries
from mertens.weights.cases import Cases
from mertens.weights.residues import NO_CASE
from mertens.weights.weights import weights_of

CASES_AT_ONCE = 2  # Each takes the memory of a whole table.


def by_all_characters(
    cases: Cases, X: int, K: int, bits: int, tails: Iterable[Tails]
) -> list[Column | Shares]:
    """Return each row's sum or product over p > X, from the tails of all characters."""
    series, classes, moduli = cases.series, cases.classes, (cases.modulus,)
    weights = weights_of(cases.expansions, None, moduli, K, bits)
    if classes.union is None and not series.symbols:
        return [*large_primes_by_class(weights, unit_groups(moduli), X, bits, tails)]

    # A case whose series begins beyond K, as for a large order of p, is all truncation error.
    case_errors = [
        ulps_above(truncation_error(own, X, frozenset(own.by_id)), bits) for own in weights
    ]
    weighted = [case for case, own in enumerate(weights) if own.by_id]
    values, errors = (np.zeros(classes.row_count, dtype=object) for _ in range(2))
    row_of, tails = cases.residues.row_of, list(tails)
    for start in range(0, len(weighted), CASES_AT_ONCE):
        some = weighted[start : start + CASES_AT_ONCE]
        columns = large_primes_by_class(
            [weights[case] for case in some], unit_groups(moduli), X, bits, tails
        )
        for case, column in zip(some, columns, strict=True):
            members = np.flatnonzero(cases.case_of == case)
            np.add.at(values, row_of[members], np.array(column.values, dtype=object)[members])
            case_errors[case] = column.error
    members = np.flatnonzero(cases.case_of != NO_CASE)
    np.add.at(errors, row_of[members], np.array(case_errors, dtype=object)[cases.case_of[members]])
    with precision(bits):
        rows = np.flatnonzero(errors).tolist()  # In the others every term is 0.
        return [_shares(series, {row: from_ulps(values[row], errors[row], bits) for row in rows})]


def by_real_characters(
    cases: Cases, X: int, K: int, bits: int, tails: Iterable[Tails]
) -> list[Column | Shares]:
    """Return one row's sum or product over p > X, from the tails of real characters."""
    [weights] = weights_of(cases.expansions, cases.combinations, (), K, bits)
    with precision(bits):
        return [_shares(cases.series, {0: large_primes_total(weights, X, tails)})]


def _shares(series: PrimeSeries, sums: dict[int, arb]) -> Shares:
    is_sum = series.kind == "sum"
    return Shares({row: x if is_sum else exponential(x) for row, x in sums.items()})
