"""Any command's progress: a moving bar on a terminal, and an occasional line in a log."""

import json
import os
import sys
import time
from contextlib import suppress
from subprocess import DEVNULL, PIPE, Popen
from typing import Self

from mertens.cli import painter
from mertens.cli.terminal import say
from mertens.machine.process import interrupts_held_back
from mertens.machine.progress import Observer

_REPORT_SECONDS = 0.1


class Progress(Observer):
    """A context manager, which tells a `painter` process how things stand.

    The painter starts at once, since any step may be a long C call, in which nothing could start
    it. Until the first `start`, the work is called `what`.
    """

    patience = 3

    def __init__(self, what: str = "working") -> None:
        now = time.monotonic()
        self._state = painter.State(what, began=now, started=now, heard=now)
        self._reported = self._state
        is_terminal = os.isatty(2) and os.environ.get("TERM") != "dumb"
        self._width = painter.columns(80) if is_terminal else 0
        self._painter: Popen[bytes] | None = None

    def __enter__(self) -> Self:
        self._launch()
        return self

    def __exit__(self, *_: object) -> None:
        if self._painter:
            with suppress(OSError), self._painter:
                self._painter.kill()
            if wipe := self._wipe():
                with suppress(OSError):
                    os.write(2, wipe.encode())
            self._painter = None

    def say(self, message: str) -> None:
        say(self._wipe() + message)

    def warn(self, message: str) -> None:
        self.say(message)

    def start(self, what: str, seconds: float, *, workers: int = 1, files: int = 0) -> None:
        now, began = time.monotonic(), self._state.began
        self._state = painter.State(what, began, now, now, seconds, workers=workers, files=files)
        self._report()

    def began(self, seconds: float) -> None:
        self._state = self._state._replace(under_way=seconds)
        self._report_if_news()

    def worked(self, seconds: float) -> None:
        self._state = self._state._replace(heard=time.monotonic(), done=self._state.done + seconds)
        self._report_if_news()

    def finished_file(self) -> None:
        self._state = self._state._replace(files_done=self._state.files_done + 1)
        self._report_if_news()

    def _launch(self) -> None:
        if not _has_standard_error():
            return
        command = [sys.executable, "-I", "-S", painter.__file__, str(self._width)]
        with suppress(OSError), interrupts_held_back():  # The work goes on without a painter.
            self._painter = Popen(command, stdin=PIPE, stdout=DEVNULL, bufsize=0)
            if self._painter.stdin and sys.platform != "win32":
                os.set_blocking(self._painter.stdin.fileno(), False)  # It never waits for one.
        self._report()

    def _report_if_news(self) -> None:
        """Report any but a slight change, which may then stay unseen during a long step."""
        new, old = self._state, self._reported
        if (
            new.heard - old.heard > _REPORT_SECONDS
            or max(new.done - old.done, abs(new.under_way - old.under_way)) > 0.002 * new.work
            or new.files_done - old.files_done > 0.002 * new.files
        ):
            self._report()

    def _report(self) -> None:
        if self._painter and self._painter.stdin:
            self._reported = self._state
            with suppress(OSError):
                self._painter.stdin.write(json.dumps(self._state, default=float).encode() + b"\n")

    def _wipe(self) -> str:
        """Return what clears the bar, if there may be one."""
        is_due = time.monotonic() - self._state.began >= painter.QUIET_SECONDS
        if not (self._painter and self._width and is_due) or painter.is_in_background():
            return ""
        return f"\r{' ' * (painter.columns(self._width) - 1)}\r"


def _has_standard_error() -> bool:
    """Return whether messages go to a real file.

    If standard error was closed at the start, descriptor 2 may be any file that was opened since.
    """
    try:
        return sys.__stderr__ is not None and sys.stderr.fileno() >= 0
    except (AttributeError, OSError, ValueError):
        return False
