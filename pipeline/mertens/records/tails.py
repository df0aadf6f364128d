"""L-tails, and the ids that tell them apart."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import log2
from typing import NamedTuple

from mertens.records.columns import Column

Exponent = int | Fraction
"""An exponent that is an integer is always an int."""


class TailId(NamedTuple):
    """Names T_j(chi, s) = (-d/ds)^j log L_X(chi, s), given the modulus and the cutoff X."""

    s: Exponent
    j: int = 0
    character: int = 0
    """This is the discriminant of one real character, or 0 for all the characters together."""


Demand = dict[TailId, int]
"""These tails are wanted, each within 2^-n for its number n."""

Key = Mapping[str, int | str]
"""A key holds the method and the parameters of a block of tails, among them q and the bits."""


class Weight(NamedTuple):
    """The weight of T(chi^k) is numerators[k] / denominator, within error / denominator."""

    numerators: dict[int, int]
    denominator: int
    error: int = 0

    @property
    def total(self) -> int:
        """Return a bound on the sum of the weights' sizes, times the denominator."""
        return sum(map(abs, self.numerators.values())) + self.error * len(self.numerators)

    @property
    def size_bits(self) -> float:
        return log2(self.total) - log2(self.denominator)


@dataclass(frozen=True, eq=False)
class CachedBlock:
    """This describes a stored block, with the error bound of each tail in ulps 2^-bits."""

    name: str
    key: Key
    errors: Mapping[TailId, int]

    def accuracy(self, tail: TailId) -> int:
        """Return an n such that the tail is within 2^-n."""
        return int(self.key["bits"]) - self.errors[tail].bit_length()


@dataclass(frozen=True)
class Tails:
    """These are the L-tails with one id. Their values and their common error count ulps 2^-bits.

    The method that made them fixes the order of the values.
    """

    s: Exponent
    error: int
    values: Sequence[int]
    bits: int
    j: int = 0
    character: int = 0

    @staticmethod
    def of(tail: TailId, column: Column) -> "Tails":
        return Tails(tail.s, column.error, column.values, column.bits, tail.j, tail.character)

    @property
    def column(self) -> Column:
        return Column(self.values, self.error, self.bits)

    @property
    def id(self) -> TailId:
        return TailId(self.s, self.j, self.character)

    def sliced(self, places: slice) -> "Tails":
        """Return the tails at some places. The common error bound holds for them too."""
        return Tails(self.s, self.error, self.values[places], self.bits, self.j, self.character)
