"""Checks a folder of results against itself, one file at a time."""

from collections import OrderedDict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby
from pathlib import Path

import numpy as np

from mertens.arithmetic.primes import coprime_classes, divisors, totient
from mertens.reports import identities
from mertens.reports.identities import UNIT, Values
from mertens.store import files
from mertens.store.layout import CONSTANTS
from mertens.store.reading import BadFileError, StoredTable, find_tables

_REMEMBERED_DIGITS = 5_000_000  # of files that were read, for the relations of their multiples


@dataclass
class TierReport:
    """The counts of identities are for each of M, B and C."""

    digits: int
    files: int = 0
    classes: int = 0
    checksums: int = 0
    named_files: int = 0
    sums_over_a: int = 0
    relations: int = 0
    independent: int = 0
    """Relations that do not follow by way of a modulus between q1 and q2."""
    agreements: int = 0
    largest_residual: Decimal = Decimal(0)
    unchecked_relations: int = 0
    absent_divisors: set[int] = field(default_factory=set)
    absent_files: list[Path] = field(default_factory=list)
    """Those whose provenance is there."""
    failures: int = 0


def verify(folder: Path, on_failure: Callable[[str], None]) -> Iterator[TierReport]:
    """From the most decimals down."""
    finer: dict[int, StoredTable] = {}
    tiers = [(d, list(group)) for d, group in groupby(find_tables(folder), lambda t: t.digits)]
    for digits, tables in reversed(tiers):
        yield _Tier(digits, tables, finer, on_failure).check()


class _Tier:
    def __init__(
        self,
        digits: int,
        tables: Sequence[StoredTable],
        finer: dict[int, StoredTable],
        on_failure: Callable[[str], None],
    ) -> None:
        self._digits, self._tables, self._finer = digits, tables, finer
        self._on_failure = on_failure
        self._report = TierReport(digits)
        self._readable: dict[int, StoredTable] = {}
        self._remembered: OrderedDict[int, Values] = OrderedDict()
        self._remembered_classes = 0

    def check(self) -> TierReport:
        for table in self._tables:
            self._report.files += 1
            for check in (self._checksum, self._rows_only if table.name else self._identities):
                try:
                    check(table)
                except BadFileError as error:
                    self._fail(str(error))
        for folder in {table.folder for table in self._tables}:
            names = (Path(name) for name in files.names_in(folder / "provenance"))
            paths = (folder / name.with_suffix(".csv") for name in names if name.suffix == ".json")
            self._report.absent_files += sorted(path for path in paths if not path.exists())
        self._finer.update(self._readable)
        return self._report

    def _checksum(self, table: StoredTable) -> None:
        self._report.checksums += table.check_checksum()

    def _rows_only(self, table: StoredTable) -> None:
        self._report.named_files += 1
        for _ in table.rows():
            pass

    def _identities(self, table: StoredTable) -> None:
        q, report = table.q, self._report
        values = self._read(table)
        self._readable[q] = table
        report.classes += totient(q)
        self._judge(table, ["M = B - log C"], q, identities.m_b_c_residuals(values))

        classical = identities.classical_values(1, self._digits)
        residuals = identities.relation_residuals(1, classical, q, values, self._digits)
        self._judge(
            table, [f"the sum over a of {name}" for name in ("M", "B", "log C")], 1, residuals
        )
        report.sums_over_a += 1

        proper = divisors(q)[1:-1]
        known = [d for d in proper if d == 2 or d in self._readable]
        for d in proper:
            if d in known:
                self._relation(d, table, values)
                report.relations += totient(d)
                report.independent += totient(d) * (not any(e > d and e % d == 0 for e in known))
            else:
                report.unchecked_relations += totient(d)
                report.absent_divisors.add(d)
        if q in self._finer:
            self._agreement(table, self._finer[q])

    def _relation(self, q1: int, table: StoredTable, values: Values) -> None:
        if other := self._readable.get(q1):
            coarse, source = self._remembered.get(q1) or self._read(other), other.path.name
            self._remember(q1, coarse)
        else:
            coarse, source = identities.classical_values(q1, self._digits), "its closed form"
        residuals = identities.relation_residuals(q1, coarse, table.q, values, self._digits)
        names = [f"the relation {q1} | {table.q} for {name} (with {source})" for name in CONSTANTS]
        self._judge(table, names, q1, residuals)

    def _agreement(self, table: StoredTable, finer: StoredTable) -> None:
        self._report.agreements += 1
        for (a, short), (_, long) in zip(table.rows(), finer.rows(), strict=True):
            for name, prefix, text in zip(CONSTANTS, short, long, strict=True):
                if not text.startswith(prefix):
                    raise BadFileError(
                        f"{table.path}: agreement between tiers fails: "
                        f"{name}({table.q},{a}) is not how it begins in {finer.path}"
                    )

    def _judge(self, table: StoredTable, names: Sequence[str], q: int, residuals: Values) -> None:
        """`residuals` has a row for each name and a column for each class of q."""
        report = self._report
        largest = self._size(max(map(abs, residuals.printed.flat)))
        report.largest_residual = max(report.largest_residual, largest)
        for name, printed, fails in zip(
            names, residuals.printed, residuals.excludes_zero(), strict=True
        ):
            if fails.any():
                first, count = int(np.argmax(fails)), int(fails.sum())
                where = f" at a = {coprime_classes(q)[first]}" * (q > 1)
                more = f", and at {count - 1} more" * (count > 1)
                self._fail(
                    f"{table.path}: {name} fails{where} by {self._size(printed[first]):.1e}{more}"
                )

    def _size(self, residual: int) -> Decimal:
        return (Decimal(abs(residual)) / UNIT).scaleb(-self._digits)

    def _read(self, table: StoredTable) -> Values:
        try:
            return identities.read_values((texts for _, texts in table.rows()), self._digits)
        except ValueError as error:
            raise BadFileError(f"{table.path}: {error}") from None

    def _remember(self, q: int, values: Values) -> None:
        self._remembered_classes += totient(q) * (q not in self._remembered)
        self._remembered[q] = values
        self._remembered.move_to_end(q)
        while self._remembered_classes * (self._digits + 60) > _REMEMBERED_DIGITS:
            self._remembered_classes -= totient(self._remembered.popitem(last=False)[0])

    def _fail(self, message: str) -> None:
        self._report.failures += 1
        self._on_failure(message)
