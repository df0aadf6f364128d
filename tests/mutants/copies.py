"""Copies of the project, one for each worker, and the trials that run in them side by side."""

import importlib.util
import os
import shutil
import signal
import sys
import tempfile
import time
from collections import deque
from contextlib import contextmanager
from multiprocessing.connection import wait
from pathlib import Path

from mutants import trial

ROOT = Path(__file__).resolve().parents[2]
COPIED = ("pipeline", "tests", "docs", "configs", "benchmarks", "README.md", "pyproject.toml")
DEFAULT_JOBS = min(os.cpu_count() or 1, 4)


@contextmanager
def of_the_project(count):
    """Yield the folders of so many copies, with this process made ready to fork trials."""
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))  # so that we clean up
    trial.import_libraries()
    with tempfile.TemporaryDirectory(prefix="mutants-") as folder:
        yield [_copy_project(Path(folder, str(i)).resolve()) for i in range(max(count, 1))]


def _copy_project(folder):
    copy = folder / "project"
    (copy / "results").mkdir(parents=True)
    for name in (*COPIED, "results/paper.sha256"):
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        elif (ROOT / name).exists():
            shutil.copy(ROOT / name, copy / name)
    return copy


@contextmanager
def mutated(copy, mutant):
    """Apply the mutant for the length of the block, and yield the path of its file."""
    path = mutant.path(copy)
    original = path.read_bytes()
    _rewrite(path, mutant.applied(copy).encode())
    try:
        yield path
    finally:
        _rewrite(path, original)


def _rewrite(path, source):
    path.write_bytes(source)
    # Python tells stale bytecode by size and whole seconds, which two mutants can share.
    Path(importlib.util.cache_from_source(path)).unlink(missing_ok=True)


def side_by_side(job, subjects, copies):
    """Yield each subject with the result of `job(subject, copy)`, as the jobs end.

    A job is a generator. It yields each Trial that it starts, and is sent that trial's outcome.
    So this process needs no threads, which would make its forks unsafe.
    """
    waiting, free, running = deque(subjects), list(copies), {}

    def resume(subject, copy, steps, outcome):
        try:
            running[steps.send(outcome)] = subject, copy, steps
        except StopIteration as stop:
            free.append(copy)
            yield subject, stop.value

    try:
        while waiting or running:
            if waiting and free:
                subject, copy = waiting.popleft(), free.pop()
                yield from resume(subject, copy, job(subject, copy), None)
                continue
            soonest = min(started.deadline for started in running)
            wait([started.receiver for started in running], max(soonest - time.monotonic(), 0))
            for over in [started for started in running if started.is_over()]:
                yield from resume(*running.pop(over), over.end())
    finally:
        for started, (_, _, steps) in running.items():
            started.end()
            steps.close()
