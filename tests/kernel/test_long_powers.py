"""Reciprocal powers as long integers, against Python's own division."""

import numpy as np

from mertens.kernel.long_powers import LongPowers


def test_each_row_is_one_floor_whatever_the_first_exponent_and_the_gaps():
    numbers = np.arange(2, 9)
    for exponents in ([3], [1, 2], [2, 5, 6, 30, 70]):
        found = LongPowers(numbers, exponents, 64).sums_by_class(numbers - 2, len(numbers))
        assert found.tolist() == [[2**64 // n**s for n in range(2, 9)] for s in exponents]
