"""The checks of one family of files: those with the same decimals and the same name.

This is the walk, from small q to large. The subclasses know the identities.
"""

from abc import ABC, abstractmethod
from collections import OrderedDict
from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Generic, TypeVar

from mertens.ntheory.primes import coprime_classes, divisors, totient
from mertens.store.forms import BadFileError
from mertens.store.reading import StoredTable
from mertens.verify import fresh

_REMEMBERED_DIGITS = 5_000_000  # of files that were read, for the relations of their multiples

V = TypeVar("V")


@dataclass
class Counts:
    """What was checked in a family. For M, B and C, the identities count for each of the three."""

    files: int = 0
    classes: int = 0
    checksums: int = 0
    bare_files: int = 0
    neighbours: int = 0
    """Files that were not asked for, and were read for their relations with those that were."""
    sums_over_a: int = 0
    relations: int = 0
    independent: int = 0
    """Relations that do not follow by way of a modulus between q1 and q2."""
    agreements: int = 0
    recomputed: int = 0
    largest_residual: Decimal = Decimal(0)
    unchecked_relations: int = 0
    absent_divisors: set[int] = field(default_factory=set)
    remarks: dict[str, list[int]] = field(default_factory=dict)
    """On what else could not be checked, each with the moduli that it concerns."""
    failures: int = 0


class Family(ABC, Generic[V]):
    """V holds the values of one file."""

    def __init__(self, digits: int, counts: Counts, on_failure: Callable[[str], None]) -> None:
        self.digits, self.counts, self._on_failure = digits, counts, on_failure
        self.readable: dict[int, StoredTable] = {}
        self._remembered: OrderedDict[int, V] = OrderedDict()
        self._remembered_classes = 0

    @abstractmethod
    def read(self, table: StoredTable) -> V: ...

    @abstractmethod
    def own_failures(self, table: StoredTable, values: V) -> Iterator[str]:
        """Of the identities that need no other file."""

    @abstractmethod
    def known_divisors(self, table: StoredTable) -> list[int]:
        """The q1 between 1 and q whose relations with this file can be checked."""

    @abstractmethod
    def relation_failures(self, q1: int, table: StoredTable, values: V) -> Iterator[str]: ...

    @abstractmethod
    def tier_failures(self, table: StoredTable, finer: StoredTable) -> Iterator[str]: ...

    def check(
        self, table: StoredTable, wanted: Set[int], finer: StoredTable | None, again: bool
    ) -> None:
        """A file whose q is not wanted is checked only against its divisors that are."""
        counts, is_wanted, is_bare = self.counts, table.q in wanted, False
        counts.files += is_wanted
        counts.neighbours += not is_wanted
        try:
            is_bare = not table.check_checksum()
            counts.bare_files += is_wanted and is_bare
            counts.checksums += is_wanted and not is_bare
        except BadFileError as error:
            self._fail(str(error))
        failures = []
        try:
            for failure in self._failures(table, wanted, finer):
                failures.append(f"{table.path}: {failure}")
        except BadFileError as error:
            failures.append(str(error))
        if failures and is_bare and (cause := table.likely_cause()):
            failures[0] += f" ({cause})"
        if again and not failures:
            counts.recomputed += 1
            failures += filter(None, [fresh.difference(table)])
        for failure in failures:
            self._fail(failure)

    def values_of(self, q: int) -> V:
        """Of a readable file, which is kept for a while."""
        if q not in self._remembered:
            self._remembered[q] = self.read(self.readable[q])
            self._remembered_classes += totient(q)
        values = self._remembered[q]
        self._remembered.move_to_end(q)
        while self._remembered_classes * (self.digits + 60) > _REMEMBERED_DIGITS:
            self._remembered_classes -= totient(self._remembered.popitem(last=False)[0])
        return values

    def _failures(
        self, table: StoredTable, wanted: Set[int], finer: StoredTable | None
    ) -> Iterator[str]:
        q, counts = table.q, self.counts
        values = self.read(table)
        self.readable[q] = table
        if q in wanted:
            counts.classes += totient(q)
            yield from self.own_failures(table, values)
        known = [d for d in self.known_divisors(table) if q in wanted or d in wanted]
        for d in divisors(q)[1:-1]:
            if d in known:
                yield from self.relation_failures(d, table, values)
                counts.relations += totient(d)
                counts.independent += totient(d) * (not any(e > d and e % d == 0 for e in known))
            elif q in wanted and d > 2:  # the relation 2 | q is the sum over a once more
                counts.unchecked_relations += totient(d)
                counts.absent_divisors.add(d)
        if finer and q in wanted:
            yield from self.tier_failures(table, finer)

    def _fail(self, message: str) -> None:
        self.counts.failures += 1
        self._on_failure(message)


def failure(identity: str, q: int, places: Sequence[int], size: Decimal) -> str:
    """`places` are those of the failing classes among the classes of q, and `size` the first's."""
    where = f" at a = {coprime_classes(q)[places[0]]}" * (q > 1)
    more = f", and at {len(places) - 1} more" * (len(places) > 1)
    return f"{identity} fails{where} by {size:.1e}{more}"


def disagreement(name: str, a: int, finer: StoredTable) -> str:
    value = f"{name}({finer.q},{a})"
    return f"agreement between tiers fails: {value} is not how it begins in {finer.path}"
