"""The error bounds of M, B and C, with parameters poor enough for the errors to show."""

from fractions import Fraction

import numpy as np
import pytest

import mertens
from mertens.assembly.mertens import prime_sums, product_constants
from mertens.errors import ProofError
from mertens.ntheory.primes import primes_up_to
from references import gp_values, holds, width
from tail_tasks import table_tails


@pytest.mark.parametrize("q", [1, 2, 5, 12, 23, 84])
@pytest.mark.parametrize(
    ("bits", "X", "K", "first_direct", "Y", "widest"),
    [
        (128, 7, 2, 3, 7, 1 / 3),  # the truncation at K rules
        (128, 10, 6, 7, 10, 1e-4),
        (32, 1000, 6, 7, 1000, 2**-6),  # rounding rules
        (48, 1000, 8, 9, 1000, 2**-22),
        (128, 50, 12, 4, 2000, 1e-9),  # the end of the direct sums rules
        (816, 20, 30, 9, 300, 1e-19),
    ],
)
def test_intervals_hold_the_truth_and_are_not_absurd(q, bits, X, K, first_direct, Y, widest):
    parameters = (q,), bits, X, first_direct, Y
    m, b = prime_sums("MB", (q,), X, K, bits, table_tails(*parameters, range(1, K + 1)))
    for name, column in zip("MBC", (m, b, product_constants(m, b)), strict=True):
        for interval, true in zip(column.intervals(), gp_values(q, name), strict=True):
            assert holds(interval, true)
            assert 0 < width(interval) < widest


def test_missing_tails_are_noticed():
    parameters = (5,), 64, 100, 6, 100
    with pytest.raises(ProofError, match="incomplete"):
        prime_sums("M", (5,), 100, 5, 64, table_tails(*parameters, range(2, 6)))


@pytest.mark.parametrize("q", [1, 4, 7, 30])
def test_the_three_definitions_against_primes_up_to_ten_million(q):
    x, constants = 10**7, mertens.modulus_constants(q)
    primes = primes_up_to(x)
    for a, ours in constants.items():
        inverses, share = 1 / primes[primes % q == a % q], 1 / len(constants)
        # The sums over p <= x wander about their limits by roughly 1 / (sqrt(x) log x).
        assert float(ours.M) == pytest.approx(inverses.sum() - share * np.log(np.log(x)), abs=1e-4)
        assert float(ours.B) == pytest.approx((np.log1p(-inverses) + inverses).sum(), abs=1 / x)
        assert float(ours.C) == pytest.approx(np.log(x) ** share * (1 - inverses).prod(), rel=1e-4)
        assert ours.M.interval[1] - ours.M.interval[0] < Fraction(1, 10**20)
