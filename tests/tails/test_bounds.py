"""What is known of a tail beforehand."""

from fractions import Fraction

import mpmath
import pytest
from flint import arb

from definitions import mpf
from mertens.tails.bounds import argument_bound, tail_size


@pytest.mark.parametrize(
    ("q", "cutoff", "least"), [(3, 2, 2), (101, 256, 0.3), (10**7, 10**6, 0.07)]
)
def test_the_argument_bound_is_the_written_one(q, cutoff, least):
    """No character comes near it, so that only the formula shows a lost term."""
    log_q, log_x = mpmath.log(q), mpmath.log(cutoff)
    delta = min(0.8 * least / (log_q**2 / 2 + log_q / 2 + 1), 1 / (log_x + 3))
    written = -mpmath.log(1 - cutoff**-delta) + mpmath.asin(0.8) + delta * (log_x + 3)
    assert float(argument_bound(q, cutoff, arb(least))) == pytest.approx(written, rel=1e-9)


def test_the_argument_bound_leaves_room_at_the_limits():
    assert 3 < argument_bound(10**7, 10**6, arb(0.07)) < 6.2


def test_bounds_refuse_what_they_do_not_cover():
    for call in (
        lambda: argument_bound(2, 100, arb(1)),
        lambda: argument_bound(5, 1, arb(1)),
        lambda: argument_bound(5, 100, arb(0, 1)),
    ):
        with pytest.raises(ValueError, match="need"):
            call()


@pytest.mark.parametrize(
    ("cutoff", "s", "j"), [(1000, 2, 0), (1000, Fraction(11, 10), 0), (1000, 2, 1), (10**4, 2, 3)]
)
def test_the_size_of_a_tail_holds_for_all_integers_and_is_not_loose(cutoff, s, j):
    with mpmath.workdps(20):
        true = abs(mpmath.zeta(mpf(s), cutoff + 1, j))
        assert true <= mpf(tail_size(cutoff, s, j)) <= 1.1 * true


@pytest.mark.parametrize("arguments", [(10, 1, 0), (10, 2, 3), (1, 2, 0)])
def test_the_size_of_a_tail_refuses_what_it_does_not_cover(arguments):
    with pytest.raises(ValueError, match="needs"):
        tail_size(*arguments)


def test_the_argument_bound_holds_for_the_least_point_of_a_ball():
    assert argument_bound(101, 256, arb(0.375, 0.125)) > argument_bound(101, 256, arb(0.251))
