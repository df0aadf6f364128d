"""Work that is sent away. Tasks touch no file, so they run alike on any core or machine."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

from mertens.errors import InputError, RunError

Together = Callable[[list[tuple[Any, ...]]], list[Any]]
"""From the arguments of several tasks to their results."""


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
    together: Together | None = None
    """Tasks in which this is equal are done sooner by one call of it."""

    @property
    def call(self) -> "Call":
        return Call(self.function, self.arguments, self.together)


class Call(NamedTuple):
    """The part of a task that travels."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    together: Together | None


@dataclass(frozen=True)
class Failure:
    cause: str
    is_bad_input: bool = False


def attempt_all(calls: Sequence[Call]) -> list[Any]:
    """If they fail together they are tried one by one, so that a failure is that of its task."""
    together = calls[0].together
    if together and len(calls) > 1 and all(call.together == together for call in calls):
        with suppress(MemoryError):
            results = attempt(together, ([call.arguments for call in calls],))
            if isinstance(results, list):
                return results
    return [attempt(call.function, call.arguments) for call in calls]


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
