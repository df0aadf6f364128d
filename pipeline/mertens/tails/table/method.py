"""The method for tables: all characters at once, at integers s = k, with no derivative."""

from dataclasses import dataclass

from mertens.cost import model, table_method
from mertens.ntheory.primes import factor, totient
from mertens.records.tails import Demand, Key, TailId, Tails
from mertens.tails.parameters import Parameters
from mertens.tails.table.evaluate import evaluate
from mertens.tails.task import TailTask

_MANY_SPLITS_FROM = 4096  # A longer cycle of prime-power order is split many times.

cheapest_cutoff = table_method.cheapest_cutoff


@dataclass(frozen=True, kw_only=True)
class TableTask(TailTask):
    first_direct: int
    """Below this k a tail comes from L(k, chi), and from here on it is a direct sum over primes."""
    Y: int
    """The largest prime in those direct sums, from X to X^2."""

    def evaluate(self) -> list[Tails]:
        ks = [int(tail.s) for tail in self.ids]
        parameters = Parameters(
            self.moduli, self.bits, self.bits, self.X, ks[-1], self.first_direct, self.Y
        )
        return evaluate(parameters, ks)

    def key(self, q: int) -> Key:
        return {**super().key(q), "Y": self.Y, "direct": self.first_direct}


def covers(tail: TailId) -> bool:
    return isinstance(tail.s, int) and not tail.j and not tail.character


def working_bits(moduli: tuple[int, ...], rounded_phi: int, accuracy: int) -> int:
    """Return a precision at which the transform of these moduli leaves this accuracy."""
    powers = (p**e for q in moduli for p, e in factor(totient(q)) if e > 1)
    has_many_splits = max(powers, default=0) > _MANY_SPLITS_FROM
    return table_method.working_bits(rounded_phi, accuracy, has_many_splits)


def tasks(moduli: tuple[int, ...], X: int, demand: Demand, rounded_phi: int) -> list[TailTask]:
    ids, accuracy = tuple(demand), max(demand.values())
    ks = tuple(int(tail.s) for tail in ids)
    bits = working_bits(moduli, rounded_phi, accuracy)
    setting = table_method.cheapest_setting(rounded_phi, X, ks, accuracy, bits)
    mean_phi = sum(map(totient, moduli)) // len(moduli)
    costs, setup = table_method.tail_costs(setting, mean_phi, ks, len(moduli))
    return [
        TableTask(
            moduli=moduli,
            X=X,
            bits=bits,
            ids=ids[run],
            first_direct=setting.first_direct,
            Y=setting.Y,
            cost=model.total(costs[run]),
            setup=setup,
        )
        for run in model.blocks(costs)
    ]
