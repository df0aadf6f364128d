"""Runs a command as a fresh process, and reports what it used."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import psutil

MERTENS = (sys.executable, "-m", "mertens")


class Usage(NamedTuple):
    wall: float
    cpu: float
    """Of the process and the children that it has waited for."""
    own_cpu: float
    own_memory: int
    """The peak of the process itself, in bytes."""
    largest_memory: int
    """The peak of the largest among it and its children."""
    output: str


def measure(command: Sequence[str | Path], stdin: str = "") -> Usage:
    with tempfile.TemporaryFile("w+") as given, tempfile.TemporaryFile("w+") as output:
        given.write(stdin)
        given.seek(0)
        started = time.perf_counter()
        child = subprocess.Popen(command, stdin=given, stdout=output, stderr=subprocess.STDOUT)
        watched, own_memory = psutil.Process(child.pid), 0
        while not os.waitid(os.P_PID, child.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT):
            own_memory = max(own_memory, watched.memory_info().rss)
            time.sleep(0.02)
        wall, own = time.perf_counter() - started, watched.cpu_times()
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        text = output.read()
    if child.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{text}")
    cpu = usage.ru_utime + usage.ru_stime
    return Usage(wall, cpu, own.user + own.system, own_memory, usage.ru_maxrss * 1024, text)


def run_in(folder: str, *arguments: str, jobs: int = 1) -> Usage:
    places = ("--out", f"{folder}/results", "--cache", f"{folder}/cache")
    return measure([*MERTENS, "run", *arguments, "--jobs", str(jobs), *places])


def cold_run(*arguments: str, jobs: int = 1) -> Usage:
    with tempfile.TemporaryDirectory() as folder:
        return run_in(folder, *arguments, jobs=jobs)
