"""A result file and its provenance, which holds its checksum."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from io import BufferedReader, BytesIO
from pathlib import Path
from typing import Any, Literal

from mertens.caching import cached_property
from mertens.store import files, layout, text
from mertens.store.forms import BadFileError, Content
from mertens.store.seal import DamagedError, Seal

SEAL = Seal(b'{"format": %d, "seal": "%s",\n', version=1)


@dataclass(frozen=True)
class Provenance:
    sha256: str
    quantity: dict[str, Any]
    """What the file holds: q, the decimals, and for a named series its definition."""
    computations: dict[str, dict[str, Any]]
    """A record for each method that has produced exactly these bytes."""


@dataclass(frozen=True)
class ResultFile:
    path: Path

    @cached_property
    def provenance_path(self) -> Path:
        return self.path.parent.joinpath("provenance", f"{self.path.stem}.json")

    @property
    def source(self) -> text.Source:
        return self.path

    def provenance_bytes(self) -> bytes | None:
        return files.read_if_there(self.provenance_path)

    def in_memory(self) -> "HeldFile":
        """Read the file and its provenance. An error in reading the file is kept for its reader."""
        try:
            return HeldFile(self.path, self.path.read_bytes(), self.provenance_bytes())
        except OSError as error:
            return HeldFile(self.path, b"", self.provenance_bytes(), (error.errno, error.strerror))

    def provenance(self) -> Provenance | None:
        """Return any provenance. An unusable one raises DamagedError or NewerFormatError."""
        data = self.provenance_bytes()
        if data is None:
            return None
        try:
            try:
                body = SEAL.body_of(data)
            except DamagedError:
                body = _body_in_our_form(text.decoded(data))
            return Provenance(**json.loads(b"{" + body))
        except (ValueError, TypeError, KeyError, RecursionError):
            raise DamagedError("is damaged") from None

    def matches(self, provenance: Provenance) -> bool:
        """Return whether the file has the content that was written, in our form or any other."""
        try:
            with self.source.open("rb") as file:
                if hashlib.file_digest(file, "sha256").hexdigest() == provenance.sha256:
                    return True
        except OSError as error:
            if files.is_gone(error):
                return False
            raise BadFileError(f"cannot read {self.path}: {error.strerror}") from None
        q, digits = provenance.quantity["q"], provenance.quantity["digits"]
        headings = layout.NAMED if "." in self.path.stem else layout.CONSTANTS
        content = Content(q, digits, headings, has_checksum=True)
        try:
            return _checksum(content.in_our_form(self.source)) == provenance.sha256
        except BadFileError:
            return False

    def write(
        self, pieces: Sequence[bytes], quantity: dict[str, Any], method: str, record: dict[str, Any]
    ) -> bool:
        """Write the file and its provenance, and return whether that was done.

        Nothing is changed if an intact file of the same quantity has other digits.
        A file that has this content already stays as it is, with any notes that a user has added.
        """
        new = Provenance(_checksum(pieces), quantity, {method: record})
        try:
            old = self.provenance()
        except DamagedError:
            old = None
        if old and old.quantity == quantity:
            if old.sha256 == new.sha256:
                new = replace(new, computations=old.computations | new.computations)
            elif self.matches(old):
                return False
        body = _body(vars(new))
        # In this order, a result that can be seen always has its provenance.
        files.write_atomically(self.provenance_path, [SEAL.line_for(body), body])
        if not self.matches(new):
            files.write_atomically(self.path, pieces)
        return True


@dataclass(frozen=True)
class HeldFile(ResultFile):
    """The bytes of a result file and its provenance, which a task can read without a disk."""

    data: bytes
    provenance_data: bytes | None
    error: tuple[int | None, str | None] | None = None
    """The number and the text of the error that reading the file gave."""

    def __str__(self) -> str:
        return str(self.path)

    @property
    def source(self) -> text.Source:
        return self

    def open(self, mode: Literal["rb"], /) -> BufferedReader:
        if self.error:
            raise OSError(*self.error)
        return BufferedReader(BytesIO(self.data))

    def provenance_bytes(self) -> bytes | None:
        return self.provenance_data

    def in_memory(self) -> "HeldFile":
        return self


def _checksum(pieces: Iterable[bytes]) -> str:
    digest = hashlib.sha256()
    for piece in pieces:
        digest.update(piece)
    return digest.hexdigest()


def _body(fields: dict[str, Any]) -> bytes:
    ordered = {key: fields[key] for key in ("sha256", "quantity", "computations")}
    return json.dumps(ordered).removeprefix("{").encode() + b"\n"


def _body_in_our_form(source: str) -> bytes:
    """Return the body of a provenance with other line ends or spacing, if its seal holds on it."""
    if (SEAL.version_of(source.encode()) or 0) > SEAL.version:
        # This raises an error: the file is newer, or a bit of its version has flipped.
        SEAL.body_of(source.encode())
    fields = json.loads(source)
    body = _body(fields)
    if fields != json.loads(SEAL.line_for(body) + body):
        raise DamagedError("is damaged")
    return body
