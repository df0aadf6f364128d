"""Keeps the workers fed with tasks, longest job first, and takes each job through its stages.

Only a few jobs are open at a time, so memory does not grow with the number of moduli.
"""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import Any, Protocol

from mertens.execute.tasks import Failure, Task

# For each worker. joblib takes three tasks ahead, and stops taking once it finds none ready.
_TASKS_IN_HAND = 5
_SECONDS_IN_HAND = 2  # enough to fill the bundles of tasks that go side by side
_BYTES_IN_HAND = 1e8

Stages = Iterator[list[Task]]
"""A job. The tasks of a stage can run side by side, and all have handed their results to their
`keep` before the next stage is asked for. It may raise JobError."""

Outcomes = Generator[tuple[Task, Any], None, None]


class JobError(Exception):
    """This job cannot go on, but the others can."""


class Workers(Protocol):
    count: int

    def drain(self, ready: deque[Task]) -> Outcomes:
        """Take tasks from the left of `ready`, which may grow meanwhile, and yield their results.

        It may return with tasks left in `ready`, but not with one taken and unanswered.
        """


@dataclass(eq=False)
class _Job:
    name: str
    stages: Stages
    waiting: int = 0
    has_failed: bool = False


class Scheduler:
    def __init__(
        self,
        workers: Workers,
        on_task: Callable[[Task], None],
        on_job: Callable[[str, Failure | None], None],
    ) -> None:
        """`on_job` hears of each job's end: its name, or that of the task that failed, and why."""
        self._workers, self._on_task, self._on_job = workers, on_task, on_job
        self._ready: deque[Task] = deque()
        self._owners: dict[Task, _Job] = {}
        self._open_seconds, self._open_bytes = 0.0, 0

    def run(self, jobs: Iterable[tuple[str, Stages]]) -> None:
        unopened = (_Job(name, stages) for name, stages in jobs)
        self._open_jobs(unopened)
        while self._ready:
            with closing(self._workers.drain(self._ready)) as outcomes:
                for task, result in outcomes:
                    self._receive(task, result)
                    self._open_jobs(unopened)

    def _open_jobs(self, unopened: Iterator[_Job]) -> None:
        while self._wants_more() and (job := next(unopened, None)):
            self._ready.extend(self._advance(job))

    def _wants_more(self) -> bool:
        count, ready = self._workers.count, len(self._ready)
        if ready and self._open_bytes >= count * _BYTES_IN_HAND:
            return False
        return ready < count * _TASKS_IN_HAND or self._open_seconds < count * _SECONDS_IN_HAND

    def _receive(self, task: Task, result: Any) -> None:
        job = self._owners.pop(task)
        self._open_seconds -= task.seconds
        self._open_bytes -= task.cached_bytes
        self._on_task(task)
        if isinstance(result, Failure):
            if not job.has_failed:
                job.has_failed = True
                self._on_job(task.name, result)
            return
        if task.keep:
            task.keep(result)
        job.waiting -= 1
        if job.waiting == 0:  # the next stage jumps the queue, so that the file is written soon
            self._ready.extendleft(reversed(self._advance(job)))

    def _advance(self, job: _Job) -> list[Task]:
        """The job's next tasks, or none if it has ended."""
        try:
            tasks = next(filter(None, job.stages), [])
        except JobError as error:
            self._on_job(job.name, Failure(str(error)))
            return []
        if not tasks:
            self._on_job(job.name, None)
        job.waiting = len(tasks)
        self._owners.update(dict.fromkeys(tasks, job))
        self._open_seconds += sum(task.seconds for task in tasks)
        self._open_bytes += sum(task.cached_bytes for task in tasks)
        return tasks
