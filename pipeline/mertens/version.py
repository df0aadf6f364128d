"""Identifies this program, for provenances and for Dask workers."""

import hashlib
from functools import cache
from pathlib import Path

__version__ = "1.2.0"


@cache
def fingerprint() -> str:
    """Return the version and a digest of the source, which tells apart two states of it."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.rglob("*.py"), key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__} ({digest.hexdigest()[:12]})"
