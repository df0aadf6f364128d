"""Chooses the method that computes each tail."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Protocol, cast

from mertens.cost.model import Outline
from mertens.records.tails import Demand, TailId
from mertens.tails import real, series, table
from mertens.tails.task import TailTask


class Method(Protocol):
    """A way to compute tails. Each is a module."""

    def covers(self, tail: TailId) -> bool:
        """Return whether it can compute this tail."""

    def seconds_at(self, outline: Outline, X: int) -> float:
        """Return the time for a sum in which no weight is 0, if this method computes its tails."""

    def cheapest_cutoff(self, outline: Outline) -> int:
        """Return the X at which a sum costs least, if this method computes its tails."""

    def tasks(
        self, moduli: tuple[int, ...], X: int, demand: Demand, rounded_phi: int
    ) -> list[TailTask]:
        """Return tasks for these tails. Moduli with one `rounded_phi` get the same parameters."""


@dataclass(frozen=True)
class _OnDemand:
    """A method whose module is loaded only when a tail needs it."""

    name: str
    condition: Callable[[TailId], bool]

    def covers(self, tail: TailId) -> bool:
        return self.condition(tail)

    def seconds_at(self, outline: Outline, X: int) -> float:
        return self._module().seconds_at(outline, X)

    def cheapest_cutoff(self, outline: Outline) -> int:
        return self._module().cheapest_cutoff(outline)

    def tasks(
        self, moduli: tuple[int, ...], X: int, demand: Demand, rounded_phi: int
    ) -> list[TailTask]:
        return self._module().tasks(moduli, X, demand, rounded_phi)

    def _module(self) -> Method:
        return cast("Method", import_module(f"mertens.tails.{self.name}"))


METHODS: tuple[Method, ...] = (
    _OnDemand("integrals", lambda tail: tail.j < 0),  # One real character or all, at any s.
    real,  # One real character, at any s and j.
    table,  # All characters, at an integer s with j = 0.
    series,  # All characters, at any s and j.
)
"""A tail goes to the first of these that covers it."""


def method_for(tail: TailId) -> Method:
    return next(method for method in METHODS if method.covers(tail))


def tail_tasks(
    moduli: tuple[int, ...], X: int, demand: Demand, rounded_phi: int
) -> tuple[TailTask, ...]:
    """Return the tasks that meet a demand."""
    shares: dict[Method, Demand] = defaultdict(dict)
    for tail, accuracy in demand.items():
        shares[method_for(tail)][tail] = accuracy
    return tuple(
        task
        for method in METHODS
        if method in shares
        for task in method.tasks(moduli, X, shares[method], rounded_phi)
    )
