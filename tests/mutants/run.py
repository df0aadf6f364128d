"""Apply each weakening edit to a copy of the project, and see that its tests then fail.

The status is 1 if a mutant survives, no longer applies, or only breaks an import.
"""

import argparse
import sys
import time
from collections import Counter
from functools import partial
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from mutants import copies, table
from mutants.copies import ROOT
from mutants.trial import Outcome, Trial, log_of

REFUTED, CHANGED = "killed", "pinned"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("areas", nargs="*", metavar="AREA", help="a file AREA.toml; default: all")
    parser.add_argument("-k", "--name", default="", help="only mutants with this in their name")
    parser.add_argument("--timeout", type=float, default=300, help="seconds for one mutant's tests")
    parser.add_argument("--jobs", type=int, default=copies.DEFAULT_JOBS)
    options = parser.parse_args()
    known = table.areas(ROOT)
    if unknown := [area for area in options.areas if area not in known]:
        parser.error(f"there is no area {unknown[0]}; there are {', '.join(known)}")
    try:
        mutants = [mutant for area in options.areas or known for mutant in table.read(ROOT, area)]
    except ValueError as error:
        parser.error(str(error))
    mutants = [mutant for mutant in mutants if options.name.lower() in mutant.name.lower()]
    if not mutants:
        parser.error("no mutant is selected")

    start = time.monotonic()
    with copies.of_the_project(options.jobs) as folders:
        verdicts = try_all(mutants, folders, options.timeout)
    escaped = [mutant for mutant in mutants if verdicts[mutant] not in (REFUTED, CHANGED)]
    killed, counts = len(mutants) - len(escaped), Counter(verdicts.values())
    print(
        f"\n{killed} of {len(mutants)} mutants killed in {time.monotonic() - start:.0f} s: "
        f"{counts[REFUTED]} by a test of what is true, "
        f"and {counts[CHANGED]} only by one that pins a formula"
    )
    for mutant in escaped:
        print(f"  {mutant}: {verdicts[mutant]}")
    return 1 if escaped else 0


def try_all(mutants, folders, seconds):
    """Return for each mutant REFUTED, CHANGED, or the reason why it does not count as killed."""
    faults = {mutant: mutant.fault(folders[0]) for mutant in mutants}
    sound = [mutant for mutant in mutants if not faults[mutant]]
    tests = sorted({test for mutant in sound for test in mutant.tests})
    shares = filter(None, (tests[i :: len(folders)] for i in range(len(folders))))
    list(copies.side_by_side(partial(check_unmutated, seconds=seconds), shares, folders))
    verdicts = {mutant: f"does not apply: {fault}" for mutant, fault in faults.items() if fault}
    for mutant, verdict in copies.side_by_side(partial(try_one, seconds=seconds), sound, folders):
        print(f"{verdict if verdict in (REFUTED, CHANGED) else 'FAILED'}  {mutant}", flush=True)
        verdicts[mutant] = verdict
    return verdicts


def check_unmutated(tests, copy, seconds):
    clean = yield Trial(copy, tests, seconds * len(tests), Outcome())
    if clean.trouble or clean.failed:
        print(log_of(copy).read_text(errors="replace"))
        sys.exit(f"the tests must pass unmutated: {clean.trouble or ', '.join(clean.failed)}")


def try_one(mutant, copy, seconds):
    with copies.mutated(copy, mutant) as path:
        outcome = yield Trial(copy, mutant.tests, seconds, _PinsLast(), path)
    if outcome.trouble:
        return f"shows nothing: {outcome.trouble}"
    if outcome.failed:
        return CHANGED if table.pins_a_formula(outcome.failed[0]) else REFUTED
    return "survived" if outcome.passed else "survived: its tests were all skipped"


class _PinsLast(Outcome):
    """Runs a test that pins a formula only when the others have passed."""

    @pytest.hookimpl(trylast=True)
    def pytest_collection_modifyitems(self, items):
        items.sort(key=lambda item: table.pins_a_formula(item.nodeid))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
