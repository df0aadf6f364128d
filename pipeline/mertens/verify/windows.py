"""Printed values, each with the window in which it leaves the true one.

This is the one form of a number with its error that the checks use. The entries are integers for
M, B and log C, and narrow balls for a named sum or product. The two ends of a window are worked
out apart: a product of wide balls would be wider than its factors allow, and would hide errors.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
from flint import arb
from numpy.typing import NDArray

from mertens.records.decimals import Interval


@dataclass(frozen=True, slots=True)
class Windows:
    """Each true value lies in [printed - below, printed + above].

    The three arrays have one shape, which is (quantities, classes) for a file.
    """

    printed: NDArray[Any]
    below: NDArray[Any]
    above: NDArray[Any]

    @classmethod
    def of(cls, intervals: Iterable[Interval]) -> "Windows":
        """Return one row of balls at the working precision, with the lower ends as printed."""
        ends = [(arb(low) / scale, arb(high - low) / scale) for low, high, scale in intervals]
        lower, width = np.array(ends, dtype=object).T[:, None]
        return cls(lower, np.zeros_like(width), width)

    def __getitem__(self, places: Any) -> "Windows":
        return Windows(self.printed[places], self.below[places], self.above[places])

    def __setitem__(self, places: Any, other: "Windows") -> None:
        self.printed[places] = other.printed
        self.below[places], self.above[places] = other.below, other.above

    def __add__(self, other: "Windows") -> "Windows":
        below, above = self.below + other.below, self.above + other.above
        return Windows(self.printed + other.printed, below, above)

    def __sub__(self, other: "Windows") -> "Windows":
        below, above = self.below + other.above, self.above + other.below
        return Windows(self.printed - other.printed, below, above)

    def __mul__(self, other: "Windows") -> "Windows":
        """Multiply windows of balls. The ends of a product are among those of the factors' ends."""
        corners = [x * y for x in self.ends() for y in other.ends()]
        lower, upper = reduce(_least, corners), reduce(_greatest, corners)
        return Windows(lower, np.zeros_like(lower), upper - lower)

    def copy(self) -> "Windows":
        return Windows(self.printed.copy(), self.below.copy(), self.above.copy())

    def ends(self) -> tuple[NDArray[Any], NDArray[Any]]:
        return self.printed - self.below, self.printed + self.above

    def sum(self) -> "Windows":
        """Return the sums along the last axis."""
        return Windows(self.printed.sum(-1), self.below.sum(-1), self.above.sum(-1))

    def product(self) -> "Windows":
        """Return the products along the last axis, which is halved until one entry is left."""
        factors = self
        while (count := factors.printed.shape[-1]) > 1:
            half = count // 2
            products = factors[..., :half] * factors[..., half : 2 * half]
            if count % 2:
                products[..., :1] = products[..., :1] * factors[..., -1:]
            factors = products
        return factors[..., 0]

    def excludes_zero(self) -> NDArray[np.bool_]:
        """Return where the window is proven not to hold 0."""
        return np.asarray((self.printed > self.below) | (self.printed < -self.above), dtype=bool)


_least, _greatest = np.frompyfunc(arb.min, 2, 1), np.frompyfunc(arb.max, 2, 1)
