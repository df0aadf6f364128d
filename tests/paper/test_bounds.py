"""E1, E2 and the remainder: each where it rules the error, and each against its written formula."""

from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import factorial, prod

import mpmath
import pytest
from gmpy2 import context, mpq

import mertens
from mertens.paper import bounds
from mertens.paper.bounds import Choice, error_bounds, guaranteed_decimals
from mertens.paper.characters import Characters
from mertens.paper.constants import constants, least_l_value
from mertens.paper.tails import l_tails
from references import gp_values, holds

BITS = 120


def all_tails(c, bits=BITS):
    return l_tails(c, range(1, c.K + 1), bits)


def assert_they_hold(q, columns):
    for name, column in zip("MBC", columns, strict=True):
        assert all(map(holds, column.intervals(), gp_values(q, name))), name


def pushed(tails, shift):
    """Each tail moved by shift(k) units, the way that adds up in the class 1."""
    moved = []
    for one in tails:
        values = list(one.values)
        for real_part in range(2 * (one.s == 1), len(values) - 1, 2):
            values[real_part] += shift(one.s)
        moved.append(replace(one, values=values))
    return moved


def true_tails(q, cutoff, k):
    """From the definition, with mpmath's Hurwitz zeta and digamma functions."""
    with context(precision=200):
        characters = Characters(q)
        tables = [characters.values(chi) for chi in characters.all]
    units = characters.units
    primes = [p for p in range(2, cutoff + 1) if q % p and all(p % d for d in range(2, p))]
    shifts = [mpmath.mpf(a or q) / q for a in units]
    sums = [(mpmath.zeta(k, x) if k > 1 else -mpmath.digamma(x)) / q**k for x in shifts]
    for table in tables[k == 1 :]:
        chi = {a: mpmath.mpc(str(z.real), str(z.imag)) for a, z in zip(units, table, strict=True)}
        euler = mpmath.fprod(1 - chi[p % q] / p**k for p in primes)
        yield mpmath.log(mpmath.fdot(chi.values(), sums) * euler)


@pytest.mark.parametrize(
    ("c", "bits"),
    [
        (Choice(1, 2, 4, 3, 2), BITS),
        (Choice(5, 2, 4, 10, 4), BITS),
        (Choice(12, 1, 4, 24, 6), BITS),
        (Choice(7, 30, 4, 280, 12), 24),
    ],
    ids=["remainder, q = 1", "remainder, q = 5", "remainder, q = 12", "rounding"],
)
def test_each_tail_is_within_its_error(c, bits):
    for one in all_tails(c, bits):
        k, parts = one.s, one.values[2 * (one.s == 1) : -1]
        allowed = bounds.remainder(c, k) / least_l_value([one], bits) * 2**bits + one.error
        with mpmath.workprec(200):
            true = list(true_tails(c.q, c.A * c.q, k))
            for real, imag, tail in zip(parts[::2], parts[1::2], true, strict=True):
                assert abs(mpmath.mpc(real, imag) - tail * 2**bits) <= float(allowed)
                assert k == 1 or abs(tail) <= float(bounds.size_bound(c, k))


@pytest.mark.parametrize("q", [1, 5, 12])
def test_e1_for_prime_powers_where_it_rules(q):
    """At q = 1, all of M's error is that of the classical B."""
    c = Choice(q, 4, 2, 50 * q, 20)
    assert_they_hold(q, constants(c, all_tails(c), BITS))


def test_e1_where_it_rules():
    """Every p^6 is 1 mod 252, so all of the first omitted term falls on one class."""
    c = Choice(252, 1, 5, 252 * 20, 12)
    true = mertens.class_constants(252, 1, 30).M  # by the fast method
    m = constants(c, all_tails(c), BITS)[0].intervals()[0]
    assert all(holds(m, end) for end in true.interval)


@pytest.mark.parametrize("q", [1, 5, 23])
@pytest.mark.parametrize("sign", [1, -1])
def test_e2_with_every_tail_at_the_edge_of_its_error(q, sign):
    good = Choice(q, 200 // q, 8, 50 * q, 20)
    poor = replace(good, N=4 * q, T=4)
    tails = [replace(one, values=[*one.values[:-1], 2**BITS // 16]) for one in all_tails(good)]
    tails = pushed(tails, lambda k: sign * int(bounds.remainder(poor, k) * 16 * 2**BITS))
    assert_they_hold(q, constants(poor, tails, BITS))


def test_rounding_with_every_tail_at_the_edge_of_its_error():
    c, moebius, error = Choice(23, 40, 7, 2300, 12), [None, 1, -1, -1, 0, -1, 1, -1], 1000
    tails = [replace(one, error=error) for one in all_tails(c, 40)]
    # They were within 1 unit. Row 1 mod 23 of M moves by the sum of |mu(k)| / k times as much.
    tails = pushed(tails, lambda k: (error - 1) * moebius[k])
    assert_they_hold(23, constants(c, tails, 40))


@pytest.mark.parametrize(
    ("c", "phi", "bernoulli"),
    [
        (Choice(7, 3, 5, 28, 4), 6, Fraction(1, 30)),
        (Choice(12, 50, 3, 120, 6), 4, Fraction(1, 42)),
    ],
)
def test_the_written_formulas(c, phi, bernoulli):
    x, u, ks = Fraction(c.A * c.q), Fraction(3, 11), range(1, c.K + 1)
    epsilon = {
        k: c.q**c.T
        * bernoulli
        * prod(range(k, k + c.T - 1))
        / factorial(c.T)
        / c.N ** (k + c.T - 1)
        for k in ks
    }
    e1 = 2 * x ** (1 - c.K) * (phi - 1) / (c.K**2 * (x - 1))
    e2 = (phi - 1) / u * sum(epsilon[k] / k for k in ks)
    e1_powers, e2_powers = x ** (1 - c.K) / (c.K * (x - 1)), sum(epsilon.values()) / u
    assert {k: bounds.remainder(c, k) for k in ks} == epsilon
    assert bounds.size_bound(c, 4) == x**-3 / 3
    assert (bounds.e1(c), bounds.e1_prime_powers(c)) == (e1, e1_powers)
    assert (bounds.e2(c, mpq(u)), bounds.e2_prime_powers(c, mpq(u))) == (e2, e2_powers)
    one_character = e1_powers + e2_powers
    assert error_bounds(c, mpq(u)) == ((e1 + e2 + one_character) / phi, one_character)


def test_the_guaranteed_decimals_hold_for_c():
    for c in (Choice(5, a, 3, 500, 20) for a in range(2, 30)):
        decimals = guaranteed_decimals(c, mpq(1, 2))
        c_error = 4 * error_bounds(c, mpq(1, 2))[1]
        assert mpq(1, 10 ** (decimals + 1)) < c_error <= mpq(1, 10**decimals)


@pytest.mark.parametrize(
    "change",
    [{"q": 1, "A": 1}, {"K": 1}, {"N": 0}, {"N": 51}, {"T": 0}, {"T": 3}],
    ids=str,
)
def test_parameters_outside_the_hypotheses_are_refused(change):
    c = Choice(q=5, A=1, K=2, N=50, T=2)
    with pytest.raises(ValueError, match="the bounds need"):
        replace(c, **change)


@pytest.mark.parametrize("u", [0, -1])
@pytest.mark.parametrize("bound", [bounds.e2, bounds.e2_prime_powers, error_bounds])
def test_u_must_be_positive(bound, u):
    with pytest.raises(ValueError, match="positive U"):
        bound(Choice(5, 1, 2, 50, 2), mpq(u))


def test_the_guaranteed_decimals_hold_for_m_since_its_bound_is_no_larger():
    for q, a, k, n in product((1, 2, 7, 30), (5, 1000), (2, 5), (3, 1000)):
        c, u = Choice(q, a, k, n * q, 4), mpq(1, 2)
        m_error, log_c_error = error_bounds(c, u)
        assert m_error <= log_c_error, c
        assert mpq(1, 10) < 4 * log_c_error * 10 ** guaranteed_decimals(c, u) <= 1, c


def test_the_chosen_parameters_bring_both_errors_below_the_target():
    for q, bits in product((1, 7, 1009), (*range(1, 60, 3), 333)):
        c, target = bounds.choose(q, bits), mpq(1, 2**bits)
        assert bounds.e1_prime_powers(c) <= target, (q, bits)
        assert 2 * bounds.remainder(c, 1) / bounds.ASSUMED_U <= target, (q, bits)
