"""One run of pytest on a copy of the project, in a forked process that shares our imports."""

import contextlib
import importlib
import multiprocessing
import os
import signal
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path

import pytest
from hypothesis import Phase, settings

LIBRARIES = ("click", "flint", "gmpy2", "hypothesis.strategies", "mpmath", "numpy", "yaml")
"""Imported once, before the forks: they take longer than most trials."""

NOT_A_FINDING = (ImportError, NameError, SyntaxError)
"""These show that an edit is malformed, not that a test saw what it did."""


@dataclass(eq=False)
class Outcome:
    """Also the pytest plugin that fills it in. A subclass may add hooks, and fields to report."""

    passed: int = 0
    failed: list[str] = field(default_factory=list)
    trouble: str = ""
    """Why the run says nothing about the code."""
    has_ended: bool = True
    """It is false after a hang or an abort."""

    def prepare(self):
        """This is called in the trial's process, before the package is imported."""

    def pytest_sessionstart(self):
        """A failing example will do. It need not be the smallest."""
        phases = [Phase.explicit, Phase.generate]
        settings.register_profile("mutants", settings.default, phases=phases)
        settings.load_profile("mutants")

    def pytest_runtest_logreport(self, report):
        self.passed += report.passed and report.when == "call"

    def pytest_exception_interact(self, node, call):
        if call.when == "collect":
            self.trouble = f"{node.nodeid} cannot be collected"
        elif call.excinfo.errisinstance(NOT_A_FINDING):
            self.trouble = f"{node.nodeid} stops at {call.excinfo.exconly()}"
        else:
            self.failed.append(node.nodeid)


def import_libraries():
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    for name in LIBRARIES:
        importlib.import_module(name)


def log_of(copy):
    return copy.parent / "log"


class Trial:
    """Starts pytest under `copy`. If a file there is `mutated`, it stops at a failure."""

    def __init__(self, copy, arguments, seconds, outcome, mutated=None):
        context = multiprocessing.get_context("fork")
        self.receiver, sender = context.Pipe(duplex=False)
        self.deadline, self._seconds = time.monotonic() + seconds, seconds
        self._child = context.Process(
            target=_child, args=(copy, arguments, outcome, mutated, sender)
        )
        self._child.start()
        sender.close()

    def is_over(self):
        return self.receiver.poll() or time.monotonic() >= self.deadline

    def end(self):
        """Return the outcome as it stands, and end the process."""
        try:
            if self.receiver.poll():
                return self.receiver.recv()
            return Outcome(trouble=f"the tests did not end in {self._seconds:g} s", has_ended=False)
        except EOFError:
            return Outcome(trouble="the tests' process died", has_ended=False)
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(self._child.pid, signal.SIGKILL)  # with any workers that its tests left
            self._child.kill()
            self._child.join()
            self.receiver.close()


def _child(copy, arguments, outcome, mutated, sender):
    os.setsid()
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    os.chdir(copy)
    with log_of(copy).open("wb") as file:
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)
    outcome.prepare()
    outcome.trouble = _import_the_copy(copy, mutated)
    if not outcome.trouble:
        options = ["-q", "-p", "no:cacheprovider", f"--basetemp={copy.parent / 'tmp'}"]
        options += ["-x", "--tb=no"] if mutated else ["--tb=short"]
        status = pytest.main([*options, *arguments], plugins=[outcome])
        if status not in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED):
            outcome.trouble = outcome.trouble or f"pytest ended with status {int(status)}"
    sys.stdout.flush()
    sys.stderr.flush()
    sender.send(outcome)


def _import_the_copy(copy, mutated):
    """Make this process, and those that it starts, use the copy. Returns what went wrong."""
    source = copy / "pipeline"
    sys.path[:] = [str(source), *(p for p in sys.path if Path(p) != Path(__file__).parents[1])]
    os.environ["PYTHONPATH"] = str(source)
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    os.environ.pop("PYTEST_ADDOPTS", None)
    sys.dont_write_bytecode = False
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    name = "mertens"
    if mutated:
        name = ".".join(mutated.relative_to(source).with_suffix("").parts).removesuffix(".__init__")
    try:
        found = Path(importlib.import_module(name).__file__)
    except Exception as error:  # noqa: BLE001 - whatever it is, no test has seen it
        return f"{name} cannot be imported: {error!r}"
    return "" if found.is_relative_to(source) else f"the tests would use {found}, not the copy"
