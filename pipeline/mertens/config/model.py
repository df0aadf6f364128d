"""Defines a request that is checked and ready to plan."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any

from mertens.errors import InputError
from mertens.ntheory.primes import is_prime
from mertens.plans.by_hand import HandParameters
from mertens.records.decimals import Undecided
from mertens.terms.definition import definition
from mertens.terms.readings import explained_by
from mertens.terms.series import PrimeSeries
from mertens.weights.cases import cases_of
from mertens.weights.classes import Classes


@dataclass(frozen=True)
class NamedSeries:
    name: str
    expression: str
    series: PrimeSeries
    remarks: tuple[str, ...] = ()
    """These say how the expression was read, where it has two fair readings."""

    def meaning(self) -> tuple[str, str, dict[str, Any]]:
        return self.name, self.series.kind, definition(self.series)


@dataclass(frozen=True)
class Tier:
    digits: int
    spans: tuple[range, ...]
    only_primes: bool = False
    named: tuple[NamedSeries, ...] = ()
    by_hand: HandParameters | None = None
    dropped: tuple[range, ...] = ()
    """These moduli were named on their own, and `only_primes` leaves them out."""
    moduli_remarks: tuple[str, ...] = ()
    """These say how the moduli were read, where a comma may mark thousands."""

    def moduli(self) -> Iterator[int]:
        """Yield the moduli from the largest down, without ever holding them all."""
        for span in reversed(self.spans):
            yield from (q for q in reversed(span) if not self.only_primes or is_prime(q))

    def check_named(self, named: NamedSeries) -> None:
        """Refuse a series that fails on one of the two largest moduli.

        The run meets the other moduli, and any Mertens constant in the term, before it writes.
        """
        try:
            with explained_by(named.remarks), suppress(Undecided):
                for q in islice(self.moduli(), 2):
                    cases_of(named.series, Classes(q))
        except InputError as error:
            raise InputError(f"{named.name}: {error}") from None


@dataclass(frozen=True)
class Config:
    """Holds a request. The defaults are the ranges of Languasco and Zaccagnini."""

    tiers: tuple[Tier, ...] = (Tier(100, (range(3, 101),)), Tier(20, (range(3, 301),)))
    output: Path = Path("results")
    cache: Path = Path(".cache")
    jobs: int | None = None
    """None leaves the choice to the program. -1 is all cores, -2 all but one, and so on."""
    method: str = "fast"
    dask: str | None = None
    keep_tails: bool = True
    remarks: tuple[str, ...] = ()

    def with_moduli(self, spans: tuple[range, ...]) -> "Config":
        tiers = (
            replace(tier, spans=spans, only_primes=False, dropped=(), moduli_remarks=())
            for tier in self.tiers
        )
        return replace(self, tiers=tuple(tiers))

    def with_digits(self, digits: int) -> "Config":
        return replace(self, tiers=tuple(replace(tier, digits=digits) for tier in self.tiers))

    def check(self) -> None:
        """Refuse the mistakes that can be judged only once the flags have had their say."""
        meanings: dict[tuple[int, str], NamedSeries] = {}
        for tier in self.tiers:
            if tier.by_hand and self.method != "paper":
                raise InputError("`parameters` sets A, K, N and T, so it needs `method: paper`")
            if tier.named and self.method != "fast":
                raise InputError("`sums` and `products` need `method: fast`")
            for named in tier.named:
                tier.check_named(named)
                first = meanings.setdefault((tier.digits, named.name.lower()), named)
                if first.meaning() != named.meaning():
                    raise InputError(f"{named.name} is defined twice at {tier.digits} decimals")
