"""The moments of a real character against their definition."""

from itertools import product

import numpy as np
import pytest
from gmpy2 import kronecker

from mertens import kernel
from mertens.cost.theta_blocks import Block
from mertens.kernel import moments
from mertens.ntheory.characters import character_values

NEAR_THE_LIMIT = -9999999999999937 * 4


def true_moments(d, block):
    pairs = [(kronecker(d, n), n - block.centre) for n in range(block.start, block.stop)]
    return [sum(sign * v**m for sign, v in pairs) for m in range(block.terms)]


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
        assert found == true_moments(d, block)


def test_a_row_whose_sums_would_be_rounded_is_refused():
    with pytest.raises(ValueError, match="rounded"):
        moments._limbs_of_powers(2**20 + 1, 1)


@pytest.mark.parametrize("d", [-4, 21, 40024, NEAR_THE_LIMIT])
@pytest.mark.parametrize("count", [0, 3, 2000])
def test_values_by_a_table_and_without_one(d, count):
    numbers = [*range(count), 10**16 - 1]
    assert character_values(d, np.array(numbers)).tolist() == [kronecker(d, n) for n in numbers]


def test_the_table_of_values_reaches_the_root_of_a_short_or_a_late_block():
    for block in (*(Block(1, length, 2) for length in range(1, 9)), Block(140_000, 16, 2)):
        assert [*kernel.character_moments(5, [block])] == [true_moments(5, block)], block


def test_the_table_of_values_grows_a_segment_at_a_time(monkeypatch):
    monkeypatch.setattr(moments, "_SEGMENT", 300)
    found = moments._tabulated.__wrapped__(-7, 1024)
    assert found.tolist() == [kronecker(-7, n) for n in range(1024)]


def test_the_sieve_on_short_ranges_from_few_known_values():
    true = [kronecker(-163, n) for n in range(1024)]
    known = np.array(true[:32], dtype=np.int8)
    for first, length in product(range(32, 960, 29), (1, 2, 30)):
        found = moments._sieved(-163, first, first + length, known)
        assert found.tolist() == true[first : first + length], (first, length)


def test_the_moments_of_a_row_for_any_number_of_terms():
    signs = [[1, -1, 0, 1], [-1, 0, 1, -1]]
    for count in (1, 2, 3, 4, 5, 9, 40):
        true = [[sum(x * v**j for v, x in enumerate(row)) for j in range(count)] for row in signs]
        assert moments._row_moments(np.array(signs, dtype=np.int8), count) == true, count


def test_the_widest_row_is_the_written_one(monkeypatch):
    assert 2 * moments._WIDEST_ROW * 2**moments._LIMB_BITS == 2**53
    monkeypatch.setattr(moments, "_WIDEST_ROW", 3)
    limbs, _ = moments._limbs_of_powers.__wrapped__(3, 2)
    assert limbs.tolist() == [[1, 1, 1], [0, 1, 2]]
