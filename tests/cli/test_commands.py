import os
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import forks
import mertens
from handling import command
from mertens.cli.main import commands
from processes import PATIENCE, before_tails, cli, start, without_progress
from references import gp_file


def test_value_prints_a_result_file_and_writes_nothing():
    assert cli("value", 84, "--digits", 100, fresh=True).stdout == gp_file(84, 100)
    header, _, fifth, *_, last = gp_file(84, 20).splitlines()
    assert cli("value", 84, 89).stdout.splitlines() == [header, fifth]
    assert cli("value", 84, -1).stdout.splitlines() == [header, last]
    assert not list(Path().iterdir())


def test_sums_as_people_type_them():
    # OEIS A085548.
    assert cli("sum", "-1/p^2", "--digits=10", fresh=True).stdout == "-0.4522474200\n"
    assert (
        cli("sum", "1/p", "--mod", 6, "--class", "3", "--digits", 5000).stdout
        == f"0.{'3' * 5000}\n"
    )
    assert "1/(p(p-1))" in cli("sum", "1/p(p-1)").stderr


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
    assert cli("--version", fresh=True).stdout == f"mertens {mertens.__version__}\n"


def test_a_closed_pipe_ends_quietly():
    run = start("value", 5003)
    assert run.stdout.readline() == "q,a,M,B,C\n"
    run.stdout.close()
    assert (without_progress(run.stderr.read()), run.wait(PATIENCE)) == ("", 0)


def test_general_terms_as_people_type_them():
    expected = gp_file(5, 20).splitlines()
    for arguments in ("--q 5 --class 3", "5 --class 3", "--q 5 3", "5 -2"):
        assert command("value", *arguments.split()).stdout.splitlines() == [
            expected[0],
            expected[3],
        ]
    assert command("value", 5, "--class", "±1").stdout.splitlines() == [
        expected[i] for i in (0, 1, 4)
    ]
    # OEIS A085548 and A340004 times A340127. The h after a minus sign is no flag.
    assert command("sum", "--digits", 9, "-sinh(asin(0)+1/p^2)*0-1/p^2").stdout == "-0.452247420\n"
    both = command("product", "1/(1-p^-2)", "--mod", 5, "--class", "±1", "--digits", 9).stdout
    assert float(both) == pytest.approx(1.01091516060101952260 * 1.00496032392229755899, abs=1e-9)
    assert command("eval", "-pi", "--format", "oeis", "--digits", 1).stdout.splitlines()[1:] == [
        "1 3",
        "2 1",
    ]
    assert "factor at p = 3 is 0" in command("product", "1-9/p^2").stderr
    with pytest.raises(mertens.InputError, match="only proven digits"):
        command("eval", "sin(1)^2+cos(1)^2", "--format", "oeis")
    assert "kronecker(D, p)" in command("sum", "--help").stdout
    assert not list(Path().iterdir())


def test_a_long_constant_uses_workers_and_resumes():
    arguments = ("product", "1-1/(p-1)^2", "--from", 3, "--digits", 300, "--cache", "tails")
    die = "if ks[0] > 30: os.kill(os.getpid(), signal.SIGKILL)"
    cli(*arguments, "--jobs", 1, env=before_tails(die, 1e-3), status=1)
    # Each worker waits for the other, which on a loaded machine might otherwise get no task.
    log = (
        "import multiprocessing\n"
        "open('computed', 'a').write(f'{ks[0]} {os.getpid()}\\n')\n"
        "is_alone = lambda: len(set(open('computed').read().split()[1::2])) < 2\n"
        "while multiprocessing.parent_process() and is_alone():\n"
        "    time.sleep(0.01)"
    )
    done = cli(*arguments, "--jobs", 2, env=before_tails(log, 1e-3))
    assert done.stdout.startswith("0.6601618158468695739278121100145557784326")  # OEIS A005597
    firsts, processes = zip(*map(str.split, Path("computed").read_text().splitlines()), strict=True)
    assert min(map(int, firsts)) > 30
    assert len(set(processes)) > 1


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere each start is a fresh one")
def test_these_tests_fork_the_command_even_after_a_call_in_their_own_process():
    """A variable that a library sets would silently make each start five times as slow."""
    import joblib  # noqa: F401

    mertens.evaluate("1")
    assert forks.can_start(os.environ)
