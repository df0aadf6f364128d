"""The request for M, B and C by the paper's method."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from math import ceil, log2
from typing import Any

from gmpy2 import mpq

from mertens.cost import model, paper_method, rates
from mertens.cost.model import Cost
from mertens.errors import InputError, RunError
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
from mertens.plans.by_hand import HandParameters
from mertens.plans.plan import Enclosure, Part, Plan, Request
from mertens.plans.precision import Precision
from mertens.records.columns import Column
from mertens.records.tails import CachedBlock, Key, TailId, Tails
from mertens.tails.task import TailTask

_SPARE_BITS = 12
_ROUNDING_BITS = 32


@dataclass(frozen=True, kw_only=True)
class PaperTask(TailTask):
    choice: Choice

    def evaluate(self) -> list[Tails]:
        return l_tails(self.choice, [int(tail.s) for tail in self.ids], self.bits)

    def key(self, q: int) -> Key:
        return {"method": "paper", **_parameters(self.choice, self.bits)}


@dataclass(frozen=True)
class PaperRequest(Request):
    q: int
    by_hand: HandParameters | None = None
    """These serve the first attempt. A last digit that they leave undecided is retried as usual."""

    headings = ("M", "B", "C")
    method = "paper"
    may_be_short = False

    @property
    def row_count(self) -> int:
        return phi(self.q)

    @property
    def modulus_of_rows(self) -> int:
        return self.q

    @property
    def modulus_of_tails(self) -> int:
        return self.q

    def plan(
        self, precision: Precision, cached: Sequence[CachedBlock] = (), is_parallel: bool = False
    ) -> Plan:
        c, bits = self._choice(precision, cached)
        X, n = c.A * c.q, self.row_count
        found, lacking = {}, [TailId(k) for k in range(1, c.K + 1)]
        for block in cached:
            given = frozenset(lacking).intersection(block.errors)
            if given and _parameters(c, bits).items() <= block.key.items():
                found[block], lacking = given, [tail for tail in lacking if tail not in given]

        costs = [paper_method.tail_cost(n, X, c.K, c.N // c.q, c.T, bits)] * len(lacking)
        tasks = tuple(
            PaperTask(
                moduli=(self.q,),
                X=X,
                bits=bits,
                ids=tuple(lacking[run]),
                choice=c,
                cost=model.total(costs[run]),
            )
            for run in model.blocks(costs, least_count=c.T // 2)
        )
        return Plan(
            request=self,
            precision=precision,
            bits=bits,
            X=X,
            K=c.K,
            cached=found,
            tasks=tasks,
            parts=(Part("assembly of M, B and C", paper_method.assembly_seconds(n, c.K, bits), c),),
            finishing=Cost(n * rates.ROW(), paper_method.assembly_bytes(n, c.K, c.T, bits)),
        )

    def assemble(self, plan: Plan, part: Part, tails: Iterable[Tails]) -> list[Column]:
        in_order = sorted(tails, key=lambda one: one.s)
        if self.by_hand and plan.precision.attempt == 1:
            U = least_l_value(in_order, plan.bits)
            _check_enough(part.subject, U, plan.precision.digits, RunError)
        return constants(part.subject, in_order, plan.bits)

    def enclose(self, plan: Plan, pieces: Sequence[Column], row_count: int) -> Enclosure:
        return Enclosure([column.intervals() for column in pieces])

    def provenance(self, plan: Plan) -> dict[str, Any]:
        parameters = {**_parameters(plan.parts[0].subject, plan.bits), "K": plan.K}
        record = {"parameters": parameters, "attempt": plan.precision.attempt}
        return record | ({"by_hand": asdict(self.by_hand)} if self.by_hand else {})

    def _choice(self, precision: Precision, cached: Sequence[CachedBlock]) -> tuple[Choice, int]:
        """Return A, K, N and T, and enough bits for rounding to cost no decimal of theirs."""
        q, hand, digits = self.q, self.by_hand, precision.digits
        accuracy = ceil(digits * log2(10) + log2(phi(q))) + _SPARE_BITS + precision.extra_bits
        if hand is None or precision.attempt > 1:
            return _adopted(q, accuracy, cached) or (choose(q, accuracy), accuracy + _ROUNDING_BITS)
        A = hand.A or -(-hand.Aq // q)
        c = Choice(q, max(A, 2 // q), hand.K, -(-hand.N // q) * q, hand.T)
        _check_enough(c, mpq(1), digits, InputError)  # It is checked again once U is known.
        best = ceil(guaranteed_decimals(c, mpq(1)) * log2(10))
        return c, max(accuracy, best) + _ROUNDING_BITS


def _adopted(q: int, accuracy: int, cached: Sequence[CachedBlock]) -> tuple[Choice, int] | None:
    """Return the coarsest cached parameters that are good enough, with the K that they need."""
    target = mpq(1, 2**accuracy)
    stored = {tuple(int(block.key[name]) for name in ("bits", "A", "N", "T")) for block in cached}
    for bits, A, N, T in sorted(stored):
        c = Choice(q, A, 2, N, T)
        if bits >= accuracy + _ROUNDING_BITS and 2 * remainder(c, 1) / ASSUMED_U <= target:
            while e1_prime_powers(c) > target:
                c = replace(c, K=c.K + 1)
            return c, bits
    return None


def _check_enough(c: Choice, U: mpq, digits: int, error: type[Exception]) -> None:
    decimals = guaranteed_decimals(c, U)
    if decimals < digits:
        raise error(
            f"A = {c.A}, K = {c.K}, N = {c.N} and T = {c.T} guarantee only {decimals} of the "
            f"{digits} decimals for q = {c.q}: raise them, or leave `parameters` out"
        )


def _parameters(c: Choice, bits: int) -> Key:
    return {"q": c.q, "A": c.A, "N": c.N, "T": c.T, "bits": bits}
