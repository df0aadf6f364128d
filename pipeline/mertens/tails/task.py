"""A block of tails that is still to be computed."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from mertens.cost.model import Cost
from mertens.errors import ProofError
from mertens.ntheory.primes import totient
from mertens.records.tails import Key, TailId, Tails


@dataclass(frozen=True, kw_only=True)
class TailTask(ABC):
    """The tails `ids` of one or more moduli at the cutoff X. Each method adds its own parameters.

    A task is plain data, so any worker can take it. Small moduli share a task because they spend
    their time on the calls of array functions, and not inside them. No value of one modulus enters
    a value of another.
    """

    moduli: tuple[int, ...]
    X: int
    bits: int
    """The tails are integer multiples of the ulp 2^-bits."""
    ids: tuple[TailId, ...]
    cost: Cost = field(default_factory=Cost, compare=False)
    setup: Cost = field(default_factory=Cost, compare=False)
    """The cost of the tables that a process builds once, and then uses for many tasks."""
    inputs: tuple["TailTask", ...] = ()
    """This task reads the results of these, which have one modulus each and may serve others."""
    records: Mapping["TailTask", Sequence[Tails]] = field(default_factory=dict, compare=False)
    """The results of this task's `inputs`, as far as they are known."""

    def __str__(self) -> str:
        return f"tails for s = {min(self.ids).s}..{max(self.ids).s}"

    def given(self, records: Mapping["TailTask", Sequence[Tails]]) -> Self:
        """Return this task with the results of more of its inputs."""
        own = {one: records[one] for one in self.inputs if one in records}
        return replace(self, records={**self.records, **own})

    def tails(self) -> list[Tails]:
        """Return the tails. The values of each are those of one modulus after another."""
        tails = self.evaluate()
        if sorted(one.id for one in tails) != sorted(self.ids):
            raise ProofError("a method has computed other tails than those of its task")
        return tails

    @abstractmethod
    def evaluate(self) -> list[Tails]:
        """Compute the tails by the method."""

    def key(self, q: int) -> Key:
        """Return the parameters under which the cache keeps the block of the modulus q."""
        return {"method": "fast", "q": q, "bits": self.bits, "X": self.X}

    def by_modulus(self, tails: Sequence[Tails]) -> Iterator[tuple[int, Sequence[Tails]]]:
        """Yield each modulus with its own part of the task's tails."""
        if len(self.moduli) == 1:
            yield self.moduli[0], tails
            return
        stop = 0
        for q in self.moduli:
            start, stop = stop, stop + totient(q)
            yield q, [one.sliced(slice(start, stop)) for one in tails]
