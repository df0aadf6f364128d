"""Which stored results a command line chooses, for the commands that hand results on."""

from collections.abc import Sequence
from math import gcd
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import click

from mertens.cli import options
from mertens.config import numbers
from mertens.config.values import path_named
from mertens.errors import InputError

if TYPE_CHECKING:
    from mertens.machine.progress import Observer
    from mertens.store.reading import StoredFile

choice_options = options.together(
    click.argument("place", metavar="[DIR|FILE]", type=path_named, default=options.DEFAULT_RESULTS),
    click.option(
        "--constant",
        "constants",
        metavar="NAME[,NAME...]",
        multiple=True,
        help="M, B, C, or a named sum or product.",
    ),
    options.moduli(help="Only these moduli."),
    click.option(
        "--class", "classes", metavar="A[,A...]", multiple=True, help="Only these, such as ±1."
    ),
    options.digits(help="Use the results with D decimals, or with more."),
)


class Group(NamedTuple):
    """Constants that share their files: some of M, B and C, or one named series."""

    tables: list["StoredFile"]
    constants: Sequence[str]


class Choice(NamedTuple):
    place: Path
    groups: list[Group]
    classes: list[int] | None
    digits: int | None

    @property
    def tables(self) -> list["StoredFile"]:
        return [table for group in self.groups for table in group.tables]

    def admit(self, output: Path | None, observer: "Observer") -> None:
        """Raise an error unless every file passes its checks, and none is the output."""
        from mertens.verify.admission import admit

        if output and output.is_file() and any(output.samefile(t.path) for t in self.tables):
            raise InputError(f"--output would overwrite {output}, which holds these results")
        for group in self.groups:
            admit(self.place, group.tables, observer)


def choose(
    observer: "Observer",
    *,
    place: Path,
    constants: Sequence[str],
    q: str | None,
    classes: Sequence[str],
    digits: str | None,
) -> Choice:
    """Return the files and the classes that the values of `choice_options` ask for."""
    from mertens.store.finding import best_files, constants_in

    moduli = None if q is None else options.read_moduli(q, observer.say)
    members = [a for text in classes for a in numbers.classes(text)] or None
    decimals = None if digits is None else numbers.digit_count(digits)
    names = [name for text in constants for name in text.split(",")]
    groups = []
    for series, spelled in constants_in(place, names).items():
        tables = best_files(place, decimals, series, moduli)
        if moduli and (absent := sum(map(len, moduli)) - len(tables)):
            which = f"results named {series}" if series and len(names) > 1 else "such results"
            observer.say(f"note: {place} has no {which} for {absent} of the moduli asked for")
        groups.append(Group(_with_classes(tables, members) if members else tables, spelled))
    largest = max(group.tables[-1].q for group in groups)
    for remark in filter(None, (numbers.classes_remark(text, largest) for text in classes)):
        observer.say(f"note: {remark}")
    return Choice(place, groups, members, decimals)


def _with_classes(tables: list["StoredFile"], classes: Sequence[int]) -> list["StoredFile"]:
    """Return the tables that hold one of the classes. Each class must be in some table."""
    for a in classes:
        if all(gcd(a, table.q) > 1 for table in tables):
            raise InputError(
                f"the class {a} is coprime to none of these moduli, so it has no constants"
            )
    return [table for table in tables if any(gcd(a, table.q) == 1 for a in classes)]
