"""The border with Arb."""

from fractions import Fraction

import pytest
from flint import arb

from mertens.balls.precision import FLOOR_ERROR, floors, from_interval, precision, to_interval
from mertens.errors import ProofError


def test_only_narrow_balls_become_integers():
    with precision(64):
        assert floors([arb(7.5), arb(-7.5), arb(3, 0.25)]) == [7, -8, 3]
        for ball in (arb(3, 1.25), arb("nan"), arb("inf")):
            with pytest.raises(ProofError):
                floors([ball])


def test_one_ball_of_radius_one_spoils_a_list():
    with precision(64):
        wide = arb(0, 100).sin()
        assert wide.rad() == 1
        with pytest.raises(ProofError, match="guard bits"):
            floors([arb(7.5), wide])


def test_a_floor_is_near_every_point_of_its_ball():
    with precision(64):
        [floor] = floors([arb(3.875, 0.875)])
    assert abs(4.75 - floor) <= FLOOR_ERROR


def test_intervals_and_balls_hold_each_other():
    with precision(64):
        lower, upper, denominator = to_interval(arb(1.5, 0.25))
        assert 1.24 < Fraction(lower, denominator) <= 1.25
        assert 1.75 <= Fraction(upper, denominator) < 1.76
        ball = from_interval((5, 7, 4))
        assert ball.contains(1.25)
        assert ball.contains(1.75)
        assert ball.rad() < 0.26
