"""Try edits that nobody chose, each against the tests that reach it, and show those that survive.

A survivor is for a person to judge, so the status is 0 whatever the counts are.
"""

import argparse
import difflib
import math
import resource
import signal
import sys
import time
from collections import Counter
from dataclasses import dataclass, field
from functools import partial
from itertools import accumulate
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from mutants import copies, edits, reach
from mutants.trial import Outcome, Trial

KILLED, BROKEN, STUCK = "killed by a test", "killed at import", "killed by a hang or abort"
SURVIVED, UNREACHED = "survived", "reached by no test"

FIRST_SECONDS = 0.4
"""Most edits fail one of the first few tests, so those run before the others are even collected."""
ROUND_SECONDS = 10
"""The recorded time of the tests that one edit gets in a round. It bounds a survivor's cost."""
MOST_BYTES = 4 << 30
HANG_SECONDS, HANG_FACTOR = 5, 4
"""A test hangs if it uses a core for so many seconds more than so many times its recorded time."""
_COLLECTING_SECONDS = 30
_IDLE_SECONDS = 300  # This ends a trial that waits without using a core.


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ids", nargs="*", metavar="ID", help="try these, with all of their tests")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--jobs", type=int, default=copies.DEFAULT_JOBS)
    parser.add_argument("--seconds", type=float, help="the most recorded time of one edit's tests")
    options = parser.parse_args()
    if options.count < 1:
        parser.error("the count must be at least 1")
    budget = options.seconds or (math.inf if options.ids else ROUND_SECONDS)

    with copies.of_the_project(options.jobs) as folders:
        try:
            known = {edit.id: edit for edit in edits.all_edits(folders[0])}
        except ValueError as error:
            parser.error(str(error))
        if unknown := [name for name in options.ids if name not in known]:
            parser.error(f"there is no edit {unknown[0]}: its code has changed or moved")
        chosen = [known[name] for name in options.ids]
        chosen = chosen or edits.sample(known.values(), options.seed, options.count)
        job = partial(try_one, reached=reach.recorded(folders), budget=budget)
        start, verdicts = time.monotonic(), {}
        for edit, (verdict, detail) in copies.side_by_side(job, chosen, folders):
            print(f"{edit}: {verdict}{detail}", flush=True)
            verdicts[edit] = verdict, detail
        show_survivors(verdicts, folders[0])
    counts = Counter(verdict for verdict, _ in verdicts.values())
    print(f"\n{len(verdicts)} of {len(known)} edits tried in {time.monotonic() - start:.0f} s")
    for verdict in (KILLED, BROKEN, STUCK, SURVIVED, UNREACHED):
        print(f"{counts[verdict]:5} {verdict}")


def try_one(edit, copy, reached, budget):
    """Return the verdict on an edit, and a remark. This is a job for `side_by_side`."""
    tests = reached.tests_for(edit)
    if not tests:
        return UNREACHED, ""
    starts = list(accumulate((reached.seconds[test] for test in tests[:-1]), initial=0))
    last = sum(start < budget for start in starts)
    first = min(last, sum(start < FIRST_SECONDS for start in starts))
    passed = 0
    with copies.mutated(copy, edit) as path:
        for stage in filter(None, (tests[:first], tests[first:last])):
            seconds = {test: reached.seconds[test] for test in stage}
            files = sorted({test.partition("::")[0] for test in stage})
            patience = _IDLE_SECONDS + HANG_FACTOR * sum(seconds.values())
            arguments = ["--no-processes", *files]
            outcome = yield Trial(copy, arguments, patience, _Chosen(seconds=seconds), path)
            if not outcome.has_ended:
                return STUCK, ""
            if outcome.failed:
                return KILLED, f" ({outcome.failed[0]})"
            if outcome.trouble:
                return BROKEN, f" ({outcome.trouble})"
            passed += outcome.passed
    return SURVIVED, f" {passed} of the {len(tests)} tests that reach it"


def show_survivors(verdicts, copy):
    for edit in sorted(verdicts, key=lambda edit: (edit.file, edit.line)):
        verdict, detail = verdicts[edit]
        if verdict in (SURVIVED, UNREACHED):
            old, new = edit.path(copy).read_text("utf-8"), edit.applied(copy)
            diff = list(difflib.unified_diff(old.splitlines(), new.splitlines(), n=1, lineterm=""))
            print(f"\n{edit}: {verdict}{detail}", *diff[3:], sep="\n")


@dataclass(eq=False)
class _Chosen(Outcome):
    """Runs the tests that are the keys of `seconds`, in that order, with limits on each."""

    seconds: dict = field(default_factory=dict)

    def prepare(self):
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
        # This timer counts only time on a core, and its signal ends even a call into C.
        signal.setitimer(signal.ITIMER_PROF, _COLLECTING_SECONDS)

    @pytest.hookimpl(trylast=True)
    def pytest_collection_modifyitems(self, items):
        collected = {item.nodeid: item for item in items}
        items[:] = [collected[test] for test in self.seconds if test in collected]

    def pytest_runtest_logstart(self, nodeid):
        signal.setitimer(signal.ITIMER_PROF, HANG_SECONDS + HANG_FACTOR * self.seconds[nodeid])

    def pytest_exception_interact(self, node, call):
        """Any exception in a test counts, since no edit here is malformed."""
        if call.when == "collect":
            super().pytest_exception_interact(node, call)
        else:
            self.failed.append(node.nodeid)
            self.has_ended = not call.excinfo.errisinstance(MemoryError)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
