import random

import pytest

from mertens.records.columns import Column
from mertens.records.packed import Packed


@pytest.mark.parametrize("bits", [3, 24, 31, 32, 33, 200])
def test_the_largest_size_lies_between_its_bounds(bits):
    rng = random.Random(bits)
    for _ in range(50):
        values = [rng.randrange(-(1 << bits), 1 << bits) for _ in range(3)]
        for skipped in ([], [0], [0, 2]):
            true = max(abs(x) for place, x in enumerate(values) if place not in skipped)
            low, high = Column(Packed.of(values), 0, 64).largest_size(skipped)
            assert low <= true <= high <= low + max(2, 1 << bits >> 21)
            assert Column(values, 0, 64).largest_size(skipped) == (true, true)


def test_errors_add_up_and_follow_the_precision():
    x, y = Column([5, -7], 3, 16), Column([1, 2], 10, 16)
    assert x + y == Column([6, -5], 13, 16)
    assert x - y == Column([4, -9], 13, 16)
    assert x.finer(18) == Column([20, -28], 12, 18)


@pytest.mark.parametrize("other", [Column([1], 0, 16), Column([1, 2], 0, 32)])
def test_unlike_columns_do_not_add(other):
    with pytest.raises(ValueError, match="same precision"):
        Column([5, -7], 3, 16) + other
