"""The number theory against its definitions, by brute force on every small number."""

from math import gcd

import numpy as np
import pytest
from gmpy2 import kronecker

from mertens.ntheory import primes, sieves
from mertens.ntheory.characters import character_values, discriminant_of, product_of_characters
from mertens.ntheory.orders import order, orders_of_units
from mertens.ntheory.units import UnitGroup, power_indices, power_map, powers, primitive_root

PRIMES = [n for n in range(2, 200) if all(n % d for d in range(2, n))]
MODULI = range(1, 65)


def units(q):
    return [a for a in range(1, q + 1) if gcd(a, q) == 1]


def true_order(a, q):
    return next(n for n in range(1, q + 1) if pow(a, n, q) == 1 % q)


def is_fundamental(d):
    m = d // 4 if d % 4 == 0 else d
    return all(m % p**2 for p in PRIMES) and (m % 4 == 1) == (m == d)


def test_primes_up_to_every_limit():
    for limit in range(200):
        assert primes.primes_up_to(limit).tolist() == [p for p in PRIMES if p <= limit]
    assert [n for n in range(-9, 200) if primes.is_prime(n)] == PRIMES


@pytest.mark.parametrize("segment", [8, 1000])
def test_primes_between_every_two_ends(segment, monkeypatch):
    monkeypatch.setattr(sieves, "_SEGMENT", segment)
    for last in range(30):
        for first in range(last + 2):
            found = [p for some in sieves.primes_between(first, last) for p in some.tolist()]
            assert found == [p for p in PRIMES if first <= p <= last]


def test_a_large_prime_strikes_its_multiples_far_out(monkeypatch):
    """The start of the range times the prime is past an int64."""
    p = 2**31 - 1
    monkeypatch.setattr(sieves, "primes_up_to", lambda _: np.array([2, p]))
    multiple = p * (p + 2)
    [left] = sieves.primes_between(multiple - 4, multiple + 2)
    assert (left - multiple).tolist() == [-4, -2, 2]


def test_the_primes_of_a_modulus_come_once():
    for limit in range(12):
        found = sieves.primes_up_to_or_dividing(limit, 2 * 7 * 7 * 11).tolist()
        assert found == [p for p in PRIMES if p <= limit or p in (2, 7, 11)]


@pytest.mark.parametrize("X", [1, 2, 4, 5])
def test_prime_powers_up_to_every_limit(X):
    for Y in range(X, 130):
        found = [(p, n) for n, some in sieves.prime_powers(X, Y) for p in some.tolist()]
        assert found == [(p, n) for n in range(1, 8) for p in PRIMES if X < p and p**n <= Y]


def test_moebius_sums_to_zero_over_the_divisors():
    mu = sieves.moebius_up_to(51)
    assert mu[:2] == [0, 1]
    assert not any(sum(mu[d] for d in range(1, n + 1) if n % d == 0) for n in range(2, 52))


def test_divisors_classes_and_orders():
    for q in MODULI:
        assert primes.divisors(q) == [d for d in range(1, q + 1) if q % d == 0]
        assert primes.coprime_classes(q).tolist() == units(q)
        assert primes.totient(q) == len(units(q))
        true = [true_order(a, q) for a in units(q)]
        assert orders_of_units(np.array(units(q)) + q, q).tolist() == true
        assert [order(a, q) for a in units(q)] == true
    assert [order(p, 2**3 * 3**2 * 7) for p in (2, 3, 7)] == [6, 6, 6]
    assert [order(p, 20) for p in (2, 5)] == [4, 1]


def test_the_indices_of_a_unit_group_follow_its_powers():
    for q in MODULI:
        group = UnitGroup(q)
        listed, indices = group.units.tolist(), np.arange(group.size)
        assert sorted(listed) == sorted(a % q for a in units(q))
        assert group.index.tolist() == [
            listed.index(a) if a in listed else len(listed) for a in range(q)
        ]
        for k in (0, 2, 7):
            true = [pow(a, k, q) for a in listed]
            assert group.units[power_map(group.orders, k)].tolist() == true
            assert (
                group.units[power_indices(group.orders, indices, indices * 0 + k)].tolist() == true
            )


def test_powers_and_primitive_roots():
    for count in range(10):
        assert powers(3, count, 11).tolist() == [3**i % 11 for i in range(count)]
    for n in (3, 5, 7, 9, 23, 25, 27, 41, 49):
        assert primitive_root(n) == next(g for g in units(n) if true_order(g, n) == len(units(n)))


def test_every_power_is_zero_modulo_one():
    assert powers(3, 3, 1).tolist() == [0, 0, 0]


def test_a_character_of_an_even_discriminant_at_every_residue():
    for d in (-4, 8, -8, 12, 24, -24):
        assert character_values(d, np.arange(48)).tolist() == [kronecker(d, n) for n in range(48)]


def test_real_characters_and_their_products():
    large = PRIMES[-12:]
    for n in [*range(-40, 0), *range(1, 41)]:
        d = discriminant_of(n)
        assert is_fundamental(d)
        # So few numbers go one by one, or by a table, as the primes of d are large or small.
        for numbers in (large[:1], large):
            found = character_values(d, np.array(numbers)).tolist()
            assert found == [kronecker(n, p) for p in numbers]
        for e in (1, -3, -4, 5, 8, -8, 12, -20):
            both = product_of_characters(d, e)
            assert is_fundamental(both)
            assert all(kronecker(both, p) == kronecker(d * e, p) for p in large)
