"""Tasks that take one point s after another, each with all its derivatives at once."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from mertens.cost import model
from mertens.cost.model import Cost
from mertens.records.tails import Demand, Exponent, TailId
from mertens.tails.task import TailTask


class Point(NamedTuple):
    """The derivatives j that are wanted at one s, of one real character or of all."""

    s: Exponent
    js: tuple[int, ...]
    character: int
    bits: int
    """This is the working precision at the point."""
    Y: int = 0
    """The tails are summed directly up to Y. If it is 0, they come from L-values."""

    @property
    def ids(self) -> list[TailId]:
        return [TailId(self.s, j, self.character) for j in self.js]


@dataclass(frozen=True, kw_only=True)
class PointsTask(TailTask):
    points: tuple[Point, ...]

    @classmethod
    def at(cls, q: int, X: int, points: Sequence[Point], costs: Sequence[Cost] = ()) -> Self:
        """Return one task for these points."""
        return cls(
            moduli=(q,),
            X=X,
            bits=max(point.bits for point in points),
            ids=tuple(tail for point in points for tail in point.ids),
            points=tuple(points),
            cost=model.total(costs),
        )

    @classmethod
    def in_blocks(
        cls, q: int, X: int, points: Sequence[Point], costs: Sequence[Cost]
    ) -> list[TailTask]:
        """Return tasks of a convenient length, given the cost of each point."""
        return [cls.at(q, X, points[run], costs[run]) for run in model.blocks(costs)]


def by_point(demand: Demand) -> dict[tuple[int, Exponent], tuple[tuple[int, ...], int]]:
    """Return, by character and s, the j that are wanted and the highest accuracy among them."""
    wanted: dict[tuple[int, Exponent], tuple[tuple[int, ...], int]] = defaultdict(lambda: ((), 0))
    for tail, accuracy in demand.items():
        js, highest = wanted[tail.character, tail.s]
        wanted[tail.character, tail.s] = (*js, tail.j), max(highest, accuracy)
    return wanted
