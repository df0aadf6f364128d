"""What the checks have covered, for the report."""

from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path


@dataclass
class Counts:
    """What was checked in some files. For M, B and C, an identity counts for each of the three."""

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
    unchecked_relations: int = 0
    largest_residual: Decimal = Decimal(0)
    absent_divisors: set[int] = field(default_factory=set)
    remarks: dict[str, list[int]] = field(default_factory=dict)
    """What else could not be checked, each with the moduli that it concerns."""

    def remark(self, text: str, q: int) -> None:
        self.remarks.setdefault(text, []).append(q)

    def add(self, other: "Counts") -> None:
        """Add the counts of other files."""
        for name, count in vars(other).items():
            if isinstance(count, int):
                setattr(self, name, getattr(self, name) + count)
        self.largest_residual = max(self.largest_residual, other.largest_residual)
        self.absent_divisors |= other.absent_divisors
        for text, moduli in other.remarks.items():
            self.remarks.setdefault(text, []).extend(moduli)


@dataclass(kw_only=True)
class TierReport(Counts):
    """The counts of one tier. Its own are those of M, B and C."""

    digits: int
    named: dict[str, Counts] = field(default_factory=dict)
    absent_files: list[Path] = field(default_factory=list)
    """The files that are missing though their provenance is there."""

    def of(self, name: str | None) -> Counts:
        """Return the counts of a named sum or product, or those of M, B and C."""
        return self.named.setdefault(name, Counts()) if name else self

    def total(self, count: Callable[[Counts], int]) -> int:
        return sum(map(count, (self, *self.named.values())))


@dataclass
class Report:
    """The outcome of the checks: the tiers by falling decimals, and the failures in that order."""

    tiers: list[TierReport]
    failures: list[str]
