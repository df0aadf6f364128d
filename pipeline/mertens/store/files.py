"""Atomic writing. A file appears whole under its name or not at all, and no lock is needed."""

import errno
import os
import platform
import re
import time
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from mertens.errors import RunError

_HOST = f"{zlib.crc32(platform.node().encode()):08x}"
_TEMPORARY = re.compile(r"\.mertens-(?P<host>[0-9a-f]{8})-(?P<pid>[0-9]{1,9})-[0-9a-f]{8}\.tmp")
_NEW_FILE = os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)
_BUFFER_BYTES = 1 << 16
_STALE_SECONDS = 3600
"""The age at which another machine's temporary file is removed. Its writer cannot be looked up."""


def write_atomically(path: Path, pieces: Iterable[bytes]) -> None:
    folder = path.parent
    temporary = _temporary_in(folder)
    try:
        try:
            descriptor = os.open(temporary, _NEW_FILE, 0o666)
        except FileNotFoundError:
            folder.mkdir(parents=True, exist_ok=True)
            descriptor = os.open(temporary, _NEW_FILE, 0o666)
        with os.fdopen(descriptor, "wb", _BUFFER_BYTES) as file:
            file.writelines(pieces)
        temporary.replace(path)
    except BaseException as error:
        with suppress(OSError):
            temporary.unlink()
        if isinstance(error, OSError):
            raise RunError(f"cannot write {path}: {error.strerror}") from None
        raise


def check_writable(folder: Path) -> None:
    """Raise RunError if the folder cannot be written, before any time is spent on computing."""
    temporary = _temporary_in(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        temporary.touch()
        temporary.unlink()
    except OSError as error:
        raise RunError(f"cannot write to the folder {folder}: {error.strerror}") from None


def read_if_there(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except OSError as error:
        if is_gone(error):
            return None
        raise RunError(f"cannot read {path}: {error.strerror}") from None


def is_gone(error: OSError) -> bool:
    """Return whether the error says that a file is not there.

    On NFS, a file that another machine has just replaced or deleted gives a stale handle.
    """
    return error.errno in (errno.ENOENT, errno.ENOTDIR, errno.ESTALE)


@contextmanager
def unless_gone() -> Iterator[None]:
    """Leave the block quietly if its file turns out not to be there."""
    try:
        yield
    except OSError as error:
        if not is_gone(error):
            raise


def names_in(folder: Path) -> Iterator[str]:
    """Yield the names in a folder, or nothing if there is no such folder."""
    with unless_gone(), os.scandir(folder) as entries:
        yield from (entry.name for entry in entries)


def clear_stale_temporaries(folder: Path) -> None:
    """Remove what a killed run left half written, but nothing that a live run is writing."""
    for name in names_in(folder):
        if match := _TEMPORARY.fullmatch(name):
            import psutil  # It is slow to import, and most runs find no such file.

            with suppress(OSError):
                is_old = time.time() - (folder / name).stat().st_mtime > _STALE_SECONDS
                if is_old or (match["host"] == _HOST and not psutil.pid_exists(int(match["pid"]))):
                    (folder / name).unlink()


def _temporary_in(folder: Path) -> Path:
    return folder / f".mertens-{_HOST}-{os.getpid()}-{os.urandom(4).hex()}.tmp"
