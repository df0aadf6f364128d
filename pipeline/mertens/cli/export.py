"""The command that writes results for other programs: export."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mertens.cli import options
from mertens.cli.choice import Choice, choice_options, choose
from mertens.cli.command import Command
from mertens.cli.terminal import emit, note, standard_output
from mertens.config import numbers
from mertens.config.values import path_named
from mertens.machine.text import counted

if TYPE_CHECKING:
    from mertens.export.selection import Selection

_PAPER_TABLE_DECIMALS = 40
_OF_ONE_LENGTH = ("json", "latex")
"""The formats that state one number of decimals for all their values."""


@click.command(cls=Command)
@click.option(
    "--format",
    "style",
    required=True,
    type=click.Choice(["csv", "json", "gp", "latex", "oeis"], case_sensitive=False),
)
@choice_options
@click.option("--decimals", metavar="N", help="Show at most N decimals [all; for latex, 40].")
@click.option("--fragment", is_flag=True, help="For latex: the tables alone, for \\input.")
@options.output(metavar="FILE", type=path_named, help="Instead of standard output.")
def export(
    style: str, decimals: str | None, fragment: bool, output: Path | None, **request: Any
) -> int:
    """Write results as one CSV table, or for JSON readers, PARI/GP, LaTeX or the OEIS.

    By default the folder is results, and the constants are M, B and C.

    \b
    Examples:
      mertens export --format csv -o mertens.csv
      mertens export results --format gp --output mertens.gp
      mertens export results --digits 100 --format latex --q 84 --constant M --decimals 30
      mertens export results --format oeis --q 4 --class 3 --constant M
      mertens export results --format json --constant artin --class ±1
    """
    from mertens.cli.progress import Progress
    from mertens.export.selection import Selection
    from mertens.machine.progress import Observer
    from mertens.store.output import write_output
    from mertens.store.reading import reading_seconds

    output = None if output == Path("-") else output
    # On a terminal the values themselves show progress, and a bar would break into them.
    is_shown = output is None and standard_output().isatty()
    if fragment and style != "latex":
        note("--fragment has no effect, since the format is not latex")
    with Progress("reading") as progress:
        choice = choose(progress, **request)
        shown = _decimals_to_show(choice, style, decimals)
        choice.admit(output, progress)
        observer = Observer() if is_shown else progress
        selections = [
            Selection(tables, constants, shown, choice.classes, observer)
            for tables, constants in choice.groups
        ]
        seconds = sum(
            sum(map(reading_seconds, tables)) * (len(constants) if style == "latex" else 1)
            for tables, constants in choice.groups
        )
        observer.start("exporting", seconds)
        pieces = _pieces(selections, style, fragment)
        if output:
            write_output(output, (piece.encode() for piece in pieces))
        elif not is_shown:
            emit(pieces)
    if is_shown:
        emit(pieces)
    if decimals is None:
        note(_truncation_remark(choice, style, shown))
    return 0


def _decimals_to_show(choice: Choice, style: str, decimals: str | None) -> int:
    """Return the most decimals that any value is to have."""
    stored = [table.digits for table in choice.tables]
    available = choice.digits or (min(stored) if style in _OF_ONE_LENGTH else max(stored))
    if decimals is not None:
        return numbers.number_within("--decimals", decimals, 1, available)
    return min(available, _PAPER_TABLE_DECIMALS) if style == "latex" else available


def _truncation_remark(choice: Choice, style: str, shown: int) -> str | None:
    """Return a remark on the decimals that the format has dropped unasked, if there are any."""
    most = choice.digits or max(table.digits for table in choice.tables)
    if shown >= most:
        return None
    longer = {table.q for table in choice.tables if table.digits > shown}
    flags = f"--digits {most}" + f" --decimals {most}" * (style == "latex")
    return (
        f"every value is cut to {counted(shown, 'decimal')}, which drops up to {most - shown} "
        f"for {counted(len(longer), 'modulus', 'moduli')}. {flags} gives the moduli that have "
        f"{most}, and --format csv or gp gives each modulus with all its decimals"
    )


def _pieces(selections: Sequence["Selection"], style: str, fragment: bool) -> Iterable[str]:
    from mertens.export import gp, latex, plain

    if style == "latex":
        return latex.as_latex(selections, fragment)
    writers = {"csv": plain.as_csv, "json": plain.as_json, "gp": gp.as_gp, "oeis": plain.as_oeis}
    return writers[style](selections)
