"""Checks result files against themselves and one another, one file at a time."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from dataclasses import dataclass, field
from pathlib import Path

from mertens.machine.progress import Observer
from mertens.ntheory.primes import divisors, totient
from mertens.store import files
from mertens.store.finding import find_tables, is_loose
from mertens.store.reading import StoredTable
from mertens.store.results import ResultFile
from mertens.verify import fresh
from mertens.verify.family import Counts
from mertens.verify.mertens_family import MertensFamily
from mertens.verify.named_family import NamedFamily


@dataclass(kw_only=True)
class TierReport(Counts):
    """Its own counts are those of M, B and C."""

    digits: int
    named: dict[str, Counts] = field(default_factory=dict)
    absent_files: list[Path] = field(default_factory=list)
    """Those whose provenance is there."""

    def total(self, count: Callable[[Counts], int]) -> int:
        return sum(map(count, (self, *self.named.values())))


def verify(
    folder: Path,
    on_failure: Callable[[str], None],
    observer: Observer | None = None,
    only: Callable[[StoredTable], bool] | None = None,
) -> Iterator[TierReport]:
    """A whole folder, or `only` some of its files and the relations that touch them."""
    tables = find_tables(folder)
    wanted = list(filter(only, tables))
    # In a tier a rounded file lacks decimals. A loose one shows no trace of it.
    loose = {t for t in wanted if is_loose(t) and fresh.is_small(t) and _is_bare(t)}
    for report in check(wanted, tables, on_failure, observer or Observer(), loose):
        if only is None:
            report.absent_files = _absent_files([t for t in tables if t.digits == report.digits])
        yield report


def check(
    wanted: Sequence[StoredTable],
    others: Sequence[StoredTable],
    on_failure: Callable[[str], None],
    observer: Observer,
    again: Set[StoredTable],
) -> Iterator[TierReport]:
    """From the most decimals down. Of the `others`, only divisors and multiples are read.

    The tables in `again` are also computed again, if they pass all else.
    """
    tiers, around = _families(wanted), _families(others)
    walks = {
        (digits, name): _with_neighbours(tables, around[digits][name])
        for digits, families in tiers.items()
        for name, tables in families.items()
    }
    seconds = {
        table: _seconds(table) + (fresh.seconds(table) if table in again else 0)
        for walk in walks.values()
        for table in walk
    }
    observer.start("verifying", sum(seconds.values()))
    finer: dict[str | None, dict[int, StoredTable]] = defaultdict(dict)
    for digits in sorted(tiers, reverse=True):
        report = TierReport(digits=digits)
        for name, tables in sorted(tiers[digits].items(), key=lambda pair: pair[0] or ""):
            family = (
                NamedFamily(digits, report.named.setdefault(name, Counts()), on_failure)
                if name
                else MertensFamily(digits, report, on_failure)
            )
            moduli = {table.q for table in tables}
            for table in walks[digits, name]:
                observer.began(seconds[table])
                family.check(table, moduli, finer[name].get(table.q), table in again)
                observer.worked(seconds[table])
            finer[name] |= {q: table for q, table in family.readable.items() if q in moduli}
        yield report


def _is_bare(table: StoredTable) -> bool:
    return not ResultFile(table.path).provenance_path.exists()


def _families(tables: Iterable[StoredTable]) -> dict[int, dict[str | None, list[StoredTable]]]:
    """By decimals and by name."""
    found: dict[int, dict[str | None, list[StoredTable]]] = defaultdict(lambda: defaultdict(list))
    for table in tables:
        found[table.digits][table.name].append(table)
    return found


def _with_neighbours(wanted: list[StoredTable], others: list[StoredTable]) -> list[StoredTable]:
    moduli = {table.q for table in wanted}
    others = [table for table in others if table.q not in moduli and table.q > 1]
    below = {d for q in moduli for d in divisors(q)} if others else set()
    near = [t for t in others if t.q in below or not moduli.isdisjoint(divisors(t.q)[1:])]
    return sorted(wanted + near, key=lambda table: table.q)


def _seconds(table: StoredTable) -> float:
    """A rough estimate, for the display of progress. The logarithms of C take most of it."""
    for_a_class = 1e-5 + 2e-8 * table.digits + 1e-10 * table.digits**2
    return 5e-4 * len(divisors(table.q)) + totient(table.q) * for_a_class


def _absent_files(tables: Sequence[StoredTable]) -> list[Path]:
    present = {table.path.with_suffix(".csv") for table in tables}
    recorded = (
        folder / Path(name).with_suffix(".csv")
        for folder in {table.folder for table in tables}
        for name in files.names_in(folder / "provenance")
        if name.endswith(".json")
    )
    return sorted(path for path in recorded if path not in present and not path.exists())
