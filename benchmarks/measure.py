"""Runs a command as a fresh process, and reports what it used."""

import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import psutil

MERTENS = (sys.executable, "-m", "mertens")


class Usage(NamedTuple):
    wall: float
    cpu: float
    """Of the process and the children that it has waited for."""
    own_cpu: float
    """Of the command's main process, without its workers, as last sampled."""
    own_memory: int
    """The peak of that process, in bytes."""
    largest_memory: int
    """The peak of the largest among it and its children."""
    output: str


def measure(command: Sequence[str | Path], stdin: str = "") -> Usage:
    with tempfile.TemporaryFile("w+") as given, tempfile.TemporaryFile("w+") as output:
        given.write(stdin)
        given.seek(0)
        started = time.perf_counter()
        child = subprocess.Popen(command, stdin=given, stdout=output, stderr=subprocess.STDOUT)
        watched, own_memory, own_cpu = psutil.Process(child.pid), 0, 0.0
        while not os.waitid(os.P_PID, child.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT):
            with suppress(psutil.NoSuchProcess):
                if watched.pid == child.pid:  # The command works in its supervisor's child.
                    watched = next(iter(watched.children()), watched)
                own_memory = max(own_memory, watched.memory_info().rss)
                own_cpu = max(own_cpu, sum(watched.cpu_times()[:2]))
            time.sleep(0.02)
        wall = time.perf_counter() - started
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        text = output.read()
    if child.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{text}")
    cpu = usage.ru_utime + usage.ru_stime
    return Usage(wall, cpu, own_cpu, own_memory, usage.ru_maxrss * 1024, text)


def on_one_core(*works: Callable[[], float]) -> list[float]:
    """The seconds that each work reports while all take turns on one core.

    They then meet the same swings in its speed. A short one is repeated until the longest ends.
    """
    core, ended = max(os.sched_getaffinity(0)), [threading.Event() for _ in works]

    def repeated(work: Callable[[], float], has_ended: threading.Event) -> float:
        os.sched_setaffinity(0, {core})  # of this thread, and the processes that it starts
        try:
            seconds = [work()]
        finally:
            has_ended.set()
        while not all(event.is_set() for event in ended):
            seconds.append(work())
        return mean(seconds[:-1] or seconds)  # the last repeat ended alone

    with ThreadPoolExecutor(len(works)) as threads:
        return list(threads.map(repeated, works, ended))


def run_in(folder: str, *arguments: str, jobs: int = 1, program: Sequence[str] = MERTENS) -> Usage:
    places = ("--out", f"{folder}/results", "--cache", f"{folder}/cache")
    return measure([*program, "run", *arguments, "--jobs", str(jobs), *places])


def cold_run(*arguments: str, jobs: int = 1, program: Sequence[str] = MERTENS) -> Usage:
    with tempfile.TemporaryDirectory() as folder:
        return run_in(folder, *arguments, jobs=jobs, program=program)


class Shares(NamedTuple):
    """A run's wall time, and its CPU time in three parts."""

    wall: float
    serial: float
    """Until the first fork: the imports, the plan and the shared tables."""
    later: float
    """The rest of the main process: handing out tasks, and writing files."""
    workers: float
    """With whatever tables each had to build for itself."""

    def projected(self, cores: int) -> float:
        """It takes the load to be even, and ignores memory bandwidth."""
        return self.serial + max(self.later, (self.later + self.workers) / cores)


_NOTING_FORKS = """
import os, time
os.register_at_fork(before=lambda: os.write(1, b"fork at %f\\n" % time.process_time()))
from mertens.cli.main import main
main()
"""


def shares(arguments: tuple[str, ...], jobs: int) -> Shares:
    """Return the times of a cold run."""
    with tempfile.TemporaryDirectory() as folder:
        places = ("--out", f"{folder}/results", "--cache", f"{folder}/cache")
        command = [sys.executable, "-c", _NOTING_FORKS, "run", *arguments, *places]
        run = measure([*command, "--jobs", str(jobs)])
    # The first fork is the supervisor's, after which the clock of the command starts anew.
    start, *forks = map(float, re.findall(r"fork at (\S+)", run.output))
    if jobs > 1 and not forks:
        sys.exit(f"no workers were forked:\n{run.output}")
    before = forks[0] if forks else run.own_cpu
    return Shares(run.wall, start + before, run.own_cpu - before, run.cpu - run.own_cpu - start)
