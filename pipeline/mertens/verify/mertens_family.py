"""The checks of files that hold M, B and C."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np

from mertens.ntheory.primes import divisors
from mertens.store.forms import BadFileError
from mertens.store.layout import CONSTANTS
from mertens.store.reading import StoredTable
from mertens.verify import identities
from mertens.verify.family import Family, disagreement, failure
from mertens.verify.identities import UNIT, Values


class MertensFamily(Family[Values]):
    def read(self, table: StoredTable) -> Values:
        try:
            return identities.read_values((texts for _, texts in table.rows()), self.digits)
        except ValueError as error:
            raise BadFileError(f"{table.path}: {error}") from None

    def own_failures(self, table: StoredTable, values: Values) -> Iterator[str]:
        yield from self._judged(["M = B - log C"], table.q, identities.m_b_c_residuals(values))
        classical = identities.classical_values(1, self.digits)
        residuals = identities.relation_residuals(1, classical, table.q, values, self.digits)
        names = [f"the sum over a of {name}" for name in ("M", "B", "log C")]
        yield from self._judged(names, 1, residuals)
        self.counts.sums_over_a += 1

    def known_divisors(self, table: StoredTable) -> list[int]:
        return [d for d in divisors(table.q)[1:-1] if d == 2 or d in self.readable]

    def relation_failures(self, q1: int, table: StoredTable, values: Values) -> Iterator[str]:
        if q1 in self.readable:
            coarse, source = self.values_of(q1), self.readable[q1].path.name
        else:
            coarse, source = identities.classical_values(q1, self.digits), "its closed form"
        residuals = identities.relation_residuals(q1, coarse, table.q, values, self.digits)
        names = [f"the relation {q1} | {table.q} for {name} (with {source})" for name in CONSTANTS]
        return self._judged(names, q1, residuals)

    def tier_failures(self, table: StoredTable, finer: StoredTable) -> Iterator[str]:
        self.counts.agreements += 1
        for (a, short), (_, long) in zip(table.rows(), finer.rows(), strict=True):
            for name, prefix, text in zip(CONSTANTS, short, long, strict=True):
                if not text.startswith(prefix):
                    yield disagreement(name, a, finer)
                    return

    def _judged(self, names: Sequence[str], q: int, residuals: Values) -> Iterator[str]:
        """`residuals` has a row for each name and a column for each class of q."""
        largest = self._size(max(map(abs, residuals.printed.flat)))
        self.counts.largest_residual = max(self.counts.largest_residual, largest)
        for name, printed, fails in zip(
            names, residuals.printed, residuals.excludes_zero(), strict=True
        ):
            if places := np.flatnonzero(fails).tolist():
                yield failure(name, q, places, self._size(printed[places[0]]))

    def _size(self, residual: int) -> Decimal:
        return (Decimal(abs(residual)) / UNIT).scaleb(-self.digits)
