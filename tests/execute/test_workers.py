"""Who gets the work, and how long they live."""

import subprocess
import sys
import textwrap
from collections import deque
from concurrent.futures import Future
from pathlib import Path

import pytest

from mertens.execute.local import Pool, ThisProcess
from mertens.execute.tasks import Task
from mertens.execute.workers import job_count, workers_for
from mertens.machine import resources
from mertens.machine.progress import Observer
from processes import PATIENCE, before_tails, cli
from references import checksums_in, paper_checksums

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="the promises are for Linux")

PRELUDE = """
import multiprocessing, os, signal, sys, threading, time
from collections import deque
import psutil
import mertens
from mertens.execute.tasks import Task
from mertens.execute.workers import workers_for
from mertens.machine.progress import Observer

class Loud(Observer):
    say = staticmethod(print)

def pool():
    return workers_for(2, seconds=9, tasks=9, task_memory=0, observer=Loud())

def results(workers, *functions):
    ready = deque(Task("a task", 1, (function, ())) for function in functions)
    found = []
    while ready:
        found += [result for _, result in workers.drain(ready)]
    return found

def children():
    helper = "resource_" "tracker"  # in two, since a forked worker has this text as its command
    return [c for c in psutil.Process().children() if helper not in str(c.cmdline())]
"""


def program(code):
    """What a fresh process prints, which unlike this one has no threads."""
    command = [sys.executable, "-W", "error", "-c", PRELUDE + textwrap.dedent(code)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, check=False)
    assert (done.returncode, done.stderr) == (0, ""), done.stderr
    return done.stdout


@pytest.mark.parametrize(
    ("jobs", "seconds", "tasks", "count"),
    [
        (-1, 0.01, 99, 8),
        (-2, 99, 99, 7),
        (-8, 99, 99, 1),
        (-1000, 99, 99, 1),
        (-1, 99, 3, 3),
        (12, 0.01, 99, 12),
        (None, 99, 99, 8),
        (None, 0.01, 99, 1),
    ],
)
def test_job_counts(monkeypatch, jobs, seconds, tasks, count):
    monkeypatch.setattr(resources, "cores", lambda: 8)
    monkeypatch.setattr(resources, "available_memory", lambda: 10**11)
    assert job_count(jobs, seconds, tasks, 0) == count


def test_a_heavy_task_gets_a_worker_even_on_one_job():
    for memory, kind in ((1e6, ThisProcess), (2e9, Pool)):
        with workers_for(1, seconds=1, tasks=1, task_memory=memory, observer=Observer()) as workers:
            assert (type(workers), workers.count) == (kind, 1)


@on_linux
def test_tiny_work_loads_no_pool_and_forked_workers_inherit_tables():
    said = program("""
        main = os.getpid()
        del sys.modules["psutil"]
        with workers_for(None, seconds=0.01, tasks=9, task_memory=0, observer=Loud()) as workers:
            assert results(workers, os.getpid) == [os.getpid()]
        assert not {"joblib", "psutil"} & set(sys.modules)
        sys.modules["psutil"] = psutil

        with pool() as workers:
            mertens.table = "built once"
            print(*results(workers, lambda: (mertens.table, os.getpid() != main)))
            assert len(children()) == 2
        assert not psutil.Process().children()
    """)
    assert said == "('built once', True)\n"


@on_linux
def test_the_pool_after_another_is_forked_too_though_a_thread_is_slow_to_go():
    said = program("""
        from mertens.machine import threads
        threads._SECONDS_TO_VANISH = 600
        mertens.table = "built once"
        with pool() as workers:
            results(workers, int)
            threading.Thread(target=time.sleep, args=(0.1,)).start()
        with pool() as workers:
            print(*results(workers, lambda: getattr(mertens, "table", "lost")))
    """)
    assert said == "built once\n"


@on_linux
def test_a_call_owns_its_workers():
    """Were they shared, the first thread's end would kill those that the second call uses."""
    said = program("""
        import logging
        logging.basicConfig(stream=sys.stdout, level=logging.INFO)
        with pool() as mine:
            thread = threading.Thread(target=lambda: mertens.run(q="3-6", digits=20, jobs=2))
            before = results(mine, os.getpid), children()
            thread.start()
            thread.join()
            assert children() == before[1]
            assert results(mine, os.getpid)[0] in [child.pid for child in before[1]]
        assert not children()
    """)
    assert said == "INFO:mertens:computing 4 files with 2 jobs\n"
    assert checksums_in(Path("results")) == paper_checksums(20, range(3, 7))


@on_linux
def test_an_exception_ends_busy_workers():
    said = program("""
        try:
            with pool() as workers:
                tasks = deque([Task("a", 1, (time.sleep, (600,))), Task("b", 1, (int, ()))])
                for _ in workers.drain(tasks):
                    raise KeyboardInterrupt
        except KeyboardInterrupt:
            print(children())
    """)
    assert said == "[]\n"


@on_linux
def test_a_worker_that_dies_half_way_through_sending_its_result():
    said = program("""
        def task():
            if not os.path.exists("died"):
                os.mkdir("died")
                def half(self, data):
                    os.write(self.fileno(), data[:-5])
                    os.kill(os.getpid(), signal.SIGKILL)
                multiprocessing.connection.Connection._send = half
            return "whole"
        with pool() as workers:
            print(results(workers, task))
    """)
    assert said.startswith("a worker died")
    assert said.endswith("['whole']\n")


@on_linux
def test_work_goes_on_where_no_worker_can_be_started():
    said = program("""
        def in_a_daemon():
            with pool() as workers:
                print(results(workers, os.getpid) == [os.getpid()], flush=True)
        daemon = multiprocessing.get_context("fork").Process(target=in_a_daemon, daemon=True)
        daemon.start()
        daemon.join()

        forks = [os.fork]
        def only_one_fork():
            if not forks:
                raise BlockingIOError(11, "Resource temporarily unavailable")
            return forks.pop()()
        os.fork = only_one_fork
        with pool() as workers:
            print(results(workers, os.getpid, os.getpid) == [os.getpid()] * 2, children())
    """)
    assert said.startswith("True\ncannot start workers")
    assert said.endswith("going on with 1 job\nTrue []\n")


@on_linux
def test_the_pool_ends_quietly_with_calls_just_submitted():
    """These are more than loky's queue of calls takes, so some are still waiting at the end."""
    said = program("""
        from mertens.execute.processes import Processes
        for size in (1, 10**6):
            processes = Processes(2)
            for _ in range(20):
                processes.submit(lambda _: time.sleep(600), bytes(size))
            processes.end()
        print(children())
    """)
    assert said == "[]\n"


@on_linux
def test_a_later_loky_may_lack_its_private_names():
    said = program("""
        from mertens.execute import processes
        def without_names(executor, real=processes._close_own_end_of_results):
            return real(object())
        processes._close_own_end_of_results = without_names
        with pool() as workers:
            print(results(workers, int, int))
    """)
    assert said == "[0, 0]\n"


@on_linux
@pytest.mark.parametrize(
    "call",
    [
        "joblib.Parallel(2)([joblib.delayed(lambda: __import__('mertens').run(**RUN))()])",
        "sys.stderr = io.StringIO(); mertens.run(**RUN)",
        "sys.stderr.close(); mertens.run(**RUN)",
    ],
    ids=["inside joblib", "stderr in memory", "stderr closed"],
)
def test_a_run_with_workers_in_any_surroundings(call):
    said = program(f"""
        import io, joblib, logging
        logging.basicConfig(stream=sys.stdout, level=logging.INFO)
        RUN = dict(q="3-6", digits=20, jobs=2)
        {call}
    """)
    assert "died" not in said
    assert checksums_in(Path("results")) == paper_checksums(20, range(3, 7))


@on_linux
def test_a_fork_while_another_thread_is_in_a_call():
    """That thread stops inside a cached property, and holds Arb's precision."""
    said = program("""
        import warnings
        from mertens.terms import reals
        warnings.simplefilter("ignore", DeprecationWarning)  # of a fork with threads
        inside, real = threading.Event(), reals.Real._ball
        def stalling(self):
            if threading.current_thread().name == "other":
                inside.set()
                time.sleep(600)
            return real(self)
        reals.Real._ball = stalling
        call = lambda: print(mertens.evaluate("1/(pi-3)", 5), flush=True)
        threading.Thread(target=call, name="other", daemon=True).start()
        inside.wait()
        child = multiprocessing.get_context("fork").Process(target=call)
        child.start()
        child.join()
    """)
    assert said == "7.06251\n"


class Recorder:
    """In place of the processes of a pool."""

    def __init__(self):
        self.sizes = []

    def submit(self, function, calls):
        self.sizes.append(len(calls))
        future = Future()
        future.set_result(function(calls))
        return future


def test_short_tasks_travel_together_but_not_the_last_ones():
    def sizes(seconds, count):
        ready, pool = deque(Task("", seconds, (int, ())) for _ in range(count)), Pool(2, Observer())
        pool._processes = Recorder()
        assert len(list(pool.drain(ready))) == count
        return pool._processes.sizes

    assert sizes(1, 40) == [1] * 40
    assert sizes(0.012, 40)[:6] == [4] * 6
    assert sizes(0, 40)[-4:] == [1] * 4


@on_linux
def test_a_run_builds_the_tables_of_each_tier_before_it_forks():
    Path("two.yaml").write_text("tiers: [{digits: 20, q: 3-300}, {digits: 100, q: 3-100}]")
    note = "os.write(1, f'{is_main} {q} {max(ks)}\\n'.encode())"
    stop = "if not is_main: os.kill(os.getppid(), 15); time.sleep(600)"
    is_main = "import multiprocessing; is_main = not multiprocessing.parent_process()"
    hook = before_tails(f"{is_main}\n{note}\n{stop}")
    lines = cli("run", "two.yaml", "--jobs", 2, env=hook, status=130).stdout.splitlines()
    ours = [line.split()[1:] for line in lines if line.startswith("True ")]
    assert len({q for q, _ in ours}) == 2
    assert int(ours[0][1]) != int(ours[-1][1])  # more decimals take more k
    assert not lines[len(ours)].startswith("True ")
