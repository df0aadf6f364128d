"""`make` runs its own checkout's code. This uses real make, venv and pip, on a tiny stand-in."""

import os
import re
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest

from processes import PATIENCE
from references import ROOT

pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")

PYPROJECT = """
[build-system]
requires = []
build-backend = "backend"
backend-path = ["."]
"""
BACKEND = """
import os, zipfile
from pathlib import Path

def wheel(folder, files):
    files |= {f"mertens-1.dist-info/{name}": text for name, text in {
        "METADATA": "Metadata-Version: 2.1\\nName: mertens\\nVersion: 1\\n",
        "WHEEL": "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\nTag: py3-none-any\\n",
        "entry_points.txt": "[console_scripts]\\nmertens = mertens:main\\n",
        "RECORD": "",
    }.items()}
    with zipfile.ZipFile(Path(folder, "mertens-1-py3-none-any.whl"), "w") as file:
        for name, text in files.items():
            file.writestr(name, text)
    return "mertens-1-py3-none-any.whl"

def build_editable(folder, *_, **__):
    return wheel(folder, {"mertens.pth": os.path.abspath("pipeline")})

def build_wheel(folder, *_, **__):
    sources = Path("pipeline/mertens").glob("*.py")
    return wheel(folder, {f"mertens/{path.name}": path.read_text() for path in sources})
"""


def call(*command, status=0, **env):
    env = os.environ | {"PIP_NO_INDEX": "1", "PIP_NO_BUILD_ISOLATION": "0", "MAKEFLAGS": ""} | env
    done = subprocess.run(
        command, capture_output=True, text=True, timeout=PATIENCE, env=env, check=False
    )
    assert done.returncode == status, done.stderr
    return done


def make(checkout, **options):
    return call("make", "-sC", checkout, "status", f"PYTHON={sys.executable}", **options)


def source_of(checkout):
    return f"{Path(checkout, 'pipeline/mertens/__init__.py').resolve()}\n"


@pytest.fixture
def checkout():
    Path("first/pipeline/mertens").mkdir(parents=True)
    for name in ("Makefile", "pipeline/set_up_venv.py"):
        shutil.copy(ROOT / name, Path("first", name))
    Path("first/pyproject.toml").write_text(PYPROJECT)
    Path("first/backend.py").write_text(BACKEND)
    Path("first/pipeline/mertens/__init__.py").write_text("def main(): print(__file__)")
    Path("first/pipeline/mertens/__main__.py").write_text("from mertens import main; main()")
    return "first"


def test_a_checkout_that_is_copied_moved_and_installed_over(checkout):
    pip = pytest.importorskip("pip")  # linked, since installing it would take most of the time
    venv.create(f"{checkout}/.venv", symlinks=True)
    packages = next(Path(checkout).glob(".venv/lib/*/site-packages"))
    (packages / "pip").symlink_to(pip.__path__[0])
    (packages / "mine.py").touch()
    launcher = Path(checkout, ".venv/bin/pip").resolve()
    launcher.write_text(f"#!{launcher.parent}/python\nimport pip, sys; pip.main(sys.argv[1:])")
    launcher.chmod(0o755)
    assert make(checkout).stdout == source_of(checkout)

    call("cp", "-r", checkout, "a copy")
    assert make("a copy").stdout == source_of("a copy")
    again = make("a copy", PYTHONPATH=str(Path(checkout, "pipeline").resolve()))
    assert (again.stdout, again.stderr) == (source_of("a copy"), "")
    assert call(f"{checkout}/.venv/bin/mertens").stdout == source_of(checkout)

    moved = Path("a copy").rename("moved")
    assert make(moved).stdout == call("moved/.venv/bin/mertens").stdout == source_of(moved)
    assert str(moved.resolve()) in (moved / ".venv/bin/activate").read_text()
    assert list(moved.glob(".venv/lib/*/site-packages/mine.py"))

    call("moved/.venv/bin/pip", "install", "./moved")
    assert "site-packages" in call("moved/.venv/bin/mertens").stdout
    assert make(moved).stdout == source_of(moved)


def test_a_folder_that_only_has_the_name_is_left_alone(checkout):
    notes = Path(checkout, ".venv/notes.txt")
    notes.parent.mkdir()
    notes.touch()
    assert "is not a virtual environment" in make(checkout, status=2).stderr
    assert notes.exists()


def test_help_lists_every_target_and_sets_nothing_up(checkout):
    targets = re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(), re.MULTILINE)
    listed = re.findall(r"^make (\S+)", call("make", "-sC", checkout, "help").stdout, re.MULTILINE)
    assert (sorted(listed), targets[0]) == (sorted(targets), "all")
    assert not Path(checkout, ".venv").exists()


def test_verify_checks_the_files_of_the_config(checkout):
    commands = call("make", "-nC", checkout, "verify", "CONFIG=my.yaml").stdout
    assert 'mertens verify --config "my.yaml"' in commands
