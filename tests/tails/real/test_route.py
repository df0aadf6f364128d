"""The route for real characters against mpmath, with each error in turn made to rule."""

from dataclasses import replace
from fractions import Fraction as F
from math import exp, gcd, pi

import gmpy2
import mpmath
import pytest

from definitions import DPS, contains, mpf, true_tail
from mertens.balls.precision import precision
from mertens.balls.scaled import from_ulps
from mertens.cost.real_method import Kernel
from mertens.errors import ProofError
from mertens.records.tails import Request
from mertens.tails.real import direct, theta
from mertens.tails.real import evaluate as route
from mertens.tails.real import l_values as values


def character(q, d):
    return tuple(int(gmpy2.kronecker(d, a + q)) * (gcd(a, q) == 1) for a in range(q))


def true_l(d, s):
    with mpmath.workdps(DPS):
        if s > 1:
            return mpmath.dirichlet(mpf(s), character(abs(d), d))
        terms = enumerate(character(abs(d), d))
        return -sum(c * mpmath.digamma(mpmath.mpf(a) / abs(d)) for a, c in terms if c) / abs(d)


def assert_true(q, cutoff, requests, widest):
    block = route.evaluate(q, cutoff, requests)
    assert len(block) == sum(len(request.orders) for request in requests)
    for tails in block:
        with precision(tails.bits):
            ball = from_ulps(tails.values[0], tails.error, tails.bits)
        true = true_tail(character(q, tails.character), tails.s, tails.j, cutoff)
        assert contains(ball, true, widest)


@pytest.mark.parametrize(("q", "d"), [(1, 1), (11, 1), (4, -4), (44, -4), (15, 5), (8, -8)])
def test_from_l_values_also_with_a_prime_of_q_above_the_cutoff(q, d):
    wanted = ((F(3, 2), (0, 2)), (2, (0,)), (3, (1,)), (5, (0,)))
    assert_true(q, 7, [Request(s, orders, d, 128) for s, orders in wanted], 2.0**-110)


@pytest.mark.parametrize(("q", "d"), [(1, 1), (11, 1), (44, -4)])
@pytest.mark.parametrize(
    ("bits", "reach", "widest"), [(128, 130, 1e-4), (12, 5000, 0.2)], ids=["Y rules", "floors rule"]
)
def test_direct_sums(q, d, bits, reach, widest):
    wanted = ((3, (0,)), (F(9, 2), (0, 1)), (6, (0,)), (7, (0,)))
    assert_true(q, 3, [Request(s, orders, d, bits, reach) for s, orders in wanted], widest)


def test_a_later_sum_may_reach_further_than_an_earlier_one():
    with precision(128):
        _, late = direct.by_division(
            1, 3, [Request(3, (0,), 1, 128, 10), Request(4, (0,), 1, 128, 900)]
        )
    assert contains(late, true_tail((1,), 4, 0, 3), 1e-9)


@pytest.mark.parametrize(
    ("kernel", "d"),
    [
        (Kernel.ARB, 1),
        *((Kernel.ALTERNATING, d) for d in (1, -4)),
        *(
            (kernel, d)
            for kernel in (Kernel.TABLE, Kernel.THETA, Kernel.SERIES)
            for d in (-3, 8, -23, 21)
        ),
    ],
)
def test_every_kernel(kernel, d, monkeypatch):
    monkeypatch.setattr(values, "kernel_for", lambda *_: kernel)
    ks = [1, 2, 3, 8, 41][d == 1 :]
    with precision(100):
        found = values.l_values(d, [(k, 1) for k in ks], 100)
    for k, [ball] in zip(ks, found, strict=True):
        assert contains(ball, true_l(d, k), 2.0**-94)


def test_the_errors_of_the_class_sums_add_up(monkeypatch):
    real = values.class_series

    def at_the_edge(group, *arguments):
        sums, error = real(group, *arguments)
        signs = [2**40 * character(5, 5)[a] for a in group.units]
        return [rows + signs for rows in sums], error + 2**40

    monkeypatch.setattr(values, "class_series", at_the_edge)
    with precision(100):
        [[ball]] = values.l_values(5, [(F(3, 2), 1)], 100)
    assert contains(ball, true_l(5, F(3, 2)), 2.0**-57)


def test_the_error_of_the_table_kernel_is_handed_on(monkeypatch):
    real = values.class_sums
    monkeypatch.setattr(values, "kernel_for", lambda *_: Kernel.TABLE)
    monkeypatch.setattr(values, "class_sums", lambda *given: replace(real(*given), error=2**60))
    with precision(96):
        [[ball]] = values.l_values(5, [(2, 1)], 96)
    assert ball.rad() >= 4 * 2.0 ** (60 - 128)


@pytest.mark.parametrize(("d", "terms"), [(-3, 3), (-23, 7), (21, 6)])
def test_a_short_theta_series_holds_the_l_value(d, terms):
    with precision(100):
        found = theta.l_values(d, [1, 2, 3], terms)
        bound = theta.remainder_bound(abs(d), 3, terms)
        with pytest.raises(ValueError, match="needs"):
            theta.remainder_bound(abs(d), 3, terms - 1)
    assert float(bound) == pytest.approx(abs(d) / pi * exp(-pi * terms**2 / abs(d)))
    for k, ball in enumerate(found, 1):
        assert contains(ball, true_l(d, k), 0.02)


def test_a_wrong_l_value_fails_the_cancellation_check(monkeypatch):
    real = route.l_values
    monkeypatch.setattr(route, "l_values", lambda *given: [[x + 1e-9] for [x] in real(*given)])
    with pytest.raises(ProofError, match="larger than it can be"):
        route.evaluate(4, 100, [Request(7, (0,), -4, 96)])
