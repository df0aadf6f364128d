"""Data go to standard output, and messages to standard error. Either may be closed."""

import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import TextIO

from mertens.errors import RunError


def say(message: str) -> None:
    """Write a line to standard error. A lost terminal is no reason to lose the run."""
    if sys.stderr is not None:  # Otherwise print would put the message among the data.
        with suppress(OSError, ValueError):
            print(message, file=sys.stderr, flush=True)


def note(remark: str | None) -> None:
    """Say the remark as a note, if there is one."""
    if remark:
        say(f"note: {remark}")


def standard_output() -> TextIO:
    """Return standard output, or raise RunError if it is closed."""
    if sys.stdout is None or sys.stdout.closed:
        raise RunError("standard output is closed")
    return sys.stdout


def emit(pieces: Iterable[str]) -> None:
    """Write data to standard output, and stop quietly if the reader has gone, as `head` does."""
    stream = standard_output()
    try:
        if hasattr(stream, "buffer"):
            stream.buffer.writelines(piece.encode(errors="surrogateescape") for piece in pieces)
        else:
            stream.writelines(pieces)
        stream.flush()
    except OSError as error:
        # Python flushes the stream again as it exits, which must not fail a second time.
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if not isinstance(error, BrokenPipeError):
            raise RunError(f"{error.filename or 'standard output'}: {error.strerror}") from None
