import pickle
from fractions import Fraction
from itertools import combinations_with_replacement, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mertens.records.decimals import (
    Decimals,
    Undecided,
    decimal_exponent,
    decimals_of_width,
    holds_zero,
    parse,
    significant,
    truncate,
    truncated,
)


@pytest.mark.parametrize(
    ("interval", "text"),
    [
        ((12345, 12349, 10**4), "1.234"),
        ((-12349, -12345, 10**4), "-1.234"),
        ((-2, -1, 10**6), "-0.000"),
        ((0, 1, 10**6), "0.000"),
        ((5, 5, 2), "2.500"),
        ((-5, -5, 2), "-2.500"),
    ],
)
def test_cut_goes_toward_zero(interval, text):
    assert truncate([interval], 3) == [text]


@pytest.mark.parametrize("interval", [(12349, 12350, 10**4), (-1, 1, 10**9), (-1, 0, 10**9)])
def test_an_undecided_digit_or_sign_is_not_printed(interval):
    with pytest.raises(Undecided):
        truncate([interval], 3)


@given(st.integers(-(10**8), 10**8), st.integers(0, 50), st.integers(1, 10**7), st.integers(1, 6))
def test_printed_digits_hold_for_both_ends(lower, width, denominator, digits):
    ends = [Fraction(end, denominator) for end in (lower, lower + width)]
    cuts = {(end < 0, int(abs(end) * 10**digits)) for end in ends}
    try:
        [text] = truncate([(lower, lower + width, denominator)], digits)
    except Undecided:
        assert len(cuts) == 2
    else:
        assert cuts == {(text[0] == "-", abs(int(text.replace(".", ""))))}
        low, high, scale = parse(text)
        assert all(low <= end * scale <= high for end in ends)


def test_more_digits_than_python_prints():
    [text] = truncate([(1, 1, 3)], 5000)
    assert text == "0." + "3" * 5000
    assert parse(text)[0] == 10**5000 // 3


def test_a_text_is_given_just_if_both_ends_have_it():
    for ends in combinations_with_replacement(range(-5, 6), 2):
        texts = {f"{'-' * (end < 0)}0.{abs(end) // 2}" for end in ends}
        if len(texts) == 1:
            assert truncate([(*ends, 20)], 1) == list(texts)
        else:
            with pytest.raises(Undecided):
                truncate([(*ends, 20)], 1)


def test_a_longer_integer_part_than_python_prints():
    vast = 10**5000
    assert truncate([(vast, vast, 3)], 2) == ["3" * 5000 + ".33"]
    with pytest.raises(Undecided):
        truncate([(-vast, 1, 3)], 2)


def test_a_short_decimal_is_given_only_on_request():
    with pytest.raises(Undecided):
        truncated([(2499999, 2500001, 10**6)], 3)


def test_the_missing_bits_come_back_from_a_worker():
    assert pickle.loads(pickle.dumps(Undecided(missing_bits=7))).missing_bits == 7


def test_settle_takes_only_narrow_intervals():
    near = (-25 * 10**9 - 1, -25 * 10**9 + 1, 10**10)
    settled = truncated([(1, 1, 3), near], 3, settles=True)
    assert (settled.texts, settled.nearness) == (["0.333", "-2.500"], {1: 9})
    with pytest.raises(Undecided):
        truncated([(24, 26, 10)], 3, settles=True)


@pytest.mark.parametrize(
    "interval",
    [(12349, 12350, 10**4), (-12350, -12349, 10**4), (-2, -1, 1), (1234, 1235, 10**3)],
)
def test_an_end_that_touches_the_next_decimal_leaves_it_open(interval):
    with pytest.raises(Undecided):
        truncate([(1, 1, 3), interval], 3)


@pytest.mark.parametrize(("width", "bits"), [(999, 0), (1000, 1), (1999, 1), (1024000, 11)])
def test_undecided_tells_how_many_bits_are_missing(width, bits):
    with pytest.raises(Undecided) as caught:
        truncate([(999, 999 + width, 10**6)], 3)
    assert caught.value.missing_bits == bits


@pytest.mark.parametrize(
    ("interval", "text", "nearness"),
    [
        ((2499999, 2500001, 10**6), "2.500", 5),
        ((2499001, 2500000, 10**6), "2.500", 3),
        ((-2500000, -2499990, 10**6), "-2.500", 5),
        ((-2500900, -2499999, 10**6), "-2.500", 3),
        ((-7, 4, 10**6), "0.000", 4),
        ((-7, 0, 10**6), "0.000", 5),
    ],
)
def test_settle_gives_the_decimal_inside_and_how_near_it_is(interval, text, nearness):
    settled = truncated([interval], 3, settles=True)
    assert (settled.texts, settled.nearness) == ([text], {0: nearness})
    assert all(
        abs(Fraction(end, interval[2]) - Fraction(text)) <= Fraction(1, 10**nearness)
        for end in interval[:2]
    )


def test_settle_refuses_an_interval_as_wide_as_the_last_decimal():
    with pytest.raises(Undecided):
        truncated([(2499500, 2500500, 10**6)], 3, settles=True)


@pytest.mark.parametrize(("width", "decimals"), [(999, 3), (1000, 3), (1001, 2), (10**6, 0)])
def test_decimals_of_width(width, decimals):
    assert decimals_of_width((5, 5 + width, 10**6)) == decimals


@pytest.mark.parametrize(
    ("text", "interval"),
    [
        ("1.25", (125, 126, 100)),
        ("-1.25", (-126, -125, 100)),
        ("0.00", (0, 1, 100)),
        ("-0.00", (-1, 0, 100)),
        ("0.010", (10, 11, 1000)),
    ],
)
def test_parse_leaves_one_unit_on_the_side_away_from_zero(text, interval):
    assert parse(text) == interval


@pytest.mark.parametrize(("lower", "upper"), list(combinations_with_replacement(range(-2, 3), 2)))
def test_an_interval_around_zero_spoils_a_column_of_significant_digits(lower, upper):
    inside = range(lower, upper + 1)
    assert holds_zero((lower, upper, 7)) == (0 in inside and len(inside) > 1)
    if holds_zero((lower, upper, 7)):
        with pytest.raises(ValueError, match="no significant digit"):
            significant([(1, 1, 3), (lower, upper, 7)], 2)


@pytest.mark.parametrize("digits", [1, 2, 4])
@pytest.mark.parametrize("sign", [1, -1])
def test_significant_digits_are_laid_out_as_by_printf(digits, sign):
    """Nothing is cut off these numbers, so it does not matter that printf rounds."""
    for units in (10 ** (digits - 1), 10**digits - 1):
        numbers = [sign * units * Fraction(10) ** e for e in range(-9, 4)]
        points = [(x.numerator, x.numerator, x.denominator) for x in numbers]
        true = [f"{float(x):#.{digits}g}".replace(".e", "e").removesuffix(".") for x in numbers]
        assert significant([*points, (0, 0, 1)], digits).texts == [*true, "0"]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("scale", "text", "n"), [(10**9, "0.00100", 8), (10**3, "1.00e+03", 2)])
def test_significant_digits_around_a_power_of_ten(sign, scale, text, n):
    interval = (sign * 10**6 - 1, sign * 10**6 + 1, scale)
    with pytest.raises(Undecided):
        significant([interval], 3)
    settled = significant([interval], 3, settles=True)
    assert (settled.texts, settled.nearness) == (["-" * (sign < 0) + text], {0: n})


def test_the_exponent_steps_at_each_power_of_ten():
    for e in range(-4, 5):
        for factor in (1, 7, 999):
            top, bottom = factor * 10 ** (6 + e), factor * 10**6
            assert [decimal_exponent(top + i, bottom) for i in (-1, 0, 1)] == [e - 1, e, e]


def test_the_exponent_of_fractions_whose_length_gmp_overcounts():
    """It gives 8 two digits, and 8000 four."""
    for top, bottom in product([1, 7, 8, 9, 64, 99, 100, 512, 999, 8000, 8192], repeat=2):
        assert 1 <= Fraction(top, bottom) / Fraction(10) ** decimal_exponent(top, bottom) < 10


def test_only_what_is_proven_not_to_be_zero_is_hidden():
    intervals = [(1, 2, 999), (0, 1, 999), (0, 0, 1), (-2, -1, 999), (-1, 0, 999), (1, 1, 2)]
    assert truncated(intervals, 2, settles=True).hidden_rows(2) == [0, 3]


def test_joined_runs_keep_the_rows_of_their_short_decimals():
    intervals = [(1, 1, 3), (4999, 5001, 10**4), (2, 2, 3), (-1, 1, 10**6)]
    runs = [truncated(intervals[i:j], 1, settles=True) for i, j in ((0, 1), (1, 2), (2, 4))]
    assert Decimals.joined(runs) == (["0.3", "0.5", "0.6", "0.0"], intervals, {1: 3, 3: 5})
