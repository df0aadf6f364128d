"""The examples in the README and the docs are run: `console`, `pycon` and `yaml` blocks."""

import doctest
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import handling
from mertens.config.reader import read_config
from processes import PATIENCE
from references import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page):
    return re.findall(r"^```(console|pycon|yaml)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def output_of(command, is_fresh):
    """Return what a command line prints. A plain call of mertens can do without a process."""
    is_plain = re.fullmatch(r"""mertens( +([\w./,=^±+-]+|'[^']*'|"[^"$`\\]*"))+""", command)
    if is_plain and not is_fresh:
        return handling.command(*shlex.split(command)[1:]).stdout
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return subprocess.check_output(
        command, shell=True, text=True, timeout=PATIENCE, env=os.environ | {"PATH": path}
    )


def run_console(text, is_fresh):
    """A command shown without output may print anything."""
    for example in re.split(r"^\$ ", text, flags=re.M)[1:]:
        command, _, expected = example.partition("\n")
        printed = output_of(command, is_fresh)
        matches = doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS)
        assert matches or not expected, f"{command}\n{printed}"


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda p: p.name)
def test_examples(page):
    names = {}
    for language, text in blocks(page):
        if language == "console":
            run_console(text, is_fresh=page.name == "README.md")
        elif language == "yaml":
            Path("example.yaml").write_text(text)
            read_config(Path("example.yaml"), {}).check()
        else:
            example = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
            assert runner.run(example, clear_globs=False).failed == 0
            names = example.globs


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
