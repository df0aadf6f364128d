"""Flags that are repeated or abbreviated, and terms that look like them."""

from pathlib import Path

import click
import pytest

from handling import command
from mertens import InputError
from mertens.cli.command import Command
from mertens.cli.main import commands
from processes import flip_bit
from references import gp_file


def run(line):
    return command(*line.split())


@pytest.mark.parametrize("line", ["12 --class 1 --class 7", "12 1 --class -5", "--q 12 7,1"])
def test_the_classes_of_value_add_up(line):
    header, one, _, seven, _ = gp_file(12, 20).splitlines()
    done = run(f"value {line}")
    assert (done.stdout.splitlines(), done.stderr) == ([header, one, seven], "")


def test_the_moduli_of_value_add_up():
    rows = gp_file(5, 20).splitlines() + gp_file(12, 20).splitlines()[1:]
    assert run("value --q 12 --mod 5").stdout.splitlines() == rows


@pytest.mark.parametrize("line", ["5 -d 50", "-d50 --q 5", "-j -1 5 -d 50", "5 -j1 -d 50"])
def test_short_flags_of_value(line):
    assert run(f"value {line}").stdout == gp_file(5, 50)


def test_mistakes_in_value_are_named():
    for line, cause in (("value 5 -x 3", "No such option"), ("value 5 -d", "requires an arg")):
        with pytest.raises(click.UsageError, match=cause):
            run(line)
    with pytest.raises(InputError, match="several classes with commas"):
        run("value 8 1 3")


@pytest.mark.parametrize(
    ("line", "printed"),
    [
        ("sum -d^-2 -d 5", "-0.45224"),  # OEIS A085548
        ("sum -j 1 -j/j^3 -d5", "-0.45224"),
        ("sum -d --to 10 --digits 1", "-17.0"),
        ("sum --digits 1 --to 10 -j", "-17.0"),
        ("sum -d -d 1 --to 10", "-17.0"),
        ("sum -d-1 --to 10 -d 1", "-21.0"),
        ("eval -e -d 3", "-2.718"),
        ("eval -d 3 -- -e", "-2.718"),
    ],
)
def test_a_term_may_look_like_a_flag(line, printed):
    assert run(line).stdout == f"{printed}\n"


@pytest.mark.parametrize("line", ["value 5", "sum 1/p^2", "product 1-1/p^2", "eval pi"])
def test_the_last_value_of_another_flag_counts_and_a_note_says_so(line):
    once, twice = run(f"{line} -d 4"), run(f"{line} --digits 9 -d 4")
    assert (twice.stdout, once.stderr) == (once.stdout, "")
    assert twice.stderr == "note: --digits is given 2 times, and only the last counts: '4'\n"


def test_the_moduli_of_run_status_and_verify_add_up():
    run("run --q 5 --q [12,] -d 9 -j 1 -o mine")
    assert {path.name for path in Path("mine/digits-9").glob("*.csv")} == {"q5.csv", "q12.csv"}
    for place in ("--output mine", "--out mine", "mine"):
        shown = run(f"status {place} -d 9 --q 5 --q 7 --q 12").stdout
        assert ("2 (q = 5, 12)" in shown, "missing: 1 (q = 7)" in shown) == (True, True)
    assert "2 files, all digits agree" in run("verify mine --recompute --q 5 --q 12 -j 1").stdout


def test_every_command_notes_a_repeated_flag():
    assert all(isinstance(each, Command) for each in commands.commands.values())
    assert "--output is given 2 times" in run("status -o a --out b --q 3").stderr


@pytest.mark.parametrize(
    "line",
    [
        "export --format csv",
        "export --format csv --q 3",
        "status results",
        "verify --recompute -j 1",
    ],
)
def test_a_comma_that_may_mark_thousands_is_noted_once(results, line):
    assert run(f"{line} --q 5,123").stderr.count("write '5123'") == 1


def test_the_folder_is_results_by_default(results):
    assert run("verify").stdout == run("verify results").stdout
    run("export --format csv --q 5 -d 20 --out five.csv")
    assert Path("five.csv").read_text() == gp_file(5, 20)


def test_verify_takes_the_files_of_a_config(results):
    flip_bit(results / "digits-20" / "q23.csv")
    Path("my.yaml").write_text("tiers: {digits: 20, q: [5, 7, 29]}")
    done = run("verify --config my.yaml")
    assert done.stdout.startswith("20 decimals: 2 files, 10 classes")
    assert "missing: 1 of the 3 files" in done.stderr
    Path("my.yaml").write_text("tiers: {digits: 21, q: 5}")
    with pytest.raises(InputError, match="holds none of the files"):
        run("verify --config my.yaml")
