"""Packed integers behave as the list that they hold."""

import pickle
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mertens.records.packed import Packed

edges = st.builds(
    lambda bits, sign, less: sign * 2**bits - less,
    *map(st.sampled_from, [range(70), (1, -1), (0, 1)]),
)
lists = st.lists(edges | st.integers(), max_size=6)


@given(lists, lists)
def test_like_a_list(values, more):
    packed = Packed.of(values)
    assert list(packed) == [packed[i] for i in range(len(packed))] == values
    assert list(packed[1::2]) == values[1::2]
    assert list(Packed.joined([packed, Packed.of(more)])) == values + more
    assert pickle.loads(pickle.dumps(packed)) == values != [*values, 0]


def test_rows_are_narrowed_only_if_every_integer_fits():
    assert Packed(b"\xff\x80\x00\x7f", 2).rows(1).tobytes() == b"\x80\x7f"
    with pytest.raises(OverflowError):
        Packed(b"\x00\x80", 2).rows(1)


def test_equal_only_to_the_same_integers():
    packed, wider = Packed.of([1, -2]), Packed(b"\x00\x01\xff\xfe", 2)
    assert packed == wider == (1, -2)
    assert hash(packed) == hash(wider)
    assert not any(packed == other for other in ([1, 2], [1], [1, -2, 0], {1: 0, -2: 0}, 1))


def test_every_slice():
    values = [-(2**20), 5, -1, 2**23]
    packed, ends = Packed.of(values), [None, *range(-5, 6)]
    assert [packed[i] for i in range(-4, 0)] == values
    for rows in map(slice, *zip(*product(ends, ends, [1, 2, -1]), strict=True)):
        assert list(packed[rows]) == values[rows]


def test_every_first_byte_gives_its_sign():
    assert list(Packed(bytes(range(256)), 1)) == [*range(128), *range(-128, 0)]
