"""Work that is sent away. Tasks touch no file, so they run alike on any core or machine."""

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from mertens.errors import InputError, RunError, refusing_deep_nesting

_T = TypeVar("_T")

Call = tuple[Callable[..., Any], tuple[Any, ...]]
"""A function and its arguments."""


@dataclass(eq=False)
class Task:
    name: str
    seconds: float
    call: Call
    memory: float = 0
    cached_bytes: int = 0
    """The size of the tails or files among its arguments."""
    keep: Callable[[Any], None] | None = None
    """If it is set, the main process calls it with the result as soon as that arrives."""


Job = Generator[list[Task], list[Any], _T]
"""Work in stages. It yields the tasks of a stage, which can run at the same time, and is sent their
results in the same order. If one of them fails, its TaskError is raised in the job."""


class TaskError(Exception):
    """A task has failed for good. It travels from the worker in place of a result."""

    def __init__(self, cause: str, is_bad_input: bool = False) -> None:
        super().__init__(cause, is_bad_input)
        self.cause, self.is_bad_input = cause, is_bad_input
        self.task_name = ""


def results_of(calls: Sequence[Call]) -> list[Any]:
    """Return the result or the TaskError of each call, so that one cannot take the others down."""
    return [_result_of(*call) for call in calls]


def _result_of(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    try:
        with refusing_deep_nesting():
            return function(*arguments)
    except (InputError, RunError) as error:
        return TaskError(str(error), isinstance(error, InputError))
    except MemoryError:
        raise  # Fewer workers may cure this one.
    except Exception as error:  # noqa: BLE001
        return TaskError(f"{type(error).__name__}: {error}")
