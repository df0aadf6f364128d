"""Shows progress from a process of its own, since a long C call stops all threads of the command.

It runs as a script, on the standard library alone, and so starts in about 10 ms. Each line of its
input is a JSON `State`. Its one argument is the terminal's width, or 0 for a log.
"""

import json
import os
import signal
import sys
import threading
import time
from typing import NamedTuple

QUIET_SECONDS = 1.9
"""Shorter commands show nothing."""

_FRAME_SECONDS = 0.25
_LISTENING_SECONDS = 0.1
_PIPE_BYTES = 1 << 20
_FIRST_LINE_SECONDS = 3
_LEAST_GAP_SECONDS = 10
_LONGEST_GAP_SECONDS = 300
_TRUSTED_SECONDS = 2.0
_MOST_OF_A_STEP = 0.9
_BAR_COLUMNS = 40


class State(NamedTuple):
    """Times are by `time.monotonic`, which all processes share. Work is in estimated seconds."""

    what: str
    began: float
    """When the command began."""
    started: float
    """When this piece of work began."""
    heard: float
    """When its latest step ended."""
    work: float = 0
    """The estimate of all the work, or 0 if there is none."""
    done: float = 0
    under_way: float = 0
    """The estimate of the work that is under way, or 0 if there is none."""
    workers: int = 1
    files: int = 0
    files_done: int = 0

    def forecast(self, now: float) -> tuple[float, float]:
        """Return the share done, and the seconds left.

        The pace starts as the estimates have it, and gives way to the measured one. Steps that
        are under way count by the clock, but never in full: a late one lowers the pace instead.
        """
        trusted = min(_TRUSTED_SECONDS, 0.1 * self.work / self.workers)

        def pace(done: float, at: float) -> float:
            return (done + trusted * self.workers) / (at - self.started + trusted)

        rest = max(self.work - self.done, 0.005 * self.work)
        under_way = min(rest, self.under_way or rest)
        guess = min(pace(self.done, self.heard) * (now - self.heard), _MOST_OF_A_STEP * under_way)
        return 1 - (rest - guess) / self.work, (rest - guess) / pace(self.done + guess, now)


class Share:
    """The share to show, which never falls during one piece of work.

    The forecast does fall when steps end later than it assumed, as with more jobs than cores.
    """

    def __init__(self) -> None:
        self._started: float | None = None
        self._highest = 0.0

    def at(self, state: State, now: float) -> float:
        if state.started != self._started:
            self._started, self._highest = state.started, 0.0
        if state.work > 0:
            self._highest = max(self._highest, state.forecast(now)[0])
        return self._highest


def line(state: State, now: float, share: float, width: int | None = None) -> str:
    """Return as many whole fields as fit the width, with a bar if there is room left for one."""
    fields = {"what": f"{state.what}:"}
    if state.work > 0:
        fields["share"] = f"{int(100 * share)}% done,"
    if state.files:
        fields["files"] = f"{state.files_done}/{state.files} files,"
    fields["elapsed"] = f"{_clock(now - state.began)} so far,"
    if state.work > 0:
        fields["left"] = f"about {_clock(state.forecast(now)[1] + 1)} left"

    def text() -> str:
        return " ".join(fields.values()).rstrip(",:")

    if width is None:
        return text()
    for least_needed in ("files", "elapsed", "what", "left", "share"):
        if len(text()) > width:
            fields.pop(least_needed, None)
    room = min(_BAR_COLUMNS, (width - len(text()) - len("[] ")) // 10 * 10)
    if room > 0 and "share" in fields and "elapsed" in fields:
        fields["share"] = f"[{'#' * int(share * room):.<{room}}] {fields['share']}"
    return text()


def _clock(seconds: float) -> str:
    hours, rest = divmod(int(seconds), 3600)
    return f"{hours}:{rest // 60:02}:{rest % 60:02}" if hours else f"{rest // 60}:{rest % 60:02}"


class Terminal:
    """One line that is drawn again and again."""

    def __init__(self, width: int) -> None:
        self._width, self._frames, self._share = width, 0, Share()

    def text(self, state: State, now: float) -> str:
        if now - state.began < QUIET_SECONDS or is_in_background():
            return ""
        self._frames += 1
        width, spinner = columns(self._width) - 1, "|/-\\"[self._frames % 4]
        room = width - len("| ^C")  # The terminal echoes Ctrl-C, which must not wrap the line.
        shown = f"{spinner} {line(state, now, self._share.at(state, now), room)}"[:width]
        return "\r" + shown.ljust(width) + "\b" * (width - len(shown))


class Log:
    """A first line soon, and then one for each tenth of the work, or at lengthening gaps."""

    def __init__(self) -> None:
        self._share = Share()
        self._last_elapsed = self._last_share = 0.0
        self._has_told_time = False

    def text(self, state: State, now: float) -> str:
        elapsed, share = now - state.began, self._share.at(state, now)
        if not self._last_elapsed:
            gap: float = _FIRST_LINE_SECONDS
        elif state.work > 0 and not self._has_told_time:
            gap = 0
        elif abs(share - self._last_share) >= 0.1:
            gap = _LEAST_GAP_SECONDS
        else:
            gap = max(_LEAST_GAP_SECONDS, min(self._last_elapsed, _LONGEST_GAP_SECONDS))
        if elapsed - self._last_elapsed < gap:
            return ""
        self._last_elapsed, self._last_share = elapsed, share
        self._has_told_time |= state.work > 0
        return line(state, now, share) + "\n"


def columns(otherwise: int) -> int:
    """Return the terminal's present width, or `otherwise` if it reports none."""
    try:
        return os.get_terminal_size(2).columns or otherwise
    except OSError:
        return otherwise


def is_in_background() -> bool:
    """Return whether the command is in the background, where the shell's prompt has the line."""
    try:
        return os.tcgetpgrp(2) != os.getpgrp()
    except (OSError, AttributeError):
        return False


def _news() -> bytes:
    """Return the last line of the input. Lines arrive whole, and one read empties the pipe."""
    if not (lines := os.read(0, _PIPE_BYTES).splitlines()):
        os._exit(0)
    return lines[-1]


def _paint(width: int) -> None:
    """Draw until Ctrl-C, or until the command ends. Its workers may keep the input open."""
    command = os.getppid()
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT, signal.SIGTERM})
    latest = [_news()]

    def listen() -> None:
        while True:
            time.sleep(_LISTENING_SECONDS)  # Waking a reader would cost the command time.
            latest[0] = _news()

    threading.Thread(target=listen, daemon=True).start()
    canvas = Terminal(width) if width else Log()
    while os.getppid() == command:
        if text := canvas.text(State(*json.loads(latest[0])), time.monotonic()):
            os.write(2, text.encode(errors="replace"))
        time.sleep(_FRAME_SECONDS)


if __name__ == "__main__":
    try:
        _paint(int(sys.argv[1]))
    finally:
        os._exit(0)  # It ends quietly, whatever became of the command or the terminal.
