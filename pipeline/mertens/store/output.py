"""Writing to a path that a user names, which may be a link, a pipe or a device."""

import os
import stat
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from mertens.errors import RunError
from mertens.store.files import write_atomically

_DESCRIPTORS = ("/dev/fd", "/proc/self/fd")
_MOST_LINKS = 40


def write_output(path: Path, pieces: Iterable[bytes]) -> None:
    """Write the pieces. A file, also one behind links, is replaced whole and keeps its mode."""
    try:
        mode = path.stat().st_mode
    except (FileNotFoundError, NotADirectoryError):
        mode = None
    except OSError as error:
        raise RunError(f"cannot write {path}: {error.strerror}") from None
    descriptor = _descriptor_behind(path)
    if descriptor is None and (mode is None or stat.S_ISREG(mode)):
        target = path.resolve() if path.is_symlink() else path
        write_atomically(target, pieces)
        if mode is not None:
            with suppress(OSError):  # Not every file system has permissions.
                target.chmod(stat.S_IMODE(mode))
        return
    try:
        # Opening /dev/stdout anew would lose its place in a file that the shell has opened.
        with path.open("wb") if descriptor is None else os.fdopen(os.dup(descriptor), "wb") as file:
            file.writelines(pieces)
    except BrokenPipeError:
        pass  # The reader has had enough, as `head` does.
    except OSError as error:
        raise RunError(f"cannot write {path}: {error.strerror}") from None


def _descriptor_behind(path: Path) -> int | None:
    """Return the descriptor that a path such as /dev/stdout or /dev/fd/63 stands for, if any."""
    folders = {Path(folder).resolve() for folder in _DESCRIPTORS}
    for _ in range(_MOST_LINKS):
        if path.name.isdecimal() and path.parent.resolve() in folders:
            return int(path.name)
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None
