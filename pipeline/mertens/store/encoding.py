"""A block of tails as bytes: a line of JSON, then big-endian integers. Nothing in it can run."""

import json
from collections.abc import Iterator, Mapping, Sequence

from mertens.records.tails import Tails
from mertens.store.seal import DamagedError, Seal

SEAL = Seal(b"mertens-tails %d %s\n", version=1)

Key = Mapping[str, int | str]
"""All that a block depends on: the method, its parameters and the run of k."""


def encode(key: Key, block: Sequence[Tails]) -> bytes:
    rows, pieces = [], []
    for tails in block:
        numbers = [tails.error, *tails.values]
        width = max(max(numbers), -min(numbers)).bit_length() // 8 + 1
        rows.append({"k": tails.s, "count": len(tails.values), "width": width})
        pieces.append(b"".join([number.to_bytes(width, signed=True) for number in numbers]))
    body = b"".join([json.dumps({"key": key, "rows": rows}).encode(), b"\n", *pieces])
    return SEAL.line_for(body) + body


def check(key: Key, data: bytes) -> None:
    """Raise unless this is an intact block with this key."""
    header = SEAL.body_of(data).partition(b"\n")[0]
    try:
        is_wanted = json.loads(header)["key"] == key
    except (ValueError, KeyError, TypeError, RecursionError):
        raise DamagedError("is damaged") from None
    if not is_wanted:
        raise DamagedError("was made under other parameters")


def decode(key: Key, data: bytes) -> Iterator[Tails]:
    check(key, data)
    _, header, payload = data.split(b"\n", 2)
    start, from_bytes = 0, int.from_bytes
    for row in json.loads(header)["rows"]:
        width = row["width"]
        places = range(start, start + width * (row["count"] + 1), width)
        error, *values = [from_bytes(payload[i : i + width], signed=True) for i in places]
        start = places.stop
        yield Tails(row["k"], error, values, int(key["bits"]))
