"""Checks on the arguments of the public functions."""

import operator
import os
from collections.abc import Iterable
from typing import SupportsIndex

from mertens.limits import MAX_DIGITS, MAX_MODULUS, within

PathLike = str | os.PathLike[str]


def many(numbers: SupportsIndex | Iterable[SupportsIndex]) -> Iterable[SupportsIndex]:
    # Only trying tells: a NumPy array has __index__ too.
    try:
        return [operator.index(numbers)]  # type: ignore[arg-type]
    except TypeError:
        return numbers if isinstance(numbers, Iterable) else [numbers]


def integer(name: str, number: SupportsIndex) -> int:
    if isinstance(number, bool) or not isinstance(number, SupportsIndex):
        raise TypeError(f"{name} must be an integer, not {type(number).__name__}")
    return operator.index(number)


def text(name: str, given: str) -> str:
    if not isinstance(given, str):
        raise TypeError(f"{name} must be a string, not {type(given).__name__}")
    return given


def path_text(name: str, path: PathLike) -> str:
    if not isinstance(path, str | bytes | os.PathLike):
        raise TypeError(f"{name} must be a path, not {type(path).__name__}")
    return os.fsdecode(path)


def checked_jobs(jobs: SupportsIndex | str | None) -> int | None:
    """Return the job count, or None if the program should choose."""
    from mertens.config import values

    if jobs is None or (isinstance(jobs, str) and jobs == "auto"):
        return None
    return values.checked_jobs(integer("jobs", jobs))  # type: ignore[arg-type]


def checked_modulus(q: SupportsIndex) -> int:
    return within("q", integer("q", q), 1, MAX_MODULUS)


def checked_digits(digits: SupportsIndex) -> int:
    return within("digits", integer("digits", digits), 1, MAX_DIGITS)
