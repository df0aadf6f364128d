"""Which files a config asks for, which of them exist, and what the rest will take."""

import heapq
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from enum import Enum
from itertools import groupby, repeat
from pathlib import Path
from typing import Any

from mertens.config.model import Config, NamedSeries
from mertens.errors import InputError
from mertens.flow.mertens import MertensRecipe
from mertens.flow.recipe import HandParameters, Recipe
from mertens.flow.series import SeriesRecipe
from mertens.flow.work import Work
from mertens.machine import resources
from mertens.machine.text import size_text
from mertens.store.cache import Cache
from mertens.store.layout import file_name, tier_folder
from mertens.store.results import ResultFile
from mertens.store.seal import DamagedError, NewerFormatError
from mertens.terms.definition import definition

_MOST_KEPT = 1000  # pieces of planned work, of a few kB each
_BYTES_PER_FILE = 3000  # what a file system wastes on average, and the provenance


class State(Enum):
    DONE = "done"
    NEW = "new"
    """Never written, or not by this method."""
    BROKEN = "broken"
    NEWER = "newer"


@dataclass(frozen=True, slots=True)
class Target:
    """One result file."""

    digits: int
    q: int
    method: str
    named: NamedSeries | None = None
    by_hand: HandParameters | None = None

    def __str__(self) -> str:
        name = f"{self.named.name} for " if self.named else ""
        return f"{name}q = {self.q} at {self.digits} decimals"

    def recipe(self) -> Recipe:
        if self.named:
            return SeriesRecipe(q=self.q, digits=self.digits, series=self.named.series)
        if self.method == "paper":
            from mertens.flow.paper import PaperRecipe  # mpmath is slow to import

            return PaperRecipe(q=self.q, digits=self.digits, by_hand=self.by_hand)
        return MertensRecipe(q=self.q, digits=self.digits)

    def file(self, output: Path) -> ResultFile:
        name = self.named.name if self.named else None
        return ResultFile(tier_folder(output, self.digits) / file_name(self.q, name))

    def quantity(self) -> dict[str, Any]:
        found: dict[str, Any] = {"q": self.q, "digits": self.digits}
        if self.named:
            found[self.named.series.kind] = definition(self.named.series)
        return found

    def inspect(self, output: Path) -> tuple[State, str | None]:
        """Its state, and what a user should hear about it."""
        file = self.file(output)
        try:
            provenance = file.provenance()
        except NewerFormatError as error:
            return State.NEWER, f"{file.provenance_path} {error}"
        except DamagedError as error:
            return State.BROKEN, f"{file.provenance_path} {error}"
        if provenance is None:
            is_there = file.path.exists()
            return (
                (State.BROKEN, f"{file.path} has no provenance") if is_there else (State.NEW, None)
            )
        if not file.matches(provenance):
            return State.BROKEN, f"{file.path} is {'damaged' if file.path.exists() else 'missing'}"
        if provenance.quantity != self.quantity():
            return State.BROKEN, f"{file.path} was made for another definition"
        record = provenance.computations.get(self.method)
        if record is None or (self.by_hand and record.get("by_hand") != asdict(self.by_hand)):
            return State.NEW, None
        return State.DONE, None


def targets(config: Config) -> Iterator[Target]:
    """Each file once, though tiers may overlap: by falling decimals, then by falling q."""
    for digits in sorted({tier.digits for tier in config.tiers}, reverse=True):
        streams = [zip(t.moduli(), repeat(t)) for t in config.tiers if t.digits == digits]
        merged = heapq.merge(*streams, key=lambda pair: -pair[0])
        for q, pairs in groupby(merged, key=lambda pair: pair[0]):
            tiers = [tier for _, tier in pairs]
            by_hand = next((tier.by_hand for tier in tiers if tier.by_hand), None)
            yield Target(digits, q, config.method, by_hand=by_hand)
            for named in {one.name: one for tier in tiers for one in tier.named}.values():
                yield Target(digits, q, config.method, named)


@dataclass(frozen=True, slots=True, eq=False)
class Entry:
    target: Target
    seconds: float
    is_repair: bool
    work: Work | None = None
    """Where it is short and uses no stored tail, so that it need not be planned twice."""


@dataclass
class Plan:
    entries: list[Entry] = field(default_factory=list)
    """What is left to do, longest first."""
    done: int = 0
    repairs: list[str] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)
    classes: int = 0
    tasks: int = 0
    setup_seconds: float = 0
    task_memory: float = 0
    result_bytes: float = 0
    cache_bytes: float = 0

    @property
    def seconds(self) -> float:
        return sum(entry.seconds for entry in self.entries)


def make_plan(config: Config, cache: Cache) -> Plan:
    """Reads only. The largest moduli come first, so an impossible request is refused at once."""
    config.check()
    plan, room = Plan(), _Room(config)
    for target in targets(config):
        state, remark = target.inspect(config.output)
        if state is State.DONE:
            plan.done += 1
        elif state is State.NEWER:
            plan.refusals.append(str(remark))
        else:
            plan.repairs += [remark] if remark else []
            try:
                _add(plan, target, config, cache, is_repair=state is State.BROKEN)
            except InputError as error:
                raise InputError(f"{target}: {error}" if target.named else str(error)) from None
            room.check(plan, target)
    plan.entries.sort(key=lambda entry: -entry.seconds)
    return plan


def _add(plan: Plan, target: Target, config: Config, cache: Cache, is_repair: bool) -> None:
    recipe = target.recipe()
    work = recipe.work(cache.stock(recipe.method, recipe.modulus, target.digits), is_shared=True)
    is_kept = (
        work.is_one_task and not (work.reused or target.named) and len(plan.entries) < _MOST_KEPT
    )
    plan.entries.append(Entry(target, work.seconds, is_repair, work if is_kept else None))
    plan.classes += work.rows
    plan.tasks += work.task_count
    plan.setup_seconds = max(plan.setup_seconds, work.setup.seconds)
    plan.task_memory = max(plan.task_memory, work.memory)
    if not is_repair or not target.file(config.output).path.exists():
        row = 2 * len(str(target.q)) + 2 + len(recipe.headings) * (target.digits + 3.5)
        plan.result_bytes += work.rows * row + 2 * _BYTES_PER_FILE
    tails = work.stored_bytes + len(work.blocks) * _BYTES_PER_FILE
    # Tails that are not kept are on disk for only a few moduli at a time.
    kept = plan.cache_bytes + tails
    plan.cache_bytes = kept if config.keep_tails else max(plan.cache_bytes, min(kept, 4 * tails))


class _Room:
    """The memory and the disk space that a plan must fit in."""

    def __init__(self, config: Config) -> None:
        self._config = config
        self._checked_memory = 0.0
        self._output, self._cache = resources.disk(config.output), resources.disk(config.cache)

    def check(self, plan: Plan, target: Target) -> None:
        if plan.task_memory > self._checked_memory and not self._config.dask:
            resources.check_fits(str(target), plan.task_memory)
            self._checked_memory = plan.task_memory
        shared = self._output.device == self._cache.device
        for folder, free, needed in (
            (self._config.output, self._output.free, plan.result_bytes + shared * plan.cache_bytes),
            (self._config.cache, self._cache.free, plan.cache_bytes),
        ):
            if needed > free:
                raise InputError(
                    f"the request does not fit the disk: {folder} has {size_text(free)} free, and "
                    f"the moduli down to {target} alone need {size_text(needed)}. Ask for less, "
                    "choose another folder, or set `keep_tails: false`"
                )
