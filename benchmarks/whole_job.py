"""The main job from the command to its report, and the same on a Dask cluster."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from statistics import median

from measure import MERTENS, cold_run, shares

RELEASE = "45e06be"
"""The commit of release 1.1.0."""
RUNS = (
    ("The paper's run", ()),
    ("q = 3..1200, 20 decimals", ("--q", "3-1200", "--digits", "20")),
    ("q = 3..4, 3000 decimals", ("--q", "3-4", "--digits", "3000")),
)
_ROOT = Path(__file__).parents[1]
_LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
_SECONDS_TO_START = 60


def checked_rows(repeats: int) -> Iterator[list[str]]:
    """Yield for each run its wall times with and without the checks, and a projection."""
    for name, arguments in RUNS:
        checked = (*arguments, "--verify")
        rounds = [
            [cold_run(*words, jobs=2).wall for words in (checked, arguments)]
            for _ in range(repeats)
        ]
        both, alone = map(median, zip(*rounds, strict=True))
        one_core, eight = cold_run(*checked).cpu, shares(checked, 8)
        yield [
            name,
            *(f"{seconds:.2f} s" for seconds in (both, alone)),
            f"{median(both / alone for both, alone in rounds):.2f}",
            *(f"{seconds:.2f} s" for seconds in (one_core, eight.serial, eight.later)),
            f"{one_core / eight.projected(8):.1f}",
        ]


def seconds_on_dask(commit: str | None) -> float:
    """Return the wall time of the paper's run on two new workers, for a commit or the checkout."""
    with tempfile.TemporaryDirectory() as folder:
        if commit:
            archive = subprocess.check_output(["git", "archive", commit, "pipeline"], cwd=_ROOT)
            subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        source = Path(folder if commit else _ROOT) / "pipeline"
        if commit:
            subprocess.run([sys.executable, "-m", "compileall", "-q", source], check=True)
        with_source = ("env", f"PYTHONPATH={source}")
        with _cluster(Path(folder), with_source) as address:
            return cold_run("--dask", address, program=(*with_source, *MERTENS)).wall


@contextmanager
def _cluster(folder: Path, prefix: tuple[str, ...]) -> Iterator[str]:
    """Provide the address of a scheduler on 127.0.0.1, once its two workers have joined."""
    file, log = folder / "address.json", folder / "dask.log"
    with ExitStack() as cleanup:
        output = cleanup.enter_context(log.open("a"))
        worker = ("worker", "--nthreads", "1", "--no-nanny")
        for words in (("scheduler", "--port", "0"), worker, worker):
            command = [*prefix, sys.executable, "-m", "dask", *words, "--scheduler-file", file]
            process = subprocess.Popen([*command, *_LOCAL], cwd=folder, stderr=output)
            cleanup.callback(process.wait)
            cleanup.callback(process.kill)
        deadline = time.monotonic() + _SECONDS_TO_START
        while log.read_text().count("Registered to") < 2:
            if time.monotonic() > deadline:
                sys.exit(f"the Dask cluster did not start:\n{log.read_text()}")
            time.sleep(0.1)
        yield json.loads(file.read_text())["address"]
