"""Try many edits after one collection of the tests, each in a fork that holds the edited code."""

import os
import resource
import signal
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from types import CodeType, FunctionType

import pytest

import caches
from mutants.trial import Outcome

KILLED, BROKEN, STUCK = "killed by a test", "killed at import", "killed by a hang or abort"
SURVIVED, UNREACHED = "survived", "reached by no test"

MOST_BYTES = 4 << 30
HANG_SECONDS, HANG_FACTOR = 5, 4
"""A test hangs if it uses a core for so many seconds more than so many times its recorded time."""
IDLE_SECONDS = 300  # This ends a test that waits without using a core.
_COLLECTING_SECONDS = 60


@dataclass(eq=False)
class Batch(Outcome):
    """The pytest plugin that gives each edit its tests, and notes a verdict and a remark."""

    tests: dict = field(default_factory=dict)
    """For each edit, the names of its tests in order, with their recorded seconds."""
    is_on_disk: bool = False
    """Whether the one edit is in the copy's file already. Otherwise each is put into its fork."""
    verdicts: dict = field(default_factory=dict)
    """Under the id of each edit. One that is missing has to be tried on disk."""

    def prepare(self):
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
        # This timer counts only time on a core, and its signal ends even a call into C.
        signal.setitimer(signal.ITIMER_PROF, _COLLECTING_SECONDS)

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session):
        signal.setitimer(signal.ITIMER_PROF, 0)
        if not self.trouble:
            self._try_all({item.nodeid: item for item in session.items})
        self.tests = {}  # The parent has them.
        return True

    def _try_all(self, items):
        functions, kills = _functions(), defaultdict(Counter)
        for remembered in caches.remembering():  # They may hold results of the unedited code.
            remembered.cache_clear()
        for edit, seconds in self.tests.items():
            if (swaps := [] if self.is_on_disk else _swaps(edit, functions)) is None:
                continue
            # A test that has killed one edit of a function is the likeliest to kill the next.
            own = kills[edit.file, edit.function]
            names = sorted(filter(items.__contains__, seconds), key=lambda name: -own[name])
            verdict, remark = self._in_a_fork(swaps, {items[n]: seconds[n] for n in names})
            self.verdicts[edit.id] = verdict, remark
            if verdict == KILLED:
                if swaps and not any(remark in earlier for earlier in kills.values()):
                    self._check_unedited(items[remark], seconds[remark])
                own[remark] += 1

    def _check_unedited(self, item, seconds):
        """A test that leans on an earlier one would seem to kill every edit."""
        if self._in_a_fork([], {item: seconds})[0] != SURVIVED:
            self.trouble = f"{item.nodeid} fails when it runs alone"

    def _in_a_fork(self, swaps, seconds):
        receiver, self._sender = os.pipe()
        if not (child := os.fork()):
            try:
                for function, code in swaps:
                    function.__code__ = code
                self._run(seconds)
            finally:
                os._exit(1)
        os.close(self._sender)
        with os.fdopen(receiver) as pipe:
            verdict, _, remark = pipe.read().partition("\n")
        os.waitpid(child, 0)
        return verdict or STUCK, remark

    def _run(self, seconds):
        for item, following in zip(seconds, [*seconds, None][1:], strict=True):
            patience = HANG_SECONDS + HANG_FACTOR * seconds[item]
            signal.setitimer(signal.ITIMER_PROF, patience)
            signal.alarm(round(IDLE_SECONDS + patience))
            item.ihook.pytest_runtest_protocol(item=item, nextitem=following)
        self._end(SURVIVED, self.passed)

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(self, item, call):
        """Any exception in a test counts, since no edit here is malformed."""
        if call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            self._end(STUCK if call.excinfo.errisinstance(MemoryError) else KILLED, item.nodeid)
        return (yield)

    def _end(self, verdict, remark):
        os.write(self._sender, f"{verdict}\n{remark}".encode())
        os._exit(0)


def _functions():
    """Return all live functions by their file, first line and name."""
    functions = defaultdict(list)
    for one in caches.live_objects():
        if type(one) is FunctionType:
            code = one.__code__
            functions[code.co_filename, code.co_firstlineno, code.co_qualname].append(one)
    return functions


def _swaps(edit, functions):
    """Return the live functions that hold the edit, each with its new code, or else None."""
    path = str(edit.path(Path.cwd()))
    swaps = [
        (function, code)
        for code in _inner_codes(compile(edit.applied(Path.cwd()), path, "exec"))
        # What precedes the edit keeps its lines, so a function is known by where it starts.
        if code.co_firstlineno <= edit.line
        and f"{edit.function}.".startswith(f"{code.co_qualname}.".replace("<locals>.", ""))
        for function in functions[path, code.co_firstlineno, code.co_qualname]
    ]
    fits = swaps and all(one.__code__.co_freevars == code.co_freevars for one, code in swaps)
    return swaps if fits else None


def _inner_codes(code):
    for part in code.co_consts:
        if isinstance(part, CodeType):
            yield part
            yield from _inner_codes(part)
