"""Imports point one way, and the mathematics knows nothing of files or processes."""

import ast

import pytest

from references import ROOT

MATHEMATICS = [
    "records",
    "cost",
    "kernel",
    "terms",
    "tails",
    "weights",
    "assembly",
    "paper",
    "plans",
    "values",
]
LAYERS = [
    *MATHEMATICS,
    *("machine", "config", "store", "execute", "driver", "batch"),
    *("verify", "export", "plot", "api", "cli"),
]


def imported_by(layer):
    for path in (ROOT / "pipeline" / "mertens" / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports(layer):
    forbidden = [f"mertens.{later}" for later in LAYERS[LAYERS.index(layer) + 1 :]]
    if layer in MATHEMATICS:
        forbidden += ["os", "sys", "pathlib", "joblib", "click", "psutil"]
    names = set(imported_by(layer))
    assert names
    assert not [name for name in names for bad in forbidden if f"{name}.".startswith(f"{bad}.")]
