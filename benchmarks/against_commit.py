"""The CPU time of a cold run here, over that at a commit. Linux only.

python benchmarks/against_commit.py COMMIT [ARGUMENTS OF `mertens run`]
"""

import sys
import tempfile
from functools import partial
from pathlib import Path

from measure import MERTENS, cold_run, measure, on_one_core

CHECKOUT = Path(__file__).parents[1]


def seconds(checkout: Path, arguments: list[str]) -> float:
    return cold_run(*arguments, program=("env", f"PYTHONPATH={checkout}/pipeline", *MERTENS)).cpu


def main() -> None:
    if len(sys.argv) < 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    commit, *arguments = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        measure(["git", "clone", "--quiet", CHECKOUT, folder])
        name = measure(["git", "-C", CHECKOUT, "rev-parse", "--verify", commit]).output.strip()
        measure(["git", "-C", folder, "checkout", "--quiet", name])
        both = CHECKOUT, Path(folder)
        measure([sys.executable, "-m", "compileall", "-q", *(one / "pipeline" for one in both)])
        here, there = on_one_core(*(partial(seconds, one, arguments) for one in both))
    print(f"{here:.2f} s here, {there:.2f} s at {commit}: a ratio of {here / there:.3f}")


if __name__ == "__main__":
    main()
