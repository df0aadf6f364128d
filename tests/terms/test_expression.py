from fractions import Fraction as F  # noqa: N817

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mertens.errors import InputError
from mertens.terms.expression import parse


@pytest.mark.parametrize(
    ("text", "at_seven"),
    [
        ("1/p^2", F(1, 49)),
        ("p**-2", F(1, 49)),
        ("p^(-2)", F(1, 49)),
        ("-p^2", -49),
        ("2^3^2", 512),
        ("2p", 14),
        ("2^3000", 2**3000),
        ("3p^2", 147),
        ("p(p-1)", 42),
        ("(p-1)(p+1)/p", F(48, 7)),
        ("1/p/p", F(1, 49)),
        ("1-2-p", -8),
        ("2*-p", -14),
        ("0.1 + .5p + 1e-2", F(361, 100)),
        ("1/[p{p-1}]", F(1, 42)),
        ("1 \N{MINUS SIGN} p⁻² \N{MIDDLE DOT} 2", F(47, 49)),
        ("(p-7)/(p^2-49)", F(1, 14)),
    ],
)
def test_spellings(text, at_seven):
    function, remark = parse(text)
    assert (function(7), remark) == (at_seven, None)


def test_neighbours_after_a_slash_all_divide_and_say_so():
    function, remark = parse("1/p(p-1)")
    assert function(7) == F(1, 42)
    assert "1/(2p)" in remark


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "found the end"),
        ("1/(p", r"expected '\)'"),
        ("1/p)", "expected an operator"),
        ("2 3", "expected an operator"),
        ("1/p²3", "expected an operator"),
        ("p2", "expected an operator"),
        ("1/x^2", "the only variable is p"),
        ("log(p)", "no functions"),
        ("__import__('os').system('true')", "found '_'"),
        ("p^0.5", "whole number"),
        ("2^p", "whole number"),
        ("1/(p-p)", "divides by zero"),
        ("0^-1", "divides by zero"),
        ("p^201", "degree"),
        ("9^9^9^9", "4000 bits"),
        ("1^99999999999999999999999", "4000 bits"),
        ("(" * 100 + "p" + ")" * 100, "nested"),
        ("p+" * 600 + "p", "longer than 1000"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text)


@given(st.text("p0129.e+-*/^() ", max_size=25))
def test_any_text_is_read_or_refused(text):
    try:
        function, _ = parse(text)
    except InputError:
        return
    assert function.denominator[-1] > 0
