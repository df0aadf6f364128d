"""A result file and its provenance, which holds its checksum."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from mertens.errors import RunError
from mertens.store import files
from mertens.store.seal import DamagedError, Seal

SEAL = Seal(b'{"format": %d, "seal": "%s",\n', version=1)


@dataclass(frozen=True)
class Provenance:
    sha256: str
    quantity: dict[str, Any]
    """What the file holds: q, the decimals, and for a named series its definition."""
    computations: dict[str, dict[str, Any]]
    """By method. Each one listed has produced exactly these bytes."""


@dataclass(frozen=True)
class ResultFile:
    path: Path

    @cached_property
    def provenance_path(self) -> Path:
        return self.path.parent.joinpath("provenance", f"{self.path.stem}.json")

    def provenance(self) -> Provenance | None:
        """Raises DamagedError or NewerFormatError if there is one that cannot be used."""
        data = files.read_if_there(self.provenance_path)
        if data is None:
            return None
        try:
            return Provenance(**json.loads(b"{" + SEAL.body_of(data)))
        except (ValueError, TypeError, RecursionError):
            raise DamagedError("is damaged") from None

    def checksum(self) -> str | None:
        """Of the file as it is now, if it exists."""
        try:
            with self.path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
        except (FileNotFoundError, NotADirectoryError):
            return None
        except OSError as error:
            raise RunError(f"cannot read {self.path}: {error.strerror}") from None

    def write(
        self, pieces: Sequence[bytes], quantity: dict[str, Any], method: str, record: dict[str, Any]
    ) -> bool:
        """Returns False, and changes nothing, if another method's intact file has other digits."""
        digest = hashlib.sha256()
        for piece in pieces:
            digest.update(piece)
        try:
            old = self.provenance()
        except DamagedError:
            old = None
        computations = {method: record}
        if old and old.quantity == quantity:
            if old.sha256 == digest.hexdigest():
                computations = old.computations | computations
            elif old.sha256 == self.checksum():
                return False
        fields = {"sha256": digest.hexdigest(), "quantity": quantity, "computations": computations}
        body = json.dumps(fields).removeprefix("{").encode() + b"\n"
        # In this order, a result that can be seen always has its provenance.
        files.write_atomically(self.provenance_path, [SEAL.line_for(body), body])
        files.write_atomically(self.path, pieces)
        return True
