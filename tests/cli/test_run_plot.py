"""`run --plot`, which is what `make plots` does."""

import sys
from pathlib import Path

import pytest

import mertens
from handling import command

CONFIG = "tiers: [{digits: 8, q: 3-5}, {digits: 5, q: 7, sums: {squares: 1/p^2}}]\noutput: -out"


def test_each_constant_of_the_config_is_drawn():
    Path("my.yaml").write_text(CONFIG)
    command("run", "my.yaml", "--plot", "--jobs", 1)
    pictures = {path.name: path.read_bytes() for path in Path("-out/plots").iterdir()}
    assert set(pictures) == {"M.png", "B.png", "C.png", "squares.png"}
    assert len(set(pictures.values())) == 4
    assert all(picture.startswith(b"\x89PNG") for picture in pictures.values())


def test_a_missing_matplotlib_is_named_before_the_run(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(mertens.InputError, match=r"extra 'plot'.* pip install -e '.\[plot\]'"):
        command("run", "--plot")
    assert not list(Path().iterdir())
