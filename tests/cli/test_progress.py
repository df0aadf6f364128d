"""Progress: its forecast and its lines on a made-up clock, and the real thing on a terminal."""

import os
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

import psutil
import pytest

from mertens.cli.painter import Log, State, Terminal, line
from mertens.cli.progress import Progress
from processes import COMMAND, PATIENCE, before_tails, wait_for, without_progress

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs a pseudo-terminal")


def begun(work, **more):
    return State("computing", began=0, started=0, heard=0, work=work, **more)


def forecasts(steps, slowness):
    """(time, share, seconds left) four times a second, on a machine that much slower."""
    state, now = begun(sum(steps)), 0
    for step in steps:
        state = state._replace(under_way=step)
        end = state.heard + step * slowness
        while (now := now + 0.25) < end:
            yield now, *state.forecast(now)
        now -= 0.25
        state = state._replace(heard=end, done=state.done + step)


@pytest.mark.parametrize("steps", [[25], [12, 8, 3, 1, 1], [0.001, 12, 13], [0.25] * 100])
@pytest.mark.parametrize("slowness", [0.5, 1, 2])
def test_the_forecast_is_sane_from_the_start(steps, slowness):
    total = sum(steps) * slowness
    shown = list(forecasts(steps, slowness))
    assert all(before[1] <= after[1] for before, after in pairwise(shown))
    for now, share, left in shown:
        assert 0 <= share < 1
        assert left > 0
        assert now < 2 or 0.45 * total <= now + left <= 3 * total


def test_the_share_moves_by_cost_during_one_long_step():
    assert begun(100).forecast(30) == pytest.approx((0.3, 70))
    assert begun(100, workers=4).forecast(5) == pytest.approx((0.2, 20))
    state = begun(100, done=90, files=10, files_done=1)._replace(heard=90)
    shown = Log().text(state, 90.5)
    assert shown == "computing: 90% done, 1/10 files, 1:30 so far, about 0:10 left\n"


def test_the_forecast_learns_the_pace_and_a_late_step_raises_it():
    now, _, left = list(forecasts([0.1] * 1000, slowness=10))[2000]
    assert now + left == pytest.approx(1000, rel=0.03)
    assert begun(10).forecast(1000)[1] > 50
    stalled = begun(100, done=10, under_way=1)._replace(heard=10)
    assert stalled.forecast(500)[0] < 0.11


def test_work_of_unknown_size_shows_the_time_alone():
    assert line(begun(0), 3725, 0) == "computing: 1:02:05 so far"


@pytest.mark.parametrize("width", [10, 40, 80, 200])
def test_a_terminal_gets_nothing_at_first_and_then_a_new_frame_each_time(width):
    terminal, state = Terminal(width), begun(1e6, files=3)
    frames = [terminal.text(state, quarter / 4) for quarter in range(40)]
    assert not any(frames[:8])
    assert all(one != other for one, other in pairwise(frames[7:]))
    assert len({len(frame.rstrip("\b")) for frame in frames[8:]}) == 1


@pytest.mark.parametrize(
    ("work", "fewest", "most"), [(3, 0, 0), (9, 1, 1), (25, 3, 3), (3600, 12, 20)]
)
def test_a_log_gets_an_occasional_line(work, fewest, most):
    log = Log()
    lines = list(filter(None, (log.text(begun(work), now) for now in range(work))))
    assert fewest <= len(lines) <= most
    assert all(re.fullmatch(r"computing: \d+% done, [^\r]* left\n", one) for one in lines)


def test_a_log_speaks_after_three_seconds_and_again_with_the_first_estimate():
    log = Log()
    lines = [log.text(begun(0 if now < 5 else 1000, files=2), now) for now in range(14)]
    assert [now for now, text in enumerate(lines) if text] == [3, 5]
    assert without_progress("".join([*lines, "note: so far\n"])) == "note: so far\n"


def test_every_width_shows_whole_fields():
    state = begun(4000, files=396, files_done=120)
    whole = r"computing:|\[[#.]+\]|25% done|120/396 files|16:40 so far|about 50:01 left|[ ,]"
    for width in range(4, 140):
        frame = Terminal(width).text(state, 1000).rstrip("\b ")
        assert re.fullmatch(rf"\r.({whole}|computing$)*", frame), width
        assert len(frame) <= width - 2 or width < 6
        assert "about 50:01 left" in frame or width < 32
        assert "120/396 files" in frame or width < 72


def test_the_share_never_falls_while_steps_end_late():
    """Eight jobs on one core, so that the forecast runs ahead of each step."""
    terminal, state, percents = Terminal(100), begun(64, workers=8, under_way=32), []
    for now in range(2, 64):
        if now % 8 == 0:
            state = state._replace(done=now, heard=now)
        percents.append(int(re.search(r"(\d+)%", terminal.text(state, now))[1]))
    assert percents == sorted(percents)
    assert " 0% done" in terminal.text(state._replace(started=64, heard=64, done=0), 64)


@on_linux
def test_ctrl_c_ends_the_painter_while_the_command_still_unwinds():
    before = set(psutil.Process().children())
    with Progress() as progress:
        progress.start("computing", 100)
        [painter] = set(psutil.Process().children()) - before
        painter.send_signal(signal.SIGINT)
        wait_for(lambda: painter.status() == psutil.STATUS_ZOMBIE)


def test_a_log_gets_plain_lines_from_a_real_painter(capfd, monkeypatch):
    a_minute_ago = time.monotonic() - 60
    with monkeypatch.context() as patch:
        patch.setattr(time, "monotonic", lambda: a_minute_ago)
        progress = Progress("reading")
    with progress:
        wait_for(lambda: os.fstat(2).st_size)  # Reading would race with the painter's writing.
    printed, logged = capfd.readouterr()
    assert re.fullmatch(r"(reading: \d:\d\d so far\n)+", logged)
    assert printed == ""


def test_a_painter_leaves_no_trace_and_its_death_does_no_harm(capfd):
    before = set(psutil.Process().children())
    with Progress() as progress:
        progress.start("computing", 100)
        [painter] = set(psutil.Process().children()) - before
        painter.suspend()
        for _ in range(1000):  # more than its pipe holds
            progress.worked(1)
        painter.kill()
        progress.worked(1)
        progress.say("a message")
    assert set(psutil.Process().children()) <= before
    assert capfd.readouterr() == ("", "a message\n")


class Screen:
    """A command whose standard error is a terminal."""

    def __init__(self, *arguments, env):
        self.text = ""
        self._ours, theirs = os.openpty()
        os.set_blocking(self._ours, False)
        env = os.environ | {"TERM": "xterm"} | env
        self.process = subprocess.Popen(
            [*COMMAND, *arguments], stderr=theirs, env=env, start_new_session=True
        )
        os.close(theirs)

    def read(self):
        with suppress(OSError):
            self.text += os.read(self._ours, 1 << 16).decode()
        return self.text

    def finish(self):
        """The lines that stay, once each carriage return has had its effect."""
        self.process.wait(PATIENCE)
        rows = []
        for written in self.read().split("\n"):
            rows.append("")
            for piece in written.replace("\b", "").split("\r"):
                rows[-1] = piece + rows[-1][len(piece) :]
        os.close(self._ours)
        return [row.rstrip() for row in rows if row.strip()]


# PyDLL keeps the GIL during a call, as FLINT does. Opening a FIFO waits for its other end.
HOLD_THE_GIL = "import ctypes\nif once('held'): ctypes.PyDLL(None).open(b'fifo', os.O_RDONLY)"
PAST_THE_QUIET = """
from mertens.cli import painter, progress
def begun_earlier(self, *arguments, real=progress.Progress.__init__):
    real(self, *arguments)
    self._state = self._state._replace(began=self._state.began - painter.QUIET_SECONDS)
progress.Progress.__init__ = begun_earlier
"""


@on_linux
@pytest.mark.parametrize("is_killed", [False, True])
def test_the_bar_moves_during_a_c_call_and_goes_with_the_command(is_killed):
    os.mkfifo("fifo")
    arguments = ("run", "--q", "10007", "--digits", "20", "--jobs", "1")
    screen = Screen(*arguments, env=before_tails(HOLD_THE_GIL, at_start=PAST_THE_QUIET))
    try:
        wait_for(Path("hook/held").exists)
        frame = r"computing: (?:\[[#.]+\] )?\d+% done, 0/1 files, (\d:\d\d) so far"
        wait_for(lambda: len(set(re.findall(frame, screen.read()))) >= 2)
        [painter] = psutil.Process(screen.process.pid).children()
        if is_killed:
            screen.process.send_signal(signal.SIGKILL)
        else:
            Path("fifo").write_text("")
        rows = screen.finish()
    finally:
        screen.process.kill()
    with suppress(psutil.NoSuchProcess):
        wait_for(lambda: painter.status() == psutil.STATUS_ZOMBIE)
    assert rows[0] == "computing 1 file with 1 job"
    assert len(rows) == 2
    assert is_killed or re.fullmatch(r"results: 1 file written, 0 already done, in .* s", rows[1])
