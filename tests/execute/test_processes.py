"""Signals and dying workers, with real processes."""

import os
import signal
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from processes import PATIENCE, before_tails, cli, start, wait_for, without_progress
from references import checksums_in, paper_checksums

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the promises are for Linux")

RUN = ("run", "--q", "3-30", "--digits", 20)
EXPECTED = paper_checksums(20, range(3, 31))
STALL_AT_7 = "if q == 7 and once('stalled'): time.sleep(600)"
DIE = "os.kill(os.getpid(), signal.SIGKILL)"
SLOW_START = """
import sys
def linger():
    once("starting")
    time.sleep(600)
forks = []  # The first is the supervisor's.
os.register_at_fork(before=lambda: forks.append(1), after_in_child=lambda: forks[1:] and linger())
if "--process-name" in sys.orig_argv:
    linger()
"""
ANOTHER_THREAD = """
import threading
threading.Thread(target=time.sleep, args=(600,), daemon=True).start()
"""


def is_running(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def stop(run, number, whole_group):
    """Returns what it said, once it and all its children are gone."""
    children = psutil.Process(run.pid).children(recursive=True)
    (os.killpg if whole_group else os.kill)(run.pid, number)
    _, said = run.communicate(timeout=PATIENCE)
    wait_for(lambda: not any(map(is_running, children)))
    return without_progress(said)


@pytest.mark.parametrize(
    ("number", "whole_group", "jobs"),
    [
        (signal.SIGINT, True, 1),
        (signal.SIGINT, True, 2),
        (signal.SIGTERM, False, 2),
        (signal.SIGTERM, True, 2),
        (signal.SIGKILL, False, 2),
    ],
)
def test_a_stopped_run_leaves_no_worker_and_resumes(number, whole_group, jobs):
    run = start(*RUN, "--jobs", jobs, env=before_tails(STALL_AT_7))
    wait_for(lambda: Path("hook/stalled").exists() and checksums_in(Path("results")))
    said = stop(run, number, whole_group)
    if number != signal.SIGKILL:
        assert run.returncode == 130
        assert said.endswith("run the same command again to resume\n"), said
        assert "Traceback" not in said
    finished = checksums_in(Path("results"))
    assert finished.items() < EXPECTED.items()
    assert f"{len(finished)} already done" in cli(*RUN).stderr
    assert checksums_in(Path("results")) == EXPECTED
    assert not list(Path().rglob("*.tmp"))


@pytest.mark.parametrize("is_spawned", [False, True])
def test_ctrl_c_while_the_workers_start(is_spawned):
    hook = before_tails(STALL_AT_7, at_start=SLOW_START + ANOTHER_THREAD * is_spawned)
    run = start(*RUN, "--jobs", 2, env=hook)
    wait_for(Path("hook/starting").exists)
    assert "Traceback" not in stop(run, signal.SIGINT, whole_group=True)
    assert run.returncode == 130


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_ends_a_long_call_into_flint(number):
    """Python handles no signal during this call, which would take hours."""
    endless = "import flint; flint.ctx.prec = 10**6; once('began'); flint.arb(0.5).zeta()"
    run = start("value", 3, env=before_tails(endless))
    wait_for(Path("hook/began").exists)
    said = stop(run, number, whole_group=False)
    assert number == signal.SIGKILL or (run.returncode, said) == (130, "mertens: interrupted\n")


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_failed_allocation_in_gmp_is_a_message(jobs):
    too_much = (
        "import gmpy2, resource\n"
        "resource.setrlimit(resource.RLIMIT_CORE, (0, 0))\n"
        "resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32))\n"
        "if q == 4: gmpy2.mpz(1) << 2**36"
    )
    done = cli("run", "--q", "3-4", "--jobs", jobs, env=before_tails(too_much), status=1)
    assert "for lack of memory" in done.stderr
    assert "Fatal Python error" not in done.stderr


def test_workers_need_no_standard_error():
    cli(*RUN, "--jobs", 2, preexec_fn=lambda: os.close(2))
    assert checksums_in(Path("results")) == EXPECTED


def test_a_large_modulus_resumes_part_way():
    arguments = ("run", "--q", 2003, "--digits", 20, "--jobs", 1)
    hook = before_tails(f"if ks[0] > 1 and once('killed'): {DIE}\nprint('block from', ks[0])", 0.01)
    assert "most likely for lack of memory" in cli(*arguments, env=hook, status=1).stderr
    assert "part done: 1" in cli("status", *arguments[1:5]).stdout
    resumed = cli(*arguments, "--verify", env=hook).stdout
    assert "block from" in resumed
    assert "block from 1\n" not in resumed
    assert "All checks passed" in resumed


def test_the_work_of_a_killed_worker_is_retried():
    hook = before_tails(f"if q in (5, 23) and once(str(q)): {DIE}")
    assert "a worker died" in cli(*RUN, "--jobs", 2, env=hook).stderr
    assert checksums_in(Path("results")) == EXPECTED


@pytest.mark.parametrize(
    ("fault", "cause"),
    [(DIE, "its worker died every time"), ("1 / 0", "ZeroDivisionError")],
    ids=["dies", "raises"],
)
def test_a_task_that_keeps_failing_is_named_and_the_rest_finish(fault, cause):
    said = cli(*RUN, "--jobs", 2, env=before_tails(f"if q == 7: {fault}"), status=1).stderr
    assert f"1 file failed:\n  q = 7 at 20 decimals: {cause}" in said
    assert fault != DIE or "retrying its work with 1 worker" in said
    assert checksums_in(Path("results")) == paper_checksums(20, set(range(3, 31)) - {7})
