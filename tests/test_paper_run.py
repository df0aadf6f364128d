"""Whole runs against the paper, published digits and PARI/GP."""

import csv
from fractions import Fraction
from pathlib import Path

import pytest

import mertens
from processes import cli
from references import (
    DATA,
    PAPER_CHECKSUMS,
    ROOT,
    checksums,
    checksums_in,
    paper_checksums,
    published,
    table,
)

ROUNDED_IN_THE_PAPER = {("B", "5", "2"), ("B", "9", "2"), ("B", "15", "2"), ("B", "21", "2")}


def rows(digits, q):
    with Path(f"results/digits-{digits}/q{q}.csv").open() as file:
        return {row["a"]: row for row in csv.DictReader(file)}


def test_the_paper_run():
    done = cli("run", ROOT / "configs" / "paper.yaml", "--jobs", 2, "--verify", fresh=True)
    assert len(PAPER_CHECKSUMS) == 396
    assert checksums_in(Path("results")) == PAPER_CHECKSUMS
    assert "1907 relations between moduli (1383 independent)" in done.stdout
    assert "17453 relations between moduli (12343 independent)" in done.stdout

    printed = table("paper-tables.csv")
    assert len(printed) == 164
    for row in printed:
        ours = rows(100, row["q"])[row["a"]][row["constant"]]
        if (row["constant"], row["q"], row["a"]) in ROUNDED_IN_THE_PAPER:
            assert round(Fraction(ours), 40) == Fraction(row["value"])
        else:
            assert ours.startswith(row["value"])

    for q in range(3, 101):
        long = rows(100, q)
        for a, short in rows(20, q).items():
            assert all(long[a][name].startswith(short[name]) for name in "MBC")

    assert "0 files written, 396 already done" in cli("run").stderr


def test_one_job_writes_the_same_bytes():
    cli("run", "--q", "3-60", "--jobs", 1)
    expected = paper_checksums(20, range(3, 61)) | paper_checksums(100, range(3, 61))
    assert checksums_in(Path("results")) == expected


def test_special_moduli_match_pari():
    mertens.run(q=[1, 2, 125, 128, 167, 202, 243, 256, 263, 289, 840, 983], digits=100, jobs=1)
    mertens.run(q=[1, 2, 11, 12], digits=1000, jobs=1)
    assert checksums_in(Path("results")) == checksums(DATA / "gp" / "special.sha256")


@pytest.mark.parametrize("row", published("M", "B", "C"), ids=lambda row: row["source"])
def test_published_constants(row):
    good = int(row["good_decimals"])
    constants = mertens.class_constants(int(row["q"]), int(row["classes"]), good + 5)
    for end in getattr(constants, row["kind"]).interval:
        assert abs(end - Fraction(row["value"])) <= Fraction(1, 10**good)


@pytest.mark.parametrize("digits", [1, 2, 7, 19, 21, 24, 45, 200, 215, 230, 400])
def test_any_number_of_decimals(digits):
    ours = mertens.modulus_constants(5, digits)
    for row in table("gp/q5-1000.csv"):
        for name in "MBC":
            assert getattr(ours[int(row["a"])], name).digits == row[name][: digits - 1000]
