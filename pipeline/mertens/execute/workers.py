"""Chooses who does a piece of work: this process, a pool on this machine, or a Dask cluster."""

import sys
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import TypeVar

from mertens.errors import InputError, RunError
from mertens.execute.local import Pool, ThisProcess
from mertens.execute.scheduler import Outcomes, Scheduler, Workers
from mertens.execute.tasks import Job, Task, TaskError
from mertens.machine import resources
from mertens.machine.process import is_dedicated
from mertens.machine.progress import Observer
from mertens.machine.text import size_text

_T = TypeVar("_T")

_SECONDS_TO_FORK, _SECONDS_TO_SPAWN = 0.25, 0.6
"""The measured times to start a pool, with the import of joblib."""
_HEAVY_TASK_BYTES = 1e9
"""Even a run on one job then gets a worker, so that a kill for memory fails only one file."""


@contextmanager
def workers_for(
    jobs: int | None,
    *,
    seconds: float,
    tasks: int,
    task_memory: float,
    dask: str | None = None,
    observer: Observer,
) -> Iterator[Workers]:
    """Provide workers that end with the block. `seconds` is the time of all tasks on one core."""
    if dask:
        from mertens.execute.cluster import connect

        with connect(dask, observer.say) as cluster:
            yield cluster
        return
    count = job_count(jobs, seconds, tasks, task_memory, observer.say)
    is_here = count == 1 and (task_memory < _HEAVY_TASK_BYTES or _is_daemon())
    with closing(ThisProcess(observer) if is_here else Pool(count, observer)) as workers:
        yield workers


def working_at_once(workers: Workers) -> int:
    """Return how many of the workers can run at the same time, for estimates."""
    return within_cores(workers.count) if isinstance(workers, Pool) else workers.count


def within_cores(jobs: int) -> int:
    """Return how many of so many jobs on this machine can run at the same time."""
    return min(jobs, resources.cores()) if jobs > 1 else 1


def run_job(job: Job[_T], jobs: int | None, observer: Observer) -> _T:
    """Return the result of a single job. A failed task raises InputError or RunError."""
    results = []

    def kept() -> Job[None]:
        results.append((yield from job))

    try:
        Scheduler(_StageByStage(jobs, observer), observer).run([kept()])
    except TaskError as error:
        raise (InputError if error.is_bad_input else RunError)(error.cause) from None
    return results[0]


class _StageByStage:
    """Workers that are chosen anew for each stage of a job, whose later stages are unknown."""

    count = 1

    def __init__(self, jobs: int | None, observer: Observer) -> None:
        self._jobs, self._observer = jobs, observer

    def drain(self, ready: deque[Task]) -> Outcomes:
        stage, observer = deque(ready), self._observer
        ready.clear()
        seconds, memory = sum(task.seconds for task in stage), max(task.memory for task in stage)
        count = job_count(self._jobs, seconds, len(stage), memory, observer.say)
        with closing(Pool(count, observer) if count > 1 else ThisProcess(observer)) as workers:
            while stage:
                yield from workers.drain(stage)


def pool_start_seconds() -> float:
    """Return the time to start a pool. Our command forks, but a program with threads must spawn."""
    return _SECONDS_TO_FORK if sys.platform == "linux" and is_dedicated() else _SECONDS_TO_SPAWN


def job_count(
    jobs: int | None,
    seconds: float,
    tasks: int,
    task_memory: float,
    say: Callable[[str], None] | None = None,
) -> int:
    """Return as many as asked, or one for each core, but no more than tasks and memory allow."""
    if tasks <= 1 or _is_daemon() or (jobs is None and seconds < 2 * pool_start_seconds()):
        return 1
    wanted = min(_wanted(-1 if jobs is None else jobs), tasks)
    if wanted == 1:
        return 1
    memory = resources.available_memory()
    fitting = max(1, int(memory // (resources.PROCESS_BYTES + task_memory)) - 1)
    if say and fitting < wanted:
        say(f"using {fitting} of {wanted} jobs, to fit in {size_text(memory)} of memory")
    return min(wanted, fitting)


def _is_daemon() -> bool:
    """Return whether this process may have no children, like a worker of `multiprocessing.Pool`."""
    multiprocessing = sys.modules.get("multiprocessing")
    return bool(multiprocessing and multiprocessing.current_process().daemon)


def _wanted(jobs: int) -> int:
    """Return the number of workers. As in joblib, -1 means all cores, and -2 all but one."""
    return jobs if jobs > 0 else max(1, resources.cores() + 1 + jobs)
