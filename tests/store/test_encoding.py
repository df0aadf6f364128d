"""A block gives back the tails that went in, and a false header is noticed under a true seal."""

import json
from fractions import Fraction

import pytest

from mertens.records.tails import TailId, Tails
from mertens.store import encoding
from mertens.store.seal import DamagedError

KEY = {"q": 3, "bits": 16}
BLOCK = [
    Tails(2, 0, [127, -128], 16),
    Tails(Fraction(3, 2), 2**40, [0, -1], 16, j=1),
    Tails(2, 128, [1], 16, j=-1, character=-4),
    Tails(3, 1, [2**70, -(2**70), 5], 16),
]


def test_each_tail_comes_back_alone():
    data = encoding.encode(KEY, BLOCK)
    assert encoding.contents(data) == (KEY, {tails.id: tails.error for tails in BLOCK})
    for tails in BLOCK:
        [found] = encoding.decode(data, {tails.id})
        assert (found, type(found.s)) == (tails, type(tails.s))


def test_a_block_has_one_precision():
    with pytest.raises(ValueError, match="its precision"):
        encoding.encode(KEY, [*BLOCK, Tails(4, 0, [1], 32)])


def test_blocks_of_other_tails_have_other_keys():
    others = [TailId(3), TailId(3, 1), TailId(3, 2), TailId(3, 0, -4), TailId(Fraction(7, 2))]
    sets = [[], *([one] for one in others), [TailId(1)], [TailId(5)]]
    keys = [encoding.block_key(KEY, [TailId(4), TailId(2), *more]) for more in sets]
    assert len({json.dumps(key) for key in keys}) == len(sets)
    assert keys[1] == KEY | {"from": 2, "to": 4}


def sealed(payload=b"abc", bits=16, **changes):
    row = {"k": 2, "count": 2, "width": 1} | changes
    body = json.dumps({"key": {"bits": bits}, "rows": [row]}).encode() + b"\n" + payload
    return encoding.SEAL.line_for(body) + body


@pytest.mark.parametrize(
    "fault",
    [{"payload": b"ab"}, {"payload": b"abcd"}, {"bits": "16"}, {"k": "1/0"}, {"width": None}],
    ids=str,
)
def test_a_header_that_does_not_fit_its_bytes(fault):
    assert encoding.contents(sealed())[1] == {TailId(2): ord("a")}
    with pytest.raises(DamagedError):
        encoding.contents(sealed(**fault))
