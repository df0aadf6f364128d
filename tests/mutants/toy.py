"""The runners, copied into a toy project."""

import re
import shutil

from references import ROOT


def copy_runners(tests):
    """Return their folder under `tests`. They load none of our libraries, and see a hang soon."""
    folder, left_out = tests / "mutants", shutil.ignore_patterns("*.toml")
    shutil.copytree(ROOT / "tests" / "mutants", folder, ignore=left_out)
    shutil.copy(ROOT / "tests" / "caches.py", tests)
    _assign(folder / "trial.py", "LIBRARIES", "()")
    _assign(folder / "batch.py", "HANG_SECONDS, HANG_FACTOR", "0.3, 4")
    return folder


def _assign(path, names, values):
    text, count = re.subn(f"(?m)^{names} = .*", f"{names} = {values}", path.read_text())
    assert count == 1
    path.write_text(text)
