"""`status` with a folder in place of a config."""

from pathlib import Path

import pytest

import mertens
from handling import command
from processes import cli, flip_bit


def shown(*arguments):
    return command("status", *arguments).stdout


def test_a_folder_a_tier_and_a_file(results):
    fifty, twenty = "50 decimals\n  done: 10 (q = 3-12)\n", "20 decimals\n  done: 22 (q = 3-24)\n"
    assert cli("status", "results").stdout == fifty + twenty
    assert shown("results/digits-20") == shown("results", "--digits", 20) == twenty
    assert shown("results/digits-20/q7.csv") == "20 decimals\n  done: 1 (q = 7)\n"


def test_moduli_that_are_asked_for(results):
    assert shown("results", "--q", "1,10-14,20") == (
        "50 decimals\n  done: 3 (q = 10-12)\n  missing: 4 (q = 1, 13-14, 20)\n"
        "20 decimals\n  done: 6 (q = 10-14, 20)\n  missing: 1 (q = 1)\n"
    )
    assert shown("results/digits-50", "--q", "5").endswith("done: 1 (q = 5)\n  missing: 0\n")
    assert "  missing: 9999990 (q = 1-2, 13-10000000)\n" in shown("results", "--q", "1-1e7")


def test_files_that_are_damaged_deleted_or_bare(results):
    tier = results / "digits-50"
    flip_bit(tier / "q5.csv")
    (tier / "q7.csv").unlink()
    (tier / "provenance/q9.json").unlink()
    lines = shown(tier).splitlines()
    assert lines[1:5] == [
        "  done: 7 (q = 3-4, 6, 8, 10-12)",
        "  without a checksum: 1 (q = 9)",
        "  unusable: 1 (q = 5)",
        "  missing: 1 (q = 7)",
    ]
    assert "q5.csv: its checksum" in lines[5]


def test_named_series_are_listed_apart():
    Path("my.yaml").write_text("tiers: [{digits: 5, q: 3-4}, {digits: 5, q: 5, sums: {s: 1/p^2}}]")
    mertens.run("my.yaml", jobs=1)
    assert shown("results") == "5 decimals\n  done: 3 (q = 3-5)\n5 decimals, s\n  done: 1 (q = 5)\n"


def test_in_an_empty_folder_all_is_still_to_do():
    Path("results").mkdir()
    assert shown("results") == shown()
    assert "missing: 298 (q = 3-300)" in shown("results")
    with pytest.raises(mertens.InputError, match="give one of them"):
        shown("results", "--out", "other")


def test_flags_that_a_folder_ignores_are_noted(results):
    done = command("status", "results", "--method", "paper", "--cache", "elsewhere")
    assert done.stdout == shown("results")
    assert "--method is ignored" in done.stderr
    assert "--cache is ignored" in done.stderr
    assert not command("status", "results", "--digits", 20).stderr
