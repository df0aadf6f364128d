"""Sums and products over primes with a real character, prime by prime."""

from itertools import product

import pytest
from flint import arb, arb_series
from gmpy2 import kronecker

from mertens.balls.precision import precision
from mertens.kernel.primes.real import (
    real_direct_sums,
    real_euler_sums,
    real_power_sums,
    without_euler_factors,
)
from mertens.ntheory.primes import primes_up_to

CHARACTERS = [(22, 1), (3 * 14, -3), (4 * 55, -4), (5 * 11, 5)]
"""These pair a modulus q, whose primes are at most 11, with a discriminant d that divides it."""


@pytest.fixture(autouse=True)
def working_precision():
    with precision(32):
        yield


def term(d, p, n, s, j):
    return kronecker(d, p) ** n * arb(n) ** (j - 1) * arb(p).log() ** j / arb(p) ** (n * s)


def powers_above(q, X, Y):
    """The p and n with p > X and p^n <= Y, where p does not divide q."""
    primes = [p for p in primes_up_to(Y).tolist() if p > X and q % p]
    return [(p, n) for p in primes for n in range(1, Y.bit_length()) if p**n <= Y]


def removed_primes(q, X):
    return [p for p in primes_up_to(11).tolist() if p <= X or q % p == 0]


def assert_near(found, true, case):
    for x, y in zip(found, true, strict=True):
        assert x.overlaps(y), case
        assert abs(x - y) < 2.0**-40, case


def test_sums_of_powers_leave_out_the_primes_of_the_modulus():
    for q, d in CHARACTERS:
        true = [sum(term(d, p, n, 2, j) for p, n in powers_above(q, 1, 30)) for j in (0, 2)]
        assert_near(real_power_sums(q, d, 1, 30, 2, (0, 2)), true, d)


def test_euler_sums_take_each_small_prime_and_each_prime_of_the_modulus_once():
    for q, d in CHARACTERS:
        powers = list(product(removed_primes(q, 5), range(1, 20)))
        true = [sum(term(d, p, n, 5, j) for p, n in powers) for j in (0, 1)]
        assert_near(real_euler_sums(q, d, 5, 5, (0, 1)), true, d)


def test_direct_sums_and_their_error_are_the_written_formula():
    """There is a floor for each term, and one for each group of the same n and sign."""
    ks, reaches = (1, 2, 5, 40), (60, 49, 20, 3)
    for q, d in CHARACTERS:
        columns = real_direct_sums(q, d, 2, reaches, ks, 48)
        for k, Y, column in zip(ks, reaches, columns, strict=True):
            groups = dict.fromkeys(product((1, 2, 3), (1, -1)), 0)
            for p, n in powers_above(q, 2, Y):
                groups[n, kronecker(d, p) ** n] += 2**48 // p ** (n * k)
            assert column.values == [sum(sign * (x // n) for (n, sign), x in groups.items())]
            assert column.error == len(powers_above(q, 2, 60)) + 2 * 3


def test_a_series_of_any_length_loses_its_euler_factors():
    for (q, d), length in product(CHARACTERS, (1, 2, 3)):
        L = [arb(3), arb(-2), arb(5)][:length]
        true, w = arb_series(L, prec=length), arb_series([2, 1], prec=length)
        for p in removed_primes(q, 5):
            true *= 1 - kronecker(d, p) * (-w * arb(p).log()).exp()
        assert_near(without_euler_factors(L, q, d, 5, 2), true.coeffs(), (d, length))
