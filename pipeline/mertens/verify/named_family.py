"""The checks of files that hold a named sum or product.

A sum F of f(p) over the primes of a class is additive, and so is a finite part. For q1 | q2,

    F(q1, a) = sum of F(q2, b) over b = a (mod q1)  +  sum of f(p) over p | q2, p = a (mod q1),

and the sum of F(q, a) over a is the sum over all p that do not divide q, which is computed apart.
A product has the same identities with products. Each holds if the printed digits allow it.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from math import ceil, log2
from typing import Any

from flint import arb

from mertens.balls.precision import precision
from mertens.errors import InputError
from mertens.ntheory.primes import coprime_classes, divisors, factor
from mertens.records import decimals
from mertens.records.decimals import Interval
from mertens.store.forms import BadFileError
from mertens.store.reading import StoredTable
from mertens.terms.series import PrimeSeries
from mertens.verify import definitions
from mertens.verify.family import Family, disagreement, failure
from mertens.verify.ranges import Range, product_of, sum_of

_SPARE_BITS = 32


@dataclass(frozen=True)
class NamedValues:
    intervals: dict[int, Interval]
    """By class."""
    bits: int
    """Enough to resolve the last decimal of the largest value."""


class NamedFamily(Family[NamedValues]):
    _bits = 0
    """They seldom rise, so that the moduli can share one value over all the primes."""

    def read(self, table: StoredTable) -> NamedValues:
        intervals = dict(_intervals(table))
        size = max(
            (max(-low, high) // scale).bit_length() for low, high, scale in intervals.values()
        )
        return NamedValues(intervals, ceil(self.digits * log2(10)) + size + _SPARE_BITS)

    def own_failures(self, table: StoredTable, values: NamedValues) -> Iterator[str]:
        if not (series := _series(table)):
            self._remark("not checked beyond the rows: no definition that can be read", table)
            return
        with precision(values.bits):
            total = _combined(series, list(values.intervals.values()))
            # A product near 0 needs as many more bits as it has zeros.
            zeros = 0 if total.may_be_zero() or series.kind == "sum" else -_exponent(total.lower)
        if values.bits + max(0, zeros) > self._bits:
            self._bits = values.bits + max(0, zeros) + _SPARE_BITS // 2
        bits = self._bits
        try:
            expected = definitions.over_all_units(series, table.q, bits)
        except InputError as error:
            self._remark(f"not checked: the {series.kind} over a, since {error}", table)
            return
        self.counts.sums_over_a += 1
        if series.kind == "product" and total.may_be_zero():
            self._remark("only bounded from above: a product with a factor that prints as 0", table)
        with precision(bits):
            gaps = [total.gap_to(Range.of(expected))]
        yield from _judged(f"the {series.kind} over a of {table.name}", 1, gaps)

    def known_divisors(self, table: StoredTable) -> list[int]:
        """A file of the same name may be left from a run with another definition."""
        series = _series(table)
        present = [d for d in divisors(table.q)[1:-1] if d in self.readable]
        return [d for d in present if series and _series(self.readable[d]) == series]

    def relation_failures(self, q1: int, table: StoredTable, values: NamedValues) -> Iterator[str]:
        series, coarse = _series(table), self.values_of(q1)
        assert series  # or no divisor would be known
        bits = max(values.bits, coarse.bits)
        parts = defaultdict(list)
        for b, interval in values.intervals.items():
            parts[b % q1].append(interval)
        for p, _ in factor(table.q):
            if q1 % p:
                parts[p % q1].append(definitions.term_at(series, p, bits))
        with precision(bits):
            gaps = [
                _combined(series, parts[a]).gap_to(Range.of(coarse.intervals[a]))
                for a in coprime_classes(q1).tolist()
            ]
        source = self.readable[q1].path.name
        return _judged(f"the relation {q1} | {table.q} for {table.name} (with {source})", q1, gaps)

    def tier_failures(self, table: StoredTable, finer: StoredTable) -> Iterator[str]:
        if not _definition(table) or _definition(table) != _definition(finer):
            self._remark(f"not compared with {finer.digits} decimals: no common definition", table)
            return
        self.counts.agreements += 1
        short = table.short_decimals() | finer.short_decimals()
        texts = zip(table.rows(), finer.rows(), _intervals(table), _intervals(finer), strict=True)
        for (a, [prefix]), (_, [text]), (_, one), (_, other) in texts:
            # A short decimal may lie on either side, so 2.50 can go on as 2.4999.
            if not (_meet(one, other) if a in short else text.startswith(prefix)):
                yield disagreement(str(table.name), a, finer)
                return

    def _remark(self, text: str, table: StoredTable) -> None:
        self.counts.remarks.setdefault(text, []).append(table.q)


def _definition(table: StoredTable) -> dict[str, Any] | None:
    try:
        return table.definition()
    except BadFileError:  # which the check of the checksum has reported
        return None


def _series(table: StoredTable) -> PrimeSeries | None:
    return _parsed(json.dumps(_definition(table) or {}))


@lru_cache(maxsize=16)
def _parsed(definition: str) -> PrimeSeries | None:
    return definitions.series_of(json.loads(definition))


def _intervals(table: StoredTable) -> Iterator[tuple[int, Interval]]:
    nearness = table.short_decimals() if _definition(table) else {}
    for a, [text] in table.rows():
        lower, upper, scale = decimals.parse(text)
        if a in nearness:
            printed, finer = min(lower, upper, key=abs), 10 ** nearness[a]
            lower, upper, scale = printed * finer - scale, printed * finer + scale, scale * finer
        yield a, (lower, upper, scale)


def _combined(series: PrimeSeries, intervals: Sequence[Interval]) -> Range:
    return sum_of(intervals) if series.kind == "sum" else product_of(intervals)


def _meet(one: Interval, other: Interval) -> bool:
    return one[0] * other[2] <= other[1] * one[2] and other[0] * one[2] <= one[1] * other[2]


def _exponent(x: arb) -> int:
    mantissa, exponent = x.mid().man_exp()
    return int(exponent) + int(mantissa).bit_length()


def _judged(identity: str, q: int, gaps: Sequence[arb | None]) -> Iterator[str]:
    found = {place: gap for place, gap in enumerate(gaps) if gap is not None}
    if found:
        size = Decimal(next(iter(found.values())).mid().str(3, radius=False))
        yield failure(identity, q, list(found), size)
