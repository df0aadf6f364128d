"""Proven decimal digits: a number is printed only when both ends of its interval agree."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gmpy2 import mpz

_SHORT = 150  # Python prints integers of more digits slowly, and refuses beyond 4300.
_SHORT_LIMIT = 10**_SHORT
_LEAST_PLAIN_EXPONENT = -4  # As with %g, a smaller number is written with an exponent.

Interval = tuple[int, int, int]
"""(lower, upper, denominator) is the closed interval [lower, upper] / denominator."""


class Decimals(NamedTuple):
    """This holds a column of numbers, as printed and as intervals."""

    texts: list[str]
    intervals: Sequence[Interval]
    nearness: dict[int, int]
    """For each row that is a short decimal: n, where the value is within 10^-n of the text."""

    @staticmethod
    def joined(runs: Iterable["Decimals"]) -> "Decimals":
        """Return one column from several runs of its rows."""
        texts: list[str] = []
        intervals: list[Interval] = []
        nearness: dict[int, int] = {}
        for run in runs:
            nearness |= {len(texts) + row: n for row, n in run.nearness.items()}
            texts += run.texts
            intervals += run.intervals
        return Decimals(texts, intervals, nearness)

    def hidden_rows(self, digits: int) -> list[int]:
        """Return the rows that are proven not to be 0, but print as 0 with so many decimals."""
        zeros = {f"0.{'0' * digits}", f"-0.{'0' * digits}"}
        rows = [] if zeros.isdisjoint(self.texts) else range(len(self.texts))
        return [
            row
            for row in rows
            if self.texts[row] in zeros
            and (self.intervals[row][0] > 0 or self.intervals[row][1] < 0)
        ]


class Undecided(Exception):  # noqa: N818 - it is the signal to try more bits, and no error
    """Intervals are too wide to decide a digit or a sign."""

    def __init__(self, missing_bits: int) -> None:
        super().__init__(missing_bits)
        self.missing_bits = missing_bits
        """By how many bits the widest interval exceeds one ulp of the last decimal, if at all."""


def truncate(intervals: Iterable[Interval], digits: int) -> list[str]:
    """Return the sign and the first decimals that all points of each interval share."""
    missing: list[int] = []
    scale = 10**digits if digits < _SHORT else mpz(10) ** digits
    texts = []
    for lower, upper, denominator in intervals:
        sign = ""
        if upper < 0:
            sign, lower, upper = "-", -upper, -lower
        ulps, rest = divmod(lower * scale, denominator)
        width = (upper - lower) * scale
        if rest + width >= denominator:  # This holds too if lower < 0 <= upper.
            missing.append((width // denominator).bit_length())
            continue
        text = str(ulps if ulps < _SHORT_LIMIT else mpz(ulps)).zfill(digits + 1)
        texts.append(f"{sign}{text[:-digits]}.{text[-digits:]}")
    if missing:
        raise Undecided(max(missing))
    return texts


def truncated(intervals: Sequence[Interval], digits: int, settles: bool = False) -> Decimals:
    """Return the column to `digits` decimals, or raise Undecided.

    If it `settles`, a narrow interval around a number of so many decimals gives that number.
    """
    if not settles:
        return Decimals(truncate(intervals, digits), intervals, {})
    texts, nearness, scale = [], {}, 10**digits
    for row, (_, upper, denominator) in enumerate(intervals):
        try:
            texts += truncate([intervals[row]], digits)
        except Undecided as undecided:
            if undecided.missing_bits:
                truncate(intervals, digits)  # This raises for the widest.
            ulps = upper * scale // denominator
            texts += truncate([(ulps, ulps, scale)], digits)
            nearness[row] = decimals_of_width(intervals[row])
    return Decimals(texts, intervals, nearness)


def significant(intervals: Sequence[Interval], digits: int, settles: bool = False) -> Decimals:
    """Return the column to `digits` significant digits, laid out as by %#g, or raise Undecided."""
    if any(map(holds_zero, intervals)):
        raise ValueError("an interval around 0 has no significant digit")
    # Each number is scaled so that its end further from 0 lies in [1/10, 1).
    shifts = [decimal_exponent(max(-x, y), d) + 1 if x or y else 0 for x, y, d in intervals]
    scaled = [
        (lower * up, upper * up, denominator * down)
        for (lower, upper, denominator), shift in zip(intervals, shifts, strict=True)
        for up, down in [(10 ** max(0, -shift), 10 ** max(0, shift))]
    ]
    fractions, _, nearness = truncated(scaled, digits, settles)
    texts = [_laid_out(text, shift - 1) for text, shift in zip(fractions, shifts, strict=True)]
    return Decimals(texts, intervals, {row: n - shifts[row] for row, n in nearness.items()})


def holds_zero(interval: Interval) -> bool:
    """Return whether the interval holds 0 and other numbers."""
    lower, upper, _ = interval
    return lower <= 0 <= upper and lower < upper


def decimal_exponent(numerator: int, denominator: int) -> int:
    """Return floor(log10 x) for a positive fraction x."""
    # GMP's count of digits may be one too large, so this is at least the answer.
    exponent = int(mpz(numerator).num_digits() - mpz(denominator).num_digits() + 1)
    while numerator * mpz(10) ** max(-exponent, 0) < denominator * mpz(10) ** max(exponent, 0):
        exponent -= 1
    return exponent


def decimals_of_width(interval: Interval) -> int:
    """Return the largest n >= 0 such that the interval, not a point, is no wider than 10^-n."""
    lower, upper, denominator = interval
    return len(str(mpz(denominator) // (upper - lower))) - 1


def parse(text: str) -> Interval:
    """Return the interval of the numbers that `truncate` prints as `text`."""
    whole, _, decimals = text.partition(".")
    ulps, scale = int(mpz(whole + decimals, 10)), 10 ** len(decimals)
    return (ulps - 1, ulps, scale) if text.startswith("-") else (ulps, ulps + 1, scale)


def _laid_out(fraction: str, exponent: int) -> str:
    """Return the decimals of a text such as -0.789, with the first of them at 10^exponent."""
    sign, _, digits = fraction.partition("0.")
    if not digits.strip("0"):
        return "0"
    if not _LEAST_PLAIN_EXPONENT <= exponent < len(digits):
        return f"{sign}{digits[0]}.{digits[1:]}".removesuffix(".") + f"e{exponent:+03}"
    if exponent < 0:
        return f"{sign}0.{'0' * (-exponent - 1)}{digits}"
    return f"{sign}{digits[: exponent + 1]}.{digits[exponent + 1 :]}".removesuffix(".")
