"""Flags that are repeated or abbreviated, and terms that look like them."""

import click
import pytest

from handling import command
from mertens import InputError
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
