"""The values that the checks compute for themselves, against mpmath and Arb."""

from fractions import Fraction
from math import ceil, log2, sqrt

import mpmath
import numpy as np
import pytest
from flint import arb, fmpz, fmpz_poly

from mertens.balls.precision import FLOOR_ERROR, precision
from mertens.verify.classical import b_of_all_primes, odd_zeta_values, terms_beyond
from mertens.verify.logarithms import _by_series, scaled_logs


def true_b():
    with mpmath.workdps(90):
        return arb(str(mpmath.mertens - mpmath.euler), 1e-85)


@pytest.mark.parametrize("bits", [1, 36, 250])
def test_b_over_all_primes(bits):
    with precision(400):
        B = b_of_all_primes(bits)
        assert B.contains(true_b())
        assert B.rad() < 2.0**-bits


@pytest.mark.parametrize("bits", [20, 64, 500])
def test_zeta_at_odd_integers(bits):
    with precision(2 * bits + 64):
        values = odd_zeta_values(41, bits)
        assert list(values) == list(range(3, 42, 2))
        for k, value in values.items():
            assert value.contains(arb(k).zeta())
            assert value.rad() < 2.0 ** (12 - bits)


def assert_is_ball(ball, middle, least_radius):
    middle, least_radius = (arb(x.numerator) / x.denominator for x in (middle, least_radius))
    assert abs(ball.mid() - middle) < least_radius / 10**6
    assert ball.rad() > least_radius * (1 - 1e-6)


def test_zeta_at_odd_integers_has_the_written_formula():
    """The error is 1 for the acceleration, and 1 for each of the n terms."""
    for bits in (2, 5, 12, 30):
        n = ceil(bits / log2(3 + sqrt(8)))
        t = [abs(int(c)) for c in fmpz_poly.chebyshev_t(n)(fmpz_poly([1, -2])).coeffs()]
        with precision(100):
            values = odd_zeta_values(6, bits)
            assert list(values) == [3, 5]
            for k, value in values.items():
                total = sum((-1) ** (j - 1) * (sum(t[j:]) // j**k) for j in range(1, n + 1))
                unit = 1 / (sum(t) * (1 - Fraction(2) ** (1 - k)))
                assert_is_ball(value, total * unit, (n + 1) * unit)


def test_the_terms_beyond_have_the_written_formula():
    """Each power and each division loses 1, and the powers of a prime that are left out lose 2."""
    primes, X = (2, 3, 5, 7), 10
    for K, bits in ((1, 6), (2, 10), (4, 12)):
        total, roundings = 0, 2 * len(primes) + bits + 2
        for m in range(K + 1, bits + 1):
            powers = [2**bits // p**m for p in primes if p**m <= 2**bits]
            c = sum(int(fmpz(k).moebius_mu()) for k in range(K + 1, m + 1) if m % k == 0)
            total, roundings = total + c * sum(powers) // m, roundings + len(powers)
        radius = Fraction(roundings, 2**bits) + Fraction(2, X**K)
        with precision(100):
            assert_is_ball(terms_beyond(K, X, bits), Fraction(total, 2**bits), radius)


@pytest.mark.parametrize(("X", "bits"), [(4, 200), (10**4, 12), (10**4, 40)])
def test_the_terms_beyond_hold_their_errors(X, bits):
    """With K = 1 they are all of B. The first case lacks primes, and the others lack bits."""
    with precision(300):
        assert terms_beyond(1, X, bits).contains(true_b())
        rest = true_b() + arb(2).zeta().log() / 2 + arb(3).zeta().log() / 3
        assert terms_beyond(4, X, bits).contains(rest)
    with pytest.raises(ValueError, match="the bound needs"):
        terms_beyond(0, X, bits)


@pytest.mark.parametrize("digits", [1, 2, 5, 20, 41, 67, 68, 120])
@pytest.mark.parametrize(
    "span", [(1 / 64, 2), (0.5, 1.5), (1, 1.001), (60, 64), (1, 1e19), (1e-9, 1)]
)
def test_logarithms(digits, span):
    one, scale = 10**digits, 10**digits << 32
    points = np.random.default_rng(digits).uniform(*span, 40)
    numerators = [int(x * one) + 1 + place for place, x in enumerate(points)]
    numerators += [int(end * one) + 1 for end in span]  # Either end alone may be out of range.
    logs = scaled_logs(np.array(numerators, dtype=object), one, scale)
    with mpmath.workdps(digits + 40):
        for x, log in zip(numerators, logs, strict=True):
            assert abs(mpmath.log(mpmath.mpf(x) / one) * scale - log) < FLOOR_ERROR


def log_errors(logs, numerators, denominator, scale):
    with precision(scale.bit_length()):
        pairs = zip(logs(np.array(numerators, object), denominator, scale), numerators, strict=True)
        return [abs((arb(x) / denominator).log() * scale - log) for log, x in pairs]


def test_the_series_errs_by_under_8_half_way_between_the_steps_of_the_table():
    """There z is largest. At the first step it comes close to its bound of 1/3."""
    one = 4096 * 1000
    for j in (1, 64, 4096):
        for bits in (*range(30, 70, 3), 200):
            numerators = [1000 * j - 499, 1000 * j + 499, 2 * one]
            errors = log_errors(_by_series, numerators, one, 2**bits - 1)
            assert all(error < 8 for error in errors), (j, bits)


def test_logarithms_of_small_values_and_of_integers_too_long_for_a_float():
    for one, scale in ((64, 2**40), (10**400, 2**40), (10**400, 10**400)):
        errors = log_errors(scaled_logs, [one // 64, one // 2, one], one, scale)
        assert all(error < FLOOR_ERROR for error in errors)
