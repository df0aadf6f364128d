"""The contract between the mathematics and whatever runs it.

    term -> expansion -> weights -> demand -> tails -> assembly -> digits

A recipe is a request at one precision. Shown the tails in store, it spells out the work that is
left. If a last digit is undecided, `refined` gives the recipe for the next attempt.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from mertens.flow.precision import Precision
from mertens.flow.work import Work
from mertens.records.decimals import Decimals, Undecided
from mertens.records.tails import Stock


@dataclass(frozen=True)
class HandParameters:
    """A user's own parameters for the paper's method. One of A and Aq is 0."""

    A: int
    Aq: int
    K: int
    N: int
    T: int


@dataclass(frozen=True, kw_only=True)
class Recipe(Precision, ABC):
    q: int

    method: ClassVar[str]
    headings: ClassVar[tuple[str, ...]]
    """The names of the values in a row."""
    may_be_short: ClassVar[bool] = False
    """Whether a value can be a short decimal. If not, a column's intervals are equally wide."""

    @property
    def modulus(self) -> int:
        """That of its tails."""
        return self.q

    @abstractmethod
    def classes(self) -> Sequence[int]: ...

    @abstractmethod
    def work(self, stock: Sequence[Stock] = (), is_shared: bool = False) -> Work:
        """`is_shared` says that several workers will do it, so that more parts would help."""

    def provenance(self) -> dict[str, Any]:
        return {"attempt": self.attempt}

    def solve(self) -> list[Decimals]:
        """All the steps and retries, here and now."""
        try:
            return self.decimals(self.work().carried_out().columns, self.may_be_short)
        except Undecided as undecided:
            finer = self.refined(undecided)
        return finer.solve()
