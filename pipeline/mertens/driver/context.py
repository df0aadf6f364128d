"""What the driver may use: the cache, the workers, and the observer that tells the user."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from mertens.cost import rates
from mertens.cost.model import Cost
from mertens.driver.steps import Block, decoded, key_of
from mertens.execute.tasks import Job
from mertens.execute.workers import job_count, run_job, within_cores
from mertens.machine.progress import Observer
from mertens.machine.resources import check_fits
from mertens.machine.text import time_text
from mertens.plans.plan import Enclosure, Plan, Request
from mertens.plans.precision import Precision
from mertens.records.tails import CachedBlock, Key, Tails
from mertens.store.cache import Cache, MemoryCache, block_name
from mertens.tails.task import TailTask

_T = TypeVar("_T")

_NEWS_FACTOR = 2
"""A second estimate is announced only if it is so many times the first."""
_OWN_EXCESS = 1.25, 64
"""A block whose precision exceeds a plan's accuracy by more than this factor, and then by more than
so many bits and those of q^2, was made for a finer tier."""


@dataclass
class Context:
    """By default, work stays in this process and no file is written."""

    cache: Cache | MemoryCache | None = None
    keeps_tails: bool = True
    """If not, blocks stay in the cache only until their request is answered."""
    jobs: int | None = 1
    """The workers that were asked for. None leaves their number to the program."""
    observer: Observer = field(default_factory=Observer)
    announces: bool = True
    """Whether each plan is checked against the memory and announced. A batch does so for all."""
    makes_values: bool = False
    """Whether every number will become a Value of the API, which takes time of its own."""
    constants: dict[Request, tuple[int, Enclosure]] = field(default_factory=dict)
    """The constants that are known, each with the accuracy in bits that was asked of it."""
    records: dict[TailTask, Sequence[Tails]] = field(default_factory=dict)
    """The results of the tasks that are inputs of many requests, such as values of zeta."""
    _announced_seconds: float = 0

    def __post_init__(self) -> None:
        self.keeps_tails &= self.cache is not None

    def run(self, job: Job[_T]) -> _T:
        """Run a single job, on as many workers as each of its stages can use."""
        return run_job(job, self.jobs, self.observer)

    def cached(self, request: Request, tier: int) -> list[CachedBlock]:
        """Return the cached blocks that a request might use. Its `tier` is its decimals."""
        if self.cache is None or (q := request.modulus_of_tails) is None:
            return []
        return self.cache.blocks(request.method, q, tier)

    def plan(self, request: Request, precision: Precision) -> Plan:
        """Plan an attempt, with the tails that the cache holds."""
        if self.announces and (foreseen := request.foreseen_cost(precision)).seconds:
            self.expect(foreseen)
            self.observer.start("planning", foreseen.seconds)
        plan = request.plan(precision, self.cached(request, precision.digits), self.jobs != 1)
        plan = plan.given(self.records)
        return plan.given(self._stored_results(plan.inputs, precision.digits))

    def _stored_results(self, tasks: Sequence[TailTask], tier: int) -> dict[TailTask, list[Tails]]:
        """Return the results of those tasks for which the cache has a block with their very key."""
        if self.cache is None:
            return {}
        by_name, results = {_name_of(task): task for task in tasks}, {}
        for method, q in {(str(key["method"]), int(key["q"])) for key in map(_key_of, tasks)}:
            for block in self.cache.blocks(method, q, tier):
                if (task := by_name.get(block.name)) and (data := self.cache.load(block)):
                    results[task] = list(decoded([Block(block.key, data, frozenset(task.ids))]))
        return results

    def planned(self, request: Request, precision: Precision) -> tuple[Plan, list[Block]]:
        """Return a plan, and the cached blocks that it uses, read into memory."""
        plan, blocks = self.plan(request, precision), []
        for block, ids in plan.cached.items():
            if not self.cache or not (data := self.cache.load(block)):
                return self.planned(request, precision)  # Another run has just removed the block.
            blocks.append(Block(block.key, data, ids))
        return plan, blocks

    def announce(self, plan: Plan) -> None:
        """Refuse a plan that does not fit the memory, and otherwise start to show its progress."""
        if self.announces:
            request, (seconds, memory, _) = plan.request, plan.cost
            seconds += plan.setup.seconds
            values = request.row_count * len(request.headings) if self.makes_values else 0
            self.expect(Cost(seconds + values * rates.VALUE(plan.precision.accuracy), memory))
            workers = job_count(self.jobs, seconds, plan.task_count, memory)
            self.observer.start("computing", seconds, workers=within_cores(workers))

    def expect(self, cost: Cost) -> None:
        """Refuse work that does not fit the memory, and say how long it takes if that is long."""
        check_fits("this request", cost.memory)
        if cost.seconds > max(self.observer.patience, _NEWS_FACTOR * self._announced_seconds):
            more = " more" if self._announced_seconds else ""
            self.observer.warn(f"this will take about {time_text(cost.seconds)}{more} on one core")
            self._announced_seconds = cost.seconds

    def knows(self, constant: Request, precision: Precision) -> bool:
        """Return whether the constant has already been computed to this precision."""
        return constant in self.constants and self.constants[constant][0] >= precision.accuracy

    def given_constants(self, request: Request) -> Request:
        """Return the request with the values of its constants, which must be known."""
        known = {constant: self.constants[constant] for constant in request.constants()}
        if not known:
            return request
        enclosures = {constant: enclosure for constant, (_, enclosure) in known.items()}
        return request.given(enclosures, min(bits for bits, _ in known.values()))

    def save(self, tier: int, names: set[str], blocks: Iterable[Block]) -> None:
        """Put blocks made for `tier` decimals into the cache, and add their names to `names`."""
        if self.cache:
            names.update(self.cache.save(block.key, block.data, tier) for block in blocks)

    def blocks_made_for(self, plan: Plan) -> set[str]:
        """Return the names of the plan's cached blocks, but for those of a finer tier."""
        factor, bits = _OWN_EXCESS
        most = factor * plan.precision.accuracy + bits
        return {_name_of(one) for task in plan.tasks for one in task.records} | {
            block.name
            for block in plan.cached
            if int(block.key["bits"]) <= most + 2 * int(block.key["q"]).bit_length()
        }

    def release(self, names: Iterable[str]) -> None:
        """Remove these blocks from the cache, unless tails are kept."""
        if self.cache and not self.keeps_tails:
            self.cache.remove(names)


def _key_of(task: TailTask) -> Key:
    [q] = task.moduli
    return key_of(task, q)


def _name_of(task: TailTask) -> str:
    return block_name(_key_of(task))
