"""M, B and C for several small moduli in one pass.

A small modulus spends its time on the calls of array functions, and not inside them. Moduli with
the same parameters can share those calls. Each still has its own tails, from its own class sums.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from mertens.assembly.mertens import prime_sums, product_constants
from mertens.flow.work import Done, Enclosure
from mertens.kernel.groups import unit_groups
from mertens.ntheory.units import group_orders
from mertens.records.columns import Column
from mertens.records.tails import Tails
from mertens.tails.parameters import Parameters
from mertens.tails.table.evaluate import evaluate


@dataclass(frozen=True)
class SideBySide:
    """All that the work for a modulus depends on, apart from the modulus."""

    parameters: Parameters
    ks: tuple[int, ...]
    last: int
    bits: int

    def carried_out(self, moduli: Sequence[int]) -> list[Done]:
        by_shape = tuple(sorted(moduli, key=group_orders))
        tails = evaluate(replace(self.parameters, moduli=by_shape), self.ks)
        m, b = prime_sums("MB", by_shape, self.parameters.cutoff, self.last, self.bits, tails)
        columns = m, b, product_constants(m, b)
        spans = dict(zip(by_shape, unit_groups(by_shape).spans, strict=True))
        return [(_tails(tails, spans[q]), partial(_enclosure, columns, spans[q])) for q in moduli]


def _tails(of_all: Sequence[Tails], span: slice) -> list[Tails]:
    return [Tails(tails.s, tails.error, tails.values[span], tails.bits) for tails in of_all]


def _enclosure(columns: Sequence[Column], span: slice) -> Enclosure:
    return Enclosure([column[span].intervals() for column in columns])
