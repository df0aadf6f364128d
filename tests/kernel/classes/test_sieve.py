"""The sieve against exact fractions, and against its definition."""

from fractions import Fraction
from math import gcd

import pytest

from enclosures import assert_encloses, fixed
from mertens.kernel.classes.sieve import sieved
from mertens.kernel.groups import unit_groups


def test_the_multiples_of_the_primes_are_taken_out():
    """The n beyond 3000 come to less than a unit."""
    groups, ks = unit_groups((1, 7, 20)), (9, 12)

    def sums(primorial):
        return [
            [
                sum(2**160 // n**k for n in range(a or 1, 3000, g.q) if gcd(n, primorial) == 1)
                for g in groups.each
                for a in g.units.tolist()
            ]
            for k in ks
        ]

    held = [[x >> 80 for x in row] for row in sums(1)]
    true = [[Fraction(x, 2**160) for x in row] for row in sums(2 * 3 * 5 * 7)]
    assert_encloses(sieved(groups, fixed(held, 80, 2), ks, 10), true, 10)


@pytest.mark.parametrize("error", [0, 1, 1001])
def test_a_prime_passes_on_the_error_of_another_class(error):
    """Mod 3, p = 2 swaps the classes, whose errors here have opposite signs."""
    x = 2**32 - 1
    found = sieved(unit_groups((3,)), fixed([[x, x]] * 2, 32, error), (1, 5), 2)
    one, two = Fraction(x - error, 2**32), Fraction(x + error, 2**32)
    true = [[one - two / 2**k, two - one / 2**k] for k in (1, 5)]
    assert_encloses(found, true, error + error // 2 + 2)
    assert found.error == error + error // 2 + 2


def test_a_sieve_without_primes_changes_nothing():
    found = sieved(unit_groups((3,)), fixed([[5, -7]], 32, 1), (2,), 1)
    assert (found.integers().tolist(), found.error) == ([[5, -7]], 1)
