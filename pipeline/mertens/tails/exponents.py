"""Tasks that take one exponent s after another, each with all its derivatives at once."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from mertens.cost import model
from mertens.cost.model import Cost
from mertens.records.tails import Demand, Exponent, Request, TailId
from mertens.tails.task import TailTask


@dataclass(frozen=True, kw_only=True)
class ExponentsTask(TailTask):
    requests: tuple[Request, ...]


def by_exponent(demand: Demand) -> dict[tuple[int, Exponent], tuple[tuple[int, ...], int]]:
    """Return, by character and s, the j that are wanted and the highest accuracy among them."""
    found: dict[tuple[int, Exponent], tuple[tuple[int, ...], int]] = defaultdict(lambda: ((), 0))
    for tail, accuracy in demand.items():
        orders, highest = found[tail.character, tail.s]
        found[tail.character, tail.s] = (*orders, tail.j), max(highest, accuracy)
    return found


def in_blocks(
    kind: type[ExponentsTask], q: int, X: int, requests: Sequence[Request], costs: Sequence[Cost]
) -> list[TailTask]:
    return [
        kind(
            moduli=(q,),
            X=X,
            bits=max(one.bits for one in requests[run]),
            ids=tuple(TailId(one.s, j, one.character) for one in requests[run] for j in one.orders),
            requests=tuple(requests[run]),
            cost=model.total(costs[run]),
        )
        for run in model.blocks(costs)
    ]
