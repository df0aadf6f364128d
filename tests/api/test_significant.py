"""Significant digits, and the note on a value that only prints as 0."""

from decimal import ROUND_DOWN, Context, Decimal
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mertens
from handling import command
from mertens.plans import precision
from mertens.records.decimals import Undecided, significant

TINY = sum(Fraction(1, p**100) for p in (2, 3, 5, 7))  # The other primes add under 10^-104.


@pytest.mark.parametrize(
    ("arguments", "printed"),
    [
        (("sum", "1/p^100", "--significant", 8), "7.8886090e-31"),
        (("sum", "1/p^1000", "--significant", 3), "9.33e-302"),
        (("sum", "-1/p^2", "--significant", 1), "-0.4"),
        (("product", "1-1/(p-1)^2", "--from", 3, "--significant", 5), "0.66016"),
        (("product", "1-4/p^2", "--significant", 5), "0"),
        (("eval", "10^30 pi", "--significant", 3), "3.14e+30"),
        (("eval", "100 pi", "--significant", 3), "314"),
        (("eval", "exp(10^5)", "--significant", 4), "2.806e+43429"),
        (("eval", "1/8000", "--significant", 4), "0.0001250"),
        (("sum", "1/p^20", "--mod", 4, "--each-class", "--significant", 2), None),
    ],
)
def test_the_commands(arguments, printed):
    table = "q,a,value\n4,1,1.0e-14\n4,3,2.8e-10"  # The first terms are 5^-20 and 3^-20.
    assert command(*arguments).stdout == f"{printed or table}\n"


@given(st.integers(-(10**30), 10**30).filter(bool), st.integers(-40, 40), st.integers(1, 12))
def test_an_exact_number_is_truncated_as_by_decimal(mantissa, exponent, digits):
    x = mantissa * Fraction(10) ** exponent
    [text] = significant([(x.numerator, x.numerator, x.denominator)], digits).texts
    assert Decimal(text) == Context(digits, ROUND_DOWN).create_decimal(f"{mantissa}e{exponent}")
    assert len(Decimal(text).as_tuple().digits) == digits


@pytest.mark.parametrize("interval", [(9999, 10001, 10**9), (1239, 1240, 1), (-1240, -1239, 1)])
def test_an_interval_across_a_last_digit_is_undecided(interval):
    with pytest.raises(Undecided):
        significant([interval], 3)


def test_a_short_decimal_is_settled_with_its_distance():
    assert significant([(10**9 - 1, 10**9 + 1, 10**12)], 3, settles=True)[::2] == (
        ["0.00100"],
        {0: 11},
    )
    value = mertens.evaluate("10^40*product((p^2+1)/(p^2-1))", significant=3)
    assert (value.digits, value.proven) == ("2.50e+40", False)


def test_in_python_it_is_a_value_like_any_other():
    value = mertens.prime_sum("1/p^100", significant=8)
    assert repr(value) == "<Value 7.8886090...e-31>"
    assert value.interval[0] < TINY + Fraction(1, 10**104)
    assert value.interval[1] > TINY
    assert f"{value:.2e} {value * 2**100:.3f}" == "7.88e-31 1.000"
    assert mertens.prime_product_by_class("1-1/p^2", mod=2, significant=3)[1].digits == "0.810"


def test_it_excludes_decimals():
    with pytest.raises(mertens.InputError, match="only one of --digits and --significant"):
        command("sum", "1/p^2", "--digits", 20, "--significant", 5)
    with pytest.raises(mertens.InputError, match="only one of `digits` and `significant`"):
        mertens.evaluate("pi", 20, significant=5)


def test_a_value_that_may_be_zero_has_none(monkeypatch):
    monkeypatch.setattr(precision, "MAX_SEARCH_BITS", 300)
    with pytest.raises(mertens.InputError, match=r"within 10\^-\d+ of 0, and may be 0"):
        mertens.evaluate("sin(1)^2+cos(1)^2-1", significant=5)


def test_a_b_file_starts_at_the_first_digit():
    lines = command("eval", "sum(1/p^100)", "--significant", 2, "--format", "oeis").stdout
    assert lines.splitlines()[1:] == ["-30 7", "-29 8"]


def test_a_value_that_prints_as_zero_gets_its_size(caplog):
    done = command("sum", "1/p^100")
    assert done.stdout == "0.00000000000000000000\n"
    assert done.stderr == "note: the value is not 0 but 7.8e-31. --significant N shows its digits\n"
    mertens.evaluate("-sum(1/p^100)")
    assert caplog.messages == ["the value is not 0 but -7.8e-31. significant=N shows its digits"]
    assert "B for a = 1 is not 0 but -0.0056" in command("value", 5, 1, "--digits", 2).stderr
    assert not command("value", 5, 2, "--digits", 2).stderr
    assert not command("eval", "pi-pi").stderr


def test_a_run_says_once_that_values_print_as_zero():
    Path("c.yaml").write_text("tiers: [{digits: 5, q: 3-4, sums: {tiny: 1/p^30}}]")
    assert command("run", "c.yaml").stderr.count("print as 0 in 2 files") == 1
