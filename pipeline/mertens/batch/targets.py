"""The result files that a config asks for, and the state of each on disk."""

import heapq
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from enum import Enum
from itertools import groupby, repeat
from pathlib import Path
from typing import Any

from mertens.config.model import Config, NamedSeries
from mertens.plans.by_hand import HandParameters
from mertens.plans.mertens import MertensRequest
from mertens.plans.plan import Request
from mertens.plans.precision import Precision
from mertens.plans.series import SeriesRequest
from mertens.store.layout import file_name, tier_folder
from mertens.store.reading import StoredFile
from mertens.store.results import ResultFile
from mertens.store.seal import DamagedError, NewerFormatError
from mertens.terms.definition import definition
from mertens.weights.classes import Classes


class State(Enum):
    DONE = "done"
    NEW = "new"
    """The file was never written, or not by this method."""
    BROKEN = "broken"
    NEWER = "newer"


@dataclass(frozen=True, slots=True)
class Target:
    """One result file."""

    digits: int
    q: int
    method: str
    named: NamedSeries | None = None
    by_hand: HandParameters | None = None

    def __str__(self) -> str:
        name = f"{self.named.name} for " if self.named else ""
        return f"{name}q = {self.q} at {self.digits} decimals"

    @property
    def precision(self) -> Precision:
        return Precision(self.digits)

    def request(self) -> Request:
        if self.named:
            return SeriesRequest(self.named.series, Classes(self.q))
        if self.method == "paper":
            from mertens.plans.paper import PaperRequest  # mpmath is slow to import.

            return PaperRequest(self.q, self.by_hand)
        return MertensRequest((self.q,))

    def file(self, output: Path) -> ResultFile:
        name = self.named.name if self.named else None
        return ResultFile(tier_folder(output, self.digits) / file_name(self.q, name))

    def stored(self, output: Path) -> StoredFile:
        """Return the file as its readers know it."""
        name = self.named.name if self.named else None
        return StoredFile(tier_folder(output, self.digits), self.q, self.digits, name)

    def quantity(self) -> dict[str, Any]:
        found: dict[str, Any] = {"q": self.q, "digits": self.digits}
        if self.named:
            found[self.named.series.kind] = definition(self.named.series)
        return found

    def inspect(self, output: Path) -> tuple[State, str | None]:
        """Return the state of the file, and what a user should hear about it."""
        file = self.file(output)
        try:
            provenance = file.provenance()
        except NewerFormatError as error:
            return State.NEWER, f"{file.provenance_path} {error}"
        except DamagedError as error:
            return State.BROKEN, f"{file.provenance_path} {error}"
        if provenance is None:
            is_there = file.path.exists()
            return (
                (State.BROKEN, f"{file.path} has no provenance") if is_there else (State.NEW, None)
            )
        if not file.matches(provenance):
            return State.BROKEN, f"{file.path} is {'damaged' if file.path.exists() else 'missing'}"
        if provenance.quantity != self.quantity():
            return State.BROKEN, f"{file.path} was made for another definition"
        record = provenance.computations.get(self.method)
        if record is None or (self.by_hand and record.get("by_hand") != asdict(self.by_hand)):
            return State.NEW, None
        return State.DONE, None


def targets(config: Config) -> Iterator[Target]:
    """Yield each file once, though tiers may overlap: by falling decimals, then by falling q."""
    for digits in sorted({tier.digits for tier in config.tiers}, reverse=True):
        streams = [zip(t.moduli(), repeat(t)) for t in config.tiers if t.digits == digits]
        merged = heapq.merge(*streams, key=lambda pair: -pair[0])
        for q, pairs in groupby(merged, key=lambda pair: pair[0]):
            tiers = [tier for _, tier in pairs]
            by_hand = next((tier.by_hand for tier in tiers if tier.by_hand), None)
            yield Target(digits, q, config.method, by_hand=by_hand)
            for named in {one.name: one for tier in tiers for one in tier.named}.values():
                yield Target(digits, q, config.method, named)
