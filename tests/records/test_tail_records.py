"""The sizes and accuracies that the records of tails claim."""

from fractions import Fraction

from mertens.records.tails import CachedBlock, TailId, Weight


def test_the_total_of_a_weight_has_the_error_of_every_numerator():
    """The true numerators may be as large as 7, -9 and 16."""
    weight = Weight({1: 5, 2: -7, 3: 14}, denominator=256, error=2)
    assert weight.total == 7 + 9 + 16
    assert 2**weight.size_bits == Fraction(weight.total, 256)


def test_a_stored_tail_is_as_accurate_as_its_block_says():
    tail = TailId(2)
    for error in (1, 2, 3, 255, 256, 2**70):
        claimed = Fraction(2) ** -CachedBlock("", {"bits": 64}, {tail: error}).accuracy(tail)
        assert claimed / 2 <= Fraction(error, 2**64) <= claimed, error
