"""Hands out the checks as tasks, each as soon as its files are there, and gathers the report.

The main process only reads bytes from the disk and adds up counts. A task gets the bytes of a file
and of those that it is compared with, so no check waits for another.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from mertens.batch.sequel import Sequel
from mertens.batch.targets import targets
from mertens.config.model import Config
from mertens.cost import model
from mertens.execute.scheduler import Scheduler
from mertens.execute.tasks import Job, Task, TaskError
from mertens.execute.workers import workers_for, working_at_once
from mertens.machine.progress import Observer
from mertens.store.files import names_in
from mertens.store.finding import files_at, find_files, is_loose
from mertens.store.reading import StoredFile
from mertens.verify import fresh
from mertens.verify.constants import KEPT_FILES, classical_values, is_worth_keeping
from mertens.verify.cost import classical_seconds, cost_of
from mertens.verify.counts import Counts, Report, TierReport
from mertens.verify.one_file import Check, outcomes_of
from mertens.verify.selection import checks_of
from mertens.verify.windows import Windows

_Need = StoredFile | int
"""A check waits for a file, or for the classical constants with so many decimals."""


class Verification(Sequel):
    """The checks of some files. A check is known by its place in the order of the report."""

    def __init__(self, checks: Iterable[Check]) -> None:
        self._checks = list(checks)
        self._costs = list(map(cost_of, self._checks))
        self._tiers: dict[int, TierReport] = {}
        for check in self._checks:
            self._counts_of(check.file)  # This fixes the order of the report.
        self._unstarted = [*dict.fromkeys(c.file.digits for c in self._checks if not c.file.name)]
        self._classical: dict[int, Windows] = {}
        self._absent: set[_Need] = set(self._unstarted)
        self._waiting: dict[_Need, list[int]] = defaultdict(list)
        self._ready = deque(sorted(range(len(self._checks)), key=lambda i: -self._costs[i].seconds))
        self._with_messages: dict[int, tuple[Counts, list[str]]] = {}
        self._failures: list[str] = []
        self._kept = lru_cache(KEPT_FILES)(StoredFile.in_memory)

        self.seconds = sum(cost.seconds for cost in self._costs)
        self.tasks = min(len(self._checks), 1 + int(self.seconds / model.BUNDLE_SECONDS))
        self.seconds += sum(map(classical_seconds, self._unstarted))
        self.memory = max((cost.memory for cost in self._costs), default=0)
        self.longest_seconds = max(map(classical_seconds, self._unstarted), default=0)

    @classmethod
    def of_run(cls, config: Config) -> "Verification":
        """Return the checks of the files that a config asks for, which need not be there yet."""
        wanted = [target.stored(config.output) for target in targets(config)]
        others = files_at(config.output) if config.output.is_dir() else []
        return cls(checks_of(wanted, others, recomputed=set()))

    def expect(self, files: Iterable[StoredFile]) -> None:
        self._absent.update(files)

    def arrived(self, need: _Need) -> None:
        self._absent.discard(need)
        self._ready.extend(self._waiting.pop(need, ()))

    def ready_jobs(self) -> Iterator[Job[None]]:
        while self._unstarted:
            yield self._classical_job(self._unstarted.pop(0))
        while places := self._next_bundle():
            yield self._job(places)

    def report(self) -> Report:
        """Return the report, which is the same in whatever order the tasks have ended."""
        for place, (counts, messages) in sorted(self._with_messages.items()):
            self._counts_of(self._checks[place].file).add(counts)
            self._failures += messages
        self._with_messages.clear()
        return Report(list(self._tiers.values()), self._failures)

    def _next_bundle(self) -> list[int]:
        """Take enough checks for one task. One that still lacks something goes to wait for it."""
        places, seconds = [], 0.0
        while self._ready and seconds < model.BUNDLE_SECONDS:
            place = self._ready.popleft()
            check = self._checks[place]
            needs: list[_Need] = [*check.files]
            needs += [] if check.file.name else [check.file.digits]
            if lacking := next(filter(self._absent.__contains__, needs), None):
                self._waiting[lacking].append(place)
            else:
                places.append(place)
                seconds += self._costs[place].seconds
        return places

    def _classical_job(self, digits: int) -> Job[None]:
        """Compute the constants over all primes. If that fails, each check tries for itself."""
        task = Task(
            "the constants of all primes", classical_seconds(digits), (classical_values, (digits,))
        )
        with suppress(TaskError):
            [self._classical[digits]] = yield [task]
        self.arrived(digits)

    def _job(self, places: Sequence[int]) -> Job[None]:
        """Run some checks as one task. If that fails, try them one by one."""
        try:
            [outcomes] = yield [self._task(places)]
        except TaskError as error:
            if len(places) > 1:
                for place in places:
                    yield from self._job([place])
                return
            path = self._checks[places[0]].file.path
            outcomes = [(Counts(), [f"{path}: it could not be checked: {error.cause}"])]
        for place, (counts, messages) in zip(places, outcomes, strict=True):
            if messages or counts.remarks:
                self._with_messages[place] = counts, messages
            else:
                self._counts_of(self._checks[place].file).add(counts)

    def _task(self, places: Sequence[int]) -> Task:
        checks = [self._in_memory(self._checks[place]) for place in places]
        cost = model.total(self._costs[place] for place in places)
        size = sum(file.bytes_in_memory for check in checks for file in check.files)
        return Task(
            "checks",
            cost.seconds,
            (outcomes_of, (checks, dict(self._classical))),
            cost.memory,
            size,
        )

    def _in_memory(self, check: Check) -> Check:
        """Read a check's files from the disk. Small divisors are kept, as many checks need them."""
        below = (self._kept(f) if is_worth_keeping(f) else f.in_memory() for f in check.divisors)
        finer = tuple(file.in_memory() for file in check.finer)
        return replace(check, file=check.file.in_memory(), divisors=tuple(below), finer=finer)

    def _counts_of(self, file: StoredFile) -> Counts:
        if file.digits not in self._tiers:
            self._tiers[file.digits] = TierReport(digits=file.digits)
        return self._tiers[file.digits].of(file.name)


def verify(
    folder: Path,
    observer: Observer | None = None,
    only: Callable[[StoredFile], bool] | None = None,
    jobs: int | None = 1,
) -> Report:
    """Check a whole folder, or `only` some of its files and the relations that touch them."""
    files = find_files(folder)
    wanted = list(filter(only, files))
    # In a tier a rounded file lacks decimals. A loose one shows no trace of it.
    loose = {file for file in wanted if is_loose(file) and fresh.is_small(file) and _is_bare(file)}
    report = check(wanted, files, observer or Observer(), loose, jobs)
    for tier in report.tiers if only is None else ():
        tier.absent_files = _absent_files([file for file in files if file.digits == tier.digits])
    return report


def check(
    wanted: Sequence[StoredFile],
    others: Sequence[StoredFile],
    observer: Observer,
    recomputed: Set[StoredFile],
    jobs: int | None = 1,
) -> Report:
    """Check the wanted files, and their relations with the others. All of them are there."""
    work = Verification(checks_of(wanted, others, recomputed))
    with workers_for(
        jobs, seconds=work.seconds, tasks=work.tasks, task_memory=work.memory, observer=observer
    ) as workers:
        observer.start("verifying", work.seconds, workers=working_at_once(workers))
        Scheduler(workers, observer).run(work.among([]))
    return work.report()


def _is_bare(file: StoredFile) -> bool:
    return not file.result.provenance_path.exists()


def _absent_files(files: Sequence[StoredFile]) -> list[Path]:
    """Return the files that are missing beside these, though their provenance is there."""
    present = {file.path.with_suffix(".csv") for file in files}
    recorded = (
        folder / Path(name).with_suffix(".csv")
        for folder in {file.folder for file in files}
        for name in names_in(folder / "provenance")
        if name.endswith(".json")
    )
    return sorted(path for path in recorded if path not in present and not path.exists())
