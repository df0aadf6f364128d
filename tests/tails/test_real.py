"""The real method against mpmath, with each error in turn made to rule."""

from dataclasses import replace
from fractions import Fraction as F
from math import exp, gcd, log, pi

import gmpy2
import mpmath
import pytest

from definitions import DPS, contains, mpf, true_tail
from mertens import kernel
from mertens.balls.precision import precision
from mertens.balls.scaled import from_ulps
from mertens.cost import real_method
from mertens.cost.real_method import Workload
from mertens.errors import ProofError
from mertens.kernel.classes import integers
from mertens.ntheory.primes import primes_up_to
from mertens.records.columns import Column
from mertens.tails import real
from mertens.tails.l_values import class_sums, theta, ways
from mertens.tails.points import Point
from tail_tasks import real_tails


def character(q, d):
    return tuple(int(gmpy2.kronecker(d, a + q)) * (gcd(a, q) == 1) for a in range(q))


def true_l(d, s):
    with mpmath.workdps(DPS):
        if s > 1:
            return mpmath.dirichlet(mpf(s), character(abs(d), d))
        terms = enumerate(character(abs(d), d))
        return -sum(c * mpmath.digamma(mpmath.mpf(a) / abs(d)) for a, c in terms if c) / abs(d)


def assert_true(q, cutoff, points, widest):
    block = real_tails(q, cutoff, points)
    assert len(block) == sum(len(point.js) for point in points)
    for tails in block:
        with precision(tails.bits):
            ball = from_ulps(tails.values[0], tails.error, tails.bits)
        true = true_tail(character(q, tails.character), tails.s, tails.j, cutoff)
        assert contains(ball, true, widest)


@pytest.mark.long
@pytest.mark.parametrize(("q", "d"), [(1, 1), (11, 1), (4, -4), (44, -4), (15, 5), (8, -8)])
def test_from_l_values_also_with_a_prime_of_q_above_the_cutoff(q, d):
    wanted = ((F(3, 2), (0, 2)), (2, (0,)), (3, (1,)), (5, (0,)))
    assert_true(q, 7, [Point(s, js, d, 128) for s, js in wanted], 2.0**-110)


@pytest.mark.parametrize(("q", "d"), [(1, 1), (11, 1), (44, -4)])
@pytest.mark.parametrize(
    ("bits", "reach", "widest"), [(128, 130, 1e-4), (12, 5000, 0.2)], ids=["Y rules", "floors rule"]
)
def test_direct_sums(q, d, bits, reach, widest):
    wanted = ((3, (0,)), (F(9, 2), (0, 1)), (6, (0,)), (7, (0,)))
    assert_true(q, 3, [Point(s, js, d, bits, reach) for s, js in wanted], widest)


def test_the_square_of_a_prime_of_sign_minus_one_has_the_sign_one():
    """The term 1 / (2 * 3^6) of 3^2 is far above what the reach leaves out."""
    assert_true(4, 2, [Point(3, (0,), -4, 64, 500)], 1e-4)


def test_a_later_sum_may_reach_further_than_an_earlier_one():
    _, late = real_tails(1, 3, [Point(3, (0,), 1, 128, 10), Point(4, (0,), 1, 128, 900)])
    with precision(128):
        ball = from_ulps(late.values[0], late.error, late.bits)
    assert contains(ball, true_tail((1,), 4, 0, 3), 1e-9)


def test_direct_sums_at_fewer_bits_than_their_block():
    assert_true(4, 3, [Point(2, (0,), -4, 128), Point(6, (0,), -4, 12, 5000)], 0.2)


@pytest.mark.long
@pytest.mark.parametrize("way", ways.WAYS, ids=lambda way: way.__name__)
def test_every_way(way, monkeypatch):
    monkeypatch.setattr(ways, "cheapest_way", lambda _: way)
    work = Workload(d=0, phi=22, bits=100, s=41, gap=8, count=5, odd_count=3)
    covered = [d for d in (1, -4, -3, 8, -23, 21) if way.covers(replace(work, d=d))]
    assert covered
    for d in covered:
        ks = [1, 2, 3, 8, 41][d == 1 :]
        with precision(100):
            all_series = ways.taylor_series(d, [(k, [0]) for k in ks], 100)
        for k, [ball] in zip(ks, all_series, strict=True):
            assert contains(ball, true_l(d, k), 2.0**-94)


def test_the_errors_of_the_class_sums_add_up(monkeypatch):
    exact = kernel.class_series_by_balls

    def at_the_edge(group, *arguments):
        shifts = Column([2**40 * character(5, 5)[a] for a in group.units], 2**40, 100)
        return [[sums + shifts] for [sums] in exact(group, *arguments)]

    monkeypatch.setattr(kernel, "class_series_by_balls", at_the_edge)
    with precision(100):
        [[ball]] = ways.taylor_series(5, [(F(3, 2), [0])], 100)
    assert contains(ball, true_l(5, F(3, 2)), 2.0**-57)


def test_the_error_of_the_integer_class_sums_is_handed_on(monkeypatch):
    exact = integers.class_sums
    monkeypatch.setattr(integers, "class_sums", lambda *given: replace(exact(*given), error=2**60))
    with precision(96):
        [ball] = class_sums.l_values(5, [2], 96)
    assert ball.rad() >= 4 * 2.0 ** (60 - 128)


@pytest.mark.parametrize(("d", "terms"), [(-3, 3), (-23, 7), (21, 6)])
def test_a_short_theta_series_holds_the_l_value(d, terms):
    with precision(100):
        found = theta.l_values(d, [1, 2, 3], 100, terms)
        bound = theta.remainder_bound(abs(d), 3, terms)
        with pytest.raises(ValueError, match="needs"):
            theta.remainder_bound(abs(d), 3, terms - 1)
    assert float(bound) == pytest.approx(abs(d) / pi * exp(-pi * terms**2 / abs(d)))
    for k, ball in enumerate(found, 1):
        assert contains(ball, true_l(d, k), 0.02)


@pytest.mark.parametrize("ks", [[2], [1, 150]])
def test_the_theta_series_is_long_enough_for_its_last_exponent(ks):
    with precision(30):
        found = theta.l_values(-23, ks, 30)
    for k, ball in zip(ks, found, strict=True):
        assert contains(ball, true_l(-23, k), 2.0**-25)


def test_a_wrong_l_value_fails_the_cancellation_check(monkeypatch):
    exact = real.taylor_series
    monkeypatch.setattr(real, "taylor_series", lambda *given: [[x + 1e-9] for [x] in exact(*given)])
    with pytest.raises(ProofError, match="larger than it can be"):
        real_tails(4, 100, [Point(7, (0,), -4, 96)])


@pytest.mark.parametrize("q", [1, 11])
def test_standard_tails_at_mixed_precisions_are_true_when_new_and_when_remembered(q):
    X = real_method.STANDARD_CUTOFF
    points = [Point(2, (0, 1), 1, 64), Point(3, (0,), 1, 128), Point(12, (0,), 1, 96, 2 * X)]
    real._standard_tails.cache_clear()
    for _ in range(2):
        assert_true(q, X, points, 2.0**-50)
    assert real._standard_tails.cache_info().hits == len(points)


def test_only_a_plain_sum_at_an_integer_is_taken_in_integers():
    wanted = ((F(7, 2), (0,)), (4, (1,)), (5, (0, 1)), (6, (0,)))
    block = real_tails(1, 3, [Point(s, js, 1, 64, 50) for s, js in wanted])
    for tails in block:
        terms = (log(p) ** tails.j * p ** -float(tails.s) for p in primes_up_to(50)[2:].tolist())
        assert tails.values[0] / 2**64 == pytest.approx(sum(terms), rel=0.01), tails.id


def test_each_direct_sum_has_the_error_of_its_own_end():
    points = [Point(3, (0,), 1, 64, 900), Point(4, (0,), 1, 64, 10)]
    for point, tails in zip(points, real_tails(1, 3, points), strict=True):
        size = point.Y ** (1 - point.s) / (point.s - 1)
        assert tails.error / 2**64 == pytest.approx(size, rel=1e-6)


def test_a_point_loses_no_bits_to_a_coarser_one():
    for Y in (0, 30):
        fine, _ = real_tails(4, 3, [Point(50, (0,), -4, 160, Y), Point(51, (0,), -4, 32, Y)])
        assert fine.error < 2**16, Y
