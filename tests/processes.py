"""The command as a real process."""

import os
import re
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import forks

COMMAND = [sys.executable, "-m", "mertens"]
PATIENCE = 90  # seconds. It only ends a hang; no test measures time
_PROGRESS_LINE = re.compile(r"^[^:\n]+: .*\d:\d\d so far(, about [\d:]+ left)?\n", re.MULTILINE)


def without_progress(messages):
    """Return the messages without the lines of progress, which come or not with the load."""
    return _PROGRESS_LINE.sub("", messages)


def cli(*arguments, status=0, progress=False, input=None, **options):
    """Run the command to its end, and check its status. The options are those of `start`."""
    if input is not None:
        options["stdin"] = subprocess.PIPE
    with start(*arguments, **options) as process:
        try:
            printed, said = process.communicate(input, timeout=PATIENCE)
        finally:
            process.kill()
    said = said if progress else without_progress(said)
    assert "Traceback" not in said, said
    assert process.returncode == status, said
    return subprocess.CompletedProcess(process.args, status, printed, said)


def start(*arguments, env=None, fresh=False, **options):
    """Start the command in a session of its own, with `env` added to the environment.

    It is forked from a server that has its imports loaded. It gets a new interpreter if `fresh` is
    true, if there are options for Popen, or if `env` could change the start.
    """
    words, env = list(map(str, arguments)), os.environ | (env or {})
    if not (fresh or options) and forks.can_start(env):
        return forks.Forked(words, env)
    return subprocess.Popen(
        [*COMMAND, *words],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env=env,
        start_new_session=True,
        **options,
    )


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, "this never happened"
        time.sleep(0.02)
    return found


def before_tails(code, block_seconds=None, at_start=""):
    """An environment in which every process runs `code` before it computes a block of tails.

    The code sees `q`, `ks`, and `once(name)`, which is true only the first time in any process.
    With `block_seconds`, even short work is split into blocks. Only a few moduli share a task.
    Every process runs `at_start` first of all.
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
        f"{at_start}\n"
    )
    path = os.pathsep.join(filter(None, (str(folder), os.environ.get("PYTHONPATH"))))
    return {"PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"}


def flip_bit(path, place=-5, bit=0):
    data = bytearray(path.read_bytes())
    data[place] ^= 1 << bit
    path.write_bytes(data)
