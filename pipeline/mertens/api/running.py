"""A batch run from Python."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import SupportsIndex

from mertens.api.arguments import PathLike, checked_digits, checked_modulus, integer, many
from mertens.errors import RunError
from mertens.limits import (
    MAX_JOBS,
    within,
)
from mertens.machine.progress import Observer


def run(
    config: PathLike | None = None,
    *,
    q: str | SupportsIndex | Iterable[SupportsIndex] | None = None,
    digits: SupportsIndex | None = None,
    output: PathLike | None = None,
    cache: PathLike | None = None,
    jobs: SupportsIndex | None = None,
    method: str | None = None,
    dask: str | None = None,
) -> Path:
    """What `mertens run` does. Returns the folder of results, or raises RunError.

    The keywords override the config. Messages go to the logger "mertens", at level INFO.
    """
    from mertens.batch import run as batch
    from mertens.config.reader import read_config

    flags = {
        "q": q
        if q is None or isinstance(q, str)
        else ", ".join(map(str, map(checked_modulus, many(q)))),
        "digits": None if digits is None else str(checked_digits(digits)),
        "output": None if output is None else os.fspath(output),
        "cache": None if cache is None else os.fspath(cache),
        "jobs": None if jobs is None else str(within("jobs", integer("jobs", jobs), 1, MAX_JOBS)),
        "method": method,
        "dask": dask,
    }
    request = read_config(None if config is None else Path(config).expanduser(), flags)
    if failures := batch.run(request, Observer()).failures:
        raise RunError("\n".join(failures))
    return request.output
