"""Try edits that nobody chose, each against the tests that reach it, and show those that survive.

A survivor is for a person to judge, so the status is 0 whatever the counts are.
"""

import argparse
import difflib
import math
import sys
import time
from collections import Counter
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from mutants import copies, edits, reach
from mutants.batch import BROKEN, IDLE_SECONDS, KILLED, STUCK, SURVIVED, UNREACHED, Batch
from mutants.trial import Trial

ROUND_SECONDS = 10
"""The recorded time of the tests that one edit gets in a round. It bounds a survivor's cost."""
FIRST_SECONDS = 0.2
"""An edit on disk meets its first few tests before the others are even collected."""
MOST_IN_A_BATCH = 150


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ids", nargs="*", metavar="ID", help="try these, with all of their tests")
    parser.add_argument("--under", default="", help="draw from this file or folder of the package")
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
            known = {edit.id: edit for edit in edits.all_edits(folders[0], options.under)}
        except ValueError as error:
            parser.error(str(error))
        if unknown := [name for name in options.ids if name not in known]:
            parser.error(f"there is no edit {unknown[0]}: its code has changed or moved")
        chosen = [known[name] for name in options.ids]
        chosen = chosen or edits.sample(known.values(), options.seed, options.count)
        reached = reach.recorded(folders)
        start, verdicts = time.monotonic(), {}
        for edit, (verdict, detail) in try_all(chosen, folders, reached, budget):
            print(f"{edit}: {verdict}{detail}", flush=True)
            verdicts[edit] = verdict, detail
        show_survivors(verdicts, folders[0])
    counts = Counter(verdict for verdict, _ in verdicts.values())
    print(f"\n{len(verdicts)} of {len(known)} edits tried in {time.monotonic() - start:.0f} s")
    for verdict in (KILLED, BROKEN, STUCK, SURVIVED, UNREACHED):
        print(f"{counts[verdict]:5} {verdict}")


def try_all(chosen, folders, reached, budget):
    """Yield each edit with its verdict and a remark."""
    chosen = sorted(chosen, key=lambda edit: (edit.file, edit.line))
    size = min(MOST_IN_A_BATCH, math.ceil(len(chosen) / len(folders)))
    batches = [chosen[i : i + size] for i in range(0, len(chosen), size)]
    job = partial(_try_batch, reached=reached, budget=budget)
    for _, verdicts in copies.side_by_side(job, batches, folders):
        yield from verdicts.items()


def _try_batch(batch, copy, reached, budget):
    """Return the verdict on each edit, with a remark. This is a job for `side_by_side`."""
    tests = {edit: reached.tests_for(edit) for edit in batch}
    chosen = {edit: reached.within(tests[edit], budget) for edit in batch if tests[edit]}
    found = {}
    if swapped := {e: own for e, own in chosen.items() if not reached.is_run_at_import(e)}:
        outcome = yield _trial(copy, swapped)
        if outcome.trouble:
            sys.exit(f"the tests must run unmutated: {outcome.trouble}")
        found = outcome.verdicts
    verdicts = {edit: (UNREACHED, "") for edit in batch if edit not in chosen}
    for edit, seconds in chosen.items():
        if edit.id not in found:
            found[edit.id] = yield from _try_on_disk(edit, copy, seconds, reached)
        verdict, remark = found[edit.id]
        if verdict == SURVIVED:
            verdicts[edit] = verdict, f" {remark} of the {len(tests[edit])} tests that reach it"
        else:
            verdicts[edit] = verdict, remark and f" ({remark})"
    return verdicts


def _try_on_disk(edit, copy, seconds, reached):
    """Return the verdict on an edit of what runs at import, for which the package starts anew."""
    first = reached.within(seconds, FIRST_SECONDS)
    others = {test: time for test, time in seconds.items() if test not in first}
    passed = 0
    with copies.mutated(copy, edit) as path:
        for stage in filter(None, (first, others)):
            outcome = yield _trial(copy, {edit: stage}, path)
            if outcome.trouble:
                return (BROKEN, outcome.trouble) if outcome.has_ended else (STUCK, "")
            verdict, remark = outcome.verdicts[edit.id]
            if verdict != SURVIVED:
                return verdict, remark
            passed += int(remark)
    return SURVIVED, passed


def _trial(copy, tests, mutated=None):
    files = sorted({test.partition("::")[0] for own in tests.values() for test in own})
    # Each test has its own limit, so this one is only for a collection that waits.
    patience = IDLE_SECONDS * (1 + len(tests)) + 10 * sum(sum(t.values()) for t in tests.values())
    batch = Batch(tests=tests, is_on_disk=mutated is not None)
    return Trial(copy, ["--no-processes", "--assert=plain", *files], patience, batch, mutated)


def show_survivors(verdicts, copy):
    for edit in sorted(verdicts, key=lambda edit: (edit.file, edit.line)):
        verdict, detail = verdicts[edit]
        if verdict in (SURVIVED, UNREACHED):
            old, new = edit.path(copy).read_text("utf-8"), edit.applied(copy)
            diff = list(difflib.unified_diff(old.splitlines(), new.splitlines(), n=1, lineterm=""))
            print(f"\n{edit}: {verdict}{detail}", *diff[3:], sep="\n")


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
