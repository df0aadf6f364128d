"""The ways to the L-values of a real character, against Arb's zeta and gamma functions."""

from dataclasses import replace
from fractions import Fraction

import pytest
from flint import arb, arb_series
from gmpy2 import kronecker

from mertens.balls.precision import precision
from mertens.cost.real_method import Workload
from mertens.cost.theta_blocks import grid_for
from mertens.tails.l_values import hurwitz, theta, theta_blocks, theta_sums, ways

WORK = Workload(d=5, phi=4, bits=32, s=3, gap=1, count=2, odd_count=1)


def true_series(d, s, length=1):
    """The first coefficients of L(s + h, chi), for s > 1."""
    q, w = abs(d), arb_series([s, 1], prec=length)
    total = sum(int(kronecker(d, a)) * w.zeta(arb(a) / q) for a in range(1, q + 1))
    return (total * (-w * arb(q).log()).exp()).coeffs()


def assert_agree(balls, true, widest):
    for ball, value in zip(balls, true, strict=True):
        assert ball.overlaps(value)
        assert ball.rad() < widest


def test_each_way_is_right_wherever_it_offers_itself():
    for way in ways.WAYS:
        covered = [d for d in (1, -3, -4, 5) if way.covers(replace(WORK, d=d))]
        assert covered, way
        for d in covered:
            with precision(32):
                true = [*true_series(d, 2), *true_series(d, 3)]
                assert_agree(way.l_values(d, [2, 3], 32), true, 2.0**-26)


def test_only_the_ways_with_a_taylor_series_cover_derivatives_and_fractions():
    for d in (1, -4, 5):
        work = replace(WORK, d=d, is_plain=False)
        assert (
            {hurwitz} <= {way for way in ways.WAYS if way.covers(work)} <= {hurwitz, theta_blocks}
        )


def test_a_workload_is_plain_only_with_values_at_integers_alone():
    assert ways._workload(5, [(2, [0]), (3, [0])], 32).is_plain
    for other in ((3, [1]), (3, [0, 1]), (Fraction(5, 2), [0])):
        assert not ways._workload(5, [(2, [0]), other], 32).is_plain, other


def test_the_series_at_the_pole_is_that_of_h_zeta_times_e_to_the_gamma():
    with precision(32):
        regular = arb_series([1, 1], prec=3).zeta(deflate=True).coeffs()
        true = [arb.const_euler().exp() * c for c in (1, *regular)]
        for j in range(4):
            [series] = ways.taylor_series(1, [(1, [j])], 32)
            assert_agree(series, true[: j + 1], 2.0**-26)


def test_a_theta_series_of_n_terms_and_its_rest_are_their_formula():
    """For d = 5 and k = 2, b is 1. And G(b, x) = x^-b Gamma(b, x)."""
    with precision(32):
        pi, total = arb.pi(), 0
        for n, sign in ((1, 1), (2, -1), (3, -1)):
            x = pi * n**2 / 5
            total += sign * sum(x**-b * x.gamma_upper(b) for b in (1, -0.5))
        [ball] = theta.l_values(5, [2], 32, N=3)
        assert float(ball.mid()) == pytest.approx(float(total * pi / 5), rel=1e-9)
        assert float(ball.rad()) == pytest.approx(float((-pi * 9 / 5).exp()))


def test_the_late_terms_of_a_theta_series_keep_the_bits_that_they_need():
    with precision(200):
        assert_agree(theta.l_values(5, [2], 200), true_series(5, 2), 2.0**-200)


def test_a_theta_series_must_be_long_enough_for_its_highest_exponent():
    with precision(8):
        with pytest.raises(ValueError, match="needs"):
            theta.l_values(5, [2, 4], 8, N=3)
        for k in range(36, 42):  # At k = 38 to 40, 8 terms have k < pi N^2 / q < k + 3.
            assert theta.l_values(5, [k], 8)[0].overlaps(*true_series(5, k)), k


def test_the_blocks_give_each_s_its_highest_derivative():
    with precision(32):
        low, high = theta_blocks.taylor_series(5, [(2, [0, 2]), (80, [0])], 16)
        assert_agree([*low, *high], [*true_series(5, 2, 3), *true_series(5, 80)], 2.0**-16)


def test_the_errors_of_the_rule_and_of_the_late_nodes_add_up(monkeypatch):
    """For d = 5 and s = 2, the integral is divided by Gamma(1) = 1."""
    monkeypatch.setattr(theta_blocks, "rule_bound", lambda *_: arb(3))
    monkeypatch.setattr(theta_blocks, "late_nodes_bound", lambda *_: arb(2))
    with precision(32):
        [ball] = theta_blocks.l_values(5, [2], 16)
    assert float(ball.rad()) == pytest.approx(5)


def test_the_integral_needs_theta_at_every_node():
    grid = grid_for(5, 2, 16)
    with precision(32), pytest.raises(ValueError, match="longer"):
        theta_blocks.from_thetas(grid, theta_sums.in_one_go(grid)[:-1], [(2, [0])])
