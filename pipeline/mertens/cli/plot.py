"""The command that draws results: plot."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from mertens.cli import options
from mertens.cli.choice import Choice, choice_options, choose
from mertens.cli.command import Command
from mertens.cli.terminal import standard_output
from mertens.config import numbers
from mertens.config.values import path_named
from mertens.errors import InputError, missing_extra

if TYPE_CHECKING:
    from mertens.machine.progress import Observer

_LARGEST_X = 10**9
_LARGEST_NAMED_X = 10**8  # Each term of a named series is worked out in balls.
_PICTURES = ("png", "svg", "pdf")


@click.command(cls=Command)
@options.output(required=True, metavar="FILE", type=path_named, help="PNG, SVG or PDF.")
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
@choice_options
@click.option("--up-to", metavar="X", default="1e6", help="For convergence: the largest x [1e6].")
def plot(
    output: Path, file_format: str | None, kind: str | None, up_to: str, **request: Any
) -> int:
    """Draw the constants. Needs the extra 'plot'.

    By default the folder is results, and the constant is M. Each further one gets its own panel.

    \b
    Examples:
      mertens plot --q 3-100 -o overview.png
      mertens plot results --q 84 --constant M,C --output classes.pdf
      mertens plot results --q 5 --kind convergence --class ±1 --output limit.svg
    """
    from mertens.cli.progress import Progress
    from mertens.store.output import write_output

    if output == Path("-"):
        standard_output()  # If it is closed, its descriptor may belong to another file by now.
        output = Path("/dev/stdout")
    file_format = file_format or _picture_format(output)
    with Progress("reading") as progress:
        try:
            from mertens.plot import picture
        except ImportError:
            raise missing_extra("plot", "plot") from None
        choice = choose(progress, **request)
        if not request["constants"]:
            [group] = choice.groups
            choice = choice._replace(groups=[group._replace(constants=group.constants[:1])])
        kind = _checked_kind(kind, choice)
        largest = _LARGEST_NAMED_X if any(table.name for table in choice.tables) else _LARGEST_X
        limit = numbers.number_within("--up-to", up_to, 10, largest)
        source = click.get_current_context().get_parameter_source("up_to")
        if kind != "convergence" and source is not ParameterSource.DEFAULT:
            progress.say("note: --up-to has no effect without --kind convergence")
        choice.admit(output, progress)
        write_output(output, [picture(_figure(choice, kind, limit, progress), file_format)])
    return 0


def _checked_kind(kind: str | None, choice: Choice) -> str:
    """Return the kind of picture, which by default depends on the number of moduli."""
    has_one_modulus = all(len(group.tables) == 1 for group in choice.groups)
    if kind not in (None, "overview") and not has_one_modulus:
        raise InputError(f"--kind {kind} shows one modulus: choose it with --q")
    return kind or ("classes" if has_one_modulus else "overview")


def _figure(choice: Choice, kind: str, limit: int, observer: "Observer") -> Any:
    """Return a figure with a panel for each constant."""
    from mertens import plot as pictures
    from mertens.store.reading import reading_seconds

    subjects = [(tables, name) for tables, constants in choice.groups for name in constants]
    seconds = 0.0
    for tables, _ in subjects:
        sieving = limit * (4e-7 if tables[0].name else 1.5e-8) if kind == "convergence" else 0
        seconds += 1 + sieving + 2 * sum(map(reading_seconds, tables))
    observer.start("drawing", seconds)
    figure, panels = pictures.with_panels(len(subjects))
    for (tables, constant), panel in zip(subjects, panels, strict=True):
        if kind == "overview" and choice.classes:
            pictures.along_moduli(tables, constant, choice.classes, panel)
        elif kind == "overview":
            pictures.overview(tables, constant, observer, panel)
        elif kind == "classes":
            pictures.classes(tables[0], constant, choice.classes, panel)
        else:
            pictures.convergence(tables[0], choice.classes, limit, constant, panel)
    return figure


def _picture_format(output: Path) -> str:
    """Return the format that the path's ending names, or PNG for a pipe or a device."""
    for path in (output, output.resolve()) if output.exists() or output.is_symlink() else [output]:
        if (ending := path.suffix.lower().removeprefix(".")) in _PICTURES:
            return ending
    if output.exists() and (output.parts[1:2] == ("dev",) or not output.is_file()):
        return "png"
    raise InputError(
        f"--output must end in .png, .svg or .pdf, and {output} does not. Or give --format"
    )
