"""Long integers side by side in one string of bytes.

The cache stores this form and the fixed-point arrays read it, so that a table passes through
both without an object for each number.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Packed(Sequence[int]):
    data: bytes
    """The integers are big-endian, in two's complement."""
    width: int
    """Each integer takes so many bytes."""

    @staticmethod
    def of(values: Sequence[int]) -> "Packed":
        if isinstance(values, Packed):
            return values
        width = width_for(max(max(values, default=0), -min(values, default=0)))
        return Packed(b"".join([value.to_bytes(width, signed=True) for value in values]), width)

    @staticmethod
    def joined(parts: Sequence["Packed"]) -> "Packed":
        width = max(part.width for part in parts)
        return Packed(b"".join([part.rows(width).tobytes() for part in parts]), width)

    def rows(self, width: int) -> NDArray[np.uint8]:
        """Return a row of so many bytes for each integer, or raise OverflowError."""
        own = np.frombuffer(self.data, dtype=np.uint8).reshape(-1, self.width)
        if width == self.width:
            return own
        if width < self.width:
            data = b"".join([value.to_bytes(width, signed=True) for value in self])
            return np.frombuffer(data, dtype=np.uint8).reshape(-1, width)
        rows = np.empty((len(own), width), dtype=np.uint8)
        rows[:, : -self.width] = own[:, :1].view(np.int8) >> 7
        rows[:, -self.width :] = own
        return rows

    def array(self) -> NDArray[Any]:
        """Return the integers as an array of Python's own."""
        entries = np.frombuffer(self.data, dtype=f"V{self.width}").tolist()
        values = np.fromiter(map(int.from_bytes, entries), dtype=object, count=len(entries))
        is_negative = self.rows(self.width)[:, 0] > 127
        # This is much faster than from_bytes(signed=True).
        values[is_negative] -= 1 << 8 * self.width
        return values

    def leading_bits(self) -> tuple[NDArray[np.int64], int]:
        """Return each integer >> shift, and the least shift in bytes that leaves only 32 bits."""
        width = max(4, self.width)
        heads = self.rows(width)[:, :4].copy().view(">i4")[:, 0]
        return heads.astype(np.int64), 8 * (width - 4)

    def __len__(self) -> int:
        return len(self.data) // self.width

    def __iter__(self) -> Iterator[int]:
        values: list[int] = self.array().tolist()
        return iter(values)

    @overload
    def __getitem__(self, index: int) -> int: ...

    @overload
    def __getitem__(self, index: slice) -> "Packed": ...

    def __getitem__(self, index: int | slice) -> "int | Packed":
        places, width = range(len(self))[index], self.width
        if isinstance(places, int):
            return int.from_bytes(self.data[places * width : (places + 1) * width], signed=True)
        if places.step == 1:
            return Packed(self.data[places.start * width : places.stop * width], width)
        return Packed(self.rows(width)[index].tobytes(), width)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __hash__(self) -> int:
        return hash(tuple(self))


def width_for(size: int) -> int:
    """Return the bytes that hold every integer up to this size, with its sign."""
    return size.bit_length() // 8 + 1
