"""CSV, JSON, and the b-files of the OEIS."""

import json
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from mertens.errors import InputError
from mertens.export.b_file import b_file
from mertens.export.meaning import meaning_of
from mertens.export.selection import Entry, Selection, side_by_side
from mertens.store import layout

_RESERVED = ("q", "a", "within")


class _Keys(NamedTuple):
    """The names of one selection's cells in a row."""

    values: Sequence[str]
    within: str


def as_csv(selections: Sequence[Selection]) -> Iterator[str]:
    """Yield one table, in the form of a result file but for all the moduli.

    No spreadsheet takes a cell for a formula: each is a number, or begins with a letter.
    """
    keys = _keys(selections)
    if len(selections) == 1 and selections[0].is_named:
        keys = [keys[0]._replace(values=layout.NAMED)]
    headings: list[str] = []
    for selection, key in zip(selections, keys, strict=True):
        headings += key.values
        if selection.is_named and any(table.short_decimals() for table in selection.tables):
            headings.append(key.within)
    yield layout.header(headings)
    for q, a, entries in side_by_side(selections):
        cells = _cells(keys, entries)
        yield f"{q},{a},{','.join([cells.get(heading, '') for heading in headings])}\n"


def as_json(selections: Sequence[Selection]) -> Iterator[str]:
    """Yield one object. The values are strings, since a JSON number would be read as a float."""
    meanings = {s.constants[0]: str(text) for s in selections if (text := meaning_of(s.tables))}
    yield f'{{"digits": {selections[0].decimals}, '
    if meanings and len(selections) == 1:
        yield f'"definition": {json.dumps(meanings[selections[0].constants[0]])}, '
    elif meanings:
        yield f'"definitions": {json.dumps(meanings)}, '
    yield '"values": ['
    separator, keys = "\n", _keys(selections)
    for q, a, entries in side_by_side(selections):
        values = [f'"{key}": "{text}"' for key, text in _cells(keys, entries).items()]
        yield f'{separator}  {{"q": {q}, "a": {a}, {", ".join(values)}}}'
        separator = ",\n"
    yield "\n]}\n"


def as_oeis(selections: Sequence[Selection]) -> list[str]:
    """Return the lines of the b-file of the one number that is selected."""
    selection = selections[0]
    entries = list(islice(selection.entries(), 2))
    if len(entries) != 1 or len(selection.constants) > 1 or len(selections) > 1:
        raise InputError("a b-file holds one number: choose it with --constant, --q and --class")
    [(table, a, [text], within)] = entries
    name = f"{selection.constants[0]}({table.q},{a})"
    title, *lines = b_file(name, text)
    if within:
        raise InputError(
            f"{name} is within 10^-{within} of {text.rstrip('0').rstrip('.')}, but may lie on "
            "either side of it, so the digits of a b-file are not proven"
        )
    if meaning := meaning_of(selection.tables):
        return [title, f"# {selection.constants[0]}(q,a) is {meaning}\n", *lines]
    return [title, *lines]


def _keys(selections: Sequence[Selection]) -> list[_Keys]:
    """Return keys that differ from q, from a and from one another, as no name holds a space."""
    keys = []
    for selection in selections:
        prefix = f"{selection.constants[0]} " if len(selections) > 1 else ""
        values = [f"{prefix}value" if name in _RESERVED else name for name in selection.constants]
        keys.append(_Keys(values, f"{prefix}within"))
    return keys


def _cells(keys: Sequence[_Keys], entries: Sequence[Entry | None]) -> dict[str, str]:
    """Return the cells of one row that are not empty, by key."""
    cells: dict[str, str] = {}
    for key, entry in zip(keys, entries, strict=True):
        if entry:
            cells.update(zip(key.values, entry.texts, strict=True))
            if entry.within:
                cells[key.within] = f"1e-{entry.within}"
    return cells
