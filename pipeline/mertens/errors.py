"""The failures that reach a user. Each message is complete without a traceback."""

import shlex
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class InputError(ValueError):
    """The request cannot be met as written. The command exits with status 2."""


class DivergenceError(InputError):
    """A series diverges, but has a finite part. The message is the cause and then that offer."""

    def __init__(self, cause: str, offer: str) -> None:
        super().__init__(cause, offer)
        self.cause, self.offer = cause, offer

    def __str__(self) -> str:
        return f"{self.cause}. {self.offer}"


class WholeFormulaError(InputError):
    """A pasted formula is given as a term. The message ends in the command that takes it."""


class RunError(RuntimeError):
    """A run or a check failed. The command exits with status 1."""


class ProofError(RunError):
    """A hypothesis of an error bound does not hold, so no digit may be printed."""


@contextmanager
def refusing_deep_nesting() -> Iterator[None]:
    """Turn an overflow of the stack into a refusal. Only the tree of a text can be so deep.

    How deep a tree may be depends on the step and on the caller, so no one limit on it would do.
    """
    try:
        yield
    except RecursionError:
        raise InputError("the term or formula is nested too deeply") from None


def missing_extra(feature: str, extra: str) -> InputError:
    is_checkout = Path(__file__).parents[1].name == "pipeline"  # Its install must be editable.
    return InputError(
        f"{feature} needs the extra '{extra}'. In the mertens checkout, install it with: "
        f"{shlex.quote(sys.executable)} -m pip install {'-e ' * is_checkout}'.[{extra}]'"
    )
