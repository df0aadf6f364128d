"""Chooses who does a piece of work: this process, a pool on this machine, or a Dask cluster."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from mertens.execute.local import Pool, ThisProcess
from mertens.execute.scheduler import Workers
from mertens.machine import resources
from mertens.machine.process import is_dedicated
from mertens.machine.progress import Observer
from mertens.machine.text import size_text

_HEAVY_TASK_BYTES = 1e9
"""Even one job then gets a worker: it can be stopped inside a long C call, or killed for memory."""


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
    """The workers belong to the block, and end with it. `seconds` is for all tasks on one core."""
    if dask:
        from mertens.execute.cluster import connect

        with connect(dask, observer.say) as cluster:
            yield cluster
        return
    count = job_count(jobs, seconds, tasks, task_memory, observer)
    if count == 1 and (task_memory < _HEAVY_TASK_BYTES or _is_daemon()):
        yield ThisProcess(observer)
        return
    pool = Pool(count, observer)
    try:
        yield pool
    finally:
        pool.end()


def pool_start_seconds() -> float:
    """Our own command forks its workers. A Python program mostly has threads, and must spawn."""
    return 0.25 if sys.platform == "linux" and is_dedicated() else 0.6


def job_count(
    jobs: int | None, seconds: float, tasks: int, task_memory: float, observer: Observer
) -> int:
    """As asked, or one for each core, but no more than there are tasks or than fit in memory."""
    if tasks <= 1 or _is_daemon() or (jobs is None and seconds < 2 * pool_start_seconds()):
        return 1
    wanted = min(_wanted(-1 if jobs is None else jobs), tasks)
    if wanted == 1:
        return 1
    memory = resources.available_memory()
    fitting = max(1, int(memory // (resources.PROCESS_BYTES + task_memory)) - 1)
    if fitting < wanted:
        observer.say(f"using {fitting} of {wanted} jobs, to fit in {size_text(memory)} of memory")
    return min(wanted, fitting)


def _is_daemon() -> bool:
    """Such as a worker of `multiprocessing.Pool`, which may have no children."""
    multiprocessing = sys.modules.get("multiprocessing")
    return bool(multiprocessing and multiprocessing.current_process().daemon)


def _wanted(jobs: int) -> int:
    """As in joblib, -1 means all cores, -2 all but one, and so on."""
    return jobs if jobs > 0 else max(1, resources.cores() + 1 + jobs)
