"""The steps from L-tails to proven digits, which every method and every constant follows.

    tails(ks) for k = 1..K  ->  sums(parts)  ->  intervals(rows)  ->  decimals(rows)

Each step is a pure function of the recipe and of the step before, so the batch layer can split
it into tasks and run those anywhere. If a last digit is undecided, `refined` gives the next try.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

from mertens.decimals import Decimals, Interval, Undecided, cut, settle
from mertens.errors import ProofError
from mertens.records import Column, Tails

ATTEMPTS = 4


@dataclass(frozen=True)
class HandParameters:
    """A user's own parameters for the paper's method. One of A and Aq is 0."""

    A: int
    Aq: int
    K: int
    N: int
    T: int


@dataclass(frozen=True)
class Cost:
    """Estimates for one core, which size the tasks and never touch a digit."""

    classes: int
    last_k: int
    seconds_per_k: float
    assembly_seconds: float
    bytes_per_k: float
    """The memory that each k adds to a block of tails while it is computed."""
    assembly_bytes: float
    cache_bytes: float
    least_block: int = 1
    """Shorter runs of k would spend most of their time on setting up."""

    @property
    def seconds(self) -> float:
        return self.seconds_for(self.last_k)

    def seconds_for(self, missing_k: int) -> float:
        return missing_k * self.seconds_per_k + self.assembly_seconds

    @property
    def memory(self) -> float:
        """Of the largest task, with the copies of the tails that travel to it."""
        block = max(map(len, self.blocks())) * self.bytes_per_k
        return max(block, self.assembly_bytes) + 3 * self.cache_bytes

    def slices(self, rows: int = 50_000) -> list[slice]:
        """The rows of the result file, in runs whose digits can be worked out apart."""
        return [slice(start, start + rows) for start in range(0, self.classes, rows)]

    def blocks(self, seconds: float = 2.0, memory: float = 4e8) -> list[range]:
        """k = 1..K in equal runs, each within the time and the memory if a single k is."""
        longest = min(
            max(seconds / self.seconds_per_k, self.least_block), memory / self.bytes_per_k
        )
        count = -(-self.last_k // max(1, int(longest)))
        ends = [1 + self.last_k * i // count for i in range(count + 1)]
        return list(map(range, ends, ends[1:]))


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
        return {"parameters": {**self.tails_key, "K": self.cost.last_k}, "attempt": self.attempt}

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

    def solve(self) -> list[Decimals]:
        """All the steps and retries, here and now."""
        tails = (one for ks in self.cost.blocks() for one in self.tails(ks))
        try:
            return self.decimals(slice(None), self.all_sums(tails))
        except Undecided as undecided:
            finer = self.refined(undecided)
        return finer.solve()
