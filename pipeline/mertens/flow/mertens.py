"""The fast method's recipe for M, B and C."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from mertens.assembly.mertens import (
    mertens_expansions,
    mertens_weights,
    prime_sums,
    product_constants,
)
from mertens.cost import model, rates, table_route
from mertens.flow.recipe import Recipe
from mertens.flow.side_by_side import SideBySide
from mertens.flow.sums import AllCharacters, rounded_phi, table_accuracy
from mertens.flow.supply import Supply
from mertens.flow.work import Enclosure, Part, Work
from mertens.ntheory.primes import coprime_classes, totient
from mertens.records.columns import Column
from mertens.records.tails import Stock


@dataclass(frozen=True, kw_only=True)
class MertensRecipe(Recipe):
    method = "fast"
    headings = ("M", "B", "C")

    def classes(self) -> list[int]:
        return list(coprime_classes(self.q).tolist())

    def work(self, stock: Sequence[Stock] = (), is_shared: bool = False) -> Work:
        q, phi = self.q, totient(self.q)
        expansions = (*mertens_expansions("M"), *mertens_expansions("B"))
        accuracy, sign_bits = table_accuracy(q, self.accuracy, self.extra_bits, expansions)
        supply = AllCharacters(
            q,
            expansions,
            accuracy,
            rounded_phi(q, self.accuracy),
            partial(mertens_weights, "MB", (q,)),
            check_bits=lambda _: None,
            sign_bits=sign_bits,
        ).supply(stock)
        is_long = supply.seconds - supply.order.setup.seconds > model.BLOCK_SECONDS
        bits, groups = (
            supply.bits,
            ("M", "B") if is_shared and (is_long or phi > model.SLICE_ROWS) else ("MB",),
        )
        seconds = table_route.assembly_seconds(phi, supply.count, bits) / len(groups)
        return Work(
            reused=supply.reused,
            blocks=supply.order.blocks,
            setup=supply.order.setup,
            parts=[
                Part(
                    f"assembly of {' and '.join(names)}",
                    seconds,
                    partial(prime_sums, names, (q,), supply.cutoff, supply.last, bits),
                )
                for names in groups
            ],
            rows=phi,
            finish=_three_constants,
            finish_seconds=rates.ARRAY_CALLS() + phi * rates.ROW(bits),
            assembly_bytes=table_route.assembly_bytes(phi, bits),
            parameters=supply.parameters(q),
            company=_company(supply),
        )


def _company(supply: Supply) -> SideBySide | None:
    order = supply.order
    if supply.reused or len(order.blocks) != 1 or not order.table:
        return None
    ks = tuple(int(index.s) for index in order.blocks[0].indices)
    return SideBySide(replace(order.table, moduli=()), ks, supply.last, supply.bits)


def _three_constants(_: int, sums: Sequence[Column]) -> Enclosure:
    m, b = sums
    return Enclosure([m.intervals(), b.intervals(), product_constants(m, b).intervals()])
