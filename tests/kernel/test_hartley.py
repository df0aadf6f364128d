"""Each route of the transform, forced upon small groups, against the sum that defines it."""

from itertools import product
from math import prod

import numpy as np

from enclosures import fixed
from mertens.cost import thresholds
from mertens.kernel.hartley import hartley


def assert_is_the_sum_of_cas(orders):
    n = prod(orders)
    vectors = np.array(list(product(*map(range, orders)))).reshape(n, -1)
    angles = 2 * np.pi * (vectors / orders) @ vectors.T
    x = np.random.default_rng(n).integers(-9, 10, (n, 2))
    found = hartley(orders, fixed(x.astype(object) << 64, 64))
    assert np.abs(found.floats() - (np.cos(angles) + np.sin(angles)) @ x).max() < 1e-9, orders
    assert found.error < 2**24, orders


def set_thresholds(monkeypatch, **values):
    for name, value in values.items():
        monkeypatch.setattr(thresholds, name, value)


def test_groups_that_are_split_as_far_as_they_go(monkeypatch):
    set_thresholds(
        monkeypatch,
        LONGEST_SIGNS=0,
        SHORTEST_SPLIT=0,
        LONGEST_MATRIX=0,
        LONGEST_CYCLE_MATRIX=0,
        LONGEST_PRIME_MATRIX=0,
        TRANSFORM_LIMBS_AT_ONCE=1,
    )
    for orders in [(), (2,), (3,), (4,), (9,), (2, 2, 2), (3, 4)]:
        assert_is_the_sum_of_cas(orders)


def test_groups_whose_first_part_has_several_factors():
    for orders in [(2, 3, 5), (2, 2, 9), (2, 3, 4, 5), (2,) * 7, (11**2,)]:
        assert_is_the_sum_of_cas(orders)


def test_only_a_group_of_odd_order_is_folded(monkeypatch):
    set_thresholds(monkeypatch, LONGEST_SIGNS=0, FEWEST_FOLDED_BITS=0)
    for orders in [(), (2,), (8,), (2, 3), (3, 3), (3,), (7,), (19,), (37,), (81,)]:
        assert_is_the_sum_of_cas(orders)
