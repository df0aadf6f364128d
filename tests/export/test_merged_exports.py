"""Exports over tiers of different lengths, and of several constants at once."""

import csv
import json
import re
from pathlib import Path

import pytest

import mertens
from handling import command, strip_provenance
from mertens import InputError
from references import gp_file


def export(style, *options):
    return command("export", "--format", style, *options)


def rows(q, digits):
    return gp_file(q, digits).splitlines()[1:]


@pytest.mark.parametrize(
    ("options", "long", "short"), [((), 50, 20), (("--decimals", 30), 30, 20), (("-d", 9), 9, 9)]
)
def test_csv_and_gp_keep_the_decimals_of_each_modulus(results, options, long, short):
    expected, options = rows(5, long) + rows(23, short), ("--q", 23, "--q", 5, *options)
    table, program = export("csv", *options), export("gp", *options)
    assert table.stdout.splitlines() == ["q,a,M,B,C", *expected]
    assert re.findall(r'^mertensKeep.*"(.*)"\);', program.stdout, re.MULTILINE) == [
        text for row in expected for text in row.split(",")[2:]
    ]
    assert (f"depending on q, {short} to {long} decimals" in program.stdout) == (long > short)
    assert table.stderr == program.stderr == ""


@pytest.mark.parametrize("style", ["json", "latex"])
def test_the_other_formats_say_what_they_drop_and_the_advice_works(results, style):
    done = export(style)
    assert "cut to 20 decimals, which drops up to 30 for 10 moduli" in done.stderr
    value = rows(5, 50)[1].split(",")[2]
    assert value[:22] in done.stdout
    assert value[:23] not in done.stdout
    advised = export(style, *re.search(r"(--digits .*) gives the moduli", done.stderr)[1].split())
    assert (value[-10:] in advised.stdout, advised.stderr) == (True, "")
    assert export(style, "--digits", 20).stderr == export(style, "--decimals", 5).stderr == ""


def test_latex_notes_its_default_length_and_a_b_file_has_every_decimal(results):
    assert "drops up to 10 for 1 modulus" in export("latex", "--q", 5).stderr
    b_file = export("oeis", "--q", 5, "--class", 2, "--constant", "M")
    assert (len(b_file.stdout.splitlines()), b_file.stderr) == (1 + 50, "")


def test_constants_add_up(results):
    expected = [f"{q},{a},{c},{m}" for q, a, m, _, c in (row.split(",") for row in rows(5, 50))]
    for options in (("--constant", "C", "--constant", "m"), ("--constant", "C,M,c")):
        assert export("csv", "--q", 5, *options).stdout.splitlines() == ["q,a,C,M", *expected]


def test_series_and_constants_share_a_table(named):
    options = (named, "--constant", "M,a,ratio,first", "--q", "1,2")
    table = list(csv.DictReader(export("csv", *options).stdout.splitlines()))
    assert list(table[0]) == ["q", "a", "M", "a value", "ratio", "ratio within", "first"]
    assert [row["M"] for row in table] == [
        rows(1, 20)[0].split(",")[2],
        rows(2, 10)[0].split(",")[2],
    ]
    assert [row["ratio"] for row in table] == ["2.5" + "0" * 19, ""]
    assert (table[0]["ratio within"][:3], table[0]["first"]) == ("1e-", "")
    found = json.loads(export("json", *options).stdout)
    assert list(found["definitions"]) == ["a", "ratio", "first"]
    assert list(found["values"][1]) == ["q", "a", "M", "first"]
    assert export("latex", *options).stdout.count("\\caption") == 4
    assert export("gp", *options).stdout.count("addhelp") == 4
    with pytest.raises(InputError, match="one number"):
        export("oeis", named, "--constant", "M,a", "--q", 1)


def test_no_cell_is_a_formula(named):
    """The term of the series a begins with a minus sign, and a file can have any name."""
    source = named / "digits-20" / "q5.a.csv"
    source.with_name("q5.=1+1.csv").write_bytes(source.read_bytes())
    header, *body = export("csv", named, "--constant", "a").stdout.splitlines()
    assert header == "q,a,value"
    assert all(re.fullmatch(r"\d+,\d+,-\d+\.\d+", row) for row in body)
    with pytest.raises(InputError, match="has no constant"):
        export("csv", named, "--constant", "=1+1")


@pytest.mark.parametrize(
    ("typed", "standard"),
    [("1/p²", "1/p^2"), ("π · n**-3", "pi*p^(-3)"), ("ln(p) / p³", "log(p)/p^3")],
)
def test_a_term_has_its_standard_spelling(typed, standard):
    Path("my.yaml").write_text(f"tiers: {{digits: 5, q: 1, sums: {{s: {typed}}}}}", "utf-8")
    mertens.run("my.yaml", jobs=1)
    for style in ("json", "gp", "oeis", "latex"):
        assert f"the sum of {standard} over" in export(style, "--constant", "s").stdout
    assert standard in export("latex", "--constant", "s").stdout.partition("\\caption")[2]


def test_series_without_a_provenance_stay_apart_in_gp(named):
    program = export("gp", strip_provenance(named), "--constant", "euler,zeta_2", "--q", 5).stdout
    assert len(set(re.findall(r'^mertensKeep\("(\w+)"', program, re.MULTILINE))) == 2


def test_a_flag_without_effect_is_noted(results):
    assert "--fragment has no effect" in export("csv", "--fragment").stderr
