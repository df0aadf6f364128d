"""The commands that read result files: verify, export and plot."""

from collections.abc import Iterator
from math import gcd
from pathlib import Path
from typing import TYPE_CHECKING

import click

from mertens.cli.terminal import count, emit, say
from mertens.config import numbers
from mertens.config.values import job_count, path_named
from mertens.errors import InputError, missing_extra

if TYPE_CHECKING:
    from mertens.reports.verify import TierReport
    from mertens.store.reading import StoredTable

_PAPER_TABLE_DECIMALS = 40
_LARGEST_X = 10**9

_folder = click.argument("folder", metavar="DIR", type=path_named)
_moduli = click.option("--q", metavar="RANGE", help="Only these moduli.")
_class = click.option("--class", "a", metavar="A", help="Only this class.")
_constants = click.Choice(["M", "B", "C"], case_sensitive=False)


@click.command()
@_folder
@click.option(
    "--recompute", is_flag=True, help="Also recompute by the paper's method, and compare."
)
@click.option("--q", metavar="RANGE", help="Recompute only these moduli.")
@click.option(
    "--jobs", metavar="N", default="auto", help="Worker processes for --recompute [auto]."
)
def verify(folder: Path, recompute: bool, q: str | None, jobs: str) -> int:
    """Check result files against the paper's identities.

    DIR holds digits-D folders, or bare files named like q84.csv.

    \b
    Examples:
      mertens verify results
      mertens verify results --recompute --q 3-30
    """
    if not recompute:
        if q is not None:
            raise InputError("--q chooses what --recompute recomputes, so it needs that flag")
        return verify_folder(folder)

    from mertens.cli.progress import Progress
    from mertens.reports.recompute import disagreements
    from mertens.store.reading import find_tables

    wanted = {table.q for table in _tables(folder, None, q)}
    tables = [table for table in find_tables(folder) if table.q in wanted and not table.name]
    workers = job_count(jobs)
    status = verify_folder(folder)
    with Progress() as progress:
        failures = list(disagreements(tables, workers, progress))
    for failure in failures:
        say(f"FAILED: {failure}")
    verdict = f"{len(failures)} FAILED" if failures else "all digits agree"
    emit([f"Recomputed by the paper's method: {count(len(tables), 'file')}, {verdict}.\n"])
    return 1 if failures else status


def verify_folder(folder: Path) -> int:
    from mertens.reports import verify as checks

    failures = 0
    for report in checks.verify(folder, lambda failure: say(f"FAILED: {failure}")):
        emit(_tier_lines(report))
        failures += report.failures
    emit([f"{count(failures, 'check')} FAILED.\n" if failures else "All checks passed.\n"])
    return 1 if failures else 0


def _tier_lines(report: "TierReport") -> Iterator[str]:
    yield (
        f"{report.digits} decimals: {count(report.files, 'file')}, "
        f"{count(report.classes, 'class', 'classes')}, {count(report.checksums, 'checksum')}\n"
        f"  for each of M, B and C: {count(report.sums_over_a, 'sum')} over a, "
        f"{count(report.relations, 'relation')} between moduli ({report.independent} independent)\n"
        f"  M = B - log C in every class; largest residual {report.largest_residual:.1e}\n"
    )
    if report.agreements:
        yield f"  {count(report.agreements, 'file')} compared with a tier of more decimals\n"
    if report.unchecked_relations:
        absent = numbers.describe(range(q, q + 1) for q in report.absent_divisors)
        relations = count(report.unchecked_relations, "relation")
        yield f"  not checked: {relations} that need q = {absent}\n"
    if report.named_files:
        named = count(report.named_files, "file")
        yield f"  not checked beyond rows and checksums: {named} of named sums and products\n"
    for path in report.absent_files:
        yield f"  not checked: {path} is missing, though its provenance is there\n"


@click.command()
@_folder
@click.option(
    "--format", "style", required=True, type=click.Choice(["json", "gp", "latex", "oeis"])
)
@click.option("--digits", metavar="D", help="Use the results with D decimals, or with more.")
@_moduli
@_class
@click.option("--constant", type=_constants, metavar="M|B|C", help="Only this one [all three].")
@click.option("--decimals", metavar="N", help="Show only N decimals [all; for latex, 40].")
@click.option("--fragment", is_flag=True, help="For latex: the tables alone, for \\input.")
@click.option("--output", metavar="FILE", type=path_named, help="Instead of standard output.")
def export(
    folder: Path,
    style: str,
    digits: str | None,
    q: str | None,
    a: str | None,
    constant: str | None,
    decimals: str | None,
    fragment: bool,
    output: Path | None,
) -> int:
    """Write results for JSON readers, PARI/GP, LaTeX or the OEIS.

    \b
    Examples:
      mertens export results --digits 100 --format gp --output mertens.gp
      mertens export results --digits 100 --format latex --q 84 --constant M --decimals 30
      mertens export results --digits 100 --format oeis --q 4 --class 3 --constant M
    """
    from mertens.reports import export as formats
    from mertens.store.files import write_atomically
    from mertens.store.layout import CONSTANTS

    tables = _tables(folder, digits, q)
    tables, only = _with_class(tables, a)
    shown = numbers.digit_count(digits) if digits else min(table.digits for table in tables)
    if decimals is not None:
        shown = numbers.number_within("--decimals", decimals, 1, shown)
    elif style == "latex":
        shown = min(shown, _PAPER_TABLE_DECIMALS)
    for table in tables:
        table.check()
    selection = formats.Selection(tables, [constant] if constant else CONSTANTS, shown, only)
    pieces = {
        "json": formats.as_json(selection),
        "gp": formats.as_gp(selection),
        "latex": formats.as_latex(selection, fragment),
        "oeis": formats.as_oeis(selection),
    }[style]
    if output:
        write_atomically(output, (piece.encode() for piece in pieces))
    else:
        emit(pieces)
    return 0


@click.command()
@_folder
@click.option("--output", required=True, metavar="FILE", type=path_named, help="PNG, SVG or PDF.")
@click.option(
    "--kind",
    type=click.Choice(["overview", "classes", "convergence"]),
    help="What to draw [classes for a single q, or else overview].",
)
@click.option("--constant", type=_constants, metavar="M|B|C", default="M", help="Which one [M].")
@_moduli
@click.option("--class", "a", metavar="A", help="For convergence: this class [the first ten].")
@click.option("--up-to", metavar="X", default="1e6", help="For convergence: the largest x [1e6].")
@click.option("--digits", metavar="D", help="Use the results with D decimals, or with more.")
def plot(
    folder: Path,
    output: Path,
    kind: str | None,
    constant: str,
    q: str | None,
    a: str | None,
    up_to: str,
    digits: str | None,
) -> int:
    """Draw the constants. Needs the extra 'plot'.

    \b
    Examples:
      mertens plot results --q 3-100 --output overview.png
      mertens plot results --q 84 --constant C --output classes.pdf
      mertens plot results --q 5 --kind convergence --output limit.svg
    """
    from mertens.store.files import write_atomically

    file_format = output.suffix.lower().removeprefix(".")
    if file_format not in ("png", "svg", "pdf"):
        raise InputError(f"--output must end in .png, .svg or .pdf, and {output} does not")
    try:
        from mertens.reports import plot as pictures
    except ImportError:
        raise missing_extra("plot", "plot") from None
    tables, only = _with_class(_tables(folder, digits, q), a)
    kind = kind or ("classes" if len(tables) == 1 else "overview")
    if kind != "overview" and len(tables) > 1:
        raise InputError(f"--kind {kind} shows one modulus: choose it with --q")
    if kind == "convergence" and constant != "M":
        raise InputError("--kind convergence shows M only")
    if kind != "convergence" and a is not None:
        raise InputError("--class goes with --kind convergence")
    for table in tables:
        table.check_checksum()
    if kind == "overview":
        figure = pictures.overview(tables, constant)
    elif kind == "classes":
        figure = pictures.classes(tables[0], constant)
    else:
        limit = numbers.number_within("--up-to", up_to, 10, _LARGEST_X)
        figure = pictures.convergence(tables[0], only, limit)
    write_atomically(output, [pictures.picture(figure, file_format)])
    return 0


def _tables(folder: Path, digits: str | None, q: str | None) -> list["StoredTable"]:
    from mertens.store.reading import best_tables

    moduli = None if q is None else numbers.moduli(q)
    tables = best_tables(
        folder, None if digits is None else numbers.digit_count(digits), None, moduli
    )
    if moduli and (absent := sum(map(len, moduli)) - len(tables)):
        say(f"note: {folder} has no such results for {absent} of the moduli asked for")
    return tables


def _with_class(
    tables: list["StoredTable"], a: str | None
) -> tuple[list["StoredTable"], int | None]:
    if a is None:
        return tables, None
    only = numbers.whole_number("--class", a)
    if coprime := [table for table in tables if gcd(only, table.q) == 1]:
        return coprime, only
    raise InputError(f"the class {only} is coprime to none of these moduli, so it has no constants")


COMMANDS = (verify, export, plot)
