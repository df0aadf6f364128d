"""Sums and products of printed values, each of which is known only to lie between two ends.

The ends are worked out apart, each as a narrow ball. A product of wide balls would be wider than
its factors allow, and at few decimals that would hide errors.
"""

from collections.abc import Iterable
from typing import NamedTuple

from flint import arb

from mertens.records.decimals import Interval


class Range(NamedTuple):
    """The number is at least a point of `lower`, and at most a point of `upper`."""

    lower: arb
    upper: arb

    @classmethod
    def of(cls, interval: Interval) -> "Range":
        return cls(arb(interval[0]) / interval[2], arb(interval[1]) / interval[2])

    def gap_to(self, other: "Range") -> arb | None:
        """None unless the two are proven to be apart."""
        gaps = (self.lower - other.upper, other.lower - self.upper)
        return next((gap for gap in gaps if gap > 0), None)

    def may_be_zero(self) -> bool:
        return not (self.lower > 0 or self.upper < 0)


def sum_of(intervals: Iterable[Interval]) -> Range:
    lower = upper = arb(0)
    for low, high, denominator in intervals:
        lower, upper = lower + arb(low) / denominator, upper + arb(high) / denominator
    return Range(lower, upper)


def product_of(intervals: Iterable[Interval]) -> Range:
    """By sign and size. A factor on both sides of 0 leaves the sign open."""
    least, most, sign = arb(1), arb(1), 1
    for low, high, denominator in intervals:
        sign *= 1 if low >= 0 else -1 if high <= 0 else 0
        least = least * min(abs(low), abs(high)) / denominator
        most = most * max(abs(low), abs(high)) / denominator
    return Range(least if sign > 0 else -most, -least if sign < 0 else most)
