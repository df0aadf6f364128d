"""How the ends of an interval are rounded, and where its sizes end."""

from fractions import Fraction
from math import ceil, floor

import pytest

from mertens.values.intervals import rounded

LIMIT = Fraction(2 ** (10**100_000).bit_length())
"""The first power of 2 above 10^100000."""
ZERO = Fraction(0)


def test_ends_are_rounded_64_bits_below_the_width_by_the_written_formula():
    for n in range(1, 9):
        lower = 5 + Fraction(n, 7) + Fraction(1, 3**90)
        ends = floor(lower * 2**64), ceil((lower + 1) * 2**64)
        assert rounded(lower, lower + 1) == tuple(Fraction(end, 2**64) for end in ends)


def test_a_short_end_is_kept_however_wide_the_interval():
    ends = Fraction(10**30 + 1, 3), Fraction(10**40 + 1)
    assert rounded(*ends) == ends


def test_a_point_stays_exact_up_to_65536_bits():
    longest, longer = (1 + Fraction(1, 2 ** (bits - 1) + 1) for bits in (65_536, 65_537))
    assert rounded(longest, longest) == (longest, longest)
    lower, upper = rounded(longer, longer)
    assert lower < longer < upper


def test_either_end_can_be_too_large():
    assert rounded(-LIMIT, LIMIT) == (-LIMIT, LIMIT)
    for ends in ((ZERO, 2 * LIMIT), (-2 * LIMIT, ZERO)):
        with pytest.raises(OverflowError):
            rounded(*ends)


def test_what_is_too_small_reaches_to_zero():
    least = 1 / LIMIT
    assert rounded(least, least) == (least, least)
    assert rounded(least / 2, least / 2) == rounded(least / 4, least / 2) == (0, least)
