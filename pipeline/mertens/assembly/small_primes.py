"""The primes that enter a sum or a product one by one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import prod
from operator import add, mul
from typing import NamedTuple, TypeVar

import numpy as np
from flint import arb

from mertens.assembly import fractions
from mertens.assembly.shares import Shares
from mertens.balls.precision import CHUNK, precision
from mertens.ntheory.primes import Indices
from mertens.ntheory.sieves import primes_between
from mertens.terms.reals import ONE, ZERO, TooLargeError, UndefinedError, as_fraction
from mertens.terms.series import PrimeSeries
from mertens.terms.syntax import OVER_INTEGERS
from mertens.terms.term import polynomials
from mertens.weights.cases import Cases
from mertens.weights.classes import NO_ROW, Classes

_T = TypeVar("_T")

_FEWEST_BY_FRACTIONS = 100  # Fewer primes do not repay the calls of array functions.
_MOST_EXACT_PRIMES = 200
_MOST_EXACT_BITS = 2**17
_MOST_IRRATIONAL_TERMS = 4  # A single row stays exact with so many, since they may yet cancel.


class PrimeRange(NamedTuple):
    """This names the primes from `first` to `last`, and some others."""

    first: int
    last: int
    others: tuple[int, ...] = ()
    modulus: int = 0
    """If it is set, these primes are taken back off the tails of this modulus."""

    def primes(self, classes: Classes) -> Iterator[tuple[Indices, Indices]]:
        """Yield the primes that lie in the classes, a few at a time, with their rows."""
        for primes in self._segments():
            primes = primes[self.modulus % primes != 0] if self.modulus else primes
            rows = classes.rows_of(primes)
            primes, rows = primes[rows != NO_ROW], rows[rows != NO_ROW]
            for start in range(0, len(primes), CHUNK):
                yield primes[start : start + CHUNK], rows[start : start + CHUNK]

    def _segments(self) -> Iterator[Indices]:
        yield from primes_between(self.first, self.last) if self.first <= self.last else ()
        yield np.array(self.others, dtype=np.int64)


def shares(series: PrimeSeries, classes: Classes, stretch: PrimeRange, bits: int) -> Shares:
    """Return the sum or the product of the term over these primes, for each row."""
    is_sum = series.kind == "sum"
    totals: dict[int, arb] = defaultdict(lambda: arb(0 if is_sum else 1))
    zeros: dict[int, int] = {}
    with precision(bits):
        for primes, rows in stretch.primes(classes):
            if not (values := _by_fractions(series, classes, primes)):
                values, undefined = series.balls(primes.tolist(), as_in_tails=bool(stretch.modulus))
                if undefined:
                    raise series.undefined_at(undefined)
                if not is_sum and any(map(arb.is_zero, values)):
                    found = zip(rows.tolist(), primes.tolist(), values, strict=True)
                    zeros = {row: p for row, p, x in reversed(list(found)) if x.is_zero()} | zeros
            for row, own in _by_row(rows, values).items():
                totals[row] = sum(own, totals[row]) if is_sum else prod(own, start=totals[row])
        if stretch.modulus:
            totals = {row: -total if is_sum else 1 / total for row, total in totals.items()}
        return Shares(dict(totals), zeros)


def beyond(cases: Cases, Y: int, bits: int) -> Shares:
    """Return what the parts that fall fast can add, over all the primes above Y."""
    totals: dict[int, arb] = defaultdict(arb)
    with precision(bits):
        for fast, rows in cases.fast_parts:
            error = arb(0, fast.rest(Y))
            for row in rows:
                totals[row] += error
        is_sum = cases.series.kind == "sum"
        return Shares({row: x if is_sum else x.exp() for row, x in totals.items()})


def finite_shares(series: PrimeSeries, classes: Classes, stretch: PrimeRange, bits: int) -> Shares:
    """Return `shares`, but exactly in each row of a few primes whose value is rational."""
    found = shares(series, classes, stretch, bits)
    if any(node.head in OVER_INTEGERS and len(node.parts) < 3 for node in series.tree.walk()):
        return found  # The value of an infinite series is never known to be rational.
    by_row: dict[int, list[int]] = defaultdict(list)
    for primes, rows in stretch.primes(classes):
        for row, own in _by_row(rows, primes.tolist()).items():
            by_row[row] += own
        if min(map(len, by_row.values())) > _MOST_EXACT_PRIMES:
            return found
    most_terms = _MOST_IRRATIONAL_TERMS if classes.row_count == 1 else 0
    exact = {
        row: _exact(series, own, most_terms)
        for row, own in by_row.items()
        if len(own) <= _MOST_EXACT_PRIMES
    }
    return Shares(
        {**found.values, **{r: x for r, x in exact.items() if x is not None}}, found.zeros
    )


def _by_fractions(series: PrimeSeries, classes: Classes, primes: Indices) -> list[arb] | None:
    """Return fewer balls than primes with the same total, if that is quicker for this term."""
    if len(primes) < _FEWEST_BY_FRACTIONS or classes.row_count > 1 or not series.is_rational:
        return None
    pair = polynomials(series.term())
    return pair and fractions.combined(series.kind, *pair, primes)


def _exact(series: PrimeSeries, primes: Sequence[int], most_terms: int) -> Fraction | None:
    """Return the value, or None if it is irrational or too long to be likely to end short."""
    total, combine = (ZERO, add) if series.kind == "sum" else (ONE, mul)
    try:
        for p in primes:
            total = combine(total, series.exact_value(p))
            is_long = any(c.height_bits() > _MOST_EXACT_BITS for c in total.terms.values())
            if is_long or sum(map(bool, total.terms)) > most_terms:
                return None
    except (TooLargeError, UndefinedError):  # The balls have shown every term to be defined.
        return None
    return None if total.rational is None else as_fraction(total.rational)


def _by_row(rows: Indices, items: list[_T]) -> dict[int, list[_T]]:
    if not rows.any():
        return {0: items}
    found = defaultdict(list)
    for row, item in zip(rows.tolist(), items, strict=True):
        found[row].append(item)
    return found
