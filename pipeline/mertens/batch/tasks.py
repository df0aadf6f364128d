"""Work that is sent away. Tasks touch no file, so they run alike on any core or machine."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from mertens.errors import InputError, RunError


@dataclass(eq=False)
class Task:
    name: str
    seconds: float
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    keep: Callable[[Any], None] | None = None
    """Called in the main process with the result, as soon as it arrives."""
    cached_bytes: int = 0
    """The size of the tails among its arguments."""


@dataclass(frozen=True)
class Failure:
    cause: str
    is_bad_input: bool = False


def attempt(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """The result or a Failure, so that one task cannot take the others down."""
    try:
        return function(*arguments)
    except (InputError, RunError) as error:
        return Failure(str(error), isinstance(error, InputError))
    except MemoryError:
        raise  # this one is cured by fewer workers
    except Exception as error:  # noqa: BLE001
        return Failure(f"{type(error).__name__}: {error}")
