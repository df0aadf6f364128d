"""The first line of a stored file: its format version, and a checksum of all that follows."""

import hashlib
import re
from dataclasses import dataclass


class DamagedError(Exception):
    """The file is not what was written."""


class NewerFormatError(Exception):
    """A later release wrote the file."""


@dataclass(frozen=True)
class Seal:
    template: bytes
    """The first line, with %d for the version and then %s for the checksum."""
    version: int

    def line_for(self, body: bytes) -> bytes:
        return self.template % (self.version, hashlib.sha256(body).hexdigest().encode())

    def version_of(self, data: bytes) -> int | None:
        """Return the version of a file's format. All later formats must state it in this way."""
        opening = re.escape(self.template.partition(b"%d")[0]).replace(b"\\ ", rb"\s*")
        match = re.match(opening.replace(b"{", rb"{\s*") + rb"([0-9]{1,9})", data)
        return int(match[1]) if match else None

    def body_of(self, data: bytes) -> bytes:
        first, newline, body = data.partition(b"\n")
        expected = self.line_for(body)
        if first + newline == expected:
            return body
        version = self.version_of(data) or 0
        flipped_bits = (int.from_bytes(first + newline) ^ int.from_bytes(expected)).bit_count()
        if version > self.version and flipped_bits > 1:  # One bit turns the digit 1 into a 3.
            raise NewerFormatError(
                f"has format {version}, and this release reads up to {self.version}: "
                "it is left alone. Upgrade mertens, or use another folder"
            )
        raise DamagedError("is damaged")
