"""One attempt, spelled out as pure steps that pickle, so that they can run anywhere.

blocks of tails, stored or new  ->  parts, each giving pieces  ->  the intervals of some rows
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from mertens.cost import model
from mertens.cost.model import Price, Setup
from mertens.records.decimals import Interval
from mertens.records.tails import Index, Key, Stock, Tails


class Piece(Protocol):
    def __getitem__(self, rows: slice) -> Any:
        """What it says of these rows."""


class Enclosure(NamedTuple):
    columns: list[list[Interval]]
    zeros: Mapping[int, int] = {}
    """By row, the first prime whose factor is 0."""


@dataclass(frozen=True, eq=False)
class Block:
    """Tails that are computed and stored together."""

    key: Key
    indices: tuple[Index, ...]
    price: Price
    evaluate: Callable[[], list[Tails]]

    def tails(self) -> list[Tails]:
        return self.evaluate()


@dataclass(frozen=True)
class Part:
    """A step of the assembly that needs no other."""

    name: str
    seconds: float
    pieces: Callable[..., Sequence[Piece]]
    reads_tails: bool = True
    """Then `pieces` takes them as its argument."""


Done = tuple[list[Tails], Callable[[], Enclosure]]
"""The tails of a work's only block, and what gives the intervals of its rows."""


class Company(Protocol):
    """A way to carry out several works of one block at once. Their companies must be equal."""

    def carried_out(self, moduli: Sequence[int]) -> list[Done]: ...


@dataclass(frozen=True, kw_only=True)
class Work:
    reused: Mapping[Stock, frozenset[Index]] = field(default_factory=dict)
    blocks: Sequence[Block] = ()
    setup: Setup = field(default_factory=Setup)
    parts: Sequence[Part]
    rows: int
    finish: Callable[[int, Sequence[Any]], Enclosure]
    """From a number of rows, and all the pieces cut to those rows."""
    finish_seconds: float
    assembly_bytes: float
    parameters: Mapping[str, int | str]
    """For the provenance."""
    company: Company | None = None

    @property
    def seconds(self) -> float:
        tails = sum(block.price.seconds for block in self.blocks)
        return tails + sum(part.seconds for part in self.parts) + self.finish_seconds

    @property
    def stored_bytes(self) -> float:
        return sum(block.price.stored_bytes for block in self.blocks)

    @property
    def memory(self) -> float:
        """Of the largest task, with the copies of the tails that travel to it."""
        largest = max([self.assembly_bytes, *(block.price.memory for block in self.blocks)])
        return largest + self.setup.memory + 3 * self.stored_bytes

    @property
    def slices(self) -> list[slice]:
        """The rows, in runs whose digits can be worked out apart."""
        starts = range(0, self.rows, model.SLICE_ROWS)
        return [slice(row, min(row + model.SLICE_ROWS, self.rows)) for row in starts]

    @property
    def is_one_task(self) -> bool:
        is_short = (
            self.seconds <= 1.2 * model.BLOCK_SECONDS and self.memory <= 2 * model.BLOCK_BYTES
        )
        return is_short and self.rows <= model.SLICE_ROWS

    @property
    def task_count(self) -> int:
        return 1 if self.is_one_task else len(self.blocks) + len(self.parts) + len(self.slices)

    def pieces(self, tails: Sequence[Tails]) -> list[Piece]:
        """Of all the parts, here and now."""
        results = (part.pieces(tails) if part.reads_tails else part.pieces() for part in self.parts)
        return [piece for own in results for piece in own]

    def carried_out(self) -> Enclosure:
        """All the steps of work that reuses nothing."""
        tails = [one for block in self.blocks for one in block.tails()]
        return self.finish(self.rows, self.pieces(tails))


def total(prices: Sequence[Price]) -> Price:
    return Price(*map(sum, zip(*prices, strict=True)))
