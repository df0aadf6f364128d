"""The moments of a real character against their definition."""

import numpy as np
import pytest
from gmpy2 import kronecker

from mertens import kernel
from mertens.cost.theta_blocks import Block
from mertens.kernel import moments
from mertens.ntheory.characters import character_values

NEAR_THE_LIMIT = -9999999999999937 * 4


@pytest.mark.parametrize("d", [-3, 40024, -255255, -531497118115723])
@pytest.mark.parametrize("start", [1, 30_001])
def test_moments_term_by_term_and_by_rows(d, start, monkeypatch):
    monkeypatch.setattr(moments, "_TABULATED", 2**10)
    monkeypatch.setattr(moments, "_SEGMENT", 3000)
    blocks = []
    for length, terms in ((1, 1), (2, 5), (64, 9), (1024, 1), (2048, 35), (8192, 6)):
        blocks.append(Block(start, length, terms))
        start += length
    for block, found in zip(blocks, kernel.character_moments(d, blocks), strict=True):
        pairs = [(kronecker(d, n), n - block.centre) for n in range(block.start, block.stop)]
        assert found == [sum(sign * v**m for sign, v in pairs) for m in range(block.terms)]


def test_a_row_whose_sums_would_be_rounded_is_refused():
    with pytest.raises(ValueError, match="rounded"):
        moments._limbs_of_powers(2**20 + 1, 1)


@pytest.mark.parametrize("d", [-4, 21, 40024, NEAR_THE_LIMIT])
@pytest.mark.parametrize("count", [0, 3, 2000])
def test_values_by_a_table_and_without_one(d, count):
    numbers = [*range(count), 10**16 - 1]
    assert character_values(d, np.array(numbers)).tolist() == [kronecker(d, n) for n in numbers]
