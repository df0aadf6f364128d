"""The digits that an interval proves, at any place before or after the point."""

from decimal import Decimal
from fractions import Fraction
from itertools import takewhile
from math import ceil, floor, log10
from typing import NamedTuple

from mertens.limits import MAX_DIGITS
from mertens.values.intervals import Ends, exponent

ALL_BUT = 10
"""An interval that fixes this many decimals, yet proves none, is said to be at a short decimal."""


class Figures(NamedTuple):
    """A number truncated toward zero: the integer `units` times 10^-place."""

    negative: bool
    units: str
    place: int

    @property
    def exponent(self) -> int:
        """Return the exponent of the first digit."""
        return len(self.units) - 1 - self.place

    def __str__(self) -> str:
        """Return the digits, with an exponent only where zeros would stand for unknown ones."""
        sign = "-" * self.negative
        if self.place < 0:
            return f"{sign}{Figures(False, self.units, len(self.units) - 1)}e{self.exponent:+03}"
        text = self.units.zfill(self.place + 1)
        point = len(text) - self.place
        return f"{sign}{text[:point]}.{text[point:]}".removesuffix(".")


def cut_at(x: Fraction, place: int) -> Figures:
    from mertens.records.decimals import truncate  # `import mertens` must not load gmpy2.

    top, bottom = abs(x.numerator) * 10 ** max(place - 1, 0), x.denominator
    [text] = truncate([(top, top, bottom * 10 ** max(1 - place, 0))], 1)
    return Figures(x.numerator < 0, text.replace(".", "").lstrip("0") or "0", place)


def decimal_exponent(x: Fraction) -> int:
    """Return floor(log10 |x|), for x other than 0."""
    top, bottom = abs(x.numerator), x.denominator
    guess = floor((exponent(x) + 1) * log10(2)) + 1  # This is never too small.
    while top * 10 ** max(-guess, 0) < bottom * 10 ** max(guess, 0):
        guess -= 1
    return guess


def place_of(text: str) -> int:
    """Return the place of the last digit: 2 for 1.25, and -3 for 1.2e+04."""
    return -int(Decimal(text).as_tuple().exponent)


def shared(x: Ends) -> Figures | None:
    """Return the sign and all the digits that the ends of an interval, not a point, share."""
    place = _resolution(x)
    lower, upper = (cut_at(end, place) for end in x)
    length = max(len(lower.units), len(upper.units))
    pairs = zip(lower.units.zfill(length), upper.units.zfill(length), strict=True)
    units = "".join(a for a, _ in takewhile(lambda pair: pair[0] == pair[1], pairs))
    figures = Figures(lower.negative, units.lstrip("0") or "0", place - length + len(units))
    is_telling = figures.place > 0 or figures.units != "0"
    return figures if lower.negative == upper.negative and is_telling else None


def describe(x: Ends, exact_decimals: int) -> tuple[str, bool]:
    """Return the `digits` and `proven` of a computed value."""
    if x[0] == x[1]:
        return str(cut_at(x[0], exact_decimals)), True
    figures = shared(x)
    if figures and figures.place > 0:
        return str(figures), True
    if (place := _resolution(x)) < ALL_BUT:
        return (str(figures), True) if figures else ("", False)
    inside = Fraction(floor(x[1] * 10**place), 10**place)
    return str(cut_at(inside, place)), False


def between(x: Ends) -> str:
    """Return the ends in words, rounded outward to about two digits of the width."""
    place = _resolution(x) + 2 if x[0] < x[1] else ALL_BUT
    unit = Fraction(10) ** -place
    ends = floor(x[0] / unit) * unit, ceil(x[1] / unit) * unit
    return "between {} and {}".format(*(cut_at(end, place) if end else 0 for end in ends))


def _resolution(x: Ends) -> int:
    """Return the last place whose ulp exceeds the interval. No later digit can be shared."""
    return min(-decimal_exponent(x[1] - x[0]) - 1, MAX_DIGITS)
