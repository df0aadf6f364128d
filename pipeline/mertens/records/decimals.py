"""Proven decimal digits: a number is printed only when both ends of its interval agree."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gmpy2 import mpz

_SHORT = 150  # digits. Python prints longer integers slowly, and refuses beyond 4300
_SHORT_LIMIT = 10**_SHORT

Interval = tuple[int, int, int]
"""(lower, upper, denominator): the closed interval [lower, upper] / denominator."""


class Decimals(NamedTuple):
    texts: list[str]
    intervals: Sequence[Interval]
    nearness: dict[int, int]
    """For each row whose cut is undecided: n, where the value is within 10^-n of the text."""


class Undecided(Exception):  # noqa: N818 - the signal to try more bits, not an error
    """The two ends of an interval cut to different digits."""

    def __init__(self, missing_bits: int) -> None:
        super().__init__(missing_bits)
        self.missing_bits = missing_bits
        """By how many bits the widest interval exceeds one unit of the last decimal, if at all."""


def cut(intervals: Iterable[Interval], digits: int) -> list[str]:
    """The sign and `digits` decimals, cut toward zero, that all points of each interval share."""
    missing: list[int] = []
    scale = 10**digits if digits < _SHORT else mpz(10) ** digits
    texts = []
    for lower, upper, denominator in intervals:
        sign = ""
        if upper < 0:
            sign, lower, upper = "-", -upper, -lower
        units, rest = divmod(lower * scale, denominator)
        width = (upper - lower) * scale
        if lower < 0 or rest + width >= denominator:
            missing.append((width // denominator).bit_length())
            continue
        text = str(units if units < _SHORT_LIMIT else mpz(units)).zfill(digits + 1)
        texts.append(f"{sign}{text[:-digits]}.{text[-digits:]}")
    if missing:
        raise Undecided(max(missing))
    return texts


def settle(intervals: Sequence[Interval], digits: int) -> Decimals:
    """Like `cut`, but a narrow interval around a number of `digits` decimals gives that number."""
    texts, nearness, scale = [], {}, 10**digits
    for row, (_, upper, denominator) in enumerate(intervals):
        try:
            texts += cut([intervals[row]], digits)
        except Undecided as undecided:
            if undecided.missing_bits:
                cut(intervals, digits)  # raises for the widest
            units = upper * scale // denominator
            texts += cut([(units, units, scale)], digits)
            nearness[row] = decimals_of_width(intervals[row])
    return Decimals(texts, intervals, nearness)


def decimals_of_width(interval: Interval) -> int:
    """The largest n >= 0 such that the interval, not a point, is no wider than 10^-n."""
    lower, upper, denominator = interval
    return len(str(mpz(denominator) // (upper - lower))) - 1


def parse(text: str) -> Interval:
    """The interval of the numbers that `cut` prints as `text`."""
    whole, _, decimals = text.partition(".")
    units, scale = int(mpz(whole + decimals, 10)), 10 ** len(decimals)
    return (units - 1, units, scale) if text.startswith("-") else (units, units + 1, scale)
