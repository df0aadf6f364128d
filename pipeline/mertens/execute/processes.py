"""Starts and ends worker processes, with loky, the executor behind joblib.

`joblib.Parallel` would share its workers among all the calls in a program, and could not fork them.
"""

import multiprocessing
import os
import sys
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from multiprocessing import resource_tracker as standard_tracker
from typing import Any

from joblib.externals.loky import process_executor
from joblib.externals.loky.backend import get_context, resource_tracker

from mertens.machine import threads
from mertens.machine.process import bind_to, interrupts_held_back, prepare_worker

_MOST_ON_WINDOWS = 60
_SIGKILL = 9  # Windows has no name for it, and ends a process on any number


class Processes:
    """Worker processes. They are forked where that is safe, and so inherit imports and tables."""

    def __init__(self, count: int) -> None:
        self._workers: list[Any] = []
        self._is_only_thread = not threads.are_others_running()
        self._executor = self._new_executor(count)
        try:
            with interrupts_held_back():
                self._executor.submit(int)  # The first call starts them all.
        except BaseException:
            self._kill()
            for worker in self._workers:
                if worker.pid:
                    worker.join()
            raise
        self._can_wait = _close_own_end_of_results(self._executor)

    def submit(self, function: Callable[..., Any], *arguments: Any) -> "Future[Any]":
        """Send a call. After any worker's death, this and the futures raise BrokenExecutor."""
        return self._executor.submit(function, *arguments)  # type: ignore[no-any-return]

    def check_alive(self) -> None:
        """Raise BrokenExecutor if a worker has died. loky misses one that was sending a result."""
        if any(worker.exitcode for worker in self._workers):
            raise BrokenExecutor

    def end(self) -> None:
        """Kill the workers, and return when they are gone.

        loky's own `kill_workers=True` forgets the pending calls but keeps their numbers in a
        queue, so that its manager thread dies of a KeyError if one has only just been submitted.
        """
        self._kill()
        self._executor.shutdown(wait=self._can_wait)
        if self._is_only_thread:  # The next pool can be forked only once loky's threads are gone.
            threads.wait_for_the_others()

    def _new_executor(self, count: int) -> Any:
        def with_context(context: Any) -> Any:
            return process_executor.ProcessPoolExecutor(
                min(count, _MOST_ON_WINDOWS) if sys.platform == "win32" else count,
                context=_RecordingContext(context, self._workers),
                initializer=_prepare,
                initargs=(os.getpid(),),
                env=threads.ONE_THREAD,
            )

        if self._is_only_thread:
            with suppress(RuntimeError):  # loky does not fork inside one of its own workers.
                return with_context(multiprocessing.get_context("fork"))
        if sys.platform != "win32":
            standard_tracker.ensure_running()  # These helpers unblock signals when they start.
            resource_tracker.ensure_running()
        return with_context(get_context("loky"))

    def _kill(self) -> None:
        for worker in self._workers:
            if worker.pid and worker.exitcode is None:
                with suppress(OSError):
                    os.kill(worker.pid, _SIGKILL)


class _RecordingContext:
    """A multiprocessing context that adds each process that it makes to a list."""

    def __init__(self, context: Any, processes: list[Any]) -> None:
        self._context, self._processes = context, processes

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def Process(self, **arguments: Any) -> Any:  # noqa: N802 - the name is multiprocessing's
        self._processes.append(self._context.Process(**arguments))
        return self._processes[-1]


def _close_own_end_of_results(executor: Any) -> bool:
    """Close this process's writing end of the pipe of results, and return whether that worked.

    loky then meets the end of the pipe once the workers are dead. Otherwise it would wait for ever
    for the rest of a half-sent result. The names are private, so a later loky may lack them.
    """
    try:
        executor._result_queue._writer.close()
    except AttributeError:
        return False
    return True


def _prepare(parent: int) -> None:
    bind_to(parent)
    prepare_worker()
    # Without this variable loky turns on Python's fault handler, which prints a traceback when a
    # worker aborts, and raises at once if standard error is closed or is no real file.
    os.environ.setdefault("PYTHONFAULTHANDLER", "")
    # loky takes growing tables for a leak, and would replace the worker. If a later loky no longer
    # reads this private name, the cost is that the tables are built again.
    process_executor._MAX_MEMORY_LEAK_SIZE = sys.maxsize
