from fractions import Fraction

import gmpy2
import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mertens import InputError
from mertens.values import powers
from mertens.values.intervals import MAX_EXPONENT
from mertens.values.powers import _real_power, power
from value_samples import exact, near, span

positive = st.builds(Fraction, st.integers(1, 10**4), st.integers(1, 10**3))
exponents = st.builds(Fraction, st.integers(-300, 300), st.integers(7, 50))


def true_power(x, y):
    with mpmath.workprec(600):
        base, height = (mpmath.mpf(z.numerator) / z.denominator for z in (x, y))
        return Fraction(*map(int, mpmath.libmp.to_rational((base**height)._mpf_)))


def point(x):
    return Fraction(x), Fraction(x)


@pytest.mark.parametrize(
    ("base", "n", "lower", "upper"),
    [
        (span(-2, 3), 2, 0, 9),
        (span(-3, -2), 2, 4, 9),
        (span(-3, -2), 5, -243, -32),
        (span(-3, -2), -3, Fraction(-1, 8), Fraction(-1, 27)),
        (span(-3, -2), exact(3), -27, -8),
        (span(-3, -2), Fraction(6, 3), 4, 9),
        (span(-1, 1), 0, 1, 1),
        (exact(-1), 10**30 + 1, -1, -1),
        (exact("4/25"), Fraction(-3, 2), Fraction(125, 8), Fraction(125, 8)),
        (exact(0), Fraction(1, 3), 0, 0),
        (span(0, 4), Fraction(1, 2), 0, 2),
        (span(4, 9), Fraction(1, 2), 2, 3),
        (span("1/4", 4), span("-1/2", 2), Fraction(1, 16), 16),
        (span("1/4", "1/2"), span(1, 2), Fraction(1, 16), Fraction(1, 2)),
        (2, span(-1, 3), Fraction(1, 2), 8),
    ],
    ids=lambda _: "",
)
def test_small_cases(base, n, lower, upper):
    assert (base**n).interval == (lower, upper)


@given(positive, exponents)
def test_real_powers_hold_the_truth_and_are_narrow(x, y):
    true = true_power(x, y)
    for result, decimals in ((near(x, 60) ** near(y, 60), 55), (exact(x) ** y, 20)):
        lower, upper = result.interval
        assert lower <= true * (1 + Fraction(1, 2**500))
        assert true * (1 - Fraction(1, 2**500)) <= upper
        assert upper - lower < true / 10**decimals


@pytest.mark.parametrize("x", ["1/3", "5/7", "11/3", "4", "3/4"])
@pytest.mark.parametrize("y", ["1/2", "100/3", "-100/7", "65/2"])
def test_each_rounding_goes_outward_at_few_bits(x, y):
    x, y = Fraction(x), Fraction(y)
    lower, upper = _real_power((x, x), (y, y), 10)
    assert lower**y.denominator <= x**y.numerator <= upper**y.denominator


def test_an_inexact_root_is_not_taken_for_exact():
    for x in (Fraction(4, 7), Fraction(7, 4)):
        lower, upper = (exact(x) ** Fraction(1, 2)).interval
        assert lower**2 < x < upper**2


def test_the_callers_precision_does_not_matter():
    expected = near(2, 50) ** Fraction(1, 2)
    assert expected.digits.startswith("1.414213562373095048801688724209698078569671875376")
    with gmpy2.context(precision=5, emax=10, round=gmpy2.RoundToZero):
        assert near(2, 50) ** Fraction(1, 2) == expected
        assert gmpy2.get_context().precision == 5


def test_a_base_that_python_has_made_a_float():
    """Python 3.11 does that to a Fraction."""
    for base in (Fraction(1, 3), 1 / 3, Fraction(1, 10), 0.1):
        lower, upper = (base ** exact(2)).interval
        assert lower <= Fraction(base).limit_denominator(10) ** 2 <= upper < lower + 1e-15
    with pytest.raises(InputError, match="float inf"):
        float("inf") ** exact(2)
    with pytest.raises(TypeError, match="use a Fraction"):
        exact(2) ** 0.5


@pytest.mark.parametrize("exponent", [Fraction(1, 3), near(2, 50), span(2, 3)], ids=str)
def test_a_negative_base_needs_an_integer_exponent(exponent):
    for base, verb in ((exact(-8), "is"), (span(-1, 8), "may be")):
        with pytest.raises(InputError, match=f"the base {verb} negative"):
            base**exponent


@pytest.mark.parametrize("exponent", [Fraction(-1, 2), span(0, 1), span(-1, 1)], ids=str)
def test_zero_needs_a_positive_exponent(exponent):
    with pytest.raises(ZeroDivisionError):
        span(0, 1) ** exponent


@pytest.mark.parametrize("exponent", [10**6, 10**12, Fraction(10**7, 3), Fraction(10**30, 7)])
def test_extreme_exponents(exponent):
    with pytest.raises(OverflowError):
        near(3, 20) ** exponent
    lower, upper = (near(3, 20) ** -exponent).interval
    assert lower == 0 < upper < Fraction(1, 10**99999)


@pytest.mark.parametrize("n", [10**1000, 10**100_000], ids=["10^1000", "10^100000"])
def test_an_exponent_of_any_length(n):
    tiny = Fraction(1, 10**99999)
    for base, sign in ((near(Fraction(1, 3), 20), 1), (exact("-2/3"), -1)):
        ends = sorted(sign * end for end in (base ** (n + 1)).interval)
        assert ends[0] == 0 < ends[1] < tiny
        with pytest.raises(OverflowError):
            base**-n
    assert (span(-1, "1/2") ** n).interval == (0, 1)
    lower, upper = (span(-1, "1/2") ** (n + 1)).interval
    assert lower == -1
    assert 0 < upper < tiny


def test_a_high_power_near_one_keeps_its_digits():
    n = 10**1000
    assert (exact(1 + Fraction(1, n)) ** n).digits.startswith("2.71828182845904523536028747")
    assert (near(-1 - Fraction(1, n), 1030) ** (n + 1)).digits.startswith("-2.718281828459045235")
    assert (exact(10) ** 90_000).interval == (10**90_000,) * 2


def test_a_root_of_a_very_high_order():
    """The value is 1 + log(2) / 10^6 + log(2)^2 / (2 10^12) + ..."""
    assert (exact(2) ** Fraction(1, 10**6)).digits.startswith("1.00000069314742078")


def test_a_power_keeps_the_accuracy_of_either_operand():
    narrow = span(2, 2 + Fraction(1, 10**90))
    for lower, upper in ((narrow ** Fraction(1, 2)).interval, (3**narrow).interval):
        assert upper - lower < Fraction(1, 10**88)


def test_an_inexact_power_of_exact_numbers_gets_the_digits_that_are_asked_for():
    near_one = 1 + Fraction(1, 10**40)
    for x, y, decimals in [
        (2, Fraction(1, 2), 1000),
        (near_one, 10**40 + Fraction(1, 3), 20),
        (near_one, 10**6, 1000),
    ]:
        lower, upper = power(point(x), point(y), decimals)
        assert 0 < upper - lower < lower / 10**decimals, (x, y)


def test_a_power_holds_its_true_range_and_little_else():
    for x, y in [
        (Fraction(7, 3), Fraction(1, 3)),
        (Fraction(10**40, 3), Fraction(1, 3)),
        (1 + Fraction(1, 10**6), Fraction(10**6)),
    ]:
        ends = x, x + Fraction(1, 10**50)
        least, most = (true_power(end, y) for end in ends)
        lower, upper = power(ends, point(y), 1)
        slack = (most - least) / 2**56
        assert least - slack < lower < least < most < upper < most + slack, (x, y)


def test_an_integer_power_stays_exact_up_to_the_largest_size():
    x = 2**100 + 1
    n = MAX_EXPONENT // 100
    assert power(point(x), point(n), 1) == point(int(gmpy2.mpz(x) ** n))


def test_the_highest_root_that_a_value_can_have_is_exact():
    assert power(point(2**MAX_EXPONENT), point(Fraction(1, MAX_EXPONENT)), 1) == (2, 2)


def test_a_power_may_reach_the_largest_size_and_no_further():
    one_to_two = Fraction(1), Fraction(2)
    assert power(one_to_two, (Fraction(0), Fraction(MAX_EXPONENT)), 1) == (1, 2**MAX_EXPONENT)
    for y in (MAX_EXPONENT + Fraction(1, 2), 10**30):
        with pytest.raises(OverflowError, match="larger than about"):
            power(one_to_two, point(y), 1)


def test_a_vast_exponent_leaves_only_the_least_size():
    n, least = 2**100_000 + 1, Fraction(1, 2**MAX_EXPONENT)
    assert power((Fraction(2), Fraction(3)), point(-n), 1) == (0, least)
    assert power((Fraction(-1, 2), Fraction(1, 2)), point(n), 1) == (-least, least)


def test_a_vast_power_is_not_taken_by_squaring_though_one_end_is_short(monkeypatch):
    monkeypatch.setattr(powers, "multiply", None)
    for x in (Fraction(0), Fraction(1, 3**50)), (Fraction(-1, 3**50), Fraction(0)):
        lower, upper = power(x, (Fraction(10**300),) * 2, 20)
        assert lower == 0 < upper < Fraction(1, 10**1000)
