"""Interval arithmetic on fractions. Each operation is exact, and then rounded outward so that its
ends do not grow without limit."""

from fractions import Fraction

Ends = tuple[Fraction, Fraction]

GUARD_BITS = 64
"""An end is kept to this many bits beyond the interval's width."""
MAX_BITS = 2**16
"""An end has at most this many bits in all, about twice the most decimals that can be asked for."""
MAX_EXPONENT = 332_193
"""Sizes lie within 2^+-MAX_EXPONENT, or 10^+-100000. A smaller one is enclosed with 0."""


def too_large() -> OverflowError:
    return OverflowError("a Value cannot be larger than about 10^100000")


def negative(x: Ends) -> Ends:
    return -x[1], -x[0]


def absolute(x: Ends) -> Ends:
    return max(x[0], -x[1], Fraction(0)), max(-x[0], x[1])


def add(x: Ends, y: Ends) -> Ends:
    return rounded(x[0] + y[0], x[1] + y[1])


def subtract(x: Ends, y: Ends) -> Ends:
    return add(x, negative(y))


def multiply(x: Ends, y: Ends) -> Ends:
    products = [a * b for a in x for b in y]
    return rounded(min(products), max(products))


def divide(x: Ends, y: Ends) -> Ends:
    return multiply(x, reciprocal(y))


def reciprocal(x: Ends) -> Ends:
    lower, upper = x
    if lower <= 0 <= upper:
        raise ZeroDivisionError(
            "division by zero" if lower == upper else "division by a Value that may be zero"
        )
    return 1 / upper, 1 / lower


def rounded(lower: Fraction, upper: Fraction) -> Ends:
    """Return an interval that holds this one, and is all but as narrow."""
    if exponent(max(-lower, upper)) > MAX_EXPONENT:
        raise too_large()
    width = upper - lower
    return _rounded_down(lower, width), -_rounded_down(-upper, width)


def exponent(x: Fraction) -> int:
    """Return log2 |x| to within 1, unless x is 0."""
    return x.numerator.bit_length() - x.denominator.bit_length()


def _rounded_down(end: Fraction, width: Fraction) -> Fraction:
    """Return the end rounded down to a multiple of a power of 2, if that makes it shorter."""
    size = exponent(end)
    place = max(size - MAX_BITS, -MAX_EXPONENT)
    if width:  # An end near 0 keeps its own first bits, and so its sign.
        place = max(place, min(size, exponent(width)) - GUARD_BITS)
    if end.denominator.bit_length() <= max(-place, GUARD_BITS):
        return end
    step = Fraction(2) ** place
    return end // step * step
