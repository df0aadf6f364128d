"""The recipe for a sum or a product: over each coprime class, or over one union of any classes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from math import ceil
from typing import Any

from mertens.assembly import large_primes, small_primes
from mertens.assembly.shares import Shares, row_values
from mertens.assembly.small_primes import Stretch
from mertens.balls.precision import precision
from mertens.cost import model, rates, table_route
from mertens.cost.model import prime_count
from mertens.flow.recipe import Recipe
from mertens.flow.sums import AllCharacters, RealCharacters, rounded_phi, table_accuracy
from mertens.flow.supply import Supply
from mertens.flow.work import Enclosure, Part, Work
from mertens.ntheory.primes import coprime_classes, factor, totient
from mertens.records.tails import Stock
from mertens.terms.series import PrimeSeries
from mertens.terms.syntax import Kind
from mertens.weights.cases import Cases, cases_of
from mertens.weights.classes import Classes
from mertens.weights.genera import real_combinations

_PRODUCT_BITS = 8  # a product below 2^8 in size needs no second attempt
_PRIMES_FOR_EACH_ROW = 20  # in a part, so that its result is much smaller than its work


@dataclass(frozen=True, kw_only=True)
class SeriesRecipe(Recipe):
    series: PrimeSeries
    union: frozenset[int] | None = None
    """Residues from 0 to q - 1."""

    method = "fast"
    headings = ("value",)
    may_be_short = True

    @property
    def modulus(self) -> int:
        return self.q if self._is_finite else self._cases.modulus

    def classes(self) -> list[int]:
        return list(coprime_classes(self.q).tolist())

    def work(self, stock: Sequence[Stock] = (), is_shared: bool = False) -> Work:
        if self._is_finite or not self._cases.expansions:
            return self._finite_work()
        supply, large = min(self._ways(stock), key=lambda way: way[0].seconds + way[1].seconds)
        start, cutoff, modulus = self.series.start, supply.cutoff, self.modulus
        # A prime that divides the modulus is in no tail, and one below the start must come off.
        stretches = [
            Stretch(start, cutoff, self._own_primes(modulus, cutoff + 1)),
            *self._split(cutoff + 1, start - 1, supply.bits, modulus),
        ]
        small = [self._small_part(small_primes.shares, one, supply.bits) for one in stretches]
        return self._work(
            [*small, large],
            supply.bits,
            reused=supply.reused,
            blocks=supply.order.blocks,
            setup=supply.order.setup,
            parameters=supply.parameters(modulus),
        )

    def _ways(self, stock: Sequence[Stock]) -> Iterator[tuple[Supply, Part]]:
        """A table takes all characters. A single value may do with a few real ones."""
        cases, q, check = self._cases, self.modulus, self.check_bits
        expansions = tuple(part for case in cases.expansions for part in case)
        accuracy = self.accuracy + _PRODUCT_BITS * (self.series.kind == "product")
        prime_seconds, phi = self._prime_seconds(accuracy), totient(q)
        combinations = None if self.union is None else real_combinations(cases)
        if combinations:
            characters = tuple(sorted({d for own in combinations for d, _ in own}))
            supply = RealCharacters(
                q,
                expansions,
                accuracy + accuracy.bit_length() + len(characters).bit_length(),
                1,
                lambda last, bits: (large_primes.real_weights(cases, last, bits),),
                check,
                prime_seconds,
                characters,
            ).supply([block for block in stock if any(i.character for i in block.errors)])
            seconds = supply.count * rates.WEIGHT(supply.bits)
            yield supply, self._large_part(large_primes.by_real_characters, supply, seconds)
            stock = [block for block in stock if not any(i.character for i in block.errors)]
            if not stock and (len(characters) <= 4 or 2 * len(characters) <= phi):
                return  # then all characters cannot be cheaper
        for_all, sign_bits = table_accuracy(q, accuracy, self.extra_bits, expansions)
        supply = AllCharacters(
            q,
            expansions,
            for_all,
            rounded_phi(q, accuracy),
            partial(large_primes.weights_by_case, cases),
            check,
            prime_seconds,
            sign_bits=sign_bits,
        ).supply(stock)
        seconds = table_route.assembly_seconds(phi, supply.count * len(expansions), supply.bits)
        yield supply, self._large_part(large_primes.by_all_characters, supply, seconds)

    def _large_part(self, function: Any, supply: Supply, seconds: float) -> Part:
        arguments = self.series, self._classes, supply.cutoff, supply.last, supply.bits
        return Part("assembly of the large primes", seconds, partial(function, *arguments))

    def _finite_work(self) -> Work:
        series, bits = self.series, self.accuracy + 32
        if series.stop is None or self._classes.is_finite:
            own, last = self._own_primes(self.modulus, 2), series.stop
            stretches = [Stretch(2, 1, tuple(p for p in own if last is None or p <= last))]
        else:
            stretches = list(self._split(max(series.start, 2), series.stop, bits))
        function = small_primes.finite_shares if len(stretches) == 1 else small_primes.shares
        parts = [self._small_part(function, stretch, bits) for stretch in stretches]
        return self._work(parts, bits, parameters={"bits": bits})

    def _own_primes(self, modulus: int, least: int) -> tuple[int, ...]:
        return tuple(p for p, _ in factor(modulus) if p >= max(least, self.series.start))

    def _split(self, first: int, last: int, bits: int, modulus: int = 0) -> Iterator[Stretch]:
        if first <= last:
            primes = prime_count(last) * (last + 1 - first) / last
            by_time = primes * self._prime_seconds(bits) / model.BLOCK_SECONDS
            by_size = primes / (_PRIMES_FOR_EACH_ROW * self._classes.row_count)
            count = ceil(min(by_time, by_size, model.MOST_BLOCKS))
            ends = [first + (last + 1 - first) * i // count for i in range(count + 1)]
            yield from (Stretch(a, b - 1, (), modulus) for a, b in pairwise(ends))

    def _small_part(self, function: Any, stretch: Stretch, bits: int) -> Part:
        primes = prime_count(stretch.last) * max(0, 1 - stretch.first / (stretch.last + 1))
        pieces = partial(_one_piece, function, self.series, self._classes, stretch, bits)
        name = f"the primes from {stretch.first} to {stretch.last}"
        return Part(name, primes * self._prime_seconds(bits), pieces, reads_tails=False)

    def _prime_seconds(self, bits: int) -> float:
        share = 1 if self.union is None else min(1, len(self.union) / totient(self.q))
        calls = sum(node.head.isalpha() and bool(node.parts) for node in self.series.tree.walk())
        return share * (rates.PRIME(bits) + calls * rates.LOGARITHM(bits)) + rates.SIEVE()

    def _work(self, parts: Sequence[Part], bits: int, **rest: Any) -> Work:
        self.check_bits(bits)
        rows = self._classes.row_count
        uses_arrays = any(
            not i.character for block in rest.get("blocks", ()) for i in block.indices
        )
        return Work(
            parts=parts,
            rows=rows,
            finish=partial(_finish, self.series.kind, bits),
            finish_seconds=rates.ARRAY_CALLS() + rows * rates.ROW(bits) / 2,
            assembly_bytes=table_route.assembly_bytes(
                totient(self.modulus) if uses_arrays else rows, bits
            ),
            **rest,
        )

    @property
    def _classes(self) -> Classes:
        return Classes(self.q, self.union)

    @property
    def _is_finite(self) -> bool:
        return self.series.stop is not None or self._classes.is_finite

    @property
    def _cases(self) -> Cases:
        return cases_of(self.series, self._classes)


def _one_piece(function: Any, *arguments: Any) -> list[Shares]:
    return [function(*arguments)]


def _finish(kind: Kind, bits: int, rows: int, pieces: Sequence[Any]) -> Enclosure:
    zeros: dict[int, int] = {}
    for piece in pieces:
        zeros = dict(getattr(piece, "zeros", {})) | zeros
    with precision(bits):
        return Enclosure([row_values(kind, rows, pieces, bits)], zeros)
