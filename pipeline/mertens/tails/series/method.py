"""The method for all characters at any rational s, with any derivative."""

from mertens.cost import series_method
from mertens.ntheory.primes import totient
from mertens.records.tails import Demand, Request, TailId, Tails
from mertens.tails.exponents import ExponentsTask, by_exponent, in_blocks
from mertens.tails.series.evaluate import evaluate
from mertens.tails.task import TailTask

cheapest_cutoff = series_method.cheapest_cutoff


class SeriesTask(ExponentsTask):
    def evaluate(self) -> list[Tails]:
        return evaluate(self.moduli[0], self.X, self.requests)


def covers(tail: TailId) -> bool:
    return not tail.character


def tasks(moduli: tuple[int, ...], X: int, demand: Demand, rounded_phi: int) -> list[TailTask]:
    """Keep the integers s apart from the others, since only they can go on arrays."""
    [q] = moduli
    integers = {tail: bits for tail, bits in demand.items() if isinstance(tail.s, int)}
    others = {tail: bits for tail, bits in demand.items() if tail not in integers}
    return [task for own in (integers, others) if own for task in _tasks(q, X, own)]


def _tasks(q: int, X: int, demand: Demand) -> list[TailTask]:
    phi, grouped = totient(q), by_exponent(demand)
    bits = series_method.working_bits(phi, max(demand.values()), max(i.j for i in demand) + 1)
    # Exponents that differ by an integer share a table, so they go into one block.
    exponents = sorted((s for _, s in grouped), key=lambda s: (s % 1, s))
    sharing = len(exponents) / len({s % 1 for s in exponents})
    requests, costs = [], []
    for s in exponents:
        orders, accuracy = grouped[0, s]
        cost, Y = series_method.tail_cost(
            phi, X, float(s), max(orders) + 1, accuracy, bits, sharing
        )
        requests.append(Request(s, orders, 0, bits, Y))
        costs.append(cost)
    return in_blocks(SeriesTask, q, X, requests, costs)
