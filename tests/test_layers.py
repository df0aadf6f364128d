"""Imports point one way, and the mathematics knows nothing of files or processes."""

import ast
import re
from itertools import pairwise

import pytest

from mertens import kernel
from references import ROOT

MATHEMATICS = [
    "records",
    "cost",
    "ntheory",
    "balls",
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


SOURCE = ROOT / "pipeline" / "mertens"
KERNEL_WORDS = {"limbs", "LIMB_BITS", "WORD_BITS", "kernel_choices"}
GENERAL_THRESHOLDS = {
    *("BALLS_AT_ONCE", "LEAST_ROUNDED_PHI", "LARGEST_SHARED_MODULUS"),
    *("TABLES_KEPT", "SMALL_TABLE_BYTES", "MEDIUM_TABLE_BYTES"),
}
"""These size chunks, memos and plans, and choose no algorithm of the kernel."""


def crossings(source):
    """Yield what a module uses of the kernel's insides."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            paths = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            paths = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            paths = [ast.unparse(node)] if isinstance(node, ast.Attribute) else []
        for path in paths:
            names = re.split(r"[.(\[]", path)
            is_inside = any(
                (owner == "kernel" and name not in kernel.__all__)
                or (owner == "thresholds" and name not in GENERAL_THRESHOLDS)
                for owner, name in pairwise(names)
            )
            if is_inside or KERNEL_WORDS.intersection(names):
                yield path


def test_only_the_kernel_knows_limbs_words_and_thresholds():
    """The cost model must know which algorithm will run, so it may read the thresholds."""
    for path in SOURCE.rglob("*.py"):
        if path.relative_to(SOURCE).parts[0] not in ("kernel", "cost"):
            assert not list(crossings(path.read_text("utf-8"))), path


@pytest.mark.parametrize(
    "source",
    [
        "from mertens.kernel.fixed import Fixed",
        "from mertens.kernel import words",
        "import mertens.kernel.hartley",
        "kernel.fixed.BASE",
        "x[0].limbs",
        "thresholds.MANY_BITS",
        "from mertens.cost.thresholds import MANY_BITS",
        "from mertens.cost.kernel_choices import fits_tables",
    ],
)
def test_a_crossing_of_the_border_is_seen(source):
    assert list(crossings(source))
