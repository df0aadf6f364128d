"""Checks result files against themselves and one another, one file at a time."""

from collections.abc import Callable, Sequence, Set
from pathlib import Path

from mertens.machine.progress import Observer
from mertens.store.files import names_in
from mertens.store.finding import find_files, is_loose
from mertens.store.reading import StoredFile, reading_seconds
from mertens.store.results import ResultFile
from mertens.verify import fresh
from mertens.verify.constants import classical_values
from mertens.verify.counts import Report, TierReport
from mertens.verify.one_file import outcome_of
from mertens.verify.selection import checks_of


def verify(
    folder: Path, observer: Observer | None = None, only: Callable[[StoredFile], bool] | None = None
) -> Report:
    """Check a whole folder, or `only` some of its files and the relations that touch them."""
    files = find_files(folder)
    wanted = list(filter(only, files))
    # In a tier a rounded file lacks decimals. A loose one shows no trace of it.
    loose = {file for file in wanted if _is_bare(file) and is_loose(file) and fresh.is_small(file)}
    report = check(wanted, files, observer or Observer(), loose)
    for tier in report.tiers if only is None else ():
        tier.absent_files = _absent_files([file for file in files if file.digits == tier.digits])
    return report


def check(
    wanted: Sequence[StoredFile],
    others: Sequence[StoredFile],
    observer: Observer,
    recomputed: Set[StoredFile],
) -> Report:
    """Check the wanted files, and their relations with the others."""
    checks = list(checks_of(wanted, others, recomputed))
    observer.start("verifying", sum(reading_seconds(one.file) for one in checks))
    tiers: dict[int, TierReport] = {}
    failures = []
    for one in checks:
        file = one.file
        counts, messages = outcome_of(one, None if file.name else classical_values(file.digits))
        tiers.setdefault(file.digits, TierReport(digits=file.digits)).of(file.name).add(counts)
        failures += messages
        observer.worked(reading_seconds(file))
    return Report(list(tiers.values()), failures)


def _is_bare(file: StoredFile) -> bool:
    return not ResultFile(file.path).provenance_path.exists()


def _absent_files(files: Sequence[StoredFile]) -> list[Path]:
    """Return the files that are missing beside these, though their provenance is there."""
    present = {file.path.with_suffix(".csv") for file in files}
    recorded = (
        folder / Path(name).with_suffix(".csv")
        for folder in {file.folder for file in files}
        for name in names_in(folder / "provenance")
        if name.endswith(".json")
    )
    return sorted(path for path in recorded if path not in present and not path.exists())
