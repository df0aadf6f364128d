"""Primes, the unit group and its transform against their definitions."""

import cmath
import random
from itertools import product
from math import gcd, lcm, prod

import mpmath
import numpy as np
import pytest
from flint import dirichlet_char

from enclosures import assert_encloses, at_the_edge, fixed
from mertens.kernel.fixed import Fixed
from mertens.kernel.groups import unit_groups
from mertens.kernel.hartley import hartley
from mertens.ntheory.primes import coprime_classes, primes_up_to, totient
from mertens.ntheory.units import UnitGroup, power_indices, power_map


def test_primes():
    for limit in range(130):
        expected = [n for n in range(2, limit + 1) if all(n % d for d in range(2, n))]
        assert primes_up_to(limit).tolist() == expected


def test_every_unit_has_one_index():
    for q in [*range(1, 200), 1024, 2187, 5040]:
        group, units = UnitGroup(q), [a for a in range(1, q + 1) if gcd(a, q) == 1]
        assert coprime_classes(q).tolist() == units
        assert sorted(group.units.tolist()) == sorted(a % q for a in units)
        assert group.size == totient(q) == len(units)
        for k in (-1, 2, 15):
            image = group.units[power_map(group.orders, k)]
            assert image.tolist() == [pow(a, k, q) for a in group.units.tolist()]
        indices = np.arange(group.size)
        image = group.units[power_indices(group.orders, indices, 7 * indices + 3)]
        assert image.tolist() == [pow(a, 7 * i + 3, q) for i, a in enumerate(group.units.tolist())]


@pytest.mark.parametrize("q", [5, 16, 45, 56, 61])
def test_conrey_labels(q):
    group = UnitGroup(q)
    vectors = list(product(*map(range, group.orders)))
    for label in coprime_classes(q).tolist():
        chi, c = dirichlet_char(q, label), vectors[group.conrey_index(label)]
        for a, b in zip(group.units.tolist(), vectors, strict=True):
            turns = sum(x * y / n for x, y, n in zip(b, c, group.orders, strict=True))
            assert cmath.exp(2j * cmath.pi * turns) == pytest.approx(complex(chi(a)))


SHAPES = [(), (2,), (2, 4), (7,), (2, 2, 27), (3, 5, 8), (2, 3, 4, 25), (256,), (243,), (4096,)]


@pytest.mark.long
@pytest.mark.parametrize("bits", [64, 1600])
@pytest.mark.parametrize("orders", [*SHAPES, (211,), (3, 211), (53**2,)], ids=str)
def test_transform_is_the_sum_of_cas(orders, bits):
    rng, n, turn = random.Random(1), prod(orders), lcm(*orders)
    held = [rng.randint(-(2**bits), 2**bits) for _ in range(n)]
    result = hartley(orders, Fixed.from_integers(held, bits, error=3).reshape(n, 1))
    assert result.error < n * 2**22
    vectors = np.array(list(product(*map(range, orders))), dtype=int).reshape(n, -1)
    with mpmath.workprec(bits + 60):
        root = mpmath.expjpi(mpmath.mpf(2) / turn)
        cas, z = [], mpmath.mpc(1)
        for _ in range(turn):
            cas.append(z.real + z.imag)
            z *= root
        for chi in {0, n - 1, *rng.choices(range(n), k=3)}:
            angles = vectors @ (vectors[chi] * (turn // np.array(orders, dtype=int))) % turn
            # The true input is where it moves this sum the most.
            true = sum(x * cas[t] + 3 * abs(cas[t]) for x, t in zip(held, angles, strict=True))
            assert abs(result[chi].integers()[0] - true) <= result.error


@pytest.mark.parametrize("orders", [(), (3,), (9,), (3, 5), (3, 3, 5)], ids=str)
def test_an_odd_group_folded_in_halves(orders, monkeypatch):
    monkeypatch.setattr("mertens.cost.thresholds.FEWEST_FOLDED_BITS", 0)
    test_transform_is_the_sum_of_cas(orders, 64)


def test_the_error_of_the_input_is_multiplied_by_the_order():
    x, _ = at_the_edge([[0]] * 7, 64, 2**40)
    assert_encloses(hartley((7,), x), [[7 * 2.0**-24]] + [[0]] * 6, 7 * 2**40 + 200)


@pytest.mark.parametrize("n", [7, 211, 256])
def test_the_rounding_of_the_sines_counts_for_a_large_input(n):
    x = fixed([[0], [4000 << 64]] + [[0]] * (n - 2), 64)
    with mpmath.workprec(120):
        angles = [2 * mpmath.pi * j / n for j in range(n)]
        true = [[4000 * (mpmath.cos(t) + mpmath.sin(t))] for t in angles]
        assert_encloses(hartley((n,), x), true, n * 2**18)


def test_it_counts_in_a_folded_transform_too(monkeypatch):
    monkeypatch.setattr("mertens.cost.thresholds.FEWEST_FOLDED_BITS", 0)
    test_the_rounding_of_the_sines_counts_for_a_large_input(7)


@pytest.mark.parametrize("orders", [(2, 3, 4, 25), (4096,), (3, 211)], ids=str)
def test_transform_a_few_columns_at_a_time(orders, monkeypatch):
    """Applied twice, it multiplies by the group's order."""
    rng, n, bits = random.Random(2), prod(orders), 96
    monkeypatch.setattr("mertens.cost.thresholds.TRANSFORM_LIMBS_AT_ONCE", 2 * n * (bits // 16 + 1))
    held = [rng.randint(-(2**bits), 2**bits) for _ in range(5 * n)]
    x = Fixed.from_integers(held, bits, error=0).reshape(n, 5)
    twice = hartley(orders, hartley(orders, x))
    assert abs(twice.integers() - n * x.integers()).max() <= twice.error < 2**50


def test_moduli_side_by_side_get_what_each_gets_alone():
    """The groups of 3, 4 and 6 have one shape, and so have those of 8 and 12."""
    for moduli in [(3, 5), (3, 4, 6, 5, 8, 12)]:
        groups = unit_groups(moduli)
        x = fixed([[3**i, -i] for i in range(groups.size)], 32)
        transformed, conjugates = groups.hartley(x), groups.power_map(-1)
        for group, span in zip(groups.each, groups.spans, strict=True):
            alone = hartley(group.orders, x[span])
            assert transformed[span].integers().tolist() == alone.integers().tolist()
            assert (conjugates[span] - span.start).tolist() == power_map(group.orders, -1).tolist()
