"""Runs a command in a child process, so that it can always be stopped, and its death explained.

One call into FLINT or GMP can take minutes, in which Python handles no signal, and a failed
allocation there aborts the process. The supervisor makes no such call: it only waits.
"""

import os
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress

from mertens.errors import RunError
from mertens.machine import threads
from mertens.machine.process import INTERRUPTS, die_with

INTERRUPTED = 130
"""The exit status after Ctrl-C or SIGTERM."""

_SECONDS_TO_STOP = 0.7


class _Interrupted(BaseException):
    """Stands for KeyboardInterrupt, which click and joblib would answer in their own ways."""


def supervised(command: Callable[[], int]) -> int:
    """Return the command's exit status, or raise RunError if its process dies.

    Where no child can be bound to this process, or a profiler is watching, the command runs here.
    """
    is_watched = sys.getprofile() or sys.gettrace()
    if sys.platform != "linux" or is_watched or threads.are_others_running():
        return _interruptible(command)
    parent, awaited = os.getpid(), {signal.SIGCHLD, *INTERRUPTS}
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # If it were ignored, no status would be kept.
    signal.pthread_sigmask(signal.SIG_BLOCK, awaited)
    try:
        child = os.fork()
    except OSError:
        return _interruptible(command)
    if not child:
        die_with(parent)
        sys.exit(_interruptible(command))

    while (status := _exit_status(child)) is None:
        if signal.sigwait(awaited) in INTERRUPTS:
            _stop(child)
            return INTERRUPTED
    if status < 0:
        raise RunError(_cause_of_death(-status))
    return status


def _exit_status(child: int) -> int | None:
    """Return None while the child runs, and minus the signal's number if one has ended it."""
    ended, status = os.waitpid(child, os.WNOHANG)
    return os.waitstatus_to_exitcode(status) if ended else None


def _stop(child: int) -> None:
    """Give the child a moment to end its workers and remove temporary files, then kill it."""
    os.kill(child, signal.SIGTERM)
    deadline = time.monotonic() + _SECONDS_TO_STOP
    while _exit_status(child) is None:
        if time.monotonic() > deadline:
            os.kill(child, signal.SIGKILL)
        time.sleep(0.005)


def _cause_of_death(number: int) -> str:
    if number in (signal.SIGABRT, signal.SIGKILL):
        how = "FLINT or GMP gave up" if number == signal.SIGABRT else "the computation was killed"
        return f"{how}, most likely for lack of memory: ask for less"
    return f"the computation was ended by signal {number} ({signal.strsignal(number)})"


def _interruptible(command: Callable[[], int]) -> int:
    """Run the command in this process, where Ctrl-C and SIGTERM unwind it."""
    try:
        for number in INTERRUPTS:
            signal.signal(number, _interrupt)
        if sys.platform != "win32":
            signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGCHLD, *INTERRUPTS})
        return command()
    except BaseException:
        if signal.getsignal(signal.SIGINT) is _interrupt:
            raise
        return INTERRUPTED  # A library may have made another exception of the interruption.


def _interrupt(*_: object) -> None:
    for number in INTERRUPTS:
        # With SIG_IGN, Python would complain of the other signal if that has arrived already.
        signal.signal(number, lambda *_: None)
    with suppress(AttributeError):  # Windows has no alarm to cut the unwinding short.
        signal.signal(signal.SIGALRM, lambda *_: os._exit(INTERRUPTED))
        signal.setitimer(signal.ITIMER_REAL, _SECONDS_TO_STOP)
    raise _Interrupted
