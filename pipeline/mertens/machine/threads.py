"""Keeps NumPy's BLAS to one thread. Our matrices are small, so more threads would only spin."""

import os
import threading
import time
from collections.abc import Callable
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

_P = ParamSpec("_P")
_T = TypeVar("_T")

ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
"""A library reads these variables as it loads. Apple's Accelerate can be limited no other way."""

_SECONDS_TO_VANISH = 0.1


def limit() -> Any:
    """Keep BLAS to one thread from now on, or until the end of a `with` block on the result."""
    limited = _libraries().limit(limits=1)
    with _libraries().limit(limits=None):  # Until a block ends, other threads are ignored.
        return limited


def single_threaded(function: Callable[_P, _T]) -> Callable[_P, _T]:
    """Return the function with the limit set during each call, and the caller's restored after."""
    _libraries()
    _prepare_for_forks()

    @wraps(function)
    def limited(*args: _P.args, **kwargs: _P.kwargs) -> _T:
        with _calls:
            return function(*args, **kwargs)

    return limited


def are_others_running() -> bool:
    """Return whether this process may have other threads of any kind. Only Linux can tell."""
    try:
        return len(os.listdir("/proc/self/task")) > 1  # noqa: PTH208
    except OSError:
        return True


def wait_for_the_others() -> None:
    """Give threads that are ending a moment to go. One that was joined can still be listed."""
    deadline = time.monotonic() + _SECONDS_TO_VANISH
    while are_others_running() and time.monotonic() < deadline:
        time.sleep(0.001)


@cache
def _libraries() -> Any:
    """Return the BLAS libraries. The search takes milliseconds, and finds only what is loaded."""
    import numpy  # noqa: F401
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


@cache
def _prepare_for_forks() -> None:
    """Give a forked child fresh locks, since other threads' calls never end in it."""
    from mertens.balls.precision import forget_other_threads

    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=_calls.forget)
        os.register_at_fork(after_in_child=forget_other_threads)


class _Calls:
    """The setting is the process's, so the first call in sets it and the last out restores it."""

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        self._lock = threading.Lock()
        self._running = 0
        self._limit: Any = None

    def __enter__(self) -> None:
        with self._lock:
            if not self._running:
                self._limit = limit()
            self._running += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._running -= 1
            if not self._running:
                with self._limit:
                    self._limit = None


_calls = _Calls()
