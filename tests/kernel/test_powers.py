"""Reciprocal powers, as words and as long integers, against Python's own division."""

import random

import numpy as np
import pytest

from mertens.cost import thresholds
from mertens.kernel.long_powers import LongPowers
from mertens.kernel.words import (
    WordTable,
    divide,
    from_fractions,
    reciprocal_powers,
    sums_by_class,
)


def integers(words):
    return [sum(w << 32 * i for i, w in enumerate(own[::-1])) for own in words.T.tolist()]


@pytest.mark.parametrize("divisor", [1, 3, 2**20 - 1, 2**20, 2**22 - 3, 2**31 - 1])
def test_division_rounds_down_just_below_a_multiple(divisor):
    rng = random.Random(divisor)
    values = [rng.randrange(1, 2**96 // divisor) * divisor - 1 for _ in range(200)]
    words = from_fractions(values, 96)
    divide(words, np.full(len(values), divisor))
    assert integers(words) == [value // divisor for value in values]


@pytest.mark.parametrize("first", [1, 2, 3, 7])
@pytest.mark.parametrize("least", [1, 2**8, 2**16, 2**16 - 50, 2**24])
def test_powers_are_too_small_by_less_than_their_bound(least, first):
    numbers, counts = list(range(least, least + 40)), [40, 40, 7]
    powers = reciprocal_powers(np.array(numbers), counts, 192, first)
    for k, (count, words) in enumerate(zip(counts, powers, strict=True), first):
        floors = [2**192 // n**k for n in numbers[:count]]
        assert all(0 <= a - b < first for a, b in zip(floors, integers(words), strict=True))


def test_a_table_adds_each_number_to_its_class():
    tables = [WordTable(from_fractions(own, 96)) for own in ([2**96 - 1, 2**95, 2**40, 7, 0], [5])]
    sums = sums_by_class(tables, np.array([0, 0, 1, 1, 0]), 2)
    assert [integers(sums[:, row]) for row in (0, 1)] == [[2**96 - 1 + 2**95, 2**40 + 7], [5, 0]]


def test_sums_past_the_reach_of_floats_stay_exact():
    words = np.full((3, 100), 2**50 + 1)
    sums = sums_by_class([WordTable(words)], np.zeros(100, dtype=int), 1)
    assert sums.ravel().tolist() == [100 * (2**50 + 1)] * 3


@pytest.mark.parametrize(("at_once", "kept"), [(1, 0), (1000, 3000), (10**6, 10**6)])
def test_long_powers_in_any_blocks(at_once, kept, monkeypatch):
    monkeypatch.setattr(thresholds, "LONG_BITS_AT_ONCE", at_once)
    monkeypatch.setattr(thresholds, "MOST_KEPT_BYTES", kept)
    numbers, exponents = np.arange(1, 30), [1, 2, 3, 4, 9, 10, 40, 45, 46, 199, 200, 201]
    table = LongPowers(numbers, exponents, 200)
    for q in (3, 4):  # the second time from what was kept
        true = [
            [sum(2**200 // n**s for n in range(a or q, 30, q)) for a in range(q)] for s in exponents
        ]
        assert table.sums_by_class(numbers % q, q).tolist() == true
