"""Keeps the workers fed with tasks, and takes each job through its stages.

Only a few jobs are open at a time, so memory does not grow with the number of moduli.
"""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import Any, Protocol

from mertens.execute.tasks import Job, Task, TaskError
from mertens.machine.progress import Observer

# For each worker, so much is kept ready: enough that none waits and that short tasks can travel
# together, unless their tails take much memory.
_TASKS_IN_HAND = 5
_SECONDS_IN_HAND = 0.5
_BYTES_IN_HAND = 1e8

Outcomes = Generator[tuple[Task, Any], None, None]


class Workers(Protocol):
    count: int

    def drain(self, ready: deque[Task]) -> Outcomes:
        """Take tasks from the left of `ready`, which may change meanwhile, and yield their results.

        It may return with tasks left in `ready`, but not with one taken and unanswered.
        """


@dataclass(eq=False)
class _Stage:
    job: Job[None]
    results: dict[Task, Any]
    waiting: int
    has_failed: bool = False


class Scheduler:
    def __init__(self, workers: Workers, observer: Observer) -> None:
        self._workers, self._observer = workers, observer
        self._ready: deque[Task] = deque()
        self._stages: dict[Task, _Stage] = {}
        self._open_seconds, self._open_bytes = 0.0, 0

    def run(self, jobs: Iterable[Job[None] | None]) -> None:
        """Run the jobs to their ends, starting them in this order.

        None among them says that no job can start before another task has ended. If no task is
        left then, the run is over.
        """
        unopened = iter(jobs)
        self._open_jobs(unopened)
        while self._ready:
            with closing(self._workers.drain(self._ready)) as outcomes:
                for task, result in outcomes:
                    self._receive(task, result)
                    self._open_jobs(unopened)

    def _open_jobs(self, unopened: Iterator[Job[None] | None]) -> None:
        while self._wants_more() and (job := next(unopened, None)):
            self._ready.extend(self._resumed(job, job.send, None))

    def _wants_more(self) -> bool:
        count, ready = self._workers.count, len(self._ready)
        if ready and self._open_bytes >= count * _BYTES_IN_HAND:
            return False
        return ready < count * _TASKS_IN_HAND or self._open_seconds < count * _SECONDS_IN_HAND

    def _receive(self, task: Task, result: Any) -> None:
        stage = self._close(task)
        job, following = stage.job, []
        if not isinstance(result, TaskError):
            if task.keep:
                task.keep(result)
            stage.results[task], stage.waiting = result, stage.waiting - 1
            if not stage.waiting:
                following = self._resumed(job, job.send, list(stage.results.values()))
        elif not stage.has_failed:
            stage.has_failed, result.task_name = True, task.name
            for unstarted in [other for other in self._ready if other in stage.results]:
                self._ready.remove(unstarted)
                self._close(unstarted)
            following = self._resumed(job, job.throw, result)
        # The next stage jumps the queue, so that its file is written soon.
        self._ready.extendleft(reversed(following))

    def _resumed(self, job: Job[None], step: Callable[[Any], list[Task]], news: Any) -> list[Task]:
        """Resume the job, and return its next tasks, or none if it has ended."""
        try:
            tasks = step(news)
            while not tasks:
                tasks = job.send([])
        except StopIteration:
            return []
        self._stages.update(dict.fromkeys(tasks, _Stage(job, dict.fromkeys(tasks), len(tasks))))
        self._open_seconds += sum(task.seconds for task in tasks)
        self._open_bytes += sum(task.cached_bytes for task in tasks)
        return tasks

    def _close(self, task: Task) -> _Stage:
        self._open_seconds -= task.seconds
        self._open_bytes -= task.cached_bytes
        self._observer.worked(task.seconds)
        return self._stages.pop(task)
