"""Stored tails are used whatever the cost model says, and however they were split."""

import os
import random
import shutil
import sys
from pathlib import Path

import pytest

import mertens
from mertens.cost import model, rates
from mertens.store import encoding, files
from references import DATA, checksums, checksums_in, gp_file

SAMPLE = DATA / "format-1-split"


def forget_choices():
    for name, module in list(sys.modules.items()):
        if name.startswith("mertens.cost."):
            for function in vars(module).values():
                getattr(function, "cache_clear", lambda: None)()


@pytest.fixture(params=[None, 1, 2, 3], ids=lambda seed: f"rates scaled by seed {seed}")
def any_costs(request, monkeypatch):
    if request.param:
        rng = random.Random(request.param)
        for rate in (x for x in vars(rates).values() if isinstance(x, rates.Rate)):
            monkeypatch.setattr(rate, "fixed", rate.fixed * 10 ** rng.uniform(-1, 1))
            monkeypatch.setattr(rate, "at_1000_bits", rate.at_1000_bits * 10 ** rng.uniform(-1, 1))
        monkeypatch.setattr(model, "BLOCK_SECONDS", 10 ** rng.uniform(-2, 1))
    forget_choices()
    yield
    forget_choices()


def run_sample(without=None):
    shutil.copytree(SAMPLE / "cache", "cache")
    if without:
        [path] = Path("cache/fast").glob(without)
        path.unlink()
    mertens.run(SAMPLE / "config.yaml", jobs=1)
    assert checksums_in(Path("results")) == checksums(SAMPLE / "results.sha256")


def asked(computed):
    return sorted((block.key["q"], block.key["X"], i.s) for block in computed for i in block.ids)


def test_a_finished_cache_of_format_1(any_costs, computed):
    run_sample()
    assert not computed


def test_a_half_finished_cache_of_format_1(any_costs, computed):
    run_sample(without="q23-*-from184-to334.tails")
    found = asked(computed)
    assert set(found) <= {(23, 1024, k) for k in range(184, 335)}
    assert 140 < len(found) == len(set(found))  # a few have no weight


def test_only_the_tails_that_are_lacking_are_computed(computed, monkeypatch):
    monkeypatch.setattr(model, "BLOCK_SECONDS", 1e-3)
    mertens.run(q=23, digits=100, jobs=1)
    lost = [computed[0], computed[2]]
    for block in lost:
        [path] = Path(".cache/fast").glob(f"*-from{block.ids[0].s}-*")
        path.unlink()
    shutil.rmtree("results")
    monkeypatch.setattr(model, "BLOCK_SECONDS", 1e3)
    computed.clear()
    mertens.run(q=23, digits=100, jobs=1)
    assert asked(computed) == asked(lost)
    assert Path("results/digits-100/q23.csv").read_text() == gp_file(23, 100)


@pytest.mark.parametrize("method", ["fast", "paper"])
def test_fewer_decimals_need_no_tail(computed, method):
    mertens.run(q=[5, 12], digits=100, method=method, jobs=1)
    computed.clear()
    for digits in (95, 7):
        mertens.run(q=[5, 12], digits=digits, method=method, jobs=1)
        assert Path(f"results/digits-{digits}/q12.csv").read_text() == gp_file(12, digits)
    assert not computed


def test_a_cold_run_computes_its_tiers_apart(computed):
    Path("c.yaml").write_text("tiers: [{digits: 100, q: 3-14}, {digits: 95, q: 13}]")
    mertens.run("c.yaml", jobs=1)
    assert sum(block.key["q"] == 13 and block.ids[0].s == 1 for block in computed) == 2


def test_accuracy_is_read_from_the_error_bounds(computed):
    mertens.run(q=5, digits=50, jobs=1)
    [path] = Path(".cache/fast").iterdir()
    key, errors = encoding.contents(path.read_bytes())
    block = list(encoding.decode(path.read_bytes(), errors))
    block[2] = type(block[2])(3, 2**100, [0] * 4, key["bits"])  # true, but of no use
    path.write_bytes(encoding.encode(key, block))
    shutil.rmtree("results")
    computed.clear()
    mertens.run(q=5, digits=50, jobs=1)
    assert asked(computed) == [(5, key["X"], 3)]
    assert Path("results/digits-50/q5.csv").read_text() == gp_file(5, 50)


def test_the_cache_is_listed_once(monkeypatch):
    mertens.run(q="3-30", digits=20, jobs=1)
    listed, real = [], os.scandir
    monkeypatch.setattr(
        files.os, "scandir", lambda folder: listed.append(Path(folder)) or real(folder)
    )
    mertens.run(q="3-30", digits=15, jobs=1)
    assert listed.count(Path(".cache/fast")) <= 2  # and once for stale temporary files


def test_a_finer_tier_keeps_its_tails_when_a_coarser_one_drops_its_own():
    mertens.run(q=5, digits=100, jobs=1)
    before = set(Path(".cache/fast").iterdir())
    Path("c.yaml").write_text("tiers: [{digits: 20, q: 5-6}]\nkeep_tails: false")
    mertens.run("c.yaml", jobs=1)
    assert set(Path(".cache/fast").iterdir()) == before


def test_general_terms_are_cached_and_resumed(computed):
    Path("c.yaml").write_text(
        "tiers:\n- digits: 30\n  q: [4, 5]\n  sums:\n"
        "    first: {expression: log(p)/p, finite_part: true}\n"
        "    twisted: 'kronecker(-3, p)/p^(4/3)'\n"
    )
    mertens.run("c.yaml", jobs=1)
    assert {block.key["q"] for block in computed} == {4, 5, 12, 15}
    written = checksums_in(Path("results"))
    shutil.rmtree("results")
    computed.clear()
    mertens.run("c.yaml", jobs=1)
    assert (computed, checksums_in(Path("results"))) == ([], written)
