"""The fast method's recipes: M, B and C, and rational sums and products, on the same tails."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil, log2

from mertens.arithmetic.primes import coprime_classes, factor, primes_up_to, totient
from mertens.assembly.mertens import prime_sums, product_constants
from mertens.assembly.rational import PrimeSeries
from mertens.assembly.tail_sums import tail_sums
from mertens.errors import InputError
from mertens.flow.choice import choose, estimate
from mertens.flow.recipe import Cost, Recipe
from mertens.records.columns import Column
from mertens.records.decimals import Interval
from mertens.records.tails import Tails
from mertens.tails.parameters import Parameters
from mertens.tails.table.evaluate import evaluate

MAX_WORKING_BITS = 100_000


@dataclass(frozen=True, kw_only=True)
class FastRecipe(Recipe):
    method = "fast"

    @property
    @abstractmethod
    def parameters(self) -> Parameters: ...

    @property
    def accuracy(self) -> int:
        """The bits after which about one modulus in a hundred has an undecided last digit."""
        return ceil(self.digits * log2(10)) + 10 + self.extra_bits

    @property
    def tails_key(self) -> dict[str, int]:
        chosen = self.parameters
        return {
            "q": self.q,
            "bits": chosen.bits,
            "X": chosen.cutoff,
            "Y": chosen.reach,
            "direct": chosen.first_direct,
        }

    @cached_property
    def cost(self) -> Cost:
        return estimate(self.parameters, totient(self.q))

    def classes(self) -> list[int]:
        return list(coprime_classes(self.q).tolist())

    def tails(self, ks: range) -> list[Tails]:
        return evaluate(self.parameters, ks)


@dataclass(frozen=True, kw_only=True)
class MertensRecipe(FastRecipe):
    headings = ("M", "B", "C")
    parts = (("M",), ("B",))

    @cached_property
    def parameters(self) -> Parameters:
        return choose(self.q, self.accuracy)

    def sums(self, names: Sequence[str], tails: Iterable[Tails]) -> list[Column]:
        return prime_sums(names, self.parameters, tails)

    def intervals(self, rows: slice, sums: Sequence[Column]) -> list[list[Interval]]:
        m, b = sums
        return [m.intervals(), b.intervals(), product_constants(m, b).intervals()]


@dataclass(frozen=True, kw_only=True)
class SeriesRecipe(FastRecipe):
    """A rational sum or product over each coprime class, or one over a union of any classes."""

    series: PrimeSeries
    union: frozenset[int] | None = None
    """Residues from 0 to q - 1."""

    headings = ("value",)
    parts = (("large primes",),)
    has_even_widths = False
    may_be_short = True

    @cached_property
    def parameters(self) -> Parameters:
        expansion = self.series.expansion()
        accuracy = self.accuracy + ceil(expansion.size).bit_length()
        chosen = choose(self.q, accuracy, expansion.growth, least_cutoff=self.series.start - 1)
        if chosen.bits > MAX_WORKING_BITS:
            raise InputError(
                f"this {self.series.kind} needs {chosen.bits:,} bits of working precision, and the "
                f"limit is {MAX_WORKING_BITS:,}: its value, zeros or poles are too large"
            )
        return chosen

    def sums(self, names: Sequence[str], tails: Iterable[Tails]) -> list[Column]:
        return tail_sums([self.series.expansion()], self.parameters, tails)

    def intervals(self, rows: slice, sums: Sequence[Column]) -> list[list[Interval]]:
        bits, classes = self.parameters.bits, [a % self.q for a in self.classes()[rows]]
        small = defaultdict(list)
        for p in {*primes_up_to(self.parameters.cutoff).tolist(), *(p for p, _ in factor(self.q))}:
            small[p % self.q].append(p)  # a prime that divides q is in no tail, whatever its size
        large = dict(zip(classes, sums[0].intervals(), strict=True))
        if self.union is None:
            return [[self.series.combine(small[a], large[a], bits) for a in classes]]
        lower, upper = (sum(large[a][end] for a in self.union if a in large) for end in (0, 1))
        primes = [p for a in sorted(self.union) for p in small[a]]
        return [[self.series.combine(primes, (lower, upper, 1 << bits), bits)]]
