"""Reads the settings that are words, paths and addresses, from a config or from flags."""

import os
import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from mertens.config.numbers import integer, quoted
from mertens.errors import InputError
from mertens.limits import MAX_JOBS

METHODS = ("fast", "paper")


def path_named(text: str, name: str = "") -> Path:
    if not text.strip() or not text.replace("\xa0", " ").isprintable():
        raise InputError(f"{name and f'{name}: '}{quoted(text)} is not a path")
    return Path(os.path.expanduser(text))  # noqa: PTH111 - Path's own raises on an unknown user


def job_count(text: str) -> int | None:
    return None if text.strip().lower() == "auto" else checked_jobs(integer("jobs", text))


def checked_jobs(jobs: int) -> int:
    if not 0 < abs(jobs) <= MAX_JOBS:
        raise InputError(
            f"jobs must be from 1 to {MAX_JOBS:,}, or -1 for all cores, -2 for all but one and so "
            f"on, not {jobs if abs(jobs) < 10**30 else 'a number of over 30 digits'}"
        )
    return jobs


def one_of(name: str, text: str, choices: Sequence[str]) -> str:
    if text.strip().lower() not in choices:
        raise InputError(f"{name} must be {' or '.join(choices)}, not {quoted(text)}")
    return text.strip().lower()


def truth(name: str, text: str) -> bool:
    return one_of(name, text, ("true", "false", "yes", "no")) in ("true", "yes")


def _address(text: str) -> str:
    match = re.fullmatch(r"(\w+://)?([\w.-]+|\[[0-9a-fA-F:]+\]):(?P<port>[0-9]{1,5})", text.strip())
    if not match or not 0 < int(match["port"]) < 2**16:
        raise InputError(f"dask must be an address like tcp://HOST:8786, not {quoted(text)}")
    return match[0]


SETTINGS: dict[str, Callable[[str], Any]] = {
    "output": partial(path_named, name="output"),
    "cache": partial(path_named, name="cache"),
    "jobs": job_count,
    "method": lambda text: one_of("method", text, METHODS),
    "dask": _address,
    "keep_tails": lambda text: truth("keep_tails", text),
}
