"""Asking the program, and judging what it says."""

from fractions import Fraction

import pytest

import mertens
from net.trees import UndefinedError, mp
from net.truth import ACCURACY


def real(fraction):
    return mp.mpf(fraction.numerator) / fraction.denominator


def assert_holds(interval, true, what, accuracy=ACCURACY):
    slack = accuracy * max(1, abs(true))
    lower, upper = map(real, interval)
    assert lower - slack <= true <= upper + slack, f"{what} is {mp.nstr(true, 45)}"


def assert_digits(text, true, digits, what, accuracy=ACCURACY):
    """It is the true value cut toward zero, as far as the truth is known."""
    assert len(text.partition(".")[2]) == digits, what
    printed, unit = Fraction(text), Fraction(1, 10**digits)
    ends = (printed - unit, printed) if text.startswith("-") else (printed, printed + unit)
    assert_holds(ends, true, what, accuracy)


def assert_right(value, true, digits, what, accuracy=ACCURACY):
    """Both the digits and the interval of a Value. Only a short decimal may go unproven."""
    lower, upper = value.interval
    assert_digits(str(value), true, digits, what, accuracy)
    assert_holds(value.interval, true, what, accuracy)
    assert upper - lower < Fraction(1, 10**digits), what
    assert value.proven or lower <= Fraction(str(value)) <= upper, what


def asked(series, digits, by_class=False):
    """Through the API's function for it."""
    function = getattr(mertens, f"prime_{series.kind}{'_by_class' * by_class}")
    options = {name: getattr(series, name) for name in ("mod", "start", "stop", "finite_part")}
    classes = {} if by_class else {"classes": series.classes}
    return function(series.term.text, digits=digits, **options, **classes)


def with_truth(series):
    """The series, and its value, or None if its term is not real at some prime."""
    try:
        return series, series.value
    except UndefinedError:
        return series, None


def assert_answered(series, true, digits):
    if true is None:
        with pytest.raises(mertens.InputError, match=r"undefined|not real|negative|not whole"):
            asked(series, digits)
    else:
        assert_right(asked(series, digits), true, digits, series)
