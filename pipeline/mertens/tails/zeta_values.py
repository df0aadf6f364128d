"""The values zeta(m) behind the class sums, as tasks of their own.

At thousands of decimals they are half the work of a small modulus. So the workers share that work,
and all moduli of about one precision read the same values.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from math import ceil

from mertens import kernel
from mertens.cost import rates
from mertens.cost.model import Cost
from mertens.records.columns import Column
from mertens.records.tails import Key, TailId, Tails
from mertens.tails.task import TailTask

_BITS_STEP = 256  # Nearby precisions then ask for the very same tasks.
_BITS_PER_VALUE_OF_A_TASK = 128  # This makes about 16 tasks, since m runs to about bits / 8.


@dataclass(frozen=True, kw_only=True)
class ZetaValues(TailTask):
    """The values zeta(m) for a run of m. They are stored like tails, with m in place of s."""

    def __str__(self) -> str:
        return f"zeta(m) for m = {self.ids[0].s}..{self.ids[-1].s}"

    def key(self, q: int) -> Key:
        return {"method": "zeta", "q": q, "bits": self.bits}

    def evaluate(self) -> list[Tails]:
        values = kernel.zeta_values([int(m.s) for m in self.ids], self.bits)
        return [
            Tails.of(m, Column([value], kernel.ALTERNATING_ERROR, self.bits))
            for m, value in zip(self.ids, values, strict=True)
        ]


def tasks(moduli: Iterable[int], bits: int) -> tuple[ZetaValues, ...]:
    """Return the tasks whose values serve the class sums of these moduli at this precision."""
    stops, fine_bits = zip(*(kernel.zeta_needed(q, bits) for q in moduli), strict=True)
    bits = _BITS_STEP * ceil(max(fine_bits) / _BITS_STEP)
    length = bits // _BITS_PER_VALUE_OF_A_TASK
    firsts = range(2, max(stops), length)
    stored_bytes = length * bits / 8
    cost = Cost(rates.ZETA_TABLE(bits) / len(firsts), bits**2 / 8, stored_bytes)
    runs = (tuple(map(TailId, range(first, first + length))) for first in firsts)
    return tuple(ZetaValues(moduli=(1,), X=0, bits=bits, ids=ids, cost=cost) for ids in runs)


def known_values(records: Iterable[Tails]) -> dict[int, Column]:
    """Return the results of such tasks by m."""
    return {int(one.s): one.column for one in records}
