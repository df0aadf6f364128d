"""Each export in its real reader, and the plots."""

import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from mertens.reports import plot
from mertens.store.reading import StoredTable
from processes import cli, flip_bit
from references import gp_file, gp_values, published


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def export(results, style, *more, **options):
    return cli("export", results, "--format", style, *more, **options)


@pytest.mark.parametrize("digits", [20, 35, 50])
def test_json(results, digits):
    found = json.loads(export(results, "json", "--digits", digits, "--q", 5).stdout)
    rows = [",".join(map(str, row.values())) for row in found["values"]]
    assert (found["digits"], rows) == (digits, gp_file(5, digits).splitlines()[1:])


@needs("gp")
def test_pari_reads_every_digit(results):
    export(results, "gp", "--digits", 50, "--output", "values.gp")
    program = 'read("values.gp"); print(round(mertensC(12, 19) * 10^50))'
    printed = subprocess.check_output(["gp", "-q"], input=program, text=True)
    assert int(printed) == int(gp_values(12, "C")[2] * 10**50)


@needs("pdflatex")
def test_latex_compiles_within_the_margins(results):
    cli("run", "--q", "5,23", "--digits", 120)
    export(results, "latex", "--digits", 120, "--decimals", 120, "--output", "long.tex")
    export(results, "latex", "--digits", 20, "--output", "many.tex")
    for name in ("long", "many"):
        log = subprocess.check_output(
            ["pdflatex", "-halt-on-error", name], stdin=subprocess.DEVNULL
        )
        assert b"Overfull" not in log
        assert Path(f"{name}.pdf").read_bytes().startswith(b"%PDF")


def test_latex_rows_are_the_papers(results):
    text = export(results, "latex", "--digits", 50, "--constant", "m", "--fragment").stdout
    assert r"3 & 1 & $-0.3568904795094431291196495672231858954785\ldots$ & 50 \\" in text
    assert "documentclass" not in text


@pytest.mark.parametrize(
    ("constant", "q", "a", "offset"), [("M", 3, 1, 0), ("M", 4, 3, -1), ("C", 5, 1, 1)]
)
def test_oeis_offsets(results, constant, q, a, offset):
    options = ("--digits", 50, "--constant", constant, "--q", q, "--class", a)
    comment, *lines = export(results, "oeis", *options).stdout.splitlines()
    [row] = [r for r in published(constant) if (r["q"], r["classes"]) == (str(q), str(a))]
    digits = row["value"].replace(".", "").lstrip("-0")[: 50 + offset]
    assert lines == [f"{n} {digit}" for n, digit in enumerate(digits, offset)]
    assert ("negated" in comment) == row["value"].startswith("-")


def test_refusals(results):
    assert "one number" in export(results, "oeis", "--q", 5, status=2).stderr
    assert "with 60 decimals" in export(results, "json", "--digits", 60, status=2).stderr
    assert "coprime to none" in export(results, "gp", "--q", 6, "--class", 3, status=2).stderr
    flip_bit(results / "digits-20" / "q24.csv")
    damaged = export(results, "json", "--digits", 20, status=1)
    assert ("checksum" in damaged.stderr, damaged.stdout) == (True, "")


@pytest.mark.parametrize(
    ("name", "options", "mark"),
    [
        ("a.png", ["--constant", "C"], b"\x89PNG"),
        ("a.svg", ["--q", 23], b"<svg"),
        ("a.pdf", ["--q", 5, "--kind", "convergence"], b"%PDF"),
    ],
)
def test_plots_are_written(results, name, options, mark):
    cli("plot", results, "--output", name, *options)
    assert mark in Path(name).read_bytes()[:400]


def test_the_partial_sums_end_near_the_constant(results):
    figure = plot.convergence(StoredTable(results / "digits-20", 5, 20), only=2, limit=10**6)
    curve, level = (np.asarray(line.get_ydata()) for line in figure.axes[0].lines)
    assert level[0] == pytest.approx(float(gp_values(5, "M")[1]))
    assert abs(curve[-1] - level[0]) < 2e-4 < abs(curve[0] - level[0])


def test_a_missing_extra_says_how_to_install_it(results):
    for name in ("matplotlib", "distributed"):
        Path(f"{name}.py").write_text("raise ImportError")  # found first, in the current folder
    assert "pip install '.[plot]'" in cli("plot", results, "--output", "a.png", status=2).stderr
    said = cli("run", "--q", 30, "--dask", "127.0.0.1:1", status=2).stderr
    assert "pip install '.[cluster]'" in said
