"""Tasks on this machine: in this process, or in a pool of joblib workers that may get killed."""

import ctypes
import os
import signal
import sys
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from typing import Any
from weakref import WeakKeyDictionary

from mertens.batch.scheduler import Outcomes
from mertens.batch.tasks import Failure, Task, attempt
from mertens.machine.process import dedicate

_CRASHES_UNTIL_ALONE = 2
_CRASHES_UNTIL_FAILURE = 4
_PR_SET_PDEATHSIG = 1


class ThisProcess:
    count = 1

    def drain(self, ready: deque[Task]) -> Outcomes:
        task = ready.popleft()
        try:
            result = attempt(task.function, task.arguments)
        except MemoryError:
            result = Failure("out of memory")
        yield task, result


class Pool:
    """A dead worker breaks the whole pool and names no task, so all that were out are suspects.

    They are tried again. A task that was out in two crashes runs alone, where a crash is its own.
    """

    def __init__(self, count: int, say: Callable[[str], None]) -> None:
        self.count = self._full_count = count
        self._say = say
        self._crashes: WeakKeyDictionary[Task, int] = WeakKeyDictionary()
        self._pool_crashes = 0

    def drain(self, ready: deque[Task]) -> Outcomes:
        alone = self.count == 1 or self._is_suspect(ready[0])
        out: dict[int, Task] = {}

        def take() -> Iterator[Task]:  # joblib calls this from a thread of its own
            yield ready.popleft()
            # Stop if the main process falls behind, or its unread results would pile up.
            while ready and not alone and len(out) < 64 * self.count:
                task = ready.popleft()
                if self._is_suspect(task):
                    ready.appendleft(task)
                    return
                yield task

        try:
            yield from self._run(take(), out)
        except (BrokenExecutor, MemoryError):
            yield from self._after_crash(list(out.values()), ready, alone)

    def _run(self, tasks: Iterator[Task], out: dict[int, Task]) -> Outcomes:
        from joblib import Parallel, delayed  # slow to import, and a small run needs no pool

        def calls() -> Iterator[Any]:
            for task in tasks:
                out[id(task)] = task
                yield delayed(_numbered)(id(task), task.function, task.arguments)

        parallel = Parallel(
            n_jobs=max(2, self.count),  # with 1, joblib would run the task in this process
            backend="loky",
            return_as="generator_unordered",
            batch_size=1,
            max_nbytes=None,
            inner_max_num_threads=1,
            initializer=_bind_to_parent,
            initargs=(os.getpid(),),
        )
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="joblib")  # about tasks given up or re-sent
            results = None
            try:
                with _interrupts_held_back():
                    results = parallel(calls())
                for number, result in results:
                    yield out.pop(number), result
            finally:
                if results is not None:
                    results.close()  # kills the workers if any task is still out

    def _is_suspect(self, task: Task) -> bool:
        return self._crashes.get(task, 0) >= _CRASHES_UNTIL_ALONE

    def _after_crash(self, lost: list[Task], ready: deque[Task], alone: bool) -> Outcomes:
        for task in lost:
            self._crashes[task] = self._crashes.get(task, 0) + 1
        if alone and lost and self._crashes[lost[0]] >= _CRASHES_UNTIL_FAILURE:
            self.count, self._pool_crashes = self._full_count, 0  # the others were not to blame
            yield lost[0], Failure("its worker died every time, also when it ran alone")
            return
        self._pool_crashes += 1
        if self._pool_crashes > 1 and not alone:
            self.count = max(1, self.count // 2)
        workers = "1 worker" if alone or self.count == 1 else f"{self.count} workers"
        self._say(f"a worker died, perhaps for lack of memory: retrying its work with {workers}")
        ready.extendleft(reversed(lost))


def _numbered(number: int, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    return number, attempt(function, arguments)


def _bind_to_parent(parent: int) -> None:
    """In each worker: leave Ctrl-C to the main process, and die with it even after SIGKILL."""
    dedicate()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)


@contextmanager
def _interrupts_held_back() -> Iterator[None]:
    """Workers inherit the blocked Ctrl-C, which would otherwise break off their imports."""
    if sys.platform == "win32":
        yield
        return
    from multiprocessing import resource_tracker as standard_tracker

    from joblib.externals.loky.backend import resource_tracker

    standard_tracker.ensure_running()  # these helper processes unblock signals when they start
    resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
