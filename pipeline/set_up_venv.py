"""Makes .venv run this checkout's code. `make` calls it before everything else.

    python3 pipeline/set_up_venv.py [EXTRA ...]

It installs nothing while all is well. It mends a .venv that was moved or copied, or whose mertens
was replaced, and keeps the other packages there. Old Pythons must be able to read this file.
"""

import hashlib
import re
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
VENV = CHECKOUT / ".venv"
PYTHON = VENV / "bin" / "python"

_WHERE_IS_MERTENS = """
import importlib.util, os, sys
assert sys.version_info >= (3, 11) and sys.prefix != sys.base_prefix
assert importlib.util.find_spec("pip")
found = importlib.util.find_spec("mertens")
sys.stdout.buffer.write(os.fsencode(os.path.realpath(found and found.origin or "")))
"""

# How pip's launchers name their Python: plainly, or through sh if its path is long or has spaces.
_LAUNCHER_HEAD = re.compile(rb"#!(/.*/bin/python[0-9.]*|/bin/sh\n'''exec' .*\n' ''')\n")


def set_up(extras: "list[str]") -> None:
    wanted = hashlib.sha256(
        bytes(CHECKOUT) + (CHECKOUT / "pyproject.toml").read_bytes()
    ).hexdigest()
    origin = _origin_of_mertens()
    if origin is None:
        _create()
    is_ours = origin == bytes(CHECKOUT / "pipeline" / "mertens" / "__init__.py")
    if not (is_ours and _stamp("mertens") == wanted and (VENV / "bin" / "mertens").exists()):
        print("setting up .venv", file=sys.stderr)
        (VENV / "has-mertens").write_text("")
        if origin is not None:
            _run(PYTHON, "-m", "venv", "--without-pip", VENV)  # writes the activate scripts anew
        _install(".")
        _repoint_launchers()
        _run(PYTHON, "-m", "compileall", "-q", "pipeline/mertens")
        (VENV / "has-mertens").write_text(wanted)
    for extra in extras:
        if _stamp(extra) != wanted:
            print(f"installing the extra '{extra}'", file=sys.stderr)
            _install(f".[{extra}]")
            (VENV / f"has-{extra}").write_text(wanted)


def _origin_of_mertens() -> "bytes | None":
    """The file that .venv would import, or None if it has no Python that will do."""
    command = [str(PYTHON), "-I", "-c", _WHERE_IS_MERTENS]
    try:
        return subprocess.check_output(command, stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        return None


def _create() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("mertens needs Python 3.11 or later: name one, as in make all PYTHON=python3.12")
    if VENV.is_dir() and any(VENV.iterdir()) and not (VENV / "pyvenv.cfg").exists():
        sys.exit(f"{VENV} is not a virtual environment: move it away")
    _run(sys.executable, "-m", "venv", "--clear", VENV)


def _stamp(name: str) -> str:
    path = VENV / f"has-{name}"
    return path.read_text() if path.exists() else ""


def _install(what: str) -> None:
    _run(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e", what)


def _repoint_launchers() -> None:
    """Those of other packages, such as pip and dask, still name the folder where they were made."""
    ours = _LAUNCHER_HEAD.match((VENV / "bin" / "mertens").read_bytes())
    for path in (VENV / "bin").iterdir():
        if ours and path.is_file() and not path.is_symlink():
            script = path.read_bytes()
            head = _LAUNCHER_HEAD.match(script)
            if head and head[0] != ours[0]:
                path.write_bytes(ours[0] + script[head.end() :])


def _run(*command: object) -> None:
    words = [str(word) for word in command]
    if subprocess.call(words, cwd=CHECKOUT, stdout=sys.stderr):
        sys.exit(f"could not set up .venv, since this failed: {' '.join(words)}")


if __name__ == "__main__":
    try:
        set_up(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
    except OSError as error:
        sys.exit(f"could not set up .venv: {error}")
