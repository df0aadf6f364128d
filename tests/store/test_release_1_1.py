"""What release 1.1.0 added to the stored formats: fractional s, derivatives and real characters."""

import pickle
import shutil
from pathlib import Path

import pytest

import mertens
from handling import command
from references import DATA, checksums_in

SAMPLE = DATA / "format-1-general"
FORMULAS = [line.split("\t") for line in (SAMPLE / "formulas.tsv").read_text().splitlines()]


def test_its_results_are_done_and_pass_their_checks():
    shutil.copytree(SAMPLE, ".", dirs_exist_ok=True)
    assert "0 files written, 16 already done" in command("run", "config.yaml").stderr
    assert "All checks passed" in command("verify", "results").stdout


def test_its_tails_give_the_same_files(computed):
    shutil.copytree(SAMPLE / "cache", "cache")
    mertens.run(SAMPLE / "config.yaml", output="results", cache="cache", jobs=1)
    assert checksums_in(Path("results")) == checksums_in(SAMPLE / "results")
    # That release did not store the tails of M(4,1), which stands inside one term.
    assert {block.key["q"] for block in computed} <= {4}


@pytest.mark.parametrize(("formula", "digits"), FORMULAS)
def test_its_tails_serve_single_values(computed, formula, digits):
    shutil.copytree(SAMPLE / "cache", "cache")
    assert command("eval", formula, "--digits", 30, "--cache", "cache").stdout == f"{digits}\n"
    assert not computed


def test_its_pickled_values_open():
    computed, unproven, general = pickle.loads((SAMPLE / "values.pickle").read_bytes())
    assert (computed.digits, computed.proven) == ("-286.408722892841", True)
    assert (unproven.digits, unproven.proven) == ("0.000000000000000", False)
    assert general.digits == "0.4930911093"
    assert general.interval[0] < general.interval[1]
