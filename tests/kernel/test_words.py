"""Long division and sums of words, where the numbers of one array are of unlike sizes."""

from itertools import product

import numpy as np

from mertens.cost import thresholds
from mertens.kernel import words as module
from mertens.kernel.words import WordTable, from_fractions, reciprocal_powers, sums_by_class


def integers(words):
    return [int.from_bytes(own.tobytes()) for own in words.T.astype(">u4")]


def test_division_in_blocks_gives_floats_only_the_divisors_of_their_proof(monkeypatch):
    by_floats, divide_floats = [], module._divide_floats

    def watched(words, divisors):
        by_floats.extend(divisors.tolist())
        divide_floats(words, divisors)

    monkeypatch.setattr(module, "_divide_floats", watched)
    monkeypatch.setattr(thresholds, "DIVISORS_AT_ONCE", 2)
    divisors = [3, 2**20 - 1, 5, 2**20, 2**31 - 1, 7, 11]
    words = from_fractions([2**96 - 1] * len(divisors), 96)
    module.divide(words, np.array(divisors))
    assert integers(words) == [(2**96 - 1) // d for d in divisors]
    assert all(d < 2**20 for d in by_floats)


def test_a_high_first_power_drops_only_the_words_that_are_shifted_out():
    """The least number decides which those are. Some powers are far below an ulp."""
    for numbers, bits in product(([1, 3], [2, 3], [5, 7], [2**16 + 1], [2**31 - 1]), (32, 128)):
        for first in (4, 40):
            [words] = reciprocal_powers(np.array(numbers), [len(numbers)], bits, first)
            for n, found in zip(numbers, integers(words), strict=True):
                assert 0 <= 2**bits // n**first - found < first, (n, bits, first)


def test_a_power_of_two_survives_down_to_the_last_bit():
    """Only what ends below 1 ulp may be dropped on the way."""
    [words] = reciprocal_powers(np.array([2]), [1], 64, first=64)
    assert integers(words) == [1]


def test_the_table_with_the_largest_words_limits_the_runs_of_all():
    tables = [WordTable(np.full((1, 20), word)) for word in (1, 2**51 + 1)]
    sums = sums_by_class(tables, np.zeros(20, dtype=int), 1)
    assert sums.ravel().tolist() == [20, 20 * (2**51 + 1)]
