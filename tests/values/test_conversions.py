"""What comes from other libraries' numbers, and what is kept on the way to them."""

from decimal import Decimal
from fractions import Fraction
from unittest.mock import ANY

import gmpy2
import mpmath
import numpy as np
import pytest

from mertens import ComplexValue, InputError, Value
from mertens.values.conversions import fraction, operand
from mertens.values.intervals import MAX_EXPONENT
from value_samples import span, stored


def third(decimals):
    return Value("0." + "3" * decimals, (Fraction(1, 3),) * 2)


def from_mpf(x):
    return Fraction(*map(int, mpmath.libmp.to_rational(x._mpf_)))


def radius(ball):
    mantissa, power = map(int, ball.rad().man_exp())
    return mantissa * Fraction(2) ** power


def test_a_fraction_of_foreign_integers_gets_pythons_own():
    """Those of NumPy would overflow, and the others would get into pickles."""
    for kind in (np.int64, gmpy2.mpz):
        for number in (Fraction(kind(5)), Fraction(5, kind(7)), Fraction(kind(5), kind(7))):
            plain = fraction(number)
            assert (plain, type(plain.numerator), type(plain.denominator)) == (number, int, int)


def test_the_largest_exponent_of_a_decimal_is_the_written_one():
    most = MAX_EXPONENT // 3
    assert operand(Decimal(f"1e{most}")) == (10**most,) * 2
    for text in (f"1e{most + 1}", f"1e-{most + 1}"):
        with pytest.raises(InputError, match="Decimal"):
            operand(Decimal(text))


def test_an_exact_value_keeps_its_decimals_and_more_as_a_ball_and_as_an_mpf():
    for decimals in (1, 1000):
        value, allowed = third(decimals), Fraction(1, 10 ** (decimals + 15))
        assert radius(value.arb) < allowed
        assert 0 < from_mpf(value.mpf) - Fraction(1, 3) < allowed


def test_an_interval_without_digits_keeps_its_accuracy_as_a_ball_and_as_an_mpf():
    step = Fraction(1, 2**500)
    value = span(1, 1 + 2 * step)
    assert step <= radius(value.arb) < 2 * step
    assert from_mpf(value.mpf) == 1 + step


def test_an_unknown_type_may_decide_on_equality():
    x = stored("0.5")
    assert x == ANY
    assert ComplexValue(x, x) == ANY


def test_an_mpf_has_64_bits_more_than_the_decimals_need():
    """Rounded up to an even number of bits, a third ends in a 1."""
    value = third(20)
    assert from_mpf(value.mpf).numerator.bit_length() == 4 * len(value.digits) + 64
