"""Values made by hand, so that their tests do not depend on how wide a computed interval is."""

from fractions import Fraction

from mertens import Value


def span(lower, upper):
    """Only an interval, with no text."""
    return Value("", (Fraction(lower), Fraction(upper)), False)


def stored(text):
    """As a result file gives it."""
    number, unit = Fraction(text), Fraction(1, 10 ** len(text.partition(".")[2]))
    return Value(text, (number - unit, number) if text[0] == "-" else (number, number + unit))


def exact(number):
    """With 20 decimals."""
    return stored("0." + "0" * 20) * 0 + Fraction(number)


def near(number, decimals):
    """Within 10^-decimals."""
    radius = Fraction(1, 10**decimals)
    return span(Fraction(number) - radius, Fraction(number) + radius) + 0


SHORT = Value("2.500", near("2.5", 60).interval, False)
"""What a product that is exactly 5/2 comes to."""
