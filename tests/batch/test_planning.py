"""What a run says and decides before it computes."""

import os
import re
from pathlib import Path

import pytest

import mertens
from processes import cli


def test_status():
    mertens.run(q="3-10", digits=20, jobs=1)
    for name in ("q4.csv", "q5.csv"):
        Path("results/digits-20", name).unlink()
    next(Path(".cache/fast").glob("q5-*")).unlink()
    shown = cli("status", "--q", "3-12").stdout
    assert "100 decimals\n  done: 0\n  part done: 0\n  missing: 10 (q = 3-12)\n" in shown
    assert "done: 6 (q = 3, 6-10)\n  part done: 1 (q = 4)\n  missing: 3 (q = 5, 11-12)\n" in shown


def test_a_dry_run_writes_nothing_and_foresees_the_disk():
    arguments = ("run", "--q", "400-420", "--digits", 60, "--jobs", 1)
    plan = cli(*arguments, "--dry-run").stdout
    assert not list(Path().iterdir())
    assert "moduli:  21\nclasses: 5138\ntasks:   21\n" in plan
    cli(*arguments)
    foreseen = re.search(r"([\d.]+) MB in results and ([\d.]+) MB in \.cache", plan).groups()
    for megabytes, folder in zip(foreseen, ("results", ".cache"), strict=True):
        used = sum(path.stat().st_size for path in Path(folder).rglob("*.*"))
        assert 0.5 < float(megabytes) * 1e6 / used < 2


@pytest.mark.parametrize(
    ("q", "digits", "cause"),
    [
        ("3-9000000", 100, "memory|disk"),
        ("9999991", 10000, "of memory"),
        ("3-9000000", 1, "memory|does not fit the disk"),
        ("0", 20, "q must be from 1"),
    ],
)
def test_impossible_requests_are_refused_before_any_writing(q, digits, cause):
    assert re.search(cause, cli("run", "--q", q, "--digits", digits, status=2).stderr)
    assert not list(Path().iterdir())


def test_the_memory_of_a_slurm_job_with_several_tasks():
    job = {"SLURM_NTASKS": "8", "SLURM_CPUS_ON_NODE": "8", "SLURM_MEM_PER_CPU": "16"}
    said = cli("run", "--q", 3000017, "--digits", 20, "--dry-run", env=job, status=2).stderr
    assert "and 134 MB is available" in said


def test_the_job_count_follows_slurm_affinity_and_memory():
    arguments = ("run", "--q", "980-1000", "--digits", 100, "--dry-run")
    assert "with 1 job " in cli(*arguments, env={"SLURM_CPUS_PER_TASK": "1"}).stdout
    if hasattr(os, "sched_setaffinity"):
        cores = sorted(os.sched_getaffinity(0))
        pinned = cli(*arguments, preexec_fn=lambda: os.sched_setaffinity(0, cores[:1]))
        assert "with 1 job " in pinned.stdout
        assert len(cores) == 1 or "with 1 job " not in cli(*arguments).stdout
    said = cli(*arguments, "--jobs", 16, env={"SLURM_MEM_PER_NODE": "1000"}).stderr
    assert re.search(r"using [1-6] of 16 jobs, to fit in 1\.0 GB", said)
