"""The random edits, and their runner on a toy project."""

import ast
import re
import shutil
import subprocess
import sys

import pytest

from mutants import edits, toy
from processes import PATIENCE
from references import ROOT

SOURCE = '''"""A docstring with a 1."""
from functools import cache
SLACK = 3

@cache
def bound(x: int | None) -> int | None:
    if x is None:
        raise ValueError("é" * 2)
    return len("é") + x + SLACK

def halved(x):
    while x > 8:
        x //= 2
    return x

def unused(x):
    return -x
'''
TESTS = """
from mertens.kernel.bounds import bound, halved

def test_fills_the_cache():
    bound(1)

def test_bound():
    assert bound(1) >= 5

def test_halved():
    assert halved(20) == 5
"""
LEANING = """
from mertens.kernel.bounds import unused
sizes = []

def test_first():
    sizes.append(1)

def test_second():
    assert abs(unused(sizes[0])) == 1
"""


def by_new_line(source):
    """Return each edit under the first line that it changes, as that then reads."""
    data, found = source.encode(), {}
    for edit in edits.edits_of("kernel/bounds.py", data):
        text = data[: edit.span.start].decode() + edit.new + data[edit.span.stop :].decode()
        ast.parse(text)
        found[edit.function, text.splitlines()[edit.line - 1].strip()] = edit.id
    return found


def test_messages_and_annotations_are_spared_and_ids_survive_other_changes():
    found = by_new_line(SOURCE)
    assert {line for function, line in found if function == "bound"} == {
        "if (x is not None):",
        "pass",
        "return (len('é') + x - SLACK)",
        "return (len('é') + x)",
        "return SLACK",
        "return (len('é') - x) + SLACK",
        "return (len('é')) + SLACK",
        "return x + SLACK",
    }
    assert found.items() < by_new_line(SOURCE.replace("SLACK = 3", "MORE = 3\nSLACK = 3")).items()


def test_a_seed_chooses_among_the_edits_of_the_package(monkeypatch):
    files = list(edits.deciding_files(ROOT))
    assert len(files) > 100
    monkeypatch.setattr(edits, "deciding_files", lambda _: files[::8])
    every = edits.all_edits(ROOT)
    assert len({edit.id for edit in every}) == len(every) > 1000
    first, second = (edits.sample(every, seed, 50) for seed in (1, 2))
    assert first == edits.sample(every[::-1], 1, 50)
    assert len({*first, *second}) > 90
    for edit in first:
        assert ast.dump(ast.parse(edit.applied(ROOT))) != ast.dump(
            ast.parse(edit.path(ROOT).read_bytes())
        )


def test_edits_can_be_drawn_from_one_file_or_folder():
    assert {edit.file for edit in edits.all_edits(ROOT, "balls/series.py")} == {"balls/series.py"}
    assert len({edit.file for edit in edits.all_edits(ROOT, "balls/")}) > 1
    with pytest.raises(ValueError, match="ball is not among"):
        edits.all_edits(ROOT, "ball")


def test_each_verdict_and_a_survivor_that_a_new_test_kills(tmp_path):
    pytest.importorskip("coverage")
    package, tests = tmp_path / "pipeline" / "mertens", tmp_path / "tests"
    for folder in ("", *edits.DECIDING):
        (package / folder).mkdir(parents=True)
        (package / folder / "__init__.py").touch()
    (package / "kernel" / "bounds.py").write_text(SOURCE, "utf-8")
    runner = toy.copy_runners(tests) / "at_random.py"
    shutil.copy(ROOT / "tests" / "quick.py", tests / "conftest.py")
    (tests / "test_toy.py").write_text(TESTS)
    ids = by_new_line(SOURCE)
    expected = {
        ids["bound", "return x + SLACK"]: "killed by a test (tests/test_toy.py::test_bound)",
        ids["", "SLACK = 2"]: "killed by a test (tests/test_toy.py::test_bound)",
        ids["halved", "pass"]: "killed by a hang or abort",
        ids["halved", "while (x >= 8):"]: "survived 1 of the 1 tests that reach it",
        ids["unused", "return x"]: "reached by no test",
    }

    def run(*chosen):
        command = [sys.executable, runner, *chosen]
        return subprocess.check_output(command, stderr=subprocess.STDOUT, timeout=PATIENCE).decode()

    output = run(*expected)
    assert dict(re.findall(r"^(\w{10})  .*?: (.*)", output, re.MULTILINE)) == expected
    assert "-    while x > 8:\n+    while (x >= 8):\n" in output
    assert "kernel/bounds.py:12 in halved" in output

    (tests / "test_new.py").write_text(TESTS.replace("halved(20) == 5", "halved(8) == 8"))
    output = run(ids["halved", "while (x >= 8):"])
    assert "the lines that 1 files" in output
    assert "    1 killed by a test" in output

    (tests / "test_leaning.py").write_text(LEANING)
    with pytest.raises(subprocess.CalledProcessError) as stop:
        run(ids["unused", "return x"])
    assert b"test_leaning.py::test_second fails when it runs alone" in stop.value.output
