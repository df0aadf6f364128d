"""Apply each weakening edit to a copy of the project, and see that its tests then fail.

The status is 1 if a mutant survives, no longer applies, or only breaks an import.
"""

import argparse
import shutil
import signal
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from mutants import table, trial

ROOT = Path(__file__).resolve().parents[2]
COPIED = ("pipeline", "tests", "docs", "configs", "benchmarks", "README.md", "pyproject.toml")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("areas", nargs="*", metavar="AREA", help="a file AREA.toml; default: all")
    parser.add_argument("-k", "--name", default="", help="only mutants with this in their name")
    parser.add_argument("--timeout", type=float, default=300, help="seconds for one mutant's tests")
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
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))  # so that we clean up
    with tempfile.TemporaryDirectory(prefix="mutants-") as folder:
        escaped = try_all(mutants, copy_project(Path(folder).resolve()), options.timeout)
    killed = len(mutants) - len(escaped)
    print(f"\n{killed} of {len(mutants)} mutants killed in {time.monotonic() - start:.0f} s")
    for mutant, reason in escaped:
        print(f"  {mutant}: {reason}")
    return 1 if escaped else 0


def copy_project(folder):
    copy = folder / "project"
    (copy / "results").mkdir(parents=True)
    for name in (*COPIED, "results/paper.sha256"):
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        elif (ROOT / name).exists():
            shutil.copy(ROOT / name, copy / name)
    return copy


def try_all(mutants, copy, seconds):
    """The mutants that were not killed, each with the reason."""
    trial.import_libraries()
    log = copy.parent / "log"
    faults = {mutant: mutant.fault(copy) for mutant in mutants}
    if tests := sorted({test for mutant in mutants if not faults[mutant] for test in mutant.tests}):
        clean = trial.run_tests(copy, tests, log, seconds * len(tests))
        if clean.trouble or clean.failed:
            print(log.read_text(errors="replace"))
            sys.exit(f"the tests must pass unmutated: {clean.trouble or ', '.join(clean.failed)}")
    escaped = []
    for mutant, fault in faults.items():
        start = time.monotonic()
        reason = f"does not apply: {fault}" if fault else try_one(mutant, copy, log, seconds)
        verdict = "FAILED" if reason else "killed"
        print(f"{verdict} {time.monotonic() - start:5.1f} s  {mutant}", flush=True)
        if reason:
            escaped.append((mutant, reason))
    return escaped


def try_one(mutant, copy, log, seconds):
    """Why the mutant does not count as killed, or None."""
    path = mutant.path(copy)
    original = path.read_bytes()
    path.write_text(mutant.applied(copy), "utf-8")
    outcome = trial.run_tests(copy, mutant.tests, log, seconds, mutated=path)
    path.write_bytes(original)
    if outcome.trouble:
        return f"shows nothing: {outcome.trouble}"
    if outcome.failed:
        return None
    return "survived" if outcome.passed else "survived: its tests were all skipped"


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
