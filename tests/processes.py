"""The command as a real process."""

import os
import re
import subprocess
import sys
import textwrap
import time
from pathlib import Path

COMMAND = [sys.executable, "-m", "mertens"]
PATIENCE = 90  # seconds. It only ends a hang; no test measures time
_PROGRESS_LINE = re.compile(r"^[^:\n]+: .*\d:\d\d so far(, about [\d:]+ left)?\n", re.MULTILINE)


def without_progress(messages):
    """Return the messages without the lines of progress, which come or not with the load."""
    return _PROGRESS_LINE.sub("", messages)


def cli(*arguments, status=0, env=None, progress=False, **options):
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        capture_output=True,
        text=True,
        timeout=PATIENCE,
        env=os.environ | (env or {}),
        check=False,
        **options,
    )
    if not progress:
        done.stderr = without_progress(done.stderr)
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == status, done.stderr
    return done


def start(*arguments, env=None):
    return subprocess.Popen(
        [*COMMAND, *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env=os.environ | (env or {}),
        start_new_session=True,
    )


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, "this never happened"
        time.sleep(0.02)
    return found


def before_tails(code, block_seconds=None):
    """An environment in which every process runs `code` before it computes a block of tails.

    The code sees `q`, `ks`, and `once(name)`, which is true only the first time in any process.
    With `block_seconds`, even short work is split into blocks. Only a few moduli share a task.
    """
    folder = Path("hook").absolute()
    folder.mkdir(exist_ok=True)
    (folder / "sitecustomize.py").write_text(
        "import os, signal, time\n"
        "from mertens.tails.task import TailTask\n"
        "from mertens.cost import model\n"
        f"model.BLOCK_SECONDS = {block_seconds} or model.BLOCK_SECONDS\n"
        "model.TOGETHER_SECONDS /= 12\n"
        "def once(name):\n"
        "    try:\n"
        f"        os.mkdir(os.path.join({str(folder)!r}, name))\n"
        "    except FileExistsError:\n"
        "        return False\n"
        "    return True\n"
        "def hook(q, ks):\n"
        f"{textwrap.indent(code, '    ')}\n"
        "def tails(task, real=TailTask.tails):\n"
        "    for q in task.moduli:\n"
        "        hook(q, [tail.s for tail in task.ids])\n"
        "    return real(task)\n"
        "TailTask.tails = tails\n"
    )
    return {"PYTHONPATH": str(folder), "OPENBLAS_NUM_THREADS": "1"}


def flip_bit(path, place=-5, bit=0):
    data = bytearray(path.read_bytes())
    data[place] ^= 1 << bit
    path.write_bytes(data)
