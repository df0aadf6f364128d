"""Finding and reading result files, ours or a colleague's bare ones."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from mertens.arithmetic.primes import coprime_classes
from mertens.config.numbers import describe
from mertens.errors import InputError, RunError
from mertens.limits import MAX_DIGITS, MAX_MODULUS
from mertens.store import files, layout
from mertens.store.results import ResultFile
from mertens.store.seal import DamagedError, NewerFormatError

_TIER_NAME = re.compile(r"digits-([1-9][0-9]{0,4})")
_FILE_NAME = re.compile(r"q([1-9][0-9]{0,7})(?:\.([A-Za-z][\w-]*))?\.csv", re.ASCII)


class BadFileError(RunError):
    """A result file is not what its name and provenance say."""


@dataclass(frozen=True, slots=True)
class StoredTable:
    folder: Path
    q: int
    digits: int
    name: str | None = None

    @property
    def path(self) -> Path:
        return self.folder / layout.file_name(self.q, self.name)

    def rows(self) -> Iterator[tuple[int, Sequence[str]]]:
        """Each class with its values. Raises BadFileError unless all are there, and in order."""
        headings = layout.NAMED if self.name else layout.CONSTANTS
        values = rf",(-?[0-9]+\.[0-9]{{{self.digits}}})" * len(headings)
        pattern = re.compile(rf"{self.q},([0-9]+){values}\s*")
        header = layout.header(headings).strip()
        with self.path.open(encoding="utf-8-sig", errors="replace") as file:
            if file.readline().strip() != header:
                raise BadFileError(f"{self.path}, line 1: the header is not {header}")
            for number, a in enumerate(coprime_classes(self.q).tolist(), 2):
                line = file.readline()
                match = pattern.fullmatch(line)
                if line.strip() and not match:
                    raise BadFileError(
                        f"{self.path}, line {number}: not a row {header} with q = {self.q} "
                        f"and {self.digits} decimals"
                    )
                if not match or match[1] != str(a):
                    raise BadFileError(
                        f"{self.path}, line {number}: the class a = {a} is missing or out of order"
                    )
                yield a, match.groups()[1:]
            if any(line.strip() for line in file):
                raise BadFileError(f"{self.path}: there are rows after the last class")

    def check(self) -> None:
        """Raise now what reading would raise later."""
        self.check_checksum()
        for _ in self.rows():
            pass

    def check_checksum(self) -> bool:
        """Returns whether there is one. Raises BadFileError if it does not hold."""
        file = ResultFile(self.path)
        try:
            provenance = file.provenance()
        except (DamagedError, NewerFormatError) as error:
            raise BadFileError(f"{file.provenance_path} {error}") from None
        if provenance and provenance.sha256 != file.checksum():
            raise BadFileError(f"{self.path}: its checksum is not the one in its provenance")
        return provenance is not None

    def short_decimals(self) -> dict[int, int]:
        """By class: n, where the value is only proven to be within 10^-n of the one written."""
        provenance = ResultFile(self.path).provenance()
        return {
            int(a): int(distance.removeprefix("within 10^-"))
            for record in (provenance.computations.values() if provenance else ())
            for a, distance in record.get("short_decimals", {}).items()
        }


def find_tables(folder: Path) -> list[StoredTable]:
    """Those in the folder and in its digits-D folders, by decimals and then by q."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder")
    tables = list(_tables_in(folder, folder.resolve().name))
    for name in filter(_TIER_NAME.fullmatch, files.names_in(folder)):
        tables += _tables_in(folder / name, name)
    if not tables:
        raise InputError(
            f"{folder} holds no result files: they are named like digits-20/q3.csv or q3.csv"
        )
    return sorted(tables, key=lambda table: (table.digits, table.q, table.name or ""))


def best_tables(
    folder: Path, digits: int | None, name: str | None, moduli: Sequence[range] | None
) -> list[StoredTable]:
    """One for each q: the one with the fewest decimals that suffice, or else with the most."""
    tables = [table for table in find_tables(folder) if table.name == name]
    if digits:
        tables = [table for table in reversed(tables) if table.digits >= digits]
    by_modulus = {table.q: table for table in tables}
    chosen = [t for q, t in sorted(by_modulus.items()) if not moduli or any(q in s for s in moduli)]
    if not chosen:
        which = f" for q = {describe(moduli)}" if moduli else ""
        decimals = f" with {digits} decimals or more" if digits else ""
        raise InputError(
            f"{folder} has no results{f' named {name}' if name else ''}{which}{decimals}"
        )
    return chosen


def _tables_in(folder: Path, folder_name: str) -> Iterator[StoredTable]:
    tier = _TIER_NAME.fullmatch(folder_name)
    for match in filter(None, map(_FILE_NAME.fullmatch, files.names_in(folder))):
        if int(match[1]) <= MAX_MODULUS:
            digits = int(tier[1]) if tier else _decimals_in(folder / match[0])
            yield StoredTable(folder, int(match[1]), digits, match[2])


def _decimals_in(path: Path) -> int:
    """Of the first value in a file. `rows` will complain if there is none."""
    with path.open("rb") as file:
        match = re.search(rb"\.([0-9]+)", file.read(MAX_DIGITS + 200))
    return len(match[1]) if match else 1
