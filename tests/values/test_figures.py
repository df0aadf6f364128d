"""The digits that an interval proves, against the digits of its two ends."""

from fractions import Fraction
from itertools import combinations

from mertens.values.figures import Figures, describe, shared
from value_samples import span


def last_common_figures(ends):
    """Cut both ends ever shorter, until they agree. A lone 0 before the point tells nothing."""
    for place in range(5, -5, -1):
        lower, upper = (
            Figures(end < 0, str(int(abs(end) * Fraction(10) ** place)), place) for end in ends
        )
        if lower == upper and (place > 0 or lower.units != "0"):
            return lower
    return None


def test_two_ends_share_the_figures_up_to_their_first_difference():
    sizes = ["0.002", "0.02", "0.07", "0.096", "0.104", "0.2", "0.7", "0.96", "1.04", "12.3", "17"]
    points = sorted([0, *(sign * Fraction(size) for size in sizes for sign in (1, -1))])
    for ends in combinations(map(Fraction, points), 2):
        assert shared(ends) == last_common_figures(ends), ends


def test_a_short_decimal_needs_an_interval_narrower_than_ten_decimals():
    for width, digits in (("0.99e-10", "1.0000000000"), ("1e-10", "")):
        radius = Fraction(width) / 2
        assert describe((1 - radius, 1 + radius), 20) == (digits, False)


def test_a_point_without_digits_lies_between_its_roundings():
    assert str(span("1/3", "1/3")) == "between 0.3333333333 and 0.3333333334"
