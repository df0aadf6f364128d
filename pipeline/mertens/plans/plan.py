"""Requests, and the plans that answer them. Both are plain data.

    term -> expansion -> weights -> demand -> tails -> assembly -> intervals

A request says what is wanted. Its plan says how one attempt at some precision goes: which tails
come from the cache, which are computed, and which parts of the assembly follow.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, NamedTuple, Self

from mertens.caching import cached_property
from mertens.cost import model
from mertens.cost.model import Cost
from mertens.plans.precision import Precision
from mertens.records.decimals import Interval
from mertens.records.tails import CachedBlock, TailId, Tails
from mertens.tails.task import TailTask

_ONE_TASK_TIME_FACTOR = 1.2  # Work only a little longer than a block is not worth splitting.
_ONE_TASK_MEMORY_FACTOR = 2  # One task may take so many times the memory of a block.
_COPIES_OF_TAILS = 3  # A task receives them as a message, as bytes and as integers.


@dataclass(frozen=True)
class Enclosure:
    """An interval around each value, with a list for each column of the answer."""

    columns: list[list[Interval]]
    zeros: Mapping[int, int] = field(default_factory=dict)
    """By row of a product, the first prime whose factor is 0."""

    @staticmethod
    def joined(runs: Sequence["Enclosure"]) -> "Enclosure":
        """Return the rows of several enclosures, one after another."""
        columns: list[list[Interval]] = [[] for _ in runs[0].columns]
        zeros: dict[int, int] = {}
        for run in runs:
            zeros |= {len(columns[0]) + row: p for row, p in run.zeros.items()}
            for column, more in zip(columns, run.columns, strict=True):
                column += more
        return Enclosure(columns, zeros)

    def __getitem__(self, rows: slice) -> "Enclosure":
        zeros = {i - rows.start: p for i, p in self.zeros.items() if rows.start <= i < rows.stop}
        return Enclosure([column[rows] for column in self.columns], zeros)


class Request(ABC):
    """A table of real numbers that is wanted. Each kind of request is a frozen dataclass."""

    headings: ClassVar[tuple[str, ...]] = ("value",)
    """The names of the columns."""
    method: ClassVar[str] = "fast"
    may_be_short: ClassVar[bool] = True
    """Whether a value can be a short decimal. If not, a column's intervals are equally wide."""

    @property
    def row_count(self) -> int:
        return 1

    @property
    def modulus_of_rows(self) -> int:
        """The q whose coprime classes name the rows, if there is one row for each."""
        return 1

    @property
    def modulus_of_tails(self) -> int | None:
        """The modulus whose cached tails a plan may use, if there is one."""
        return None

    def separately(self) -> Sequence["Request"]:
        """Return a request for each of its moduli, in the order of the rows."""
        return (self,)

    def constants(self) -> Sequence["Request"]:
        """Return the requests whose values stand in this one as constants."""
        return ()

    def given(self, constants: Mapping["Request", Enclosure], bits: int) -> Self:
        """Return this request with the values of its constants, known to about 2^-bits."""
        return self

    def foreseen_cost(self, precision: Precision) -> Cost:
        """Return the cost of a plan and its work if planning itself takes long, or else no cost."""
        return Cost()

    @abstractmethod
    def plan(
        self, precision: Precision, cached: Sequence[CachedBlock] = (), is_parallel: bool = False
    ) -> "Plan":
        """Plan one attempt. With `is_parallel`, several workers will share the parts."""

    @abstractmethod
    def assemble(self, plan: "Plan", part: "Part", tails: Iterable[Tails]) -> Sequence[Any]:
        """Return the pieces that one part contributes. A piece can be sliced by row."""

    @abstractmethod
    def enclose(self, plan: "Plan", pieces: Sequence[Any], row_count: int) -> Enclosure:
        """Return the intervals of some rows, from the pieces of all parts sliced to those rows."""

    def provenance(self, plan: "Plan") -> dict[str, Any]:
        """Return what a result file's provenance records of the plan."""
        parameters: dict[str, Any] = {"q": self.modulus_of_tails, "bits": plan.bits, "X": plan.X}
        for task in plan.tasks[:1]:
            parameters |= task.key(parameters["q"])
            del parameters["method"]
        return {"parameters": parameters | {"K": plan.K}, "attempt": plan.precision.attempt}


class Part(NamedTuple):
    """A step of the assembly that needs no other."""

    name: str
    seconds: float
    subject: Any = None
    """What it works on, such as a range of primes. Only its own request reads this."""
    reads_tails: bool = True


@dataclass(frozen=True, kw_only=True)
class Plan:
    """One attempt at a request: where its tails come from, and the parts of its assembly."""

    request: Request
    precision: Precision
    bits: int
    """The working precision of the assembly."""
    X: int = 0
    """The primes up to the cutoff X enter one by one, and the others through the tails."""
    K: int = 0
    """The tails with s <= K have weights, and the rest is the truncation error."""
    cached: Mapping[CachedBlock, frozenset[TailId]] = field(default_factory=dict)
    """The tails that come from each block in the cache."""
    tasks: tuple[TailTask, ...] = ()
    parts: tuple[Part, ...] = ()
    finishing: Cost = field(default_factory=Cost)
    """The time from the pieces to digits, and the memory of the assembly."""

    @property
    def setup(self) -> Cost:
        """The cost of the tables that each process builds once."""
        return max((task.setup for task in self.tasks), default=Cost())

    @cached_property
    def inputs(self) -> list[TailTask]:
        """The tasks whose results the plan's own tasks read, as far as those are still unknown."""
        lacking = (one for task in self.tasks for one in task.inputs if one not in task.records)
        return list(dict.fromkeys(lacking))

    def given(self, records: Mapping[TailTask, Sequence[Tails]]) -> "Plan":
        """Return this plan with the results of some of its inputs."""
        if not records:
            return self
        return replace(self, tasks=tuple(task.given(records) for task in self.tasks))

    @cached_property
    def cost(self) -> Cost:
        """The time of all steps without the setup, and the memory of the largest task with it."""
        costs = [task.cost for task in (*self.inputs, *self.tasks)]
        tails = model.total(costs)
        largest = max([self.finishing.memory, *(cost.memory for cost in costs)])
        return Cost(
            tails.seconds + sum(part.seconds for part in self.parts) + self.finishing.seconds,
            largest + self.setup.memory + _COPIES_OF_TAILS * tails.stored_bytes,
            tails.stored_bytes,
        )

    @property
    def is_one_task(self) -> bool:
        """Whether all steps run as one task. Several moduli are only ever requested for that."""
        seconds, memory, _ = self.cost
        return len(self.request.separately()) > 1 or (
            seconds <= _ONE_TASK_TIME_FACTOR * model.BLOCK_SECONDS
            and memory <= _ONE_TASK_MEMORY_FACTOR * model.BLOCK_BYTES
            and self.request.row_count <= model.SLICE_ROWS
        )

    @property
    def task_count(self) -> int:
        if self.is_one_task:
            return 1
        runs = -(-self.request.row_count // model.SLICE_ROWS)
        return len(self.inputs) + len(self.tasks) + len(self.parts) + runs
