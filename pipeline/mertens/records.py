"""What both methods hand to the batch layer: plain integers, which pickle and store exactly."""

from collections.abc import Sequence
from dataclasses import dataclass

from mertens.decimals import Interval


@dataclass(frozen=True)
class Tails:
    """The L-tails T(chi, k) of every character of one modulus, at one k.

    Each value, and their common error bound, is a count of units 2^-bits. The method that made
    them fixes the bits and the order of the values.
    """

    k: int
    error: int
    values: Sequence[int]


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
