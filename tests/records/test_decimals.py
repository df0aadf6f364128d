from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mertens.records.decimals import Undecided, cut, parse, settle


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
    assert cut([interval], 3) == [text]


@pytest.mark.parametrize("interval", [(12349, 12350, 10**4), (-1, 1, 10**9), (-1, 0, 10**9)])
def test_an_undecided_digit_or_sign_is_not_printed(interval):
    with pytest.raises(Undecided):
        cut([interval], 3)


@given(st.integers(-(10**8), 10**8), st.integers(0, 50), st.integers(1, 10**7), st.integers(1, 6))
def test_printed_digits_hold_for_both_ends(lower, width, denominator, digits):
    ends = [Fraction(end, denominator) for end in (lower, lower + width)]
    cuts = {(end < 0, int(abs(end) * 10**digits)) for end in ends}
    try:
        [text] = cut([(lower, lower + width, denominator)], digits)
    except Undecided:
        assert len(cuts) == 2
    else:
        assert cuts == {(text[0] == "-", abs(int(text.replace(".", ""))))}
        low, high, scale = parse(text)
        assert all(low <= end * scale <= high for end in ends)


def test_more_digits_than_python_prints():
    [text] = cut([(1, 1, 3)], 5000)
    assert text == "0." + "3" * 5000
    assert parse(text)[0] == 10**5000 // 3


def test_settle_takes_only_narrow_intervals():
    near = (-25 * 10**9 - 1, -25 * 10**9 + 1, 10**10)
    settled = settle([(1, 1, 3), near], 3)
    assert (settled.texts, settled.nearness) == (["0.333", "-2.500"], {1: 9})
    with pytest.raises(Undecided):
        settle([(24, 26, 10)], 3)
