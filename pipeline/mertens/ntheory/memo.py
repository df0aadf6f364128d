"""Remembering tables whose sizes range from a few bytes to many megabytes."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import ParamSpec, TypeVar

from mertens.cost import thresholds

_P = ParamSpec("_P")
_T = TypeVar("_T")


def remembered(size: Callable[_P, float]) -> Callable[[Callable[_P, _T]], Callable[_P, _T]]:
    """Keep many small results and a few large ones. `size` gives a result's bytes, roughly."""

    def decorate(function: Callable[_P, _T]) -> Callable[_P, _T]:
        small, medium, large = (lru_cache(count)(function) for count in thresholds.TABLES_KEPT)

        @wraps(function)
        def lookup(*args: _P.args, **kwargs: _P.kwargs) -> _T:
            own = size(*args, **kwargs)
            if own <= thresholds.SMALL_TABLE_BYTES:
                return small(*args, **kwargs)  # type: ignore[arg-type]
            cached = medium if own <= thresholds.MEDIUM_TABLE_BYTES else large
            return cached(*args, **kwargs)  # type: ignore[arg-type]

        return lookup

    return decorate
