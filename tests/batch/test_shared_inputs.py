"""The values zeta(m) are computed once for all moduli, kept for a resumed run, and then cleared."""

from pathlib import Path

import pytest

import mertens
from handling import command
from mertens import kernel
from mertens.cost import table_method
from mertens.kernel.classes import zeta
from references import gp_file

MODULI = (5, 12, 23)


@pytest.fixture
def computed(monkeypatch):
    """The m of each zeta(m) that a task computes. The kernel may compute none by itself."""
    exponents, zeta_values = [], kernel.zeta_values

    def recorded(own, bits):
        exponents.extend(own)
        return zeta_values(own, bits)

    monkeypatch.setattr(table_method, "LEAST_SHARED_ZETA_SECONDS", 0)
    monkeypatch.setattr(kernel, "zeta_values", recorded)
    monkeypatch.setattr(zeta, "zeta_values", None)
    zeta.entries.cache_clear()
    zeta._rough_entries.cache_clear()
    return exponents


def run_and_compare(config=None):
    mertens.run(config, q=list(MODULI), digits=100, jobs=1)
    for q in MODULI:
        assert Path(f"results/digits-100/q{q}.csv").read_text() == gp_file(q, 100)


def test_each_value_is_computed_once_and_a_later_run_reads_it_from_the_cache(computed):
    run_and_compare()
    first = list(computed)
    assert first == list(range(2, 2 + len(first))) != []
    for path in (*Path("results").rglob("q*"), *Path(".cache/fast").iterdir()):
        path.unlink()
    run_and_compare()
    assert computed == first
    command("clean")
    assert not list(Path(".cache").rglob("*.tails"))


def test_without_kept_tails_they_are_shared_all_the_same(computed):
    Path("c.yaml").write_text("tiers: [{digits: 100, q: 5}]\nkeep_tails: false\n")
    run_and_compare("c.yaml")
    assert len(computed) == len(set(computed)) > 0
    assert not list(Path(".cache").rglob("*.tails"))


def test_a_single_modulus_computes_them_itself(computed):
    found = mertens.class_constants(5, 2, digits=100)
    assert f"5,2,{found.M},{found.B},{found.C}\n" in gp_file(5, 100)
    assert computed
