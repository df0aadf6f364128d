"""A block of tails as bytes: a line of JSON, then big-endian integers. Nothing in it can run."""

import json
import zlib
from collections.abc import Container, Iterator, Sequence
from fractions import Fraction
from typing import Any

from mertens.records.packed import Packed, width_for
from mertens.records.tails import Key, TailId, Tails
from mertens.store.seal import DamagedError, Seal

SEAL = Seal(b"mertens-tails %d %s\n", version=1)


def block_key(parameters: Key, indices: Sequence[TailId]) -> Key:
    """Return the parameters, with enough about the tails to tell two blocks apart."""
    first, last = int(min(indices).s), int(max(indices).s)
    key = {**parameters, "from": first, "to": last}
    if sorted(indices) != [TailId(k) for k in range(first, last + 1)]:
        key["set"] = zlib.crc32(json.dumps(list(map(_described, sorted(indices)))).encode())
    return key


def encode(key: Key, block: Sequence[Tails]) -> bytes:
    rows, pieces = [], []
    for tails in block:
        if tails.bits != key["bits"]:
            raise ValueError("the tails of a block must have its precision")
        values = Packed.of(tails.values)
        width = max(values.width, width_for(tails.error))
        rows.append({**_described(tails.id), "count": len(values), "width": width})
        pieces += [tails.error.to_bytes(width), values.rows(width).tobytes()]
    body = b"".join([json.dumps({"key": key, "rows": rows}).encode(), b"\n", *pieces])
    return SEAL.line_for(body) + body


def contents(data: bytes) -> tuple[Key, dict[TailId, int]]:
    """Return the key and each tail's error bound. Raise an error unless the block is intact."""
    key, rows = _opened(data)
    return key, {index: int.from_bytes(cells[:width]) for index, width, cells in rows}


def decode(data: bytes, wanted: Container[TailId]) -> Iterator[Tails]:
    key, rows = _opened(data)
    for index, width, cells in rows:
        if index in wanted:
            error, values = int.from_bytes(cells[:width]), Packed(bytes(cells[width:]), width)
            yield Tails(index.s, error, values, int(key["bits"]), index.j, index.character)


def _opened(data: bytes) -> tuple[Key, list[tuple[TailId, int, memoryview]]]:
    """Return the key, and for each tail its index, the width of its integers and their bytes."""
    header, _, payload = SEAL.body_of(data).partition(b"\n")
    try:
        fields, rows, start = json.loads(header), [], 0
        for row in fields["rows"]:
            s = row["k"] if isinstance(row["k"], int) else Fraction(row["k"])
            stop = start + row["width"] * (row["count"] + 1)
            index = TailId(s, row.get("j", 0), row.get("character", 0))
            rows.append((index, row["width"], memoryview(payload)[start:stop]))
            start = stop
        if start != len(payload) or not isinstance(fields["key"]["bits"], int):
            raise DamagedError("is damaged")
    except (ValueError, KeyError, TypeError, RecursionError, ZeroDivisionError):
        raise DamagedError("is damaged") from None
    return fields["key"], rows


def _described(index: TailId) -> dict[str, Any]:
    optional = {"j": index.j, "character": index.character}
    k = index.s if isinstance(index.s, int) else str(index.s)
    return {"k": k} | {name: value for name, value in optional.items() if value}
