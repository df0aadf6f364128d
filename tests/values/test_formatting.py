from decimal import ROUND_DOWN, Decimal, localcontext
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mertens import InputError, Value
from value_samples import SHORT, exact, near, span, stored


@pytest.mark.parametrize("number", [0, 0.5, -1234567.25, 2**-10, -(2**-14), 120, 10**15])
def test_the_layout_is_that_of_a_float(number):
    """With enough digits that nothing is cut or rounded."""
    value = exact(number)
    for parts in product(
        ["", "*<", "^", "0=", "\n>"],
        ["", "+", " z#", "0"],
        ["", "31,", "32,", "33_", "34,", "35"],
        [".14f", ".11E", ".12g", ".12G", ".12", ".12%"],
    ):
        spec = "".join(parts)
        assert format(value, spec) == format(float(number), spec), spec


@pytest.mark.parametrize(
    ("value", "spec", "text"),
    [
        (stored("0.129"), "", "0.129"),
        (stored("0.129"), ".3f", "0.129"),
        (stored("0.129"), ".2f", "0.12"),
        (stored("-0.129"), ".2f", "-0.12"),
        (stored("0.999"), ".0f", "0"),
        (stored("0.999"), "#.0f", "0."),
        (stored("0.0999"), ".2e", "9.99e-02"),
        (stored("0.0999"), ".0e", "9e-02"),
        (stored("0.0999"), ".0g", "0.09"),
        (stored("0.1299"), ".1%", "12.9%"),
        (stored("-0.000"), ".3f", "-0.000"),
        (stored("-0.000"), "+.3f", "-0.000"),
        (span(0, "0.001"), "+.2f", "+0.00"),
        (span("-0.002", "-0.001"), "+.2f", "-0.00"),
        (stored("0.129"), "%", "12.9%"),
        (stored("0.1"), ".0e", "1e-01"),
        (stored("5.0"), ".1", "5e+00"),
        (stored("0.0001"), "g", "0.0001"),
        (stored("0.00009"), "g", "9e-05"),
        (stored("0.00009"), "G", "9E-05"),
        (stored("12.0"), "#.3g", "12.0"),
        (exact(0), ".1e", "0.0e+00"),
        (stored("-0.009"), "z.2f", "0.00"),
        (stored("-0.009"), "+z.2f", "+0.00"),
        (stored("999.99"), ".2g", "9.9e+02"),
        (stored("999.99"), ".3g", "999"),
        (stored("999.99"), ".3", "9.99e+02"),
        (stored("990.09"), ".4", "990.0"),
        (stored("1234.50"), "f", "1234.50"),
        (stored("1234.50"), "e", "1.23450e+03"),
        (stored("1234.50"), "g", "1234.5"),
        (stored("0.12345"), "%", "12.345%"),
        (stored("1234.50"), "_>+12,", "___+1,234.50"),
        (stored("-1.50"), "08", "-0001.50"),
        (exact("1/3"), ".30f", "0." + "3" * 30),
        (exact("1e-30"), ".2e", "1.00e-30"),
        (span("1.23e-30", "1.239e-30"), ".2e", "1.23e-30"),
        (span(123100, 123900) + 0, ">10", "  1.23e+05"),
        (span(123100, 123900) + 0, "g", "1.23e+05"),
        (span(-1, 2) + 0, "", "between -1.0 and 2.0"),
        (span(-1, 2) + 0, "+022,", "  between -1.0 and 2.0"),
        (near(0, 30), ".5f", "0.00000"),
        (near(0, 30), "+z.5f", "+0.00000"),
        (SHORT, "", "2.500"),
        (SHORT, ">7", "  2.500"),
        (SHORT, ".0f", "2"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_examples(value, spec, text):
    assert format(value, spec) == text


@pytest.mark.parametrize(
    ("value", "spec", "reason"),
    [
        (stored("0.129"), ".4f", "only 3 proven decimals"),
        (stored("0.129"), ".3e", "only 3 proven decimals"),
        (stored("0.129"), ".4g", "only 3 proven decimals"),
        (stored("0.129"), ".2%", "only 3 proven decimals"),
        (stored("0.000"), ".0e", "only 3 proven decimals"),
        (stored("-0.000"), "g", "only 3 proven decimals"),
        (span(123100, 123900) + 0, "f", "no proven decimal"),
        (span("-1.5", "1.5"), ".0f", "no proven digit"),
        (near(1, 30), ".0f", "no proven digit"),
        (near(0, 30), "+.5f", "no proven digit"),
        (span("-0.001", 0), "+.2f", "no proven digit"),
        (span(0, "0.001"), ".0e", "only 2 proven decimals"),
        (stored("0.1"), "%", "only 1 proven decimal$"),
        (near(0, 30), ".30f", "no proven digit"),
        (near(0, 30), ".1e", "no proven digit"),
        (SHORT, ".1f", "no proven decimal"),
        (SHORT, "f", "no proven decimal"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_an_unproven_digit_is_refused(value, spec, reason):
    with pytest.raises(InputError, match=reason):
        format(value, spec)


def test_a_format_shows_just_what_is_proven():
    tiny = Value("0.000", span("1.23e-30", "1.239e-30").interval)
    for value, spec, text in [
        (stored("-0.099"), ".1e", "-9.9e-02"),  # The interval reaches to -0.1.
        (stored("0.12"), "%", "12%"),
        (stored("100.0"), ".3g", "100"),
        (tiny, "e", "1e-30"),
        (span("-0.001", "0.001"), ".2f", "0.00"),
    ]:
        assert format(value, spec) == text


def test_a_point_without_digits_needs_a_precision():
    assert f"{span('1/3', '1/3'):.3f}" == "0.333"
    with pytest.raises(InputError, match="not proven"):
        format(span("1/3", "1/3"), "f")


@given(st.integers(-(10**9), 10**9), st.integers(0, 999), st.integers(-15, 5), st.integers(0, 9))
def test_what_is_shown_is_how_both_ends_are_cut(lower, width, power, precision):
    ends = [Decimal(end).scaleb(power) for end in (lower, lower + width)]
    for spec in (f"z.{precision}f", f".{precision}e"):
        with localcontext(rounding=ROUND_DOWN):
            cuts = {Decimal(format(end, spec)) for end in ends}
        try:
            shown = {Decimal(format(span(*map(Fraction, ends)) + 0, spec))}
        except InputError:
            assert len(cuts) == 2
        else:
            assert shown == cuts


@pytest.mark.parametrize("spec", ["d", "s", "n", ".f", "10.2ff", ".999999f", "9" * 30])
def test_bad_formats(spec):
    with pytest.raises(InputError, match="format"):
        format(exact(1), spec)


@pytest.mark.parametrize("spec", ["0999999999,", "999999999", "^1000001.2f"])
def test_a_width_has_a_limit(spec):
    with pytest.raises(InputError, match="width can be at most 1,000,000"):
        format(exact(1), spec)


def test_both_sides_of_the_limits():
    assert len(format(exact(1), "1000000")) == 10**6
    assert format(exact(1), ".100000f") == "1." + "0" * 10**5
    with pytest.raises(InputError, match="precision can be at most 100,000"):
        format(exact(1), ".100001f")
