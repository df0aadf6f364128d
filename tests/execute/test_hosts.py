"""A run on Dask across three hosts, which are network namespaces that the test makes itself."""

import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

from processes import COMMAND, PATIENCE, before_tails, wait_for
from references import checksums_in, paper_checksums

HEAD = "10.77.0.1"
SCHEDULER = f"tcp://{HEAD}:8786"
NO_DASHBOARD = ("--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def ip(words):
    subprocess.run(["ip", *words.split()], check=True, capture_output=True)


@pytest.fixture
def hosts():
    """Yield a function that starts a command on a host. Hosts 1 and 2 have a cable to host 0."""
    names = [f"mertens-{os.getpid()}-{n}" for n in range(3)]
    with ExitStack() as cleanup:
        for name in names:
            try:
                ip(f"netns add {name}")
            except (OSError, subprocess.CalledProcessError):
                pytest.skip("this needs iproute2, and the right to make network namespaces")
            cleanup.callback(ip, f"netns delete {name}")
            ip(f"-n {name} link set lo up")
        ip(f"-n {names[0]} address add {HEAD}/32 dev lo")
        for n in (1, 2):
            ip(f"-n {names[0]} link add cable{n} type veth peer name cable netns {names[n]}")
            for host, cable, end in ((names[0], f"cable{n}", 1), (names[n], "cable", 2)):
                ip(f"-n {host} address add 10.77.{n}.{end}/24 dev {cable}")
                ip(f"-n {host} link set {cable} up")
            ip(f"-n {names[n]} route add default via 10.77.{n}.1")

        def start(n, log, *command, env):
            output = cleanup.enter_context(Path(log).open("w"))
            process = subprocess.Popen(
                ["ip", "netns", "exec", names[n], *command],
                env=os.environ | env,
                stdout=output,
                stderr=output,
            )
            cleanup.callback(process.wait)
            cleanup.callback(process.kill)
            return process

        yield start


def test_the_right_files_though_a_worker_is_unplugged(hosts):
    dask = (sys.executable, "-m", "dask")
    soon_given_up = {"DASK_DISTRIBUTED__SCHEDULER__WORKER_TTL": "2s"}
    hosts(0, "head.log", *dask, "scheduler", "--host", HEAD, *NO_DASHBOARD, env=soon_given_up)
    unplugging = before_tails("if once('unplugged'): os.system('ip link set cable down')")
    for n, env in ((1, {}), (2, unplugging)):
        flags = ("--host", f"10.77.{n}.2", "--nthreads", "1", "--no-nanny", *NO_DASHBOARD)
        hosts(n, f"worker{n}.log", *dask, "worker", SCHEDULER, *flags, env=env)
    wait_for(lambda: Path("head.log").read_text().count("Starting worker compute stream") == 2)

    request = ("run", "--q", "3-60", "--digits", "20", "--verify", "--dask", SCHEDULER)
    status = hosts(0, "run.log", *COMMAND, *request, env={}).wait(PATIENCE)
    said = Path("run.log").read_text()
    assert (status, "All checks passed" in said) == (0, True), said
    assert "failed to heartbeat" in Path("head.log").read_text()
    assert Path("hook/unplugged").exists()
    assert checksums_in(Path("results")) == paper_checksums(20, range(3, 61))
