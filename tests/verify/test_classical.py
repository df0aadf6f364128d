"""The values that the checks compute for themselves, against mpmath and Arb."""

import mpmath
import numpy as np
import pytest
from flint import arb

from mertens.balls.precision import FLOOR_ERROR, precision
from mertens.verify.classical import b_of_all_primes, odd_zeta_values, terms_beyond
from mertens.verify.logarithms import scaled_logs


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
