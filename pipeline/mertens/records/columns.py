"""A vector of real numbers with one error bound. This is how such vectors pass between folders."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import add, sub
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mertens.records.decimals import Interval
from mertens.records.packed import Packed


@dataclass(frozen=True)
class Column:
    """Each real number is within `error` ulps of its value, which counts ulps 2^-bits."""

    values: Sequence[int]
    error: int
    bits: int

    def __getitem__(self, rows: slice) -> "Column":
        return Column(self.values[rows], self.error, self.bits)

    def __add__(self, other: "Column") -> "Column":
        return self._combined(list(map(add, self.values, other.values)), other)

    def __sub__(self, other: "Column") -> "Column":
        return self._combined(list(map(sub, self.values, other.values)), other)

    def finer(self, bits: int) -> "Column":
        """Return the same numbers at a precision that is no lower."""
        shift = bits - self.bits
        return Column([value << shift for value in self.values], self.error << shift, bits)

    def array(self) -> NDArray[Any]:
        """Return the values as an array of Python's integers."""
        values = self.values
        return values.array() if isinstance(values, Packed) else np.fromiter(values, dtype=object)

    def largest_size(self, skipped: Sequence[int] = ()) -> tuple[int, int]:
        """Return a lower and an upper bound on the largest |value| outside the skipped places."""
        if isinstance(self.values, Packed):
            heads, shift = self.values.leading_bits()
            heads[list(skipped)] = 0
            largest = int(np.abs(heads).max())
            return (largest - 1) << shift, (largest + 1) << shift
        largest = max(map(abs, np.delete(self.array(), skipped) if skipped else self.values))
        return largest, largest

    def intervals(self) -> list[Interval]:
        error, denominator = self.error, 1 << self.bits
        return [(value - error, value + error, denominator) for value in self.values]

    def _combined(self, values: list[int], other: "Column") -> "Column":
        if (self.bits, len(self.values)) != (other.bits, len(other.values)):
            raise ValueError("the columns need the same precision and the same length")
        return Column(values, self.error + other.error, self.bits)
