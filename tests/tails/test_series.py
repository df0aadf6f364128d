"""The series method against mpmath, with each error in turn made to rule."""

from dataclasses import replace
from fractions import Fraction as F
from math import comb, factorial
from operator import sub

import mpmath
import numpy as np
import pytest
from flint import arb

from definitions import DPS, conrey_values, contains, mpf, true_tail
from mertens import kernel
from mertens.balls.precision import precision
from mertens.errors import ProofError
from mertens.kernel.classes import arrays, hurwitz, rational
from mertens.kernel.primes.powers import PrimePowerSums, powers_remainder
from mertens.ntheory.units import UnitGroup
from mertens.records.columns import Column
from mertens.tails import formula
from mertens.tails.bounds import tail_size
from mertens.tails.points import Point
from tail_tasks import series_tails


def assert_true(block, q, cutoff, widest):
    for tails in block:
        for label in (1, 2, q - 1):
            with mpmath.workdps(DPS):
                true = mpmath.mpc(true_tail(conrey_values(q, label), tails.s, tails.j, cutoff))
                found = tails.values[UnitGroup(q).conrey_index(label)]
                assert abs(found - (true.real + true.imag) * 2**tails.bits) <= tails.error
        assert tails.error < widest * 2**tails.bits


@pytest.mark.long
@pytest.mark.parametrize("first", [0, 2, 5], ids=["Hurwitz values", "N = 2", "N = 5"])
@pytest.mark.parametrize("s", [F(101, 100), F(3, 2), 3])
def test_from_l_values(s, first, monkeypatch):
    monkeypatch.setattr(rational, "first_terms", lambda *_: first)
    assert_true(series_tails(5, 300, [Point(s, (0, 1, 2), 0, 96)]), 5, 300, 2.0**-65)


def test_direct_sums():
    request = Point(F(7, 2), (0, 1, 2), 0, 96, Y=200)
    block = series_tails(5, 10, [request])
    assert_true(block, 5, 10, 1e-4)
    for tails in block:  # Re + Im can reach sqrt(2) times the size
        assert tails.error >= 2**96 * 1.42 * float(tail_size(200, request.s, tails.j))


def at_the_edge(column):
    return Column([x + 2**60 for x in column.values], column.error + 2**60, column.bits)


def test_the_error_of_the_class_sums_is_handed_on(monkeypatch):
    real = kernel.class_series
    monkeypatch.setattr(
        kernel, "class_series", lambda *given: [list(map(at_the_edge, x)) for x in real(*given)]
    )
    assert_true(series_tails(5, 300, [Point(3, (0, 1), 0, 96)]), 5, 300, 2.0**-28)


def test_the_error_of_the_small_primes_is_handed_on(monkeypatch):
    real = PrimePowerSums._sums
    monkeypatch.setattr(
        PrimePowerSums, "_sums", lambda *given: real(*given) + arb(2.0**-40, 2.0**-40)
    )
    assert_true(series_tails(5, 300, [Point(3, (0, 1), 0, 96)]), 5, 300, 2.0**-34)


def test_the_radius_of_a_class_sum_is_handed_on(monkeypatch):
    real = rational.sums_one_by_one
    monkeypatch.setattr(rational, "first_terms", lambda *_: 0)
    monkeypatch.setattr(
        rational, "sums_one_by_one", lambda *given: real(*given) + arb(2.0**-40, 2.0**-40)
    )
    assert_true(series_tails(5, 300, [Point(3, (0, 1), 0, 96)]), 5, 300, 2.0**-30)


@pytest.mark.parametrize(("s", "first", "terms"), [(F(3, 2), 2, 2), (2, 3, 5), (F(13, 3), 2, 9)])
def test_a_short_taylor_series_holds_the_class_sum(s, first, terms):
    q, r = 101, -50
    with precision(64):
        polynomials = hurwitz.taylor_polynomials(q, s, 3, first, terms)
        balls = [even(r * r) + r * odd(r * r) for even, odd in polynomials]
    with mpmath.workdps(30):
        series = mpmath.taylor(lambda w: mpmath.zeta(w, first + mpf(F(r, q))) / q**w, mpf(s), 2)
    for m, (ball, true) in enumerate(zip(balls, series, strict=True)):
        assert contains(ball, true * (-1) ** m * factorial(m), widest=1)
        bound = 2**m * factorial(m) * float(hurwitz.remainder_bound(q, s, first, terms))
        assert float(ball.rad()) == pytest.approx(bound, rel=1e-6)  # Cauchy's estimate


@pytest.mark.parametrize(("s", "k"), [(2.5, 3), (2.625, 4)])
def test_the_taylor_remainder_is_its_formula(s, k):
    q, first, terms = 7, 3, 4
    formula = (first + 1) * (q * first) ** (0.5 - s) * comb(k + terms - 1, terms)
    formula /= (2 * first) ** terms * (1 - 1 / (2 * first)) ** k
    assert float(hurwitz.remainder_bound(q, F(s), first, terms)) == pytest.approx(formula)
    with pytest.raises(ValueError, match="needs"):
        hurwitz.remainder_bound(q, 1, first, 1)
    with pytest.raises(ValueError, match="needs"):
        hurwitz.ManyClasses(7, np.array([4]), 2)


def test_the_powers_remainder():
    bits, j = 12, 3
    true = sum(mpmath.log(2**n) ** j / 2**n for n in range(bits + 1, 200))
    formula = 4 * (bits * mpmath.log(2)) ** j / 2**bits
    with precision(32):
        assert true < float(powers_remainder(bits, 1, j)) == pytest.approx(formula)
        _, [omitted] = PrimePowerSums(1, np.zeros_like, 1).below(10, 2, [j])
        assert float(omitted / powers_remainder(64, 2, j)) == pytest.approx(4)  # 2, 3, 5 and 7
        with pytest.raises(ValueError, match="needs"):
            powers_remainder(8, 1, j)


def test_the_highest_power_of_log_at_the_least_precision():
    true = mpmath.nsum(lambda n: (n * mpmath.log(2)) ** 16 / n / 4**n, [1, mpmath.inf])
    with precision(1):
        [[found]], [omitted] = PrimePowerSums(1, np.zeros_like, 1).below(2, 2, [16])
        assert (found + arb(0, omitted)).contains(float(true))


def test_class_sums_of_very_unlike_sizes():
    """Mod 101, each power of 2 has its own class. With log^16 they run from 0.001 to 10^11."""
    true = mpmath.fsum((n * mpmath.log(2)) ** 16 / n / 2**n for n in range(1, 300))
    [column] = kernel.prime_power_sums(UnitGroup(101), 2, 0, 1, [16], 64)
    assert abs(column.values[0] - true * 2**64) <= column.error < true * 2**64 / 100


def test_the_branch_is_checked_until_zeta_is_below_e_to_the_pi(monkeypatch):
    assert mpmath.log(mpmath.zeta(mpf(formula.PRINCIPAL_BRANCH_FROM))) < mpmath.pi
    asked = []
    monkeypatch.setattr(formula, "argument_bound", lambda *given: asked.append(given) or arb(7))
    series_tails(5, 30, [Point(F(21, 20), (0,), 0, 64), Point(1, (1,), 0, 64)])
    with pytest.raises(ProofError, match="branch"):
        series_tails(5, 30, [Point(F(26, 25), (0,), 0, 64)])
    least = min(abs(mpmath.dirichlet(1.04, conrey_values(5, label))) for label in (2, 4))
    assert float(asked[0][2]) == pytest.approx(least)


def test_a_wrong_euler_factor_fails_the_cancellation_check(monkeypatch):
    real = kernel.prime_power_sums

    def spoiled(*arguments):
        return [replace(one, values=[x + 2**70 for x in one.values]) for one in real(*arguments)]

    monkeypatch.setattr(kernel, "prime_power_sums", spoiled)
    with pytest.raises(ProofError, match="larger than it can be"):
        series_tails(5, 300, [Point(F(11, 2), (1,), 0, 96)])


def test_the_error_at_the_pole_is_handed_on(monkeypatch):
    """For q = 1 no other character's error can stand in for it."""
    with precision(96):
        [sums] = kernel.class_series(UnitGroup(1), [(1, (1,))], 96)
    [exact] = series_tails(1, 300, [Point(1, (1,), 0, 96)])
    monkeypatch.setattr(kernel, "class_series", lambda *_: [[at_the_edge(x) for x in sums]])
    [tails] = series_tails(1, 300, [Point(1, (1,), 0, 96)])
    assert 2**59 < abs(tails.values[0] - exact.values[0]) <= tails.error < 2**63


@pytest.fixture
def on_arrays(monkeypatch):
    monkeypatch.setattr("mertens.cost.series_method.FEWEST_ARRAY_CLASSES", 0)
    monkeypatch.setattr("mertens.cost.thresholds.RESIDUES_AT_ONCE", 2)
    monkeypatch.setattr(rational, "class_series_by_balls", None)


@pytest.mark.long
def test_on_arrays(on_arrays):
    points = [
        Point(2, (1, 2), 0, 112),
        Point(3, (2,), 0, 112),
        Point(9, (1,), 0, 112, 5000),
    ]
    assert_true(series_tails(7, 300, points), 7, 300, 2.0**-70)


def test_the_pole_on_arrays_is_that_in_balls(request):
    arguments = 7, 300, [Point(1, (1, 2), 0, 112)]
    in_balls = series_tails(*arguments)
    request.getfixturevalue("on_arrays")
    for one, other in zip(series_tails(*arguments), in_balls, strict=True):
        assert max(map(abs, map(sub, one.values, other.values))) <= one.error + other.error < 2**45


@pytest.mark.parametrize("source", ["small primes", "Taylor series"])
def test_errors_are_handed_on_by_the_arrays(source, on_arrays, monkeypatch):
    edge, sums, taylor = arb(2.0**-40, 2.0**-40), PrimePowerSums._sums, arrays.polynomials
    if source == "small primes":
        monkeypatch.setattr(PrimePowerSums, "_sums", lambda *given: sums(*given) + edge)
    else:
        monkeypatch.setattr(arrays, "_taylor_matrix", arrays._taylor_matrix.__wrapped__)
        monkeypatch.setattr(
            arrays, "polynomials", lambda *x: [(e + edge, o) for e, o in taylor(*x)]
        )
    assert_true(series_tails(7, 300, [Point(3, (1,), 0, 112)]), 7, 300, 2.0**-20)
