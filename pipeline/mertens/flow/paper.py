"""The paper's method as a recipe for the batch layer."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from math import ceil, gcd, log, log2
from typing import Any

from gmpy2 import mpq

from mertens.errors import InputError, RunError
from mertens.flow.recipe import Cost, HandParameters, Recipe, Stretch
from mertens.paper.bounds import Choice, choose, guaranteed_decimals
from mertens.paper.constants import constants, least_l_value
from mertens.paper.integers import phi
from mertens.paper.tails import l_tails
from mertens.records.columns import Column
from mertens.records.decimals import Interval
from mertens.records.tails import Tails


@dataclass(frozen=True, kw_only=True)
class PaperRecipe(Recipe):
    by_hand: HandParameters | None = None
    """These serve the first attempt. A last digit that they leave undecided is retried as usual."""

    method = "paper"
    headings = ("M", "B", "C")
    parts = (("M", "B", "C"),)

    @property
    def _accuracy(self) -> int:
        return ceil(self.digits * log2(10) + log2(phi(self.q))) + 12 + self.extra_bits

    @property
    def _is_by_hand(self) -> bool:
        return self.by_hand is not None and self.attempt == 1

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
        return max(self._accuracy, ceil(best * log2(10))) + 32

    def _check_enough(self, c: Choice, u: mpq, error: type[Exception]) -> None:
        decimals = guaranteed_decimals(c, u)
        if decimals < self.digits:
            raise error(
                f"A = {c.A}, K = {c.K}, N = {c.N} and T = {c.T} guarantee only {decimals} of the "
                f"{self.digits} decimals for q = {c.q}: raise them, or leave `parameters` out"
            )

    @property
    def tails_key(self) -> dict[str, int]:
        c = self.choice
        return {"q": c.q, "A": c.A, "N": c.N, "T": c.T, "bits": self.bits}

    @cached_property
    def cost(self) -> Cost:
        c, n = self.choice, phi(self.q)
        step = 7e-7 * (1 + (self.bits / 1200) ** 1.5)  # one complex operation
        number = 100 + self.bits / 8  # its bytes
        primes = c.A * c.q / log(c.A * c.q)
        per_tail = n + c.T + 3 * primes + c.N / c.q + 60 + c.T * (n + c.T) / c.K
        return Cost(
            classes=n,
            stretches=(
                Stretch(
                    range(1, c.K + 1), n * per_tail * step, (8 * n + primes) * number, c.T // 2
                ),
            ),
            assembly_seconds=n * (7 * n + 6 * c.K * log(c.K)) * step,
            assembly_bytes=4 * n * (c.K + c.T) * number,
            cache_bytes=2 * n * c.K * (self.bits + 8) / 8,
        )

    def classes(self) -> list[int]:
        return [a for a in range(1, self.q + 1) if gcd(a, self.q) == 1]

    def tails(self, ks: range) -> list[Tails]:
        return l_tails(self.choice, ks, self.bits)

    def sums(self, names: Sequence[str], tails: Iterable[Tails]) -> list[Column]:
        tails = list(tails)
        if self._is_by_hand:
            self._check_enough(self.choice, least_l_value(tails, self.bits), RunError)
        return constants(self.choice, tails, self.bits)

    def intervals(self, rows: slice, sums: Sequence[Column]) -> list[list[Interval]]:
        return [column.intervals() for column in sums]

    def provenance(self) -> dict[str, Any]:
        return super().provenance() | ({"by_hand": asdict(self.by_hand)} if self.by_hand else {})
