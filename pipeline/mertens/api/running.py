"""A batch run from Python."""

from collections.abc import Iterable
from pathlib import Path
from typing import Literal, SupportsIndex

from mertens.api.arguments import (
    PathLike,
    checked_digits,
    checked_jobs,
    checked_modulus,
    many,
    path_text,
    text,
)
from mertens.errors import RunError
from mertens.machine.progress import Observer


def run(
    config: PathLike | None = None,
    *,
    q: str | SupportsIndex | Iterable[SupportsIndex] | None = None,
    digits: SupportsIndex | None = None,
    output: PathLike | None = None,
    cache: PathLike | None = None,
    jobs: SupportsIndex | Literal["auto"] | None = None,
    method: str | None = None,
    dask: str | None = None,
) -> Path:
    """Do what `mertens run` does. Return the folder of results, or raise RunError.

    The keywords override the config. `jobs=-1` takes all cores, and -2 all but one. The workers
    end with the call. Messages go to the logger "mertens" at level INFO, and warnings at WARNING.
    """
    from mertens.batch import run as batch
    from mertens.config.reader import read_config
    from mertens.config.values import path_named

    flags = {
        "q": q
        if q is None or isinstance(q, str)
        else ", ".join(map(str, map(checked_modulus, many(q)))),
        "digits": None if digits is None else str(checked_digits(digits)),
        "output": None if output is None else path_text("output", output),
        "cache": None if cache is None else path_text("cache", cache),
        "jobs": None if jobs is None else str(checked_jobs(jobs) or "auto"),
        "method": None if method is None else text("method", method),
        "dask": None if dask is None else text("dask", dask),
    }
    path = None if config is None else path_named(path_text("config", config), "config")
    request = read_config(path, flags)
    if failures := batch.run(request, Observer()).failures:
        raise RunError("\n".join(failures))
    return request.output
