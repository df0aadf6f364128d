"""Data go to standard output, and messages to standard error."""

import os
import sys
from collections.abc import Iterable
from contextlib import suppress

from mertens.errors import RunError


def say(message: str) -> None:
    with suppress(OSError):  # a lost terminal is no reason to lose the run
        print(message, file=sys.stderr, flush=True)


def emit(pieces: Iterable[str]) -> None:
    """Stops quietly if the reader has gone, as `head` does."""
    try:
        for piece in pieces:
            sys.stdout.buffer.write(piece.encode(errors="surrogateescape"))
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise RunError(f"{error.filename or 'standard output'}: {error.strerror}") from None
