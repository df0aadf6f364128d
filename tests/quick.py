"""The pytest options of the quick loop, and the order of the tests."""

import gc
import os
import sys
from pathlib import Path
from threading import current_thread, main_thread

import pytest

MATHEMATICS = (
    *("records", "ntheory", "balls", "kernel", "terms", "tails", "weights", "assembly", "paper"),
    *("plans", "net", "test_hypotheses.py"),
)
"""What `--quick` runs, under tests/, but for the tests that are marked `long`."""

LONGEST_FIRST = ("execute", "test_make.py", "test_docs.py", "test_paper_run.py", "cli", "batch")
"""A long test that began last would leave the other workers idle."""

_TESTS = Path(__file__).parent
_STARTS = {"os.fork", "os.posix_spawn", "os.system", "subprocess.Popen"}


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="the mathematics, and no processes")
    parser.addoption("--no-processes", action="store_true", help="skip a test that starts one")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers(config):
    """The tests of processes often wait, so the whole suite keeps one more worker busy."""
    return None if config.option.quick else (os.cpu_count() or 1) + 1


def pytest_configure(config):
    config.addinivalue_line("markers", "long: it takes too long for --quick")
    if config.option.quick or config.option.no_processes:
        config.pluginmanager.register(_NoProcesses())


def pytest_ignore_collect(collection_path, config):
    is_left_out = collection_path.parent == _TESTS and collection_path.name not in MATHEMATICS
    return True if config.option.quick and is_left_out else None


def pytest_collection_modifyitems(config, items):
    if config.option.quick:
        items[:] = [item for item in items if not item.get_closest_marker("long")]
    ranks = {name: rank for rank, name in enumerate(LONGEST_FIRST)}
    items.sort(key=lambda item: ranks.get(item.path.relative_to(_TESTS).parts[0], len(ranks)))


def pytest_collection_finish():
    """Spare the collector its searches through all the tests, as the command spares its own."""
    gc.freeze()
    gc.set_threshold(100_000)


class _NoProcesses:
    """Skips a test at the moment when it would start a process, so that no list can go stale."""

    is_in_a_test = False

    def __init__(self):
        sys.addaudithook(self._audit)

    def _audit(self, event, _):
        # A skip in another thread would not end the test, which might then wait for ever.
        if event in _STARTS and self.is_in_a_test and current_thread() is main_thread():
            pytest.skip("it starts a process")

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self):
        self.is_in_a_test = True
        try:
            return (yield)
        finally:
            self.is_in_a_test = False

    pytest_runtest_setup = pytest_runtest_call
