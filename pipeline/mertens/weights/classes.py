"""The residue classes that a question is about, and the row of the answer that each belongs to."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import gcd

import numpy as np

from mertens.ntheory.primes import Indices, coprime_classes, totient

NO_ROW = -1


@dataclass(frozen=True)
class Classes:
    q: int
    union: frozenset[int] | None = None
    """These residues from 0 to q - 1 make up one row. None gives each coprime class its own."""

    @staticmethod
    def union_of(q: int, members: Iterable[int]) -> "Classes":
        return Classes(q, frozenset(a % q for a in members))

    @property
    def row_count(self) -> int:
        return totient(self.q) if self.union is None else 1

    @property
    def is_finite(self) -> bool:
        """Return whether only primes that divide q can be in these classes."""
        return self.union is not None and all(gcd(a, self.q) > 1 for a in self.union)

    def rows_of(self, numbers: Indices) -> Indices:
        """Return the row of each number, or NO_ROW if it lies in none of the classes."""
        if self.union is not None:
            by_residue = np.full(self.q, NO_ROW, dtype=np.int8)
            by_residue[list(self.union)] = 0
            return by_residue[numbers % self.q].astype(np.int64)
        units, residues = coprime_classes(self.q), (numbers - 1) % self.q + 1
        rows = np.minimum(units.searchsorted(residues), len(units) - 1)
        return np.where(units[rows] == residues, rows, NO_ROW)
