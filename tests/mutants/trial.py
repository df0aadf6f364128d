"""One run of pytest on a copy of the project, in a forked process that shares our imports."""

import contextlib
import importlib.util
import multiprocessing
import os
import signal
import sys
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
    """Also the pytest plugin that fills it in."""

    passed: int = 0
    failed: list[str] = field(default_factory=list)
    trouble: str = ""
    """Why the run says nothing about the code."""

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


def run_tests(copy, tests, log, seconds, mutated=None):
    """Run `tests` under the folder `copy`. If a file there is `mutated`, stop at a failure."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_child, args=(copy, tests, log, mutated, sender))
    child.start()
    sender.close()
    try:
        if not receiver.poll(seconds):
            return Outcome(trouble=f"the tests did not end in {seconds:g} s")
        return receiver.recv()
    except EOFError:
        return Outcome(trouble="the tests' process died")
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(child.pid, signal.SIGKILL)  # with any workers that its tests left
        child.kill()
        child.join()


def _child(copy, tests, log, mutated, sender):
    os.setsid()
    os.chdir(copy)
    with log.open("wb") as file:
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)
    outcome = Outcome(trouble=_import_the_copy(copy, mutated))
    if not outcome.trouble:
        options = ["-q", "-p", "no:cacheprovider", f"--basetemp={copy.parent / 'tmp'}"]
        options += ["-x", "--tb=no"] if mutated else ["--tb=short"]
        status = pytest.main([*options, *tests], plugins=[outcome])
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
    # Python tells stale bytecode by size and whole seconds, which two mutants can share.
    sys.dont_write_bytecode = bool(mutated)
    os.environ["PYTHONDONTWRITEBYTECODE"] = "1" if mutated else ""
    name = "mertens"
    if mutated:
        Path(importlib.util.cache_from_source(mutated)).unlink(missing_ok=True)
        name = ".".join(mutated.relative_to(source).with_suffix("").parts).removesuffix(".__init__")
    try:
        found = Path(importlib.import_module(name).__file__)
    except Exception as error:  # noqa: BLE001 - whatever it is, no test has seen it
        return f"{name} cannot be imported: {error!r}"
    return "" if found.is_relative_to(source) else f"the tests would use {found}, not the copy"
