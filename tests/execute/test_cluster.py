"""A real Dask scheduler and real worker processes, on 127.0.0.1."""

import json
import logging
import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest

import mertens
from processes import PATIENCE, before_tails, cli, start, wait_for
from references import checksums_in, paper_checksums

RUN = ("run", "--q", "3-40", "--digits", 20)
IMPATIENT = {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "1s"}
LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class Cluster:
    def __init__(self):
        self.processes = []
        Path("elsewhere").mkdir()
        self.scheduler = self.launch("scheduler", "--port", "0", "--scheduler-file", "address.json")
        file = Path("elsewhere/address.json")
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def launch(self, *arguments, env=None):
        command = [sys.executable, "-m", "dask", *arguments, *LOCAL]
        self.processes.append(
            subprocess.Popen(
                command, cwd="elsewhere", env=os.environ | (env or {}), stderr=subprocess.DEVNULL
            )
        )
        return self.processes[-1]

    def add_worker(self, threads=1, env=None):
        return self.launch(
            "worker", self.address, "--nthreads", str(threads), "--no-nanny", env=env
        )


@pytest.fixture
def cluster():
    started = Cluster()
    yield started
    for process in started.processes:
        process.kill()
        process.wait()


def test_the_local_bytes_though_a_worker_is_killed(cluster):
    hook = before_tails(
        "from mertens.machine.process import is_dedicated\n"
        "import threadpoolctl\n"
        "assert is_dedicated()\n"
        "assert {blas['num_threads'] for blas in threadpoolctl.threadpool_info()} <= {1}\n"
        "if q == 23 and once('killed'): os.kill(os.getpid(), signal.SIGKILL)"
    ) | {"OPENBLAS_NUM_THREADS": "2"}
    workers = [cluster.add_worker(env=hook) for _ in range(2)]
    cli("run", "--q", "3-9", "--digits", 20)
    assert "31 files written, 7 already done" in cli(*RUN, "--dask", cluster.address).stderr
    assert {worker.poll() for worker in workers} == {None, -9}
    assert checksums_in(Path("results")) == paper_checksums(20, range(3, 41))
    assert not list(Path("elsewhere").rglob("q*"))  # the workers' own folder


def test_no_workers_and_then_one_with_threads(cluster):
    said = cli(*RUN, "--dask", cluster.address, env=dict.fromkeys(IMPATIENT, "4s"), status=1).stderr
    assert "has had no workers for 4 s" in said
    cluster.add_worker(threads=2)
    assert "has 2 threads" in cli(*RUN, "--dask", cluster.address, status=1).stderr
    assert not checksums_in(Path("results"))


def test_a_worker_with_another_version(cluster):
    other = shutil.copytree(Path(mertens.__file__).parent, Path("other/mertens").absolute())
    version = other / "version.py"
    version.write_text(version.read_text().replace(mertens.__version__, "99.0"))
    cluster.add_worker(env={"PYTHONPATH": str(other.parent)})
    assert "version of mertens is 99.0" in cli(*RUN, "--dask", cluster.address, status=1).stderr
    assert not checksums_in(Path("results"))


def test_a_scheduler_that_dies(cluster):
    cluster.add_worker(env=before_tails("if q == 7 and once('stalled'): time.sleep(600)"))
    run = start(*RUN, "--dask", cluster.address, env=dict.fromkeys(IMPATIENT, "6s"))
    wait_for(Path("hook/stalled").exists)
    cluster.scheduler.kill()
    _, said = run.communicate(timeout=PATIENCE)
    assert run.returncode == 1
    assert "lost the Dask scheduler" in said
    assert "Traceback" not in said


def test_the_callers_loggers_are_left_alone():
    import dask
    import distributed  # noqa: F401 - it sets up its loggers

    loggers = list(
        map(logging.getLogger, ("distributed", "distributed.client", "tornado.application"))
    )
    levels = [logger.level for logger in loggers]
    with socket.socket() as held, dask.config.set({"distributed.comm.timeouts.connect": "0.1s"}):
        held.bind(("127.0.0.1", 0))
        with pytest.raises(mertens.RunError, match="no Dask scheduler"):
            mertens.run(q=3, dask=f"tcp://127.0.0.1:{held.getsockname()[1]}")
    assert [logger.level for logger in loggers] == levels


def test_no_scheduler():
    with socket.socket() as held:  # a port of our own, on which nothing listens
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        said = cli(*RUN, "--dask", address, env=IMPATIENT, status=1).stderr
    assert f"no Dask scheduler answers at {address}" in said
