"""The identity that every result file obeys, checked on its printed digits.

M, B, log C, a named sum and a finite part are each additive over the primes of a class. So for
q1 | q2 and a coprime to q1,

    F(q1, a) = sum of F(q2, b) over b = a (mod q1)  +  sum of f(p) over p | q2, p = a (mod q1).

A named product obeys the same with products. With q1 = 1 this is the sum over a, in which the
primes of q2 stand on the left, since a term may have a pole at one of them.

A printed value leaves its number within one ulp, away from zero. An identity holds if those windows
allow it, and has no other tolerance.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np

from mertens.ntheory.primes import Indices, coprime_classes, factor, totient
from mertens.store.reading import StoredFile
from mertens.verify.counts import Counts
from mertens.verify.windows import Windows


class Quantity(ABC):
    """The F of the identity, for the check of one file. It may hold several, each in a row."""

    names: Sequence[str]
    """The name of each row in a relation."""
    summed_names: Sequence[str]
    """The name of each row in the sum over a."""
    is_product = False

    def __init__(self, file: StoredFile, counts: Counts) -> None:
        self.file, self.counts = file, counts

    @abstractmethod
    def read(self, file: StoredFile) -> Windows:
        """Return F(q, a) for each class of a file, or raise BadFileError."""

    def read_divisor(self, file: StoredFile) -> Windows:
        """Return F(q, a) for each class of a divisor's file, which other checks may need too."""
        return self.read(file)

    @abstractmethod
    def bits(self) -> int:
        """Return the working precision for the files that have been read."""

    @abstractmethod
    def term(self, p: int) -> Windows:
        """Return f(p), as one column."""

    @abstractmethod
    def over_all_units(self, total: Windows) -> Windows | None:
        """Return what the file's total must be, computed apart, or remark on why it is unknown."""

    @abstractmethod
    def is_held_by(self, other: StoredFile) -> bool:
        """Return whether another file of the same name is known to hold the same quantity."""

    @abstractmethod
    def size(self, residual: Windows) -> Decimal:
        """Return by how much a single residual misses 0."""

    @abstractmethod
    def first_disagreement(self, finer: StoredFile) -> tuple[str, int] | None:
        """Return the name and class of the first value that a finer tier contradicts."""

    def closed_form(self, q: int) -> Windows | None:
        """Return F(q, a) if it is known without a file."""
        return None

    def failures_by_class(self, values: Windows) -> Iterator[str]:
        """Yield the failures of any identity among the rows of one class."""
        return iter(())

    def failures(self, identities: Sequence[str], q: int, residuals: Windows) -> Iterator[str]:
        """Yield a message for each row of residuals that cannot be 0 in every class of q."""
        fails = residuals.excludes_zero()
        for row in np.flatnonzero(fails.any(axis=1)).tolist() if fails.any() else ():
            first, *others = np.flatnonzero(fails[row])
            where = f" at a = {coprime_classes(q)[first]}" if q > 1 else ""
            more = f", and at {len(others)} more" if others else ""
            size = self.size(residuals[row, first])
            yield f"{identities[row]} fails{where} by {size:.1e}{more}"


class Totals:
    """For a divisor q1 of a file's modulus q2, the sum or product of F(q2, b) over b = a (mod q1).

    Each comes from the totals for the least multiple of q1, which are far fewer than the values.
    """

    def __init__(self, F: Quantity, values: Windows) -> None:
        self._F, self._known = F, {F.file.q: (coprime_classes(F.file.q), values)}

    def modulo(self, q1: int) -> tuple[Indices, Windows]:
        """Return the classes a of q1, and the total for each."""
        if q1 not in self._known:
            [(p, _), *_] = factor(self._F.file.q // q1)
            finer_classes, finer = self.modulo(p * q1)
            # Each class of q1 holds the same number of classes of p q1.
            members = (finer_classes % q1).argsort(kind="stable").reshape(totient(q1), -1)
            total = finer[:, members].product() if self._F.is_product else finer[:, members].sum()
            self._known[q1] = finer_classes[members[:, 0]] % q1, total
        return self._known[q1]


def right_side(F: Quantity, q1: int, totals: Totals) -> Windows:
    """Return the right side of the identity, for each class of q1."""
    classes, total = totals.modulo(q1)
    total = total.copy()
    for p, _ in factor(F.file.q):
        if q1 % p:
            place = int(classes.searchsorted(p % q1))
            column = np.s_[:, place : place + 1]
            total[column] = total[column] * F.term(p) if F.is_product else total[column] + F.term(p)
    return total


def sum_over_a_failures(F: Quantity, totals: Totals) -> Iterator[str]:
    """Yield the failures of the identity for q1 = 1."""
    _, total = totals.modulo(1)
    if expected := F.over_all_units(total):
        F.counts.sums_over_a += 1
        kind = "product" if F.is_product else "sum"
        identities = [f"the {kind} over a of {name}" for name in F.summed_names]
        yield from F.failures(identities, 1, total - expected)


def relation_failures(
    F: Quantity, q1: int, coarse: Windows, source: str, totals: Totals
) -> Iterator[str]:
    """Yield the failures of the identity between a divisor q1 and the file's modulus."""
    identities = [f"the relation {q1} | {F.file.q} for {name} (with {source})" for name in F.names]
    return F.failures(identities, q1, right_side(F, q1, totals) - coarse)
