"""Shows progress from a process of its own, since a long C call stops all threads of the command.

It runs as a script, on the standard library alone, and so starts in about 10 ms. Each line of its
input is a JSON `State`. Its one argument is the terminal's width, or 0 for a log.
"""

import json
import os
import sys
import threading
import time
from typing import NamedTuple

QUIET_SECONDS = 1.9
"""Shorter commands show nothing."""

_FRAME_SECONDS = 0.25
_LISTENING_SECONDS = 0.1
_PIPE_BYTES = 1 << 20
_LEAST_GAP_SECONDS = 10
_LONGEST_GAP_SECONDS = 300
_TRUSTED_SECONDS = 2.0
_MOST_OF_A_STEP = 0.9
_BAR_COLUMNS = 40


class State(NamedTuple):
    """Times are by `time.monotonic`, which all processes share. Work is in estimated seconds."""

    what: str
    began: float
    """The command."""
    started: float
    """This piece of work."""
    heard: float
    """The end of its latest step."""
    work: float = 0
    """0 if it is unknown."""
    done: float = 0
    under_way: float = 0
    """0 if it is unknown."""
    workers: int = 1
    files: int = 0
    files_done: int = 0

    def forecast(self, now: float) -> tuple[float, float]:
        """The share done, and the seconds left.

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


def line(state: State, now: float, width: int = 0) -> str:
    """With a bar, if there is a width and it leaves room for one."""
    facts = [f"{state.files_done}/{state.files} files"] if state.files else []
    facts.append(f"{_clock(now - state.began)} so far")
    if state.work <= 0:
        return f"{state.what}: {', '.join(facts)}"
    share, left = state.forecast(now)
    text = f"{int(100 * share)}% done, {', '.join(facts)}, about {_clock(left + 1)} left"
    room = min(_BAR_COLUMNS, (width - len(state.what) - len(text) - 8) // 10 * 10)
    bar = f"[{'#' * int(share * room):.<{room}}] " if room > 0 else ""
    return f"{state.what}: {bar}{text}"


def _clock(seconds: float) -> str:
    hours, rest = divmod(int(seconds), 3600)
    return f"{hours}:{rest // 60:02}:{rest % 60:02}" if hours else f"{rest // 60}:{rest % 60:02}"


class Terminal:
    """Redraws one line."""

    def __init__(self, width: int) -> None:
        self._width, self._frames = width, 0

    def text(self, state: State, now: float) -> str:
        if now - state.began < QUIET_SECONDS or is_in_background():
            return ""
        self._frames += 1
        width, spinner = columns(self._width) - 1, "|/-\\"[self._frames % 4]
        shown = f"{spinner} {line(state, now, width)}"[: width - 2]  # with room for an echoed ^C
        return "\r" + shown.ljust(width) + "\b" * (width - len(shown))


class Log:
    """Writes a line for each tenth of the work, and at lengthening gaps where that is slow."""

    def __init__(self) -> None:
        self._elapsed = self._share = 0.0

    def text(self, state: State, now: float) -> str:
        elapsed, share = now - state.began, state.forecast(now)[0] if state.work > 0 else 0
        gap = 0 if abs(share - self._share) >= 0.1 else min(self._elapsed, _LONGEST_GAP_SECONDS)
        if elapsed - self._elapsed < max(gap, _LEAST_GAP_SECONDS):
            return ""
        self._elapsed, self._share = elapsed, share
        return line(state, now) + "\n"


def columns(otherwise: int) -> int:
    """As the terminal has it now. Some report 0."""
    try:
        return os.get_terminal_size(2).columns or otherwise
    except OSError:
        return otherwise


def is_in_background() -> bool:
    """The shell's prompt then has the line."""
    try:
        return os.tcgetpgrp(2) != os.getpgrp()
    except (OSError, AttributeError):
        return False


def _news() -> bytes:
    """The last line of the input. Lines arrive whole, and one read empties the pipe."""
    if not (lines := os.read(0, _PIPE_BYTES).splitlines()):
        os._exit(0)
    return lines[-1]


def _paint(width: int) -> None:
    """Until the input ends, which it does even if the command is killed."""
    latest = [_news()]

    def listen() -> None:
        while True:
            time.sleep(_LISTENING_SECONDS)  # to wake a reader costs the command more than to write
            latest[0] = _news()

    threading.Thread(target=listen, daemon=True).start()
    canvas = Terminal(width) if width else Log()
    while True:
        if text := canvas.text(State(*json.loads(latest[0])), time.monotonic()):
            os.write(2, text.encode(errors="replace"))
        time.sleep(_FRAME_SECONDS)


if __name__ == "__main__":
    try:
        _paint(int(sys.argv[1]))
    finally:
        os._exit(0)  # quietly, whatever became of the command or the terminal
