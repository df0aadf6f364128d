"""Settings for a process that exists only to compute: the command's own, and every worker."""

import atexit
import ctypes
import gc
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache

from mertens.machine import threads

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_PR_SET_PDEATHSIG = 1
_OBJECTS_BETWEEN_COLLECTIONS = 100_000
"""The work makes many tuples and hardly any cycles, so the collector seldom needs to run."""
_LEAST_MAPPED_BYTES, _KEPT_FREE_BYTES = 2**24, 2**26
"""Arrays below the first size come from the heap, which keeps up to the second when they go."""
INTERRUPTS = {signal.SIGINT, signal.SIGTERM}


@cache
def dedicate() -> None:
    """Set this process up for computing. If NumPy is imported later, it starts no threads."""
    os.environ.update(threads.ONE_THREAD)
    if "numpy" in sys.modules:
        threads.limit()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # This spares the interpreter's last search for cycles.
    # glibc returns each large array to the system, and the next one pays for the page faults.
    if sys.platform == "linux":
        with suppress(AttributeError):
            ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, _LEAST_MAPPED_BYTES)
            ctypes.CDLL(None).mallopt(_M_TRIM_THRESHOLD, _KEPT_FREE_BYTES)


@cache
def prepare_worker() -> None:
    """Set a worker up, whether it is forked, spawned, or Dask's."""
    dedicate()
    gc.freeze()  # The collector need not search what is loaded, nor write to inherited pages.


def is_dedicated() -> bool:
    return dedicate.cache_info().currsize > 0


@contextmanager
def interrupts_held_back() -> Iterator[None]:
    """Block the signals that would break off a child's start. The child inherits the block."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, INTERRUPTS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def reserve_standard_descriptors() -> None:
    """Open the null device on any of 0, 1 and 2 that is closed.

    Otherwise a pipe or a result file would get that number, and a library's messages with it.
    """
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)


def bind_to(parent: int) -> None:
    """Make this worker leave Ctrl-C to its parent, and die with it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_UNBLOCK, INTERRUPTS)
    die_with(parent)


def die_with(parent: int) -> None:
    """On Linux, have this process killed when its parent ends, even by SIGKILL.

    Linux takes the thread that started the child for its parent, so that one must outlive it.
    """
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)
