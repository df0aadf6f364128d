"""L-tails, and the index that tells them apart."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

Exponent = int | Fraction
"""A whole exponent is always an int."""


class Index(NamedTuple):
    """Names T_j(chi, s) = (-d/ds)^j log L_X(chi, s), given the modulus and the cutoff X."""

    s: Exponent
    j: int = 0
    character: int = 0
    """The discriminant of one real character, or 0 for all the characters together."""


@dataclass(frozen=True)
class Tails:
    """The L-tails at one index. Each value, and their common error, is a count of units 2^-bits.

    The method that made them fixes the order of the values.
    """

    s: Exponent
    error: int
    values: Sequence[int]
    bits: int
    j: int = 0
    character: int = 0

    @property
    def index(self) -> Index:
        return Index(self.s, self.j, self.character)
