"""A named sum or product as the checks read and compare it."""

from decimal import Decimal
from fractions import Fraction
from itertools import combinations_with_replacement, product
from math import ceil, log2

import pytest
from flint import arb

from mertens.balls.precision import precision
from mertens.errors import InputError
from mertens.verify import definitions, named
from mertens.verify.counts import Counts
from mertens.verify.named import Named
from mertens.verify.windows import Windows
from verify.samples import PRODUCT, SUM, named_file


def quantity(*arguments, **options):
    return Named(named_file(*arguments, **options), Counts())


@pytest.fixture
def bits_asked_for(monkeypatch):
    """The value over all units is then 1, and this list gets the bits of each request."""
    asked = []
    monkeypatch.setattr(
        definitions, "over_all_units", lambda series, q, bits: asked.append(bits) or (1, 1, 1)
    )
    return asked


def test_the_working_precision_is_at_least_the_written_one():
    """It has 32 bits beyond the last decimal of the largest value that has been read."""
    decimals = "." + "1" * 100
    for large in (10**30, -(10**30)):
        F = quantity(3, [f"{large}{decimals}", f"1{decimals}"], definition=None)
        F.read(F.file)
        F.read(named_file(1, [f"1{decimals}"], definition=None))
        assert F.bits() >= ceil(100 * log2(10)) + large.bit_length() + 32


def test_a_product_near_0_gets_a_bit_more_for_each_leading_zero(bits_asked_for):
    F = quantity(1, ["0.5"], PRODUCT)
    for zeros in range(-200, 200, 7):
        total = Fraction(2**40 + 1, 2**41) / Fraction(2) ** zeros
        F.over_all_units(Windows.of([(total.numerator, total.numerator, total.denominator)]))
        assert bits_asked_for.pop() >= F.bits() + max(zeros, 0), zeros


def test_the_exponent_of_a_ball_counts_its_bits_before_the_point():
    assert [named._exponent(arb(x)) for x in (5, -8, 0.75, 0.1875)] == [3, 4, 0, -2]


@pytest.mark.usefixtures("bits_asked_for")
def test_only_a_product_that_may_be_0_is_said_to_be_bounded_from_above():
    for definition, lower in product((SUM, PRODUCT), (0, 1)):
        F = quantity(1, ["0.5"], definition)
        assert F.over_all_units(Windows.of([(lower, 2, 8)])).printed[0, 0] == 1
        is_remarked = any("only bounded from above" in remark for remark in F.counts.remarks)
        assert is_remarked == (definition is PRODUCT and lower == 0)


def test_a_sum_over_a_that_cannot_be_computed_is_remarked_on(monkeypatch):
    def refuse(*_):
        raise InputError("it diverges")

    monkeypatch.setattr(definitions, "over_all_units", refuse)
    F = quantity(2, ["0.5"])
    assert F.over_all_units(F.read(F.file)) is None
    assert F.counts.remarks == {"not checked: the sum over a, since it diverges": [2]}


def test_a_file_without_a_definition_is_compared_with_nothing():
    F = quantity(1, ["0.5"], definition=None)
    assert not F.is_product
    assert not F.is_held_by(named_file(2, ["0.5"], definition=None))
    assert F.first_disagreement(named_file(1, ["0.77"], definition=None)) is None
    assert F.counts == Counts(remarks={"not compared with 2 decimals: no common definition": [1]})
    with pytest.raises(AssertionError):
        F.term(2)


def test_the_rows_are_read_under_a_damaged_provenance():
    file = named_file(1, ["0.5"])
    file.result.provenance_path.write_text("{")
    assert Named(file, Counts()).read(file).printed[0, 0] == 0.5


def test_a_short_decimal_has_its_distance_on_both_sides():
    file = named_file(5, ["2.50", "-2.50", "0.00", "-0.37"], nearness={1: 5, 2: 4, 3: 3})
    ends = [("2.49999", "2.50001"), ("-2.5001", "-2.4999"), ("-0.001", "0.001"), ("-0.38", "-0.37")]
    for (_, (lower, upper, scale)), true in zip(named._intervals(file), ends, strict=True):
        assert (Fraction(lower, scale), Fraction(upper, scale)) == tuple(map(Fraction, true))


def test_the_size_of_a_residual_is_its_distance_from_0():
    F = quantity(1, ["0.5"])
    with precision(64):
        for interval in ((25, 90, 1000), (-90, -25, 1000)):
            assert F.size(Windows.of([interval])[0, 0]) == Decimal("0.025")


def test_tiers_agree_by_their_texts_unless_one_has_a_short_decimal():
    for coarse, coarse_nearness, fine, fine_nearness, agrees in [
        ("2.49", None, "2.4999", None, True),
        ("2.49", None, "2.5000", None, False),
        ("2.49", None, "2.5000", {1: 9}, True),
        ("2.48", None, "2.5000", {1: 9}, False),
        ("2.50", {1: 9}, "2.4999", None, True),
        ("2.50", {1: 9}, "2.5001", None, False),
    ]:
        F = quantity(1, [coarse], nearness=coarse_nearness)
        found = F.first_disagreement(named_file(1, [fine], nearness=fine_nearness))
        assert (found, F.counts.agreements) == (None if agrees else ("s", 1), 1), (coarse, fine)


def test_intervals_meet_just_if_they_share_a_point():
    ends = list(combinations_with_replacement(range(-1, 7), 2))
    for (a, b), (c, d) in product(ends, repeat=2):
        sixths = set(range(3 * a, 3 * b + 1)) & set(range(2 * c, 2 * d + 1))
        assert named._meet((a, b, 2), (c, d, 3)) == bool(sixths), (a, b, c, d)
