"""The method for a few real characters, one at a time."""

from itertools import groupby

from mertens.cost import real_method
from mertens.cost.model import Outline
from mertens.ntheory.primes import totient
from mertens.records.tails import Demand, Request, TailId, Tails
from mertens.tails.exponents import ExponentsTask, by_exponent, in_blocks
from mertens.tails.real.evaluate import evaluate
from mertens.tails.task import TailTask


class RealTask(ExponentsTask):
    def evaluate(self) -> list[Tails]:
        return evaluate(self.moduli[0], self.X, self.requests)


def covers(tail: TailId) -> bool:
    return bool(tail.character)


def cheapest_cutoff(outline: Outline) -> int:
    characters = tuple((d, totient(abs(d))) for d in outline.discriminants)
    return real_method.cheapest_cutoff(outline, characters)


def tasks(moduli: tuple[int, ...], X: int, demand: Demand, rounded_phi: int) -> list[TailTask]:
    [q], grouped, requests, costs = moduli, by_exponent(demand), [], []
    for d, own in groupby(sorted(grouped), key=lambda key: key[0]):
        phi, before = totient(abs(d)), 0.0
        for _, s in own:
            orders, accuracy = grouped[d, s]
            order, gap, before = max(orders) + 1, float(s) - before, float(s)
            bits = real_method.working_bits(phi, accuracy, order)
            cost, Y = real_method.tail_cost(d, phi, X, float(s), gap, order, bits)
            requests.append(Request(s, orders, d, bits, Y))
            costs.append(cost)
    return in_blocks(RealTask, q, X, requests, costs)
