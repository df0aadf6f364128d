"""Which result files a folder holds, and which of them answer a request."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from mertens.config.numbers import describe, quoted
from mertens.errors import InputError, RunError
from mertens.limits import MAX_DIGITS, MAX_MODULUS
from mertens.store import damage
from mertens.store.files import names_in
from mertens.store.layout import CONSTANTS
from mertens.store.reading import StoredFile
from mertens.store.results import ResultFile
from mertens.store.seal import DamagedError, NewerFormatError

_TIER_NAME = re.compile(r"digits-([1-9][0-9]{0,4})")
_FILE_NAME = re.compile(r"q([1-9][0-9]{0,7})(?:\.([A-Za-z][\w-]*))?(\.(?i:csv))", re.ASCII)


def find_files(place: Path) -> list[StoredFile]:
    if files := files_at(place):
        return files
    raise InputError(
        f"{place} holds no result files: they are named like digits-20/q3.csv or q3.csv"
    )


def files_at(place: Path) -> list[StoredFile]:
    """Return one file, or those in a folder and its digits-D folders, by decimals and then q."""
    if place.is_file():
        if files := list(_files_in(place.parent, [place.name])):
            return files
        raise InputError(f"{place} is not named like a result file: q3.csv, or q3.NAME.csv")
    if not place.is_dir():
        raise InputError(f"{place} is not a folder or a file")
    tiers = [place / name for name in filter(_TIER_NAME.fullmatch, names_in(place))]
    files = [t for folder in (place, *tiers) for t in _files_in(folder, names_in(folder))]
    return sorted(files, key=lambda file: (file.digits, file.q, file.name or ""))


def is_loose(file: StoredFile) -> bool:
    """Return whether the file is outside any digits-D folder."""
    return not _tier_name(file.folder)


def folder_of(place: Path) -> Path:
    return place.parent if place.is_file() else place


def constants_in(place: Path, constants: Sequence[str]) -> dict[str | None, list[str]]:
    """Return the constants as they are spelled there, by the name of the files that hold them.

    By default these are M, B and C, or the one sum or product if there is nothing else.
    """
    names = {file.name for file in find_files(place)}
    series = sorted(filter(None, names))
    if not constants:
        return {series[0]: series} if len(names) == len(series) == 1 else {None: list(CONSTANTS)}
    known = [(None, letter) for letter in CONSTANTS if None in names] + [(s, s) for s in series]
    by_name: dict[str | None, list[str]] = {}
    for name, spelled in dict.fromkeys(_meant(place, constant, known) for constant in constants):
        by_name.setdefault(name, []).append(spelled)
    return by_name


def _meant(
    place: Path, constant: str, known: Sequence[tuple[str | None, str]]
) -> tuple[str | None, str]:
    """Return the known constant that is spelled so, or else the one that differs only in case."""
    for fold in (str, str.lower):
        for name, spelled in known:
            if fold(spelled) == fold(constant.strip()):
                return name, spelled
    listed = ", ".join(spelled for _, spelled in known)
    raise InputError(f"{place} has no constant {quoted(constant)}, only {listed}")


def best_files(
    place: Path, digits: int | None, name: str | None, moduli: Sequence[range] | None
) -> list[StoredFile]:
    """Return for each q the file with the fewest decimals that suffice, or else with the most."""
    found = find_files(place)
    files = [file for file in found if file.name == name]
    if not files:
        names = sorted({file.name or "M, B, C" for file in found})
        missing = f"named {name}" if name else "for M, B and C"
        raise InputError(f"{place} has no results {missing}, only for {', '.join(names)}")
    if digits:
        files = [file for file in reversed(files) if file.digits >= digits]
    by_modulus = {file.q: file for file in files}
    chosen = [t for q, t in sorted(by_modulus.items()) if not moduli or any(q in s for s in moduli)]
    if not chosen:
        which = f" for q = {describe(moduli)}" if moduli else ""
        decimals = f" with {digits} decimals or more" if digits else ""
        raise InputError(
            f"{place} has no results{f' named {name}' if name else ''}{which}{decimals}"
        )
    return chosen


def _tier_name(folder: Path) -> re.Match[str] | None:
    return _TIER_NAME.fullmatch(folder.name) or _TIER_NAME.fullmatch(folder.resolve().name)


def _files_in(folder: Path, names: Iterable[str]) -> Iterator[StoredFile]:
    tier = _tier_name(folder)
    for match in filter(None, map(_FILE_NAME.fullmatch, names)):
        if int(match[1]) <= MAX_MODULUS:
            file = StoredFile(
                folder, int(match[1]), int(tier[1]) if tier else 0, match[2], match[3]
            )
            yield file if tier else replace(file, digits=_decimals_of(file))


def _decimals_of(file: StoredFile) -> int:
    """Return the decimals of a loose file. Reading it will complain if a value has others."""
    with suppress(DamagedError, NewerFormatError, RunError):
        if provenance := ResultFile(file.path).provenance():
            return int(provenance.quantity["digits"])
    rows = damage.sample(file.path, file.headings)
    most = max((len(text.partition(".")[2]) for row in rows for text in row), default=1)
    return min(max(most, 1), MAX_DIGITS)
