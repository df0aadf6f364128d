import os
import pty
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest
from click.testing import CliRunner

import mertens
from mertens.cli.main import commands
from processes import COMMAND, PATIENCE, cli, start
from references import gp_file


def test_value_prints_a_result_file_and_writes_nothing():
    assert cli("value", 84, "--digits", 100).stdout == gp_file(84, 100)
    header, _, fifth, *_, last = gp_file(84, 20).splitlines()
    assert cli("value", 84, 89).stdout.splitlines() == [header, fifth]
    assert cli("value", 84, -1).stdout.splitlines() == [header, last]
    assert not list(Path().iterdir())


def test_sums_as_people_type_them():
    # OEIS A085548.
    assert cli("sum", "-1/p^2", "--digits=10").stdout == "-0.4522474200\n"
    assert (
        cli("sum", "1/p", "--mod", 6, "--class", "3", "--digits", 5000).stdout
        == f"0.{'3' * 5000}\n"
    )
    assert "1/(2p)" in cli("sum", "1/p(p-1)").stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("value 84 6", "divisible by 6, so it holds at most one prime"),
        ("value 0", "q must be from 1"),
        ("value 5 --digits many", "whole number"),
        ("value 5 --digts 9", "--digits"),
        ("value 9999991 --digits 10000", "of memory"),
        ("sum 1/p", "M(q,a)"),
        ("product 1-1/(p-2)^2", "p = 2; start above it with --from 3"),
        ("sum 1/p^2 --mod 4", "one of --class and --each-class"),
        ("sum 1/p^2 --class 1", "need --mod"),
        ("run absent.yaml", "cannot read the config absent.yaml"),
        ("plot . --output a.gif", ".png, .svg or .pdf"),
        ("nonsense", "No such command"),
    ],
)
def test_bad_input(arguments, cause):
    done = cli(*arguments.split(), status=2)
    assert cause in done.stderr
    assert done.stdout == ""
    assert not list(Path().iterdir())


def test_help_and_version():
    for name in commands.commands:
        assert f"Examples:\n    mertens {name}" in CliRunner().invoke(commands, [name, "-h"]).output
    assert cli("--version").stdout == f"mertens {mertens.__version__}\n"


def test_a_closed_pipe_ends_quietly():
    run = start("value", 5003)
    assert run.stdout.readline() == "q,a,M,B,C\n"
    run.stdout.close()
    assert (run.stderr.read(), run.wait(PATIENCE)) == ("", 0)


def test_a_bar_on_a_terminal_and_plain_lines_in_a_log():
    ours, theirs = pty.openpty()
    arguments = ["run", "--q", "3-30", "--digits", "20"]
    run = subprocess.Popen(
        [*COMMAND, *arguments], stderr=theirs, env=os.environ | {"COLUMNS": "80"}
    )
    os.close(theirs)
    shown = b""
    with suppress(OSError):
        while piece := os.read(ours, 4096):
            shown += piece
    assert run.wait(PATIENCE) == 0
    assert b"%|" in shown
    assert b"left]" in shown
    logged = cli(*arguments, "--out", "again").stderr
    assert "%|" not in logged
    assert logged.startswith("computing 28 files with 1 job\n")
