"""The steps from L-tails to proven digits, which every method and every constant follows.

    tails(ks) for k = 1..K  ->  sums(parts)  ->  intervals(rows)  ->  decimals(rows)

Each step is a pure function of the recipe and of the step before, so the batch layer can split
it into tasks and run those anywhere. If a last digit is undecided, `refined` gives the next try.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

from mertens.errors import ProofError
from mertens.records.columns import Column
from mertens.records.decimals import Decimals, Interval, Undecided, cut, settle
from mertens.records.tails import Tails

ATTEMPTS = 4

_BLOCK_SECONDS = 1.5
_BLOCK_BYTES = 4e8
_SLICE_ROWS = 50_000


@dataclass(frozen=True)
class HandParameters:
    """A user's own parameters for the paper's method. One of A and Aq is 0."""

    A: int
    Aq: int
    K: int
    N: int
    T: int


@dataclass(frozen=True)
class Stretch:
    """A run of k whose tails all cost about the same."""

    ks: range
    seconds_per_k: float
    bytes_per_k: float
    least_block: int = 1
    """Shorter blocks would spend most of their time on setting up."""

    def blocks(self) -> list[range]:
        by_time = max(_BLOCK_SECONDS / self.seconds_per_k, self.least_block)
        count = -(-len(self.ks) // max(1, int(min(by_time, _BLOCK_BYTES / self.bytes_per_k))))
        ends = [self.ks[0] + len(self.ks) * i // count for i in range(count + 1)]
        return list(map(range, ends, ends[1:]))


@dataclass(frozen=True)
class Cost:
    """Estimates for one core. They size the tasks, and never touch a digit."""

    classes: int
    stretches: tuple[Stretch, ...]
    assembly_seconds: float
    assembly_bytes: float
    cache_bytes: float
    setup_seconds: float = 0
    """For tables, which a process builds once and then uses for many moduli."""
    table_bytes: float = 0

    @property
    def ks(self) -> range:
        return range(1, self.stretches[-1].ks.stop)

    @property
    def seconds(self) -> float:
        return self.tails_seconds(self.ks) + self.assembly_seconds

    def tails_seconds(self, ks: range) -> float:
        return sum(_overlap(ks, one.ks) * one.seconds_per_k for one in self.stretches)

    def _tails_bytes(self, ks: range) -> float:
        return sum(_overlap(ks, one.ks) * one.bytes_per_k for one in self.stretches)

    @cached_property
    def blocks(self) -> list[range]:
        """k = 1..K in runs, each within a task's time and memory if a single k is."""
        if self.seconds <= _BLOCK_SECONDS and self._tails_bytes(self.ks) <= _BLOCK_BYTES:
            return [self.ks]
        return [ks for stretch in self.stretches for ks in stretch.blocks()]

    @property
    def slices(self) -> list[slice]:
        """The rows of the result file, in runs whose digits can be worked out apart."""
        return [slice(row, row + _SLICE_ROWS) for row in range(0, self.classes, _SLICE_ROWS)]

    @property
    def memory(self) -> float:
        """Of the largest task, with the copies of the tails that travel to it."""
        largest = max(self.assembly_bytes, *map(self._tails_bytes, self.blocks))
        return largest + self.table_bytes + 3 * self.cache_bytes


def _overlap(one: range, other: range) -> int:
    return max(0, min(one.stop, other.stop) - max(one.start, other.start))


@dataclass(frozen=True, kw_only=True)
class Recipe(ABC):
    q: int
    digits: int
    attempt: int = 1
    extra_bits: int = 0

    method: ClassVar[str]
    headings: ClassVar[tuple[str, ...]]
    """The names of the values in a row."""
    parts: ClassVar[tuple[tuple[str, ...], ...]]
    """The class sums, in groups that can be assembled apart."""
    has_even_widths: ClassVar[bool] = True
    """Whether the intervals under one heading are all equally wide."""
    may_be_short: ClassVar[bool] = False
    """Whether a value can be a short decimal, whose cut no precision decides."""

    @property
    @abstractmethod
    def tails_key(self) -> dict[str, int]:
        """All that the tails depend on, besides the method and k."""

    @property
    @abstractmethod
    def cost(self) -> Cost: ...

    @abstractmethod
    def classes(self) -> Sequence[int]: ...

    @abstractmethod
    def tails(self, ks: range) -> list[Tails]: ...

    @abstractmethod
    def sums(self, names: Sequence[str], tails: Iterable[Tails]) -> list[Column]: ...

    @abstractmethod
    def intervals(self, rows: slice, sums: Sequence[Column]) -> list[list[Interval]]:
        """For each heading, its values in these rows. `sums` holds the same rows."""

    def provenance(self) -> dict[str, Any]:
        return {"parameters": {**self.tails_key, "K": self.cost.ks[-1]}, "attempt": self.attempt}

    def all_sums(self, tails: Iterable[Tails]) -> list[Column]:
        return self.sums([name for part in self.parts for name in part], tails)

    def decimals(self, rows: slice, sums: Sequence[Column]) -> list[Decimals]:
        """For each heading, the digits in these rows. Raises Undecided if they need more bits."""
        columns = self.intervals(rows, sums)
        if self.may_be_short and self.attempt == ATTEMPTS:
            return [settle(column, self.digits) for column in columns]
        return [Decimals(cut(column, self.digits), column, {}) for column in columns]

    def refined(self, undecided: Undecided) -> Self:
        if self.attempt == ATTEMPTS:
            raise ProofError(
                f"decimal {self.digits} for q = {self.q} is undecided after {ATTEMPTS} attempts"
            )
        more = undecided.missing_bits + 16 * 2**self.attempt
        return replace(self, attempt=self.attempt + 1, extra_bits=self.extra_bits + more)

    def solve(self, before: Callable[[Cost], None] = lambda _: None) -> list[Decimals]:
        """All the steps and retries, here and now. `before` hears what each attempt will cost."""
        before(self.cost)
        tails = (one for ks in self.cost.blocks for one in self.tails(ks))
        try:
            return self.decimals(slice(None), self.all_sums(tails))
        except Undecided as undecided:
            finer = self.refined(undecided)
        return finer.solve(before)
