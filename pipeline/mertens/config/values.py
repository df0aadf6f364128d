"""The settings that are words, paths and addresses, from a config or from flags."""

import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from mertens.config.numbers import number_within, quoted
from mertens.errors import InputError
from mertens.limits import MAX_JOBS

METHODS = ("fast", "paper")


def path_named(text: str) -> Path:
    if not text.strip() or not text.replace("\xa0", " ").isprintable():
        raise InputError(f"{quoted(text)} is not a path")
    return Path(os.path.expanduser(text))  # noqa: PTH111 - Path's own raises on an unknown user


def job_count(text: str) -> int | None:
    return None if text.strip().lower() == "auto" else number_within("jobs", text, 1, MAX_JOBS)


def one_of(name: str, text: str, choices: Sequence[str]) -> str:
    if text.strip().lower() not in choices:
        raise InputError(f"{name} must be {' or '.join(choices)}, not {quoted(text)}")
    return text.strip().lower()


def _address(text: str) -> str:
    match = re.fullmatch(r"(\w+://)?([\w.-]+|\[[0-9a-fA-F:]+\]):(?P<port>[0-9]{1,5})", text.strip())
    if not match or not 0 < int(match["port"]) < 2**16:
        raise InputError(f"dask must be an address like tcp://HOST:8786, not {quoted(text)}")
    return match[0]


SETTINGS: dict[str, Callable[[str], Any]] = {
    "output": path_named,
    "cache": path_named,
    "jobs": job_count,
    "method": lambda text: one_of("method", text, METHODS),
    "dask": _address,
    "keep_tails": lambda text: (
        one_of("keep_tails", text, ("true", "false", "yes", "no")) in ("true", "yes")
    ),
}
