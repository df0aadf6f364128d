"""The commands that hand results on: export and plot."""

import sys
from collections.abc import Iterable, Sequence
from math import gcd
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import click

from mertens.cli.terminal import emit
from mertens.cli.verify import verify
from mertens.config import numbers
from mertens.config.values import path_named
from mertens.errors import InputError, missing_extra

if TYPE_CHECKING:
    from mertens.machine.progress import Observer
    from mertens.store.reading import StoredTable

_PAPER_TABLE_DECIMALS = 40
_LARGEST_X = 10**9
_LARGEST_NAMED_X = 10**8  # each term of a named series is worked out in balls
_PICTURES = ("png", "svg", "pdf")

_place = click.argument("place", metavar="DIR|FILE", type=path_named)
_moduli = click.option("--q", metavar="RANGE", help="Only these moduli.")
_digits = click.option(
    "--digits", metavar="D", help="Use the results with D decimals, or with more."
)


@click.command()
@_place
@click.option(
    "--format",
    "style",
    required=True,
    type=click.Choice(["json", "gp", "latex", "oeis"], case_sensitive=False),
)
@_digits
@_moduli
@click.option("--class", "a", metavar="A[,A...]", multiple=True, help="Only these, such as ±1.")
@click.option("--constant", metavar="NAME", help="M, B, C, or a named sum or product [M, B and C].")
@click.option("--decimals", metavar="N", help="Show only N decimals [all; for latex, 40].")
@click.option("--fragment", is_flag=True, help="For latex: the tables alone, for \\input.")
@click.option("--output", metavar="FILE", type=path_named, help="Instead of standard output.")
def export(
    place: Path,
    style: str,
    digits: str | None,
    q: str | None,
    a: Sequence[str],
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
      mertens export results --format json --constant artin --class ±1
    """
    from mertens.cli.progress import Progress
    from mertens.export import gp, latex, plain
    from mertens.export.selection import Selection
    from mertens.machine.progress import Observer
    from mertens.store.output import write_output
    from mertens.store.reading import reading_seconds

    output = None if output == Path("-") else output
    with Progress("reading") as progress:
        tables, constants, classes = _chosen(place, constant, digits, q, a, progress)
        shown = numbers.digit_count(digits) if digits else min(table.digits for table in tables)
        if decimals is not None:
            shown = numbers.number_within("--decimals", decimals, 1, shown)
        elif style == "latex":
            shown = min(shown, _PAPER_TABLE_DECIMALS)
        _admit(place, tables, output, progress)
        # On a terminal the values themselves show progress, and a bar would cut into them.
        is_shown = output is None and sys.stdout.isatty()
        selection = Selection(
            tables, constants, shown, classes, Observer() if is_shown else progress
        )
        passes = len(constants) if style == "latex" else 1
        selection.observer.start("exporting", passes * sum(map(reading_seconds, tables)))
        pieces: Iterable[str] = (
            latex.as_latex(selection, fragment)
            if style == "latex"
            else {"json": plain.as_json, "gp": gp.as_gp, "oeis": plain.as_oeis}[style](selection)
        )
        if output:
            write_output(output, (piece.encode() for piece in pieces))
        elif not is_shown:
            emit(pieces)
    if is_shown:
        emit(pieces)
    return 0


@click.command()
@_place
@click.option("--output", required=True, metavar="FILE", type=path_named, help="PNG, SVG or PDF.")
@click.option(
    "--format",
    "file_format",
    type=click.Choice(_PICTURES, case_sensitive=False),
    help="[by the ending of --output; for a pipe, png]",
)
@click.option(
    "--kind",
    type=click.Choice(["overview", "classes", "convergence"], case_sensitive=False),
    help="What to draw [classes for a single q, or else overview].",
)
@click.option("--constant", metavar="NAME", help="M, B, C, or a named sum or product [M].")
@_moduli
@click.option("--class", "a", metavar="A[,A...]", multiple=True, help="Only these, such as ±1.")
@click.option("--up-to", metavar="X", default="1e6", help="For convergence: the largest x [1e6].")
@_digits
def plot(
    place: Path,
    output: Path,
    file_format: str | None,
    kind: str | None,
    constant: str | None,
    q: str | None,
    a: Sequence[str],
    up_to: str,
    digits: str | None,
) -> int:
    """Draw the constants. Needs the extra 'plot'.

    \b
    Examples:
      mertens plot results --q 3-100 --output overview.png
      mertens plot results --q 84 --constant C --output classes.pdf
      mertens plot results --q 5 --kind convergence --class ±1 --output limit.svg
    """
    from mertens.cli.progress import Progress
    from mertens.store.output import write_output
    from mertens.store.reading import reading_seconds

    output = Path("/dev/stdout") if output == Path("-") else output
    file_format = file_format or _picture_format(output)
    with Progress("reading") as progress:
        try:
            from mertens import plot as pictures
        except ImportError:
            raise missing_extra("plot", "plot") from None
        tables, (constant, *_), classes = _chosen(place, constant, digits, q, a, progress)
        kind = kind or ("classes" if len(tables) == 1 else "overview")
        if kind != "overview" and len(tables) > 1:
            raise InputError(f"--kind {kind} shows one modulus: choose it with --q")
        largest = _LARGEST_NAMED_X if tables[0].name else _LARGEST_X
        limit = numbers.number_within("--up-to", up_to, 10, largest)
        _admit(place, tables, output, progress)
        sieving = limit * (4e-7 if tables[0].name else 1.5e-8) * (kind == "convergence")
        progress.start("drawing", 1 + sieving + 2 * sum(map(reading_seconds, tables)))
        if kind == "overview" and classes:
            figure = pictures.along_moduli(tables, constant, classes)
        elif kind == "overview":
            figure = pictures.overview(tables, constant, progress)
        elif kind == "classes":
            figure = pictures.classes(tables[0], constant, classes)
        else:
            figure = pictures.convergence(tables[0], classes, limit, constant)
        write_output(output, [pictures.picture(figure, file_format)])
    return 0


def _picture_format(output: Path) -> str:
    for path in (output, output.resolve()) if output.exists() or output.is_symlink() else [output]:
        if (ending := path.suffix.lower().removeprefix(".")) in _PICTURES:
            return ending
    if output.exists() and (output.parts[1:2] == ("dev",) or not output.is_file()):
        return "png"
    raise InputError(
        f"--output must end in .png, .svg or .pdf, and {output} does not. Or give --format"
    )


class _Chosen(NamedTuple):
    tables: list["StoredTable"]
    constants: Sequence[str]
    classes: list[int] | None


def _chosen(
    place: Path,
    constant: str | None,
    digits: str | None,
    q: str | None,
    a: Sequence[str],
    observer: "Observer",
) -> _Chosen:
    from mertens.store.finding import best_tables, constants_in

    moduli = None if q is None else numbers.moduli(q)
    classes = [one for text in a for one in numbers.classes(text)] or None
    name, constants = constants_in(place, constant)
    tables = best_tables(
        place, None if digits is None else numbers.digit_count(digits), name, moduli
    )
    if moduli and (absent := sum(map(len, moduli)) - len(tables)):
        observer.say(f"note: {place} has no such results for {absent} of the moduli asked for")
    if classes:
        tables = [table for table in tables if any(gcd(one, table.q) == 1 for one in classes)]
        for one in classes:
            if all(gcd(one, table.q) > 1 for table in tables):
                raise InputError(
                    f"the class {one} is coprime to none of these moduli, so it has no constants"
                )
    return _Chosen(tables, constants, classes)


def _admit(
    place: Path, tables: Sequence["StoredTable"], output: Path | None, observer: "Observer"
) -> None:
    from mertens.verify.admission import admit

    if output and output.is_file() and any(output.samefile(table.path) for table in tables):
        raise InputError(f"--output would overwrite {output}, which holds these results")
    admit(place, tables, observer)


COMMANDS = (verify, export, plot)
