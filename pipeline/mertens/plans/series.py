"""The request for a sum or a product over primes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import ceil, log
from typing import Any, Self

from mertens.assembly import large_primes, small_primes
from mertens.assembly.shares import Shares, row_values
from mertens.assembly.small_primes import PrimeRange
from mertens.balls.precision import precision as working_precision
from mertens.cost import model, rates, table_method
from mertens.cost.model import Cost, prime_count
from mertens.cost.rehearsal import LEAST_BITS, rehearsed
from mertens.limits import MAX_MODULUS
from mertens.ntheory.primes import factor, totient
from mertens.plans import mertens
from mertens.plans.large_primes import LargePrimes, tail_count
from mertens.plans.plan import Enclosure, Part, Plan, Request
from mertens.plans.precision import Precision
from mertens.records.columns import Column
from mertens.records.tails import CachedBlock, Tails
from mertens.terms.computed import KnownConstants, mertens_constants
from mertens.terms.series import PrimeSeries
from mertens.terms.syntax import OVER_INTEGERS
from mertens.weights.cases import Cases, cases_of
from mertens.weights.classes import Classes

_PRODUCT_BITS = 8  # A product below 2^8 in size needs no second attempt.
_ROUNDING_BITS = 32  # The rounding errors of up to 2^32 primes add up in a finite range.
_PRIMES_FOR_EACH_ROW = 20  # A part has at least so many, so that its result is small for its work.
_LONGEST_GAP = 10**6  # No more numbers than these are searched for the first prime of a class.
_FEW_CHARACTERS = 4  # So many real characters are never dearer than all characters at once.


@dataclass(frozen=True)
class SeriesRequest(Request):
    """A sum or a product, with a row for each coprime class, or with one row for a union."""

    series: PrimeSeries
    classes: Classes

    @property
    def row_count(self) -> int:
        return self.classes.row_count

    @property
    def modulus_of_rows(self) -> int:
        return self.classes.q

    @property
    def modulus_of_tails(self) -> int:
        """The least common multiple of q and the periods of the term's symbols."""
        return self.classes.q if self._is_finite else self._cases.modulus

    def constants(self) -> Sequence[Request]:
        with self.series.reading():
            return mertens.tables_for(mertens_constants(self.series.tree))

    def given(self, constants: Mapping[Request, Enclosure], bits: int) -> Self:
        intervals = mertens.looked_up(mertens_constants(self.series.tree), constants)
        known = KnownConstants(tuple(intervals.items()), bits)
        return replace(self, series=replace(self.series, constants=known))

    def foreseen_cost(self, precision: Precision) -> Cost:
        self.series.check()
        if self._has_tails:
            return self._large_primes(precision)[0].foreseen_cost()

        def at_one_prime(bits: int) -> float:  # The constants in the term may take long.
            with working_precision(bits):
                self.series.balls([2])
            return 0

        seconds = rehearsed(at_one_prime, precision.accuracy, least=LEAST_BITS).seconds
        return Cost(seconds + self.plan(precision).cost.seconds) if seconds else Cost()

    def plan(
        self, precision: Precision, cached: Sequence[CachedBlock] = (), is_parallel: bool = False
    ) -> Plan:
        self.series.check()
        if not self._has_tails:
            plan = Plan(request=self, precision=precision, bits=precision.accuracy + _ROUNDING_BITS)
            Y = self._last_fast_prime(plan.bits)
            ranges = self._finite_ranges(plan.bits, Y)
        else:
            plans = self._plans_for_large_primes(precision, cached)
            plan = min(plans, key=lambda plan: plan.setup.seconds + plan.cost.seconds)
            start, X, modulus = self.series.start, plan.X, self.modulus_of_tails
            Y = self._last_fast_prime(plan.bits)
            # A prime that divides the modulus is in no tail, and one below the start must come off.
            # The tails lack a term's fast part, so a prime up to Y comes off and enters whole.
            ranges = [
                PrimeRange(start, X, self._prime_divisors(max(X, Y) + 1)),
                *self._split(max(start, X + 1), Y, plan.bits),
                *self._split(X + 1, max(start - 1, Y), plan.bits, modulus),
            ]
        beyond = [Part(f"the primes above {Y}", 0, Y, reads_tails=False)] if Y else []
        precision.check_bits(plan.bits)
        rows = self.row_count
        has_arrays = any(not task.ids[0].character for task in plan.tasks)
        widest = totient(self.modulus_of_tails) if has_arrays else rows
        return replace(
            plan,
            parts=(*(self._small_part(one, plan.bits) for one in ranges), *beyond, *plan.parts),
            finishing=Cost(
                rates.ARRAY_CALLS() + rows * rates.ROW(plan.bits) / 2,
                table_method.assembly_bytes(widest, plan.bits),
            ),
        )

    def assemble(self, plan: Plan, part: Part, tails: Iterable[Tails]) -> list[Column | Shares]:
        """Return the piece of one part, which the part's subject tells apart.

        The large primes have their real characters as the subject, or None for all characters. The
        small primes have a PrimeRange, and the bound on a term's fast part has its Y.
        """
        if part.reads_tails:
            combine = (
                large_primes.by_real_characters if part.subject else large_primes.by_all_characters
            )
            return combine(self._cases, plan.X, plan.K, plan.bits, tails)
        if not isinstance(part.subject, PrimeRange):
            return [small_primes.beyond(self._cases, part.subject, plan.bits)]
        # Only a finite range that is one part can have an exact value.
        shares = small_primes.finite_shares if len(plan.parts) == 1 else small_primes.shares
        return [shares(self.series, self.classes, part.subject, plan.bits)]

    def enclose(self, plan: Plan, pieces: Sequence[Column | Shares], row_count: int) -> Enclosure:
        zeros: dict[int, int] = {}
        for piece in pieces:
            if isinstance(piece, Shares):
                zeros = {**piece.zeros, **zeros}
        with working_precision(plan.bits):
            return Enclosure([row_values(self.series.kind, row_count, pieces, plan.bits)], zeros)

    def provenance(self, plan: Plan) -> dict[str, Any]:
        record = super().provenance(plan)
        return record if plan.K else record | {"parameters": {"bits": plan.bits}}

    def _large_primes(self, precision: Precision) -> list[LargePrimes]:
        """Return the ways to sum over p > X: by real characters if that can be, and then by all."""
        value_bits = _PRODUCT_BITS if self.series.kind == "product" else 0
        by_all = LargePrimes(
            request=self,
            precision=precision,
            moduli=(self.modulus_of_tails,),
            cases=tuple(self._cases.expansions),
            value_bits=value_bits,
            prime_seconds=self._prime_seconds(precision.accuracy + value_bits),
        )
        if combinations := self._cases.combinations:
            return [replace(by_all, combinations=combinations), by_all]
        return [by_all]

    def _plans_for_large_primes(
        self, precision: Precision, cached: Sequence[CachedBlock]
    ) -> Iterator[Plan]:
        """Yield the plans that may be cheapest, each with the part that weights its tails."""
        name, phi = "assembly of the large primes", totient(self.modulus_of_tails)
        *by_real, by_all = self._large_primes(precision)
        for sums in by_real:
            real = [block for block in cached if any(tail.character for tail in block.errors)]
            plan = sums.plan(real)
            seconds = tail_count(plan) * rates.WEIGHT(plan.bits)
            yield replace(plan, parts=(Part(name, seconds, sums.combinations),))
            cached = [block for block in cached if block not in real]
            are_few = len(sums.outline.discriminants) <= max(_FEW_CHARACTERS, phi / 2)
            if (are_few and not cached) or self.modulus_of_tails > MAX_MODULUS:
                return
        plan = by_all.plan(cached)
        near = (one for case in by_all.cases for one in case if one.first_exponents)
        count = tail_count(plan) * max(1, sum(1 for _ in near))
        yield replace(
            plan, parts=(Part(name, table_method.assembly_seconds(phi, count, plan.bits)),)
        )

    def _last_fast_prime(self, bits: int) -> int:
        """Return a Y above which the term's fast part is negligible, or 0 if it has none.

        A tiny value shows its sign only if its class has a prime up to Y. The first prime of a
        class is seldom more than 2 q log(q)^2 past the start.
        """
        if self._is_finite:
            return 0
        start, q = self.series.start, self.modulus_of_tails
        gap = 2 * q * log(q * start + 2) ** 2
        wanted = start + min(ceil(gap), _LONGEST_GAP)
        with self.series.reading():
            return max((fast.cutoff(bits, wanted) for fast, _ in self._cases.fast_parts), default=0)

    def _finite_ranges(self, bits: int, Y: int) -> list[PrimeRange]:
        """Return the ranges of primes that make up a series without tails."""
        stop = self.series.stop
        if stop is not None and not self.classes.is_finite:
            return list(self._split(max(self.series.start, 2), stop, bits))
        primes = tuple(p for p in self._prime_divisors(Y + 1) if stop is None or p <= stop)
        return [PrimeRange(2, 1, primes), *self._split(max(self.series.start, 2), Y, bits)]

    def _prime_divisors(self, least: int) -> tuple[int, ...]:
        """Return the primes that divide the modulus, from `least` and the series' start on."""
        least = max(least, self.series.start)
        return tuple(p for p, _ in factor(self.modulus_of_tails) if p >= least)

    def _split(self, first: int, last: int, bits: int, modulus: int = 0) -> Iterator[PrimeRange]:
        """Yield the primes from `first` to `last`, in ranges that each make a task."""
        if first <= last:
            primes = prime_count(last) * (last + 1 - first) / last
            by_time = primes * self._prime_seconds(bits) / model.BLOCK_SECONDS
            by_size = primes / (_PRIMES_FOR_EACH_ROW * self.row_count)
            count = ceil(min(by_time, by_size, model.MOST_BLOCKS))
            ends = [first + (last + 1 - first) * i // count for i in range(count + 1)]
            yield from (PrimeRange(a, b - 1, (), modulus) for a, b in pairwise(ends))

    def _small_part(self, primes: PrimeRange, bits: int) -> Part:
        count = prime_count(primes.last) * max(0, 1 - primes.first / (primes.last + 1))
        name = f"the primes from {primes.first} to {primes.last}"
        return Part(name, count * self._prime_seconds(bits), primes, reads_tails=False)

    def _prime_seconds(self, bits: int) -> float:
        """Return the mean time for one prime of a range, which may lie outside the classes."""
        union = self.classes.union
        share = 1 if union is None else min(1, len(union) / totient(self.classes.q))
        calls = sum(node.head.isalpha() and bool(node.parts) for node in self.series.tree.walk())
        polynomials = sum(map(rates.polynomial, self.series.degrees()))
        value = rates.PRIME(bits) + calls * rates.LOGARITHM(bits) + polynomials
        if self.series.stop and self.row_count == 1 and self.series.is_rational:
            value = rates.FRACTION(bits) + polynomials
        inner = (node for node in self.series.tree.walk() if node.head in OVER_INTEGERS)
        value += sum(rates.inner_series(len(list(node.walk())), bits) for node in inner)
        return share * value + rates.SIEVE()

    @property
    def _has_tails(self) -> bool:
        return not self._is_finite and bool(self._cases.expansions)

    @property
    def _is_finite(self) -> bool:
        return self.series.stop is not None or self.classes.is_finite

    @property
    def _cases(self) -> Cases:
        return cases_of(self.series, self.classes)
