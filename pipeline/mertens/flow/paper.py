"""The paper's method as a recipe."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from math import ceil, gcd, log2
from typing import Any

from gmpy2 import mpq

from mertens.caching import cached_property
from mertens.cost import model, paper_route, rates
from mertens.errors import InputError, RunError
from mertens.flow.recipe import HandParameters, Recipe
from mertens.flow.work import Block, Enclosure, Part, Work, total
from mertens.paper.bounds import (
    ASSUMED_U,
    Choice,
    choose,
    e1_prime_powers,
    guaranteed_decimals,
    remainder,
)
from mertens.paper.constants import constants, least_l_value
from mertens.paper.integers import phi
from mertens.paper.tails import l_tails
from mertens.records.columns import Column
from mertens.records.tails import Index, Key, Stock, Tails

_ROUNDING_BITS = 32


@dataclass(frozen=True, kw_only=True)
class PaperRecipe(Recipe):
    by_hand: HandParameters | None = None
    """These serve the first attempt. A last digit that they leave undecided is retried as usual."""

    method = "paper"
    headings = ("M", "B", "C")

    def classes(self) -> list[int]:
        return [a for a in range(1, self.q + 1) if gcd(a, self.q) == 1]

    def provenance(self) -> dict[str, Any]:
        return super().provenance() | ({"by_hand": asdict(self.by_hand)} if self.by_hand else {})

    def work(self, stock: Sequence[Stock] = (), is_shared: bool = False) -> Work:
        c, bits = self._adopted(stock) or (self.choice, self.bits)
        key, n = _key(c, bits), phi(self.q)
        reused, lacking = {}, [Index(k) for k in range(1, c.K + 1)]
        for block in stock:
            given = frozenset(lacking).intersection(block.errors)
            if given and key.items() <= block.key.items():
                reused[block], lacking = given, [index for index in lacking if index not in given]

        price, blocks = paper_route.price(n, c.A * c.q, c.K, c.N // c.q, c.T, bits), []
        for run in model.blocks([price] * len(lacking), least_count=c.T // 2):
            indices = tuple(lacking[run])
            evaluate = partial(l_tails, c, [int(index.s) for index in indices], bits)
            blocks.append(Block(key, indices, total([price] * len(indices)), evaluate))
        seconds = paper_route.assembly_seconds(n, c.K, bits)
        return Work(
            reused=reused,
            blocks=blocks,
            parts=[Part("assembly of M, B and C", seconds, partial(self._constants, c, bits))],
            rows=n,
            finish=_intervals,
            finish_seconds=n * rates.ROW(),
            assembly_bytes=paper_route.assembly_bytes(n, c.K, c.T, bits),
            parameters={name: value for name, value in key.items() if name != "method"}
            | {"K": c.K},
        )

    @cached_property
    def choice(self) -> Choice:
        hand, q = self.by_hand, self.q
        if hand is None or not self._is_by_hand:
            return choose(q, self._accuracy)
        a = hand.A or -(-hand.Aq // q)
        choice = Choice(q, max(a, 2 // q), hand.K, -(-hand.N // q) * q, hand.T)
        self._check_enough(choice, mpq(1), InputError)  # and again when U is known
        return choice

    @cached_property
    def bits(self) -> int:
        """Enough for rounding to cost no decimal of what the parameters guarantee."""
        best = guaranteed_decimals(self.choice, mpq(1)) if self._is_by_hand else 0
        return max(self._accuracy, ceil(best * log2(10))) + _ROUNDING_BITS

    def _adopted(self, stock: Sequence[Stock]) -> tuple[Choice, int] | None:
        """The coarsest stored parameters that are good enough, with the K that they need."""
        if self._is_by_hand:
            return None
        target = mpq(1, 2**self._accuracy)
        for bits, a, n, t in sorted(
            {tuple(int(b.key[x]) for x in ("bits", "A", "N", "T")) for b in stock}
        ):
            c = Choice(self.q, a, 2, n, t)
            if bits >= self.bits and 2 * remainder(c, 1) / ASSUMED_U <= target:
                while e1_prime_powers(c) > target:
                    c = replace(c, K=c.K + 1)
                return c, bits
        return None

    def _constants(self, c: Choice, bits: int, tails: Iterable[Tails]) -> list[Column]:
        in_order = sorted(tails, key=lambda one: one.s)
        if self._is_by_hand:
            self._check_enough(c, least_l_value(in_order, bits), RunError)
        return constants(c, in_order, bits)

    @property
    def _accuracy(self) -> int:
        return ceil(self.digits * log2(10) + log2(phi(self.q))) + 12 + self.extra_bits

    @property
    def _is_by_hand(self) -> bool:
        return self.by_hand is not None and self.attempt == 1

    def _check_enough(self, c: Choice, u: mpq, error: type[Exception]) -> None:
        decimals = guaranteed_decimals(c, u)
        if decimals < self.digits:
            raise error(
                f"A = {c.A}, K = {c.K}, N = {c.N} and T = {c.T} guarantee only {decimals} of the "
                f"{self.digits} decimals for q = {c.q}: raise them, or leave `parameters` out"
            )


def _key(c: Choice, bits: int) -> Key:
    return {"method": "paper", "q": c.q, "A": c.A, "N": c.N, "T": c.T, "bits": bits}


def _intervals(_: int, columns: Sequence[Column]) -> Enclosure:
    return Enclosure([column.intervals() for column in columns])
