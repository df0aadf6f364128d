"""Our ASCII files as text, in whatever encoding and with whatever line ends they have come back."""

import codecs
from io import BufferedReader, BytesIO, TextIOWrapper
from typing import Literal, Protocol

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Source(Protocol):
    """A path, or a file's bytes in memory. In a message it stands for the path."""

    def open(self, mode: Literal["rb"], /) -> BufferedReader: ...


def open_text(path: Source) -> TextIOWrapper:
    """Open the file. What cannot be decoded becomes U+FFFD, which fits a title but no number."""
    file = path.open("rb")
    return TextIOWrapper(file, _encoding(file.peek(4)), errors="replace")


def decoded(data: bytes) -> str:
    return TextIOWrapper(BytesIO(data), _encoding(data), errors="replace").read()


def _encoding(start: bytes) -> str:
    for mark, name in _MARKS.items():
        if start.startswith(mark):
            return name
    if b"\0" in start[:2]:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return "utf-8-sig"
