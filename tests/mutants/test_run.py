"""The runner itself, on a toy project."""

import json
import subprocess
import sys

import pytest

from mutants import toy
from processes import PATIENCE

SOURCE = "SLACK = 0\n\ndef bound(x):\n    return x + 1 + SLACK\n"
TESTS = """
import subprocess, sys
import pytest
from mertens.bounds import bound

def test_bound():
    assert bound(1) >= 2

def test_in_a_process():
    program = "from mertens.bounds import bound; print(bound(1))"
    assert subprocess.check_output([sys.executable, "-c", program]) == b"2\\n"

def test_the_bound_is_its_formula():
    assert bound(1) == 1 + 1

def test_skipped():
    pytest.skip()

def test_wrong():
    assert bound(1) == 3
"""


@pytest.fixture
def run(tmp_path):
    package, folder = tmp_path / "pipeline" / "mertens", toy.copy_runners(tmp_path / "tests")
    package.mkdir(parents=True)
    (package / "__init__.py").touch()
    (package / "bounds.py").write_text(SOURCE)
    (tmp_path / "tests" / "test_toy.py").write_text(TESTS)

    def run(rows, *arguments):
        text = ""
        for name, (old, new, test) in rows.items():
            row = {"name": name, "file": "bounds.py", "old": old, "new": new}
            row["tests"] = f"tests/test_toy.py::{test}"
            text += "[[mutant]]\n" + "".join(f"{k} = {json.dumps(v)}\n" for k, v in row.items())
        (folder / "toy.toml").write_text(text)
        command = [sys.executable, folder / "run.py", *arguments]
        done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
        assert (package / "bounds.py").read_text() == SOURCE
        return done.returncode, done.stdout + done.stderr

    return run


def test_only_a_failing_test_kills(run):
    rows = {
        "weaker": ("+ 1", "+ 0", "test_bound"),
        "survived": ("+ 1", "+ 2", "test_bound"),  # of the same size, in the same second
        "weaker in a process": ("+ 1", "+ 0", "test_in_a_process"),
        "weaker than its formula": ("+ 1", "+ 0", "test_the_bound_is_its_formula"),
        "all skipped": ("+ 1", "+ 0", "test_skipped"),
        "occurs 0 times": ("+ 7", "", "test_bound"),
        "occurs 2 times": ("SLACK", "S", "test_bound"),
        "does not change": ("+ 1", "+  1", "test_bound"),
        "no test": ("+ 1", "+ 0", "test_absent"),
        "syntax error": ("+ 1", "+ (", "test_bound"),
        "NameError": ("+ 1", "+ one", "test_bound"),
        "cannot be imported": ("= 0", "= 1 / 0", "test_bound"),
        "process died": ("+ 1", "+ __import__('os')._exit(0)", "test_bound"),
        "cannot be collected": ("def bound", "def other", "test_bound"),
    }
    status, output = run(rows)
    summary, *lines = output.partition("\n\n")[2].splitlines()
    reasons = dict(line.split(": ", 2)[1:] for line in lines)
    assert (status, summary[:22]) == (1, "3 of 14 mutants killed")
    assert summary.endswith("2 by a test of what is true, and 1 only by one that pins a formula")
    assert list(reasons) == [name for name in rows if not name.startswith("weaker")]
    assert all(name in reason for name, reason in reasons.items()), reasons


def test_the_chosen_tests_must_pass_unmutated(run):
    rows = {"good": ("+ 1", "+ 0", "test_bound"), "bad": ("+ 1", "+ 0", "test_wrong")}
    status, output = run(rows)
    assert status == 1
    assert "must pass unmutated" in output
    status, output = run(rows, "toy", "-k", "good")
    assert status == 0
    assert "1 of 1 mutants killed" in output
