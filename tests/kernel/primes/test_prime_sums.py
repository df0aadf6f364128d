"""The Euler factors and the direct sums against exact fractions."""

from fractions import Fraction

import numpy as np
import pytest

from enclosures import assert_encloses
from mertens.cost import thresholds
from mertens.kernel.groups import Groups, unit_groups
from mertens.kernel.primes import direct, euler, reciprocals
from mertens.kernel.primes.direct import direct_sums
from mertens.kernel.primes.euler import euler_factors
from mertens.ntheory.primes import primes_up_to
from mertens.ntheory.units import UnitGroup


@pytest.fixture(params=["words", "long integers"])
def kernel(request, monkeypatch):
    monkeypatch.setattr(thresholds, "MANY_BITS", 10**6 * (request.param == "words"))
    return request.param


@pytest.fixture
def no_spare_bits(monkeypatch):
    """They would hide the floors."""
    for module in (direct, euler):
        monkeypatch.setattr(module, "table_bits", lambda bits: bits)


def by_class(group, terms):
    """The sum of 1 / denominator, to 2^-200, by the class of its number."""
    sums = [0] * group.q
    for number, denominator in terms:
        sums[number % group.q] += 2**200 // denominator
    return [Fraction(sums[a], 2**200) for a in group.units]


def true_factors(group, ks, cutoff, sieved=1):
    primes = [p for p in primes_up_to(cutoff).tolist() if p > sieved]
    return [
        by_class(group, ((p**n, n * p ** (n * k)) for p in primes for n in range(1, 100 // k + 2)))
        for k in ks
    ]


def true_direct(group, ks, cutoff, reaches):
    return [
        by_class(group, ((p, p**k) for p in primes_up_to(reach).tolist() if p > cutoff))
        for k, reach in zip(ks, reaches, strict=True)
    ]


@pytest.mark.parametrize("q", [1, 12, 37])
@pytest.mark.parametrize("ks", [range(1, 5), (3, 4, 8), (70,)])
def test_euler_factors(q, ks, kernel):
    group = UnitGroup(q)
    assert_encloses(euler_factors(Groups([group]), ks, 60, 48), true_factors(group, ks, 60), 2)


@pytest.mark.parametrize("sieved", [2, 11, 60])
def test_euler_factors_without_the_sieved_primes(sieved, kernel):
    groups = unit_groups((12, 37))
    true = np.hstack([true_factors(group, (1, 3), 60, sieved) for group in groups.each])
    assert_encloses(euler_factors(groups, (1, 3), 60, 48, sieved), true, 2)


def test_direct_sums_side_by_side(kernel):
    groups = unit_groups((12, 37))
    sums, reaches = direct_sums(groups, (3, 4), 30, 900, 3, 48)
    true = np.hstack([true_direct(group, (3, 4), 30, reaches) for group in groups.each])
    assert_encloses(sums, true, 2)


def test_the_floors_of_the_euler_factors(kernel, no_spare_bits):
    group, primes = UnitGroup(1), primes_up_to(60).tolist()
    sums = euler_factors(Groups([group]), [1], 60, 64)
    terms = sum(p ** (2 * n) < 2**129 for p in primes for n in range(1, 65))
    written = terms + 2 * len(primes) + 2 if kernel == "words" else (2 * 64 + 2) * len(primes)
    assert_encloses(sums, true_factors(group, [1], 60), written)
    assert sums.error == written


@pytest.mark.parametrize("q", [1, 12, 37])
@pytest.mark.parametrize("ks", [tuple(range(3, 14)), (4, 9), (30,)])
def test_direct_sums(q, ks, kernel):
    group = UnitGroup(q)
    sums, reaches = direct_sums(Groups([group]), ks, 30, 900, 3, 48)
    assert all(30 <= reach <= 900 for reach in reaches)
    assert_encloses(sums, true_direct(group, ks, 30, reaches), 2)


def test_the_floors_of_the_direct_sums(kernel, no_spare_bits):
    group, count = UnitGroup(1), 154 - 10  # the primes up to 900 and up to 30
    sums, reaches = direct_sums(Groups([group]), (5,), 30, 900, 5, 64)
    written = 5 * count + 2 if kernel == "words" else count
    assert_encloses(sums, true_direct(group, [5], 30, reaches), written)
    assert sums.error == written


@pytest.mark.parametrize(("k", "reach"), [(1, 100), (3, 9), (3, 101)])
def test_direct_sums_refuse_what_they_do_not_cover(k, reach):
    with pytest.raises(ValueError, match="need"):
        direct_sums(unit_groups((5,)), (k,), 10, reach, k, 64)


def test_the_floors_of_the_first_k_count_beside_a_late_one(kernel, no_spare_bits):
    """At k = 40 few terms are left, while at k = 1 each of many powers loses a floor."""
    group, ks = UnitGroup(1), (1, 40)
    found = euler_factors(Groups([group]), ks, 7, 96)
    assert_encloses(found, true_factors(group, ks, 7), 4 * 200)


def test_direct_sums_from_k_2_on_begin_after_a_prime_cutoff_and_stay_within_their_reach(kernel):
    group, ks = UnitGroup(5), (2, 3, 6)
    sums, reaches = direct_sums(Groups([group]), ks, 7, 40, 3, 48)
    assert all(7 <= reach <= 40 for reach in reaches)
    assert_encloses(sums, true_direct(group, ks, 7, reaches), 2)
    with pytest.raises(ValueError, match="need"):
        direct_sums(Groups([group]), (1, 3), 7, 40, 3, 48)


def test_euler_factors_without_any_prime_are_exactly_zero(no_spare_bits):
    assert_encloses(euler_factors(unit_groups((3,)), (1, 2), 7, 32, P=7), [[0, 0]] * 2, 0)


def test_a_floor_below_zero_is_no_size_of_a_summand(monkeypatch):
    """A ball around a tiny size may reach below 0, but a table holds no negative number."""
    monkeypatch.setattr(reciprocals, "floors", lambda balls: [-1] * len(balls))
    assert not reciprocals._summand_sizes.__wrapped__(reciprocals.LOG_REST, 7, 32).pairs
