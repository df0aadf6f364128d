"""Starts and ends worker processes, with loky, the executor behind joblib.

`joblib.Parallel` would share its workers among all the calls in a program, and could not fork them.
"""

import multiprocessing
import os
import sys
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from multiprocessing import resource_tracker as standard_tracker
from multiprocessing.connection import wait
from typing import Any

from joblib.externals.loky import process_executor
from joblib.externals.loky.backend import get_context, resource_tracker

from mertens.machine import threads
from mertens.machine.process import bind_to, interrupts_held_back, prepare_worker

_MOST_ON_WINDOWS = 60
_SIGKILL = 9  # Windows has no name for it, and ends a process on any number


class Processes:
    """Forked where that is safe, and so born with all imports and tables. Otherwise spawned."""

    def __init__(self, count: int) -> None:
        will_fork = not threads.are_others_running()
        if not will_fork and sys.platform != "win32":
            standard_tracker.ensure_running()  # these helpers unblock signals when they start
            resource_tracker.ensure_running()
        self._executor = process_executor.ProcessPoolExecutor(
            min(count, _MOST_ON_WINDOWS) if sys.platform == "win32" else count,
            context=multiprocessing.get_context("fork") if will_fork else get_context("loky"),
            initializer=_prepare,
            initargs=(os.getpid(),),
            env=threads.ONE_THREAD,
        )
        try:
            with interrupts_held_back():
                self._executor.submit(int)  # the first call starts them all
        except BaseException:
            self._kill()
            for worker in self._workers():
                worker.join()
            raise

    def submit(self, function: Callable[..., Any], *arguments: Any) -> "Future[Any]":
        """After any worker's death, this and all unfinished futures raise BrokenExecutor."""
        return self._executor.submit(function, *arguments)  # type: ignore[no-any-return]

    def look_for_the_dead(self) -> None:
        """loky waits for ever for the rest of a result whose worker died while sending it."""
        if wait([worker.sentinel for worker in self._workers()], timeout=0):
            self._kill()
            self._executor._result_queue._writer.close()

    def end(self) -> None:
        """Returns when all are gone."""
        self.look_for_the_dead()
        self._executor.shutdown(kill_workers=True)

    def _kill(self) -> None:
        for worker in self._workers():
            with suppress(OSError):
                os.kill(worker.pid, _SIGKILL)

    def _workers(self) -> list[Any]:
        return list(self._executor._processes.values())


def _prepare(parent: int) -> None:
    bind_to(parent)
    prepare_worker()
    # loky takes growing tables for a leak, and would replace the worker from another thread.
    process_executor._MAX_MEMORY_LEAK_SIZE = sys.maxsize
