"""The command that checks result files: verify."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from mertens.cli import options
from mertens.cli.command import Command
from mertens.cli.terminal import emit, note, say
from mertens.config import numbers
from mertens.config.values import job_count, path_named
from mertens.errors import InputError
from mertens.machine.text import counted

if TYPE_CHECKING:
    from mertens.store.reading import StoredFile
    from mertens.verify.counts import Counts, Report, TierReport

_Scopes = dict[Path, Callable[["StoredFile"], bool] | None]
"""This says for each folder which of its files are asked for, or None for all."""


@click.command(cls=Command)
@click.argument("places", metavar="[DIR|FILE]...", nargs=-1, type=path_named)
@click.option("--config", metavar="FILE", type=path_named, help="The files that it asks for.")
@click.option(
    "--recompute", is_flag=True, help="Also recompute by the paper's method, and compare."
)
@options.moduli(help="Recompute only these moduli.")
@options.jobs(default="auto", help="Worker processes; -1 is one for each core [auto].")
def verify(
    places: Sequence[Path], config: Path | None, recompute: bool, q: str | None, jobs: str
) -> int:
    """Check result files against the paper's identities.

    DIR, by default results, holds digits-D folders, or bare files named like q84.csv. A FILE is
    also checked against the files of its divisors and multiples beside it.

    \b
    Examples:
      mertens verify
      mertens verify --config configs/custom.yaml
      mertens verify results/digits-20/q7.csv
      mertens verify results --recompute --q 3-30
    """
    from mertens.store.finding import find_files

    if q is not None and not recompute:
        raise InputError("--q chooses what --recompute recomputes, so it needs that flag")
    spans, workers = None if q is None else options.read_moduli(q, say), job_count(jobs)
    if not places and not config:
        places = [Path(options.DEFAULT_RESULTS)]
    chosen = {file for place in places if not place.is_dir() for file in find_files(place)}
    scopes: _Scopes = {file.folder: chosen.__contains__ for file in sorted(chosen, key=str)}
    if config:
        folder, asked_for = _files_of_config(config)
        chosen.update(asked_for)
        scopes[folder] = chosen.__contains__
    folders = [place for place in places if place.is_dir()]
    scopes |= dict.fromkeys(folders)
    if not recompute:
        return _verify(scopes, workers)

    chosen.update(file for folder in folders for file in find_files(folder))
    files = [
        file
        for file in sorted(chosen, key=lambda file: (file.digits, file.q, file.path))
        if not file.name and (not spans or any(file.q in span for span in spans))
    ]
    if not files:
        which = f" for q = {numbers.describe(spans)}" if spans else ""
        raise InputError(f"there are no results{which} with M, B and C to recompute")
    return _verify(scopes, workers) | _recompute(files, workers)


def _files_of_config(path: Path) -> tuple[Path, list["StoredFile"]]:
    """Return a config's folder of results, and those of its files that are there."""
    from mertens.batch.targets import targets
    from mertens.config.reader import read_config
    from mertens.store.finding import find_files

    config = read_config(path, {})
    for remark in config.remarks:
        say(remark)
    paths = {target.file(config.output).path for target in targets(config)}
    files = [file for file in find_files(config.output) if file.path in paths]
    if not files:
        raise InputError(f"{config.output} holds none of the files that {path} asks for")
    if missing := len(paths) - len(files):
        note(
            f"not checked, since missing: {missing} of the {len(paths)} files that {path} asks for"
        )
    return config.output, files


def _verify(scopes: _Scopes, jobs: int | None) -> int:
    from mertens.cli.progress import Progress
    from mertens.verify import checks

    with Progress("reading") as progress:
        reports = [checks.verify(folder, progress, only, jobs) for folder, only in scopes.items()]
    return show(reports)


def show(reports: Sequence["Report"]) -> int:
    """Print the failures and what was checked, and return the exit status."""
    tiers = [tier for report in reports for tier in report.tiers]
    failures = [failure for report in reports for failure in report.failures]
    for failure in failures:
        say(f"FAILED: {failure}")
    emit(line for tier in tiers for line in _tier_lines(tier))
    if bare := sum(tier.total(lambda counts: counts.bare_files) for tier in tiers):
        say(
            f"note: no checksum covers the digits of {counted(bare, 'file')}, for lack of a "
            "provenance. The identities can miss a few units in the last decimal"
        )
    emit([f"{counted(len(failures), 'check')} FAILED.\n" if failures else "All checks passed.\n"])
    return 1 if failures else 0


def _recompute(files: Sequence["StoredFile"], workers: int | None) -> int:
    from mertens.cli.progress import Progress
    from mertens.verify.recompute import disagreements

    with Progress("planning") as progress:
        failures = list(disagreements(files, workers, progress))
    for failure in failures:
        say(f"FAILED: {failure}")
    verdict = f"{len(failures)} FAILED" if failures else "all digits agree"
    emit([f"Recomputed by the paper's method: {counted(len(files), 'file')}, {verdict}.\n"])
    return 1 if failures else 0


def _tier_lines(report: "TierReport") -> Iterator[str]:
    files, checksums = report.total(lambda c: c.files), report.total(lambda c: c.checksums)
    classes = report.classes or max((counts.classes for counts in report.named.values()), default=0)
    yield (
        f"{report.digits} decimals: {counted(files, 'file')}, "
        f"{counted(classes, 'class', 'classes')}, {counted(checksums, 'checksum')}\n"
    )
    if report.files:
        yield f"  for each of M, B and C: {_identities(report)}\n"
        yield f"  M = B - log C in every class; largest residual {report.largest_residual:.1e}\n"
        yield from (f"  {line}\n" for line in _details(report))
    for name, counts in report.named.items():
        yield f"  for {name}: {_identities(counts)}\n"
        yield from (f"    {line}\n" for line in _details(counts))
    for path in report.absent_files:
        yield f"  not checked: {path} is missing, though its provenance is there\n"


def _identities(counts: "Counts") -> str:
    return (
        f"{counted(counts.sums_over_a, 'sum')} over a, {counted(counts.relations, 'relation')} "
        f"between moduli ({counts.independent} independent)"
    )


def _details(counts: "Counts") -> Iterator[str]:
    if counts.neighbours:
        yield f"{counted(counts.neighbours, 'other file')} read for these relations"
    if counts.agreements:
        yield f"{counted(counts.agreements, 'file')} compared with a tier of more decimals"
    if counts.recomputed:
        yield f"{counted(counts.recomputed, 'loose file')} compared with a fresh computation"
    if counts.unchecked_relations:
        absent = numbers.describe(range(q, q + 1) for q in counts.absent_divisors)
        relations = counted(counts.unchecked_relations, "relation")
        yield f"not checked: {relations} that need q = {absent}"
    for remark, moduli in counts.remarks.items():
        yield f"{remark} (q = {numbers.describe(range(q, q + 1) for q in moduli)})"
