import math
import operator
from decimal import Decimal
from fractions import Fraction

import flint
import gmpy2
import mpmath
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import mertens
from mertens import Value
from references import gp_values
from value_samples import SHORT, exact, near, span, stored

OPERATIONS = [operator.add, operator.sub, operator.mul, operator.truediv]
fractions = st.builds(Fraction, st.integers(-(10**40), 10**40), st.integers(1, 10**40))
widths = st.sampled_from([0, Fraction(1, 3**80), Fraction(1, 7**9), 1, 10**6])
values = st.builds(lambda lower, width: span(lower, lower + width), fractions, widths)


def assert_digits_hold(value, true):
    """`digits` is how the true number begins."""
    printed = Decimal(value.digits)
    unit = Fraction(10) ** printed.as_tuple().exponent
    assert value.proven
    assert (abs(Fraction(printed)), printed.is_signed()) == (abs(true) // unit * unit, true < 0)


@pytest.mark.parametrize("operation", OPERATIONS)
@given(values, values)
def test_a_result_holds_every_corner_and_little_else(operation, x, y):
    assume(operation is not operator.truediv or not y.interval[0] <= 0 <= y.interval[1])
    corners = [operation(a, b) for a in x.interval for b in y.interval]
    result, slack = operation(x, y), (max(corners) - min(corners)) / 2**60
    lower, upper = result.interval
    assert min(corners) - slack <= lower <= min(corners)
    assert max(corners) <= upper <= max(corners) + slack
    for corner in corners if result.proven else []:
        assert_digits_hold(result, corner)


@pytest.mark.parametrize(
    ("result", "lower", "upper"),
    [
        (lambda: span(1, 2) + span(10, 20), 11, 22),
        (lambda: span(1, 2) - span(10, 20), -19, -8),
        (lambda: span(-1, 2) * span(-3, 5), -6, 10),
        (lambda: span(-2, -1) * span(3, 5), -10, -3),
        (lambda: span(1, 2) / span(-4, -2), -1, Fraction(-1, 4)),
        (lambda: 7 - span(1, 2), 5, 6),
        (lambda: 6 / span(2, 3), 2, 3),
        (lambda: -span(1, 2), -2, -1),
        (lambda: abs(span(-3, 2)), 0, 3),
        (lambda: abs(span(-2, 3)), 0, 3),
        (lambda: abs(span(-3, -2)), 2, 3),
    ],
)
def test_small_cases(result, lower, upper):
    assert result().interval == (lower, upper)


def test_with_computed_constants():
    constants = mertens.modulus_constants(5, 40).values()
    total = sum(c.M for c in constants) / math.prod(c.C for c in constants)
    assert_digits_hold(total, sum(gp_values(5, "M")) / math.prod(gp_values(5, "C")))
    assert len(total.digits) > 36


@pytest.mark.parametrize(
    ("lower", "upper", "text"),
    [
        ("0.12341", "0.12349", "0.1234..."),
        ("0.12341", "0.1235", "0.123..."),
        ("-0.1235", "-0.12341", "-0.123..."),
        ("0.12999999999999", "0.13000000000001", "0.1..."),
        ("0", "0.0002", "0.000..."),
        ("-0.0002", "-0.0001", "-0.000..."),
        ("12.3", "12.7", "12..."),
        ("2.46", "2.54", "2..."),
        ("123100", "123900", "1.23...e+05"),
        ("-17", "-12", "-1...e+01"),
        ("2.4999999999999", "2.5000000000001", "about 2.500000000000"),
        ("-1.0000000000001", "-0.9999999999999", "about -1.000000000000"),
        ("0.99999999996", "1.00000000004", "about 1.0000000000"),
        ("0.9999999996", "1.0000000004", "between 0.99999999960 and 1.00000000040"),
        ("-1e-15", "2e-15", "about 0.00000000000000"),
        ("-1e-15", "0", "about 0.00000000000000"),
        ("-0.0002", "0.0001", "between -0.00020 and 0.00010"),
        ("0.96004", "1.03996", "between 0.960 and 1.040"),
        ("0.2", "0.7", "between 0.20 and 0.70"),
        ("0", "123456", "between 0 and 1.3e+05"),
    ],
)
def test_a_result_prints_what_is_proven(lower, upper, text):
    result = span(lower, upper) + 0
    assert repr(result) == f"<Value {text}>"
    assert str(result) == text.replace("...", "").removeprefix("about ")
    assert result.proven == ("..." in text)
    assert (result.digits == "") == text.startswith("between")


def test_decimals_that_a_step_does_not_print_are_not_lost():
    x = near(Fraction(1, 7), 30)
    assert (x * 10**40 / 10**40).digits == x.digits == "0." + ("142857" * 5)[:29]


def test_an_unproven_operand_counts_by_its_interval():
    assert (SHORT / 3).digits == "0.8" + "3" * 59
    assert (SHORT / 3).proven
    assert repr(SHORT * 2) == f"<Value about 5.{'0' * 59}>"
    assert repr(-SHORT) == "<Value about -2.500>"


def test_exact_values_stay_exact():
    third = mertens.prime_sum("1/p", mod=3, classes=0, digits=5)
    assert third * 3 == Value("1.00000", (1, 1))
    assert third - third == Value("0.00000", (0, 0)) == -(third - third)
    assert (third / exact(-7)).digits == "-0.04761904761904761904"


@pytest.mark.parametrize("text", ["0.129", "-0.129", "12.000"])
def test_a_change_of_sign_keeps_the_digits(text):
    x = stored(text)
    assert -x == stored(text[1:] if text[0] == "-" else f"-{text}")
    assert abs(x) == stored(text.lstrip("-"))
    assert +x == x


def test_a_value_that_may_be_zero_gets_no_minus_sign():
    zero = "0." + "0" * 20
    assert repr(-stored(zero)) == f"<Value about {zero[:-1]}>"
    assert abs(stored(f"-{zero}")) == stored(zero)
    assert -near(0, 30) == near(0, 30)


def test_a_change_of_sign_invents_no_digits_and_loses_none():
    assert -span(1, 2) == span(-2, -1)
    about_zero = Value("0.000", near(0, 30).interval, False)
    assert -about_zero == about_zero
    assert abs(stored("0.000")) == stored("0.000")
    assert abs(span(-3, "1/2")).interval == (0, 3)


def test_an_exact_result_has_the_decimals_of_the_longest_operand_or_else_20():
    assert (stored("0.5") * 0).digits == "0.0"
    assert (stored("0.5") * (stored("0.125") * 0)).digits == "0.000"
    for value in (span(1, 2), span("12.3", "12.7") + 0, span(123100, 123900) + 0):
        assert (value * 0).digits == "0." + "0" * 20, value


def test_an_unknown_type_on_the_left_is_declined():
    x = stored("1.5")
    for method in (x.__radd__, x.__rsub__, x.__rmul__, x.__rtruediv__, x.__rpow__):
        assert method("2") is NotImplemented


@pytest.mark.parametrize("divisor", [span(-1, 1), span(0, 1), span(-1, 0), near(0, 50), exact(0)])
def test_division_by_what_may_be_zero(divisor):
    for attempt in (lambda: 1 / divisor, lambda: divisor**-1, lambda: stored("1.5") / 0):
        with pytest.raises(ZeroDivisionError, match="zero"):
            attempt()


@pytest.mark.parametrize("operation", [*OPERATIONS, operator.pow])
def test_every_kind_of_exact_number(operation):
    x = near(Fraction(2, 7), 25)
    integers = [np.int8(100), np.uint64(100), gmpy2.mpz(100), flint.fmpz(100), Decimal("1e2")]
    tenths = [gmpy2.mpq(1, 10), flint.fmpq(1, 10), Decimal("0.1")]
    for plain, others in ((100, integers), (exact("0.1"), tenths)):
        for other in others:
            assert operation(x, other) == operation(x, plain)
            assert operation(other, x) == operation(plain, x)
    assert list(operation(x, np.arange(1, 3))) == [operation(x, 1), operation(x, 2)]


@pytest.mark.parametrize("operation", OPERATIONS)
def test_floats_and_other_things_are_refused(operation):
    x = stored("1.5")
    for pair in ((x, 0.1), (0.5, x), (x, np.float32(2)), (np.float64(2), x)):
        with pytest.raises(TypeError, match="use a Fraction"):
            operation(*pair)
    for other in ("1", None, 1j):
        with pytest.raises(TypeError):
            operation(x, other)
    for text in ("nan", "-inf", "1e999999999", "1e-999999999"):
        with pytest.raises(mertens.InputError, match="Decimal"):
            operation(x, Decimal(text))


def size(value):
    return max(n.bit_length() for end in value.interval for n in end.as_integer_ratio())


def test_the_ends_do_not_grow():
    x, true = near(Fraction(1, 3), 40), Fraction(1, 3)
    for n in range(1, 200):
        x, true = x + Fraction(1, n * n + 1), true + Fraction(1, n * n + 1)
    assert size(x) < 250
    assert len(x.digits) >= 38
    assert_digits_hold(x, true)


def test_an_exact_value_is_rounded_only_when_it_is_very_long():
    assert (exact(1) / 3**20000 + 1).interval == (1 + Fraction(1, 3**20000),) * 2
    long = exact(1) / 3**50000 + Fraction(1, 7)
    assert long.interval[0] < Fraction(1, 7) + Fraction(1, 3**50000) < long.interval[1]
    assert size(long) < 66000
    assert long.digits == "0." + ("142857" * 1700)[:10000]


def test_rounding_keeps_the_sign_of_an_end_near_zero():
    assert span(Fraction(1, 3**500), 1) + 0 > 0


def test_the_largest_and_smallest_sizes():
    with pytest.raises(OverflowError, match="10\\^100000"):
        exact(10**60000) * 10**60000
    lower, upper = (exact(1) / 10**60000 / 10**60000).interval
    assert lower == 0 < upper < Fraction(1, 10**99999)


def test_more_digits_than_python_prints():
    x = near(Fraction(1, 3), 5000)
    assert (x * 2).digits == "0." + "6" * 4999
    assert (x * 10**4990).digits == "3" * 4990 + "." + "3" * 9
    assert (x * 10**6000).digits == "3." + "3" * 4998 + "e+5999"
    assert f"{x * 10**4500:_.400f}" == "_".join(["333"] * 1500) + "." + "3" * 400
    assert (x ** Fraction(1, 2)) ** 2 > Fraction(1, 3) - Fraction(1, 10**4998)


def test_an_order_against_an_mpf_of_any_size():
    huge, tiny = (mpmath.ldexp(3, power) for power in (10**12, -(10**12)))
    for value in (exact(2**200), exact(Fraction(1, 2**200)), exact(1)):
        assert (value < huge, value > -huge, value > tiny, -value < -tiny) == (True,) * 4
    assert (exact(0) < tiny, exact(0) > -tiny) == (True, True)
