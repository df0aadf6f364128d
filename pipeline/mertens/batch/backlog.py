"""What is left to do in a run, and the time, memory and disk that it will take."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from mertens.batch.targets import State, Target, targets
from mertens.config.model import Config
from mertens.driver.context import Context
from mertens.driver.driver import with_constants
from mertens.errors import InputError
from mertens.machine import resources
from mertens.machine.text import size_text
from mertens.plans.mertens import shared_parameters
from mertens.plans.plan import Plan
from mertens.records.decimals import Undecided
from mertens.tails.task import TailTask
from mertens.terms.readings import explained_by

_BYTES_PER_FILE = 3000  # A file system wastes about so much, and a provenance is smaller.
_BYTES_PER_VALUE = 3.5  # Beside its decimals, it has a comma, a digit, a point and perhaps a sign.
_MODULI_ON_DISK = 4  # Tails that are not kept are on disk for about so many moduli at a time.


@dataclass(frozen=True, slots=True, eq=False)
class Entry:
    """A file that is to be computed."""

    target: Target
    seconds: float = 0
    lacks_tails: bool = False
    """Whether the file is being repaired, and the cache no longer has all its tails."""
    shared_parameters: Hashable | None = None
    """Entries in which this is set and equal can be computed together."""


@dataclass
class Backlog:
    entries: list[Entry] = field(default_factory=list)
    """The files to compute, with the longest first."""
    inputs: dict[TailTask, None] = field(default_factory=dict)
    """The tasks whose results the files' own tasks read. Each is computed once, before them."""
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
        inputs = sum(task.cost.seconds for task in self.inputs)
        return inputs + sum(entry.seconds for entry in self.entries)

    def add(self, target: Target, plan: Plan, config: Config, is_repair: bool) -> None:
        """Add a file to compute, with the time, memory and disk that its plan will take."""
        new_inputs = [task for task in plan.inputs if task not in self.inputs]
        self.inputs |= dict.fromkeys(new_inputs)
        self.tasks += len(new_inputs)
        # The rest of the plan is priced as if its inputs were done.
        plan = plan.given(dict.fromkeys(plan.inputs, ()))
        rows, (seconds, memory, tails_bytes) = plan.request.row_count, plan.cost
        lacks_tails = is_repair and bool(plan.tasks) and config.keep_tails
        self.entries.append(Entry(target, seconds, lacks_tails, shared_parameters(plan)))
        self.classes += rows
        self.tasks += plan.task_count
        self.setup_seconds = max(self.setup_seconds, plan.setup.seconds)
        self.task_memory = max(self.task_memory, memory)
        if not is_repair or not target.file(config.output).path.exists():
            values = len(plan.request.headings) * (target.digits + _BYTES_PER_VALUE)
            self.result_bytes += rows * (len(f"{target.q}," * 2) + values) + 2 * _BYTES_PER_FILE
        tails_bytes += len(plan.tasks) * _BYTES_PER_FILE
        kept = self.cache_bytes + tails_bytes
        passing = max(self.cache_bytes, min(kept, _MODULI_ON_DISK * tails_bytes))
        self.cache_bytes = kept if config.keep_tails else passing


def backlog_of(config: Config, context: Context) -> Backlog:
    """Plan each missing file. The largest come first, so an impossible run is refused at once.

    It writes no result. It computes only the Mertens constants that stand inside a term.
    """
    config.check()
    backlog, room = Backlog(), _Room(config)
    for target in targets(config):
        state, remark = target.inspect(config.output)
        if state is State.DONE:
            backlog.done += 1
        elif state is State.NEWER:
            backlog.refusals.append(str(remark))
        else:
            backlog.repairs += [remark] if remark else []
            try:
                backlog.add(target, _first_plan(target, context), config, state is State.BROKEN)
            except Undecided:  # A constant in the term needs more bits, which the run will give it.
                backlog.entries.append(Entry(target))
            room.check(backlog, target)
    backlog.entries.sort(key=lambda entry: -entry.seconds)
    return backlog


def _first_plan(target: Target, context: Context) -> Plan:
    request, precision = target.request(), target.precision
    if not target.named:
        return context.plan(request, precision)
    try:
        with explained_by(target.named.remarks):
            return context.plan(context.run(with_constants(request, precision, context)), precision)
    except InputError as error:
        raise InputError(f"{target}: {error}") from None


class _Room:
    """The memory and the disk space that a run must fit in."""

    def __init__(self, config: Config) -> None:
        self._config = config
        self._checked_memory = 0.0
        self._output, self._cache = resources.disk(config.output), resources.disk(config.cache)

    def check(self, backlog: Backlog, target: Target) -> None:
        if backlog.task_memory > self._checked_memory and not self._config.dask:
            resources.check_fits(str(target), backlog.task_memory)
            self._checked_memory = backlog.task_memory
        beside_results = backlog.cache_bytes if self._output.device == self._cache.device else 0
        for folder, free, needed in (
            (self._config.output, self._output.free, backlog.result_bytes + beside_results),
            (self._config.cache, self._cache.free, backlog.cache_bytes),
        ):
            if needed > free:
                raise InputError(
                    f"the request does not fit the disk: {folder} has {size_text(free)} free, and "
                    f"the moduli down to {target} alone need {size_text(needed)}. Ask for less, "
                    "choose another folder, or set `keep_tails: false`"
                )
