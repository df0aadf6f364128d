"""The rows of a result file in our own form, whatever form other hands have given the file.

Only the form is forgiven: separators, quotes, titles, the order of rows and columns, the notation
of a number. No content may be missing. Memory is spent only on rows that come before their turn.
"""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from mertens.config.numbers import quoted
from mertens.errors import RunError
from mertens.limits import MAX_DIGITS
from mertens.ntheory.primes import coprime_classes
from mertens.store import layout
from mertens.store.text import Source, open_text

_LONGEST_CONSTANT = 20
"""M, B and C have one digit before the point. Checking a vast one would take very long."""
_SEPARATORS = ",;\t| "
_INTEGER = re.compile(r"([0-9]{1,12})(?:[.,]0*)?")
# The runs of digits are possessive. Otherwise a failure would try each way to split them in two.
_DECIMAL = re.compile(r"([-+]?)(?=[.,]?[0-9])([0-9]*+)[.,]?([0-9]*+)(?:[eE]([-+]?[0-9]{1,5}))?")
_NO_CONTENT = re.compile(r"""[-\s,;|:"\x1a]*|\s*(#|```).*""", re.DOTALL)
_ARCHIVES = {b"PK\3\4": "a workbook or a ZIP archive", b"\x1f\x8b": "compressed"}

Row = tuple[int, Sequence[str]]
"""A class and its values."""
Columns = Sequence[Sequence[str]]
"""The values of some consecutive classes, with a sequence for each heading."""

_ROWS_AT_ONCE = 4096
"""So many rows repay the overhead of a step, and their cells take little memory."""


class BadFileError(RunError):
    """A result file is not what its name and provenance say."""


class Line(NamedTuple):
    number: int
    q: int
    a: int
    values: Sequence[str]
    """Each is written out with a point, and with as many decimals as the file gives."""
    is_ours: bool = False


@dataclass(frozen=True)
class Content:
    """What a file must hold."""

    q: int
    digits: int
    headings: Sequence[str]
    has_checksum: bool
    """With a checksum, zeros may have been dropped from a value's end or added: it will tell."""

    def rows(self, path: Source) -> Iterator[Row]:
        """Yield the rows in order. Raise BadFileError unless each class is there once."""
        classes = iter(coprime_classes(self.q).data)
        due = next(classes, None)
        early: dict[int, Line] = {}
        for line in lines(path, self.headings, self.digits):
            if line.q != self.q:
                raise _bad(path, line.number, f"not a row of q = {self.q}, but of q = {line.q}")
            if due is None or line.a < due or line.a in early:
                raise self._surplus(path, line)
            early[line.a] = line
            while due in early:
                line = early.pop(due)
                yield due, line.values if line.is_ours else self._fitted(path, line)
                due = next(classes, None)
        if due is not None:
            raise BadFileError(f"{path}: the class a = {due} is missing")
        for line in early.values():
            raise self._surplus(path, line)

    def columns(self, path: Source, data: bytes) -> Iterator[Columns]:
        """Yield what `rows` does, by columns and _ROWS_AT_ONCE rows at a time.

        `data` holds the file's bytes. As far as they are in our own form, they are split at once.
        """
        header, width = layout.header(self.headings).encode(), 2 + len(self.headings)
        row = f"[0-9]++,[0-9]{{1,12}}+{f',{_our_value(self.digits)}' * len(self.headings)}\n"
        # The first cell is compared as text below, so that all moduli share one compiled pattern.
        some_rows = re.compile(f"(?:{row}){{1,{_ROWS_AT_ONCE}}}+".encode())
        classes, done, start = coprime_classes(self.q), 0, len(header)
        while data.startswith(header) and (match := some_rows.match(data, start)):
            cells = match[0].decode().replace("\n", ",").split(",")[:-1]
            due = classes[done : done + _ROWS_AT_ONCE].tolist()
            if set(cells[::width]) != {str(self.q)} or list(map(int, cells[1::width])) != due:
                break
            yield [cells[place::width] for place in range(2, width)]
            done, start = done + len(due), match.end()
        if done < len(classes) or start < len(data):
            rest = (values for _, values in islice(self.rows(path), done, None))
            while columns := list(zip(*islice(rest, _ROWS_AT_ONCE), strict=True)):
                yield columns

    def in_our_form(self, path: Source) -> Iterator[bytes]:
        yield layout.header(self.headings).encode()
        for a, values in self.rows(path):
            yield f"{self.q},{a},{','.join(values)}\n".encode()

    def _surplus(self, path: Source, line: Line) -> BadFileError:
        if line.a in coprime_classes(self.q):
            return _bad(path, line.number, f"the class a = {line.a} is there twice")
        return _bad(path, line.number, f"a = {line.a} is not a coprime class from 1 to {self.q}")

    def _fitted(self, path: Source, line: Line) -> Sequence[str]:
        fitted = []
        for name, text in zip(self.headings, line.values, strict=True):
            integer_part, _, decimals = text.partition(".")
            if len(decimals) != self.digits:
                if not self.has_checksum or decimals[self.digits :].strip("0"):
                    count = f"{len(decimals)} decimals, not {self.digits}"
                    raise _bad(path, line.number, f"{name} has {count}")
                if name == "B" and not text.strip("0."):  # B < 0, but a spreadsheet has no -0.
                    integer_part = "-0"
            fitted.append(f"{integer_part}.{decimals[: self.digits].ljust(self.digits, '0')}")
        return fitted


def lines(path: Source, headings: Sequence[str], digits: int = 0) -> Iterator[Line]:
    """Yield the lines that are rows, as they come. With `digits`, our own form is read faster."""
    value = f",({_our_value(digits)})"
    ours = re.compile(rf"([0-9]{{1,12}}),([0-9]{{1,12}}){value * len(headings)}\n")
    try:
        header = _Header.find(path, headings)
        is_ours = header.separator == "," and header.places == list(range(header.width))
        with open_text(path) as file:
            for number, text in enumerate(file, 1):
                if is_ours and (match := ours.fullmatch(text)):
                    yield Line(number, int(match[1]), int(match[2]), match.groups()[2:], True)
                elif line := header.row(number, text):
                    yield line
    except OSError as error:
        raise BadFileError(f"cannot read {path}: {error.strerror}") from None


@dataclass(frozen=True)
class _Header:
    path: Source
    number: int
    separator: str
    names: Sequence[str]
    places: list[int]
    """The column of each name."""
    width: int

    @classmethod
    def find(cls, path: Source, headings: Sequence[str]) -> "_Header":
        """Return the header, wherever it is: a spreadsheet may have sorted it to the bottom."""
        names = ["q", "a", *headings]
        with open_text(path) as file:
            for number, text in enumerate(file, 1):
                for separator in _SEPARATORS if "q" in text or "Q" in text else "":
                    cells = _cells(text.lower(), separator)
                    if all(cells.count(name.lower()) == 1 for name in names):
                        places = [cells.index(name.lower()) for name in names]
                        return cls(path, number, separator, names, places, len(cells))
        with path.open("rb") as binary:
            start = binary.read(4)
        kinds = (kind for mark, kind in _ARCHIVES.items() if start.startswith(mark))
        if kind := next(kinds, None if start else "empty"):
            raise BadFileError(f"{path}: the file is {kind}, not a CSV table")
        raise BadFileError(f"{path}: no header has the columns {','.join(names)}, each once")

    def row(self, number: int, text: str) -> Line | None:
        """Return the line as a row, or None for the header, a title above it, or a blank line."""
        if number == self.number or _NO_CONTENT.fullmatch(text):
            return None
        cells = _cells(text, self.separator)
        q, a, *values = (cells[place] if place < len(cells) else "" for place in self.places)
        modulus, member = _INTEGER.fullmatch(q), _INTEGER.fullmatch(a)
        if not (modulus and member):
            if number < self.number:
                return None
            raise _bad(
                self.path, number, f"not a row {','.join(self.names)}: {quoted(text.strip())}"
            )
        if any(cells[self.width :]):
            hint = ": are there decimal commas without quotes?" * (self.separator == ",")
            raise _bad(self.path, number, f"more cells than the header has{hint}")
        texts = []
        for name, cell in zip(self.names[2:], values, strict=True):
            if not (written := _written_out(cell)):
                found = f"is {quoted(cell)}, not a decimal number" if cell else "is missing"
                raise _bad(self.path, number, f"{name} {found}")
            if name in layout.CONSTANTS and written.lstrip("-").index(".") > _LONGEST_CONSTANT:
                raise _bad(self.path, number, f"{name} is {quoted(cell)}, which is far too large")
            texts.append(written)
        return Line(number, int(modulus[1]), int(member[1]), texts)


def _our_value(digits: int) -> str:
    """Return the pattern of a value as we write it."""
    return rf"-?+(?:0|[1-9][0-9]{{0,{_LONGEST_CONSTANT - 1}}}+)\.[0-9]{{{digits}}}"


def _cells(text: str, separator: str) -> list[str]:
    """Return the cells without a spreadsheet's marks for text, as in '0.5 and ="0.5"."""
    text = text.replace("\N{BYTE ORDER MARK}", "")
    try:
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        cells = text.split(separator)
    return [cell.strip().removeprefix("=").strip("'\"") for cell in cells]


def _written_out(cell: str) -> str | None:
    """Return the number with a point and no exponent, such as -0.0125 for -1,25E-2."""
    match = _DECIMAL.fullmatch(cell.replace("\N{MINUS SIGN}", "-"))
    if not match:
        return None
    sign, integer_part, decimals, exponent = match.groups("0")
    if abs(int(exponent)) > len(cell) + MAX_DIGITS:  # No result has that many zeros.
        return None
    point = len(integer_part) + int(exponent)
    digits = "0" * -point + (integer_part + decimals).ljust(point, "0")
    point = max(point, 0)
    return f"{sign.strip('+')}{digits[:point].lstrip('0') or 0}.{digits[point:]}"


def _bad(path: Source, number: int, cause: str) -> BadFileError:
    return BadFileError(f"{path}, line {number}: {cause}")
