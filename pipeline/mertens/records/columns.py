"""A real number for each class, with one error bound."""

from collections.abc import Sequence
from dataclasses import dataclass

from mertens.records.decimals import Interval


@dataclass(frozen=True)
class Column:
    """One real number for each class, within error / 2^bits of value / 2^bits."""

    values: Sequence[int]
    error: int
    bits: int

    def __getitem__(self, rows: slice) -> "Column":
        return Column(self.values[rows], self.error, self.bits)

    def intervals(self) -> list[Interval]:
        error, denominator = self.error, 1 << self.bits
        return [(value - error, value + error, denominator) for value in self.values]
