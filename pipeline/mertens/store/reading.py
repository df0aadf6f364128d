"""One result file, ours or a colleague's bare one: its rows, and whether it is intact."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from mertens.ntheory.primes import totient
from mertens.store import damage, layout
from mertens.store.forms import BadFileError, Columns, Content, Row
from mertens.store.results import HeldFile, Provenance, ResultFile
from mertens.store.seal import DamagedError, NewerFormatError

# These times are measured on the benchmark machine, and serve only the display of progress.
_SECONDS_TO_OPEN = 2e-4
_SECONDS_A_ROW = 4e-6
_SECONDS_TO_READ_A_DECIMAL = 2e-8
_SECONDS_TO_HASH_A_DECIMAL = 2e-9


@dataclass(frozen=True, slots=True)
class StoredFile:
    folder: Path
    q: int
    digits: int
    name: str | None = None
    ending: str = ".csv"
    """The ending, in the letter case of the file's name."""
    held: HeldFile | None = None
    """If this is set, it is read in place of the disk."""

    @property
    def path(self) -> Path:
        if self.held:
            return self.held.path
        return self.folder / (layout.file_name(self.q, self.name)[:-4] + self.ending)

    @property
    def result(self) -> ResultFile:
        return self.held or ResultFile(self.path)

    @property
    def bytes_in_memory(self) -> int:
        return len(self.held.data) if self.held else 0

    @property
    def headings(self) -> Sequence[str]:
        return layout.NAMED if self.name else layout.CONSTANTS

    def rows(self) -> Iterator[Row]:
        """Yield each class with its values in our own form. This does not vouch for the digits."""
        return self._content().rows(self.result.source)

    def columns(self) -> Iterator[Columns]:
        """Yield the same values much faster, by columns, from the whole file in memory."""
        held = self.result.in_memory()
        return self._content().columns(held, held.data)

    def in_memory(self) -> "StoredFile":
        """Return the file with the bytes that are on the disk now."""
        return replace(self, held=self.result.in_memory())

    def provenance(self) -> Provenance | None:
        """Return the provenance, if any. Raise BadFileError if it is unusable or another file's."""
        file = self.result
        try:
            found = file.provenance()
        except DamagedError as error:
            remedy = "its seal does not hold. Put the original back, or repeat the run"
            raise BadFileError(f"{file.provenance_path} {error}: {remedy}") from None
        except NewerFormatError as error:
            raise BadFileError(f"{file.provenance_path} {error}") from None
        if found and (found.quantity["q"], found.quantity["digits"]) != (self.q, self.digits):
            raise BadFileError(
                f"{self.path}: its provenance is for q = {found.quantity['q']} at "
                f"{found.quantity['digits']} decimals: was a file or a folder renamed?"
            )
        return found

    def check_checksum(self) -> bool:
        """Return whether there is a checksum. Raise BadFileError if it does not hold."""
        provenance = self.provenance()
        if provenance and not self.result.matches(provenance):
            cause = self.likely_cause() or self.fault_in_rows() or "a value has been changed"
            raise BadFileError(
                f"{self.path}: its checksum is not the one in its provenance ({cause})"
            )
        return provenance is not None

    def likely_cause(self) -> str | None:
        return damage.likely_cause(self.result.source, self.headings, self.digits)

    def definition(self) -> dict[str, Any] | None:
        """Return a series' definition from its provenance. It is alike for all q and decimals."""
        provenance = self.provenance() if self.name else None
        if provenance is None:
            return None
        return {key: x for key, x in provenance.quantity.items() if key not in ("q", "digits")}

    def short_decimals(self) -> dict[int, int]:
        """Return n for each class whose value is only proven to be within 10^-n of its text."""
        provenance = self.provenance()
        return {
            int(a): int(distance.removeprefix("within 10^-"))
            for record in (provenance.computations.values() if provenance else ())
            for a, distance in record.get("short_decimals", {}).items()
        }

    def fault_in_rows(self) -> str | None:
        """Return why the rows cannot be read, or None if they can."""
        try:
            for _ in self.columns():
                pass
        except BadFileError as error:
            return str(error).removeprefix(str(self.path)).lstrip(",: ")
        return None

    def _content(self) -> Content:
        try:
            has_checksum = self.provenance() is not None
        except BadFileError:
            has_checksum = False
        return Content(self.q, self.digits, self.headings, has_checksum)


def reading_seconds(file: StoredFile) -> float:
    """Return the estimated time of one pass over the rows, for the display of progress."""
    return _SECONDS_TO_OPEN + totient(file.q) * (
        _SECONDS_A_ROW + _SECONDS_TO_READ_A_DECIMAL * file.digits
    )


def checksum_seconds(file: StoredFile) -> float:
    """Return the estimated time to check the checksum, for the display of progress."""
    decimals = totient(file.q) * file.digits * len(file.headings)
    return _SECONDS_TO_OPEN + _SECONDS_TO_HASH_A_DECIMAL * decimals
