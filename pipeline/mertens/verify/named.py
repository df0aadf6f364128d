"""A named sum or product as the quantity of the identity. Its provenance holds its definition."""

import json
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from math import ceil, log2
from typing import Any

from flint import arb

from mertens.balls.precision import precision
from mertens.errors import InputError
from mertens.records import decimals
from mertens.records.decimals import Interval
from mertens.store.forms import BadFileError
from mertens.store.reading import StoredFile
from mertens.terms.series import PrimeSeries
from mertens.verify import definitions
from mertens.verify.counts import Counts
from mertens.verify.identities import Quantity
from mertens.verify.windows import Windows

_SPARE_BITS = 32
"""The values that are computed apart are so much finer than the last decimal."""
_BITS_STEP = 64
"""A check's precision is a multiple of this, so that moduli share one value over all primes."""


class Named(Quantity):
    def __init__(self, file: StoredFile, counts: Counts) -> None:
        super().__init__(file, counts)
        self.names = self.summed_names = [str(file.name)]
        self._series = _series(file)
        self.is_product = self._series is not None and self._series.kind == "product"
        self._integer_bits = 0

    def read(self, file: StoredFile) -> Windows:
        intervals = [interval for _, interval in _intervals(file)]
        largest = max(max(-low, high) // scale for low, high, scale in intervals)
        self._integer_bits = max(self._integer_bits, largest.bit_length())
        with precision(self.bits()):
            return Windows.of(intervals)

    def bits(self) -> int:
        return ceil(self.file.digits * log2(10)) + self._integer_bits + _SPARE_BITS

    def term(self, p: int) -> Windows:
        assert self._series  # Without one, no other file is known to hold this quantity.
        return Windows.of([definitions.term_at(self._series, p, self.bits())])

    def over_all_units(self, total: Windows) -> Windows | None:
        series, q, bits = self._series, self.file.q, self.bits()
        if not series:
            self.counts.remark("not checked beyond the rows: no definition that can be read", q)
            return None
        may_be_zero = not total.excludes_zero().all()
        if self.is_product and not may_be_zero:  # Near 0 it needs a bit more for each leading zero.
            bits += max(0, -_exponent(total.printed[0, 0]))
        bits += -bits % _BITS_STEP
        try:
            expected = definitions.over_all_units(series, q, bits)
        except InputError as error:
            self.counts.remark(f"not checked: the {series.kind} over a, since {error}", q)
            return None
        if self.is_product and may_be_zero:
            remark = "only bounded from above: a product with a factor that prints as 0"
            self.counts.remark(remark, q)
        with precision(bits):
            return Windows.of([expected])

    def is_held_by(self, other: StoredFile) -> bool:
        """Return whether the other file has this definition. It may be left from another run."""
        return self._series is not None and _series(other) == self._series

    def size(self, residual: Windows) -> Decimal:
        """Return the distance of the window from 0."""
        lower, upper = map(arb, residual.ends())  # type: ignore[arg-type]
        return Decimal(lower.max(-upper).mid().str(3, radius=False))

    def first_disagreement(self, finer: StoredFile) -> tuple[str, int] | None:
        file = self.file
        if not _definition(file) or _definition(file) != _definition(finer):
            remark = f"not compared with {finer.digits} decimals: no common definition"
            self.counts.remark(remark, file.q)
            return None
        self.counts.agreements += 1
        short = file.short_decimals() | finer.short_decimals()
        rows = zip(file.rows(), finer.rows(), _intervals(file), _intervals(finer), strict=True)
        for (a, [prefix]), (_, [text]), (_, one), (_, other) in rows:
            # A short decimal may lie on either side, so 2.50 can go on as 2.4999.
            if not (_meet(one, other) if a in short else text.startswith(prefix)):
                return str(file.name), a
        return None


def _definition(file: StoredFile) -> dict[str, Any] | None:
    try:
        return file.definition()
    except BadFileError:  # The check of the checksum reports this.
        return None


def _series(file: StoredFile) -> PrimeSeries | None:
    return _parsed(json.dumps(_definition(file) or {}))


@lru_cache(maxsize=16)
def _parsed(definition: str) -> PrimeSeries | None:
    return definitions.series_of(json.loads(definition))


def _intervals(file: StoredFile) -> Iterator[tuple[int, Interval]]:
    """Yield each class with the interval that its text allows."""
    nearness = file.short_decimals() if _definition(file) else {}
    for a, [text] in file.rows():
        lower, upper, scale = decimals.parse(text)
        if a in nearness:
            printed, finer = min(lower, upper, key=abs), 10 ** nearness[a]
            lower, upper, scale = printed * finer - scale, printed * finer + scale, scale * finer
        yield a, (lower, upper, scale)


def _meet(one: Interval, other: Interval) -> bool:
    return one[0] * other[2] <= other[1] * one[2] and other[0] * one[2] <= one[1] * other[2]


def _exponent(x: arb) -> int:
    mantissa, exponent = x.mid().man_exp()
    return int(exponent) + int(mantissa).bit_length()
