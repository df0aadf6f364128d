import os
import shutil

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import pytest
from hypothesis import settings

import mertens
from mertens.flow.side_by_side import SideBySide
from mertens.flow.work import Block
from mertens.records.tails import Index

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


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
    """The blocks of tails that this process computes, alone or side by side."""
    blocks, alone, together = [], Block.tails, SideBySide.carried_out

    def carried_out(self, moduli):
        key = {"bits": self.parameters.bits, "X": self.parameters.cutoff}
        blocks.extend(Block(key | {"q": q}, tuple(map(Index, self.ks)), None, None) for q in moduli)
        return together(self, moduli)

    monkeypatch.setattr(Block, "tails", lambda self: blocks.append(self) or alone(self))
    monkeypatch.setattr(SideBySide, "carried_out", carried_out)
    return blocks
