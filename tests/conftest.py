import os
import shutil
import tempfile
from pathlib import Path
from types import SimpleNamespace

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import pytest
from hypothesis import HealthCheck, settings

import mertens
from mertens.tails.task import TailTask
from result_folders import bare, named, named_run  # noqa: F401 - These are fixtures.

pytest_plugins = ["quick"]

# Hypothesis must not watch the clock, since the machine may be loaded.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
    database=None,
    max_examples=50,
)
settings.load_profile("seeded")


@pytest.fixture
def tmp_path(tmp_path_factory):
    """An empty folder. To number its own, pytest would list those of all earlier tests."""
    return Path(tempfile.mkdtemp(dir=tmp_path_factory.getbasetemp()))


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.startswith("SLURM_")]:
        monkeypatch.delenv(name)


@pytest.fixture(scope="session")
def small_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    for digits, q in ((20, "3-24"), (50, "3-12")):
        mertens.run(q=q, digits=digits, output=folder / "results", cache=folder / "cache", jobs=1)
    return folder / "results"


@pytest.fixture
def results(small_run, tmp_path):
    """q = 3..24 at 20 decimals and q = 3..12 at 50, to do with as a test likes."""
    return shutil.copytree(small_run, tmp_path / "results")


@pytest.fixture
def computed(monkeypatch):
    """The blocks of tails that this process computes, with one for each modulus of a task."""
    blocks, real = [], TailTask.tails

    def tails(task):
        blocks.extend(SimpleNamespace(key=task.key(q), ids=task.ids) for q in task.moduli)
        return real(task)

    monkeypatch.setattr(TailTask, "tails", tails)
    return blocks
