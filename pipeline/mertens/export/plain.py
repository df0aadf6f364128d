"""JSON, and the b-files of the OEIS."""

import json
from collections.abc import Iterator
from itertools import islice

from mertens.errors import InputError
from mertens.export.b_file import b_file
from mertens.export.selection import Selection


def as_json(selection: Selection) -> Iterator[str]:
    """The values are strings, since a JSON number would be read as a float."""
    keys = ["value" if name in ("q", "a", "within") else name for name in selection.constants]
    meaning = selection.meaning()
    definition = f'"definition": {json.dumps(meaning)}, ' if meaning else ""
    yield f'{{"digits": {selection.decimals}, {definition}"values": ['
    separator = "\n"
    for table, a, texts, within in selection.entries():
        values = [f'"{key}": "{text}"' for key, text in zip(keys, texts, strict=True)]
        values += [f'"within": "1e-{within}"'] if within else []
        yield f'{separator}  {{"q": {table.q}, "a": {a}, {", ".join(values)}}}'
        separator = ",\n"
    yield "\n]}\n"


def as_oeis(selection: Selection) -> list[str]:
    entries = list(islice(selection.entries(), 2))
    if len(entries) != 1 or len(selection.constants) > 1:
        raise InputError("a b-file holds one number: choose it with --constant, --q and --class")
    [(table, a, [text], within)] = entries
    name = f"{selection.constants[0]}({table.q},{a})"
    title, *lines = b_file(name, text)
    if within:
        raise InputError(
            f"{name} is within 10^-{within} of {text.rstrip('0').rstrip('.')}, but may lie on "
            "either side of it, so the digits of a b-file are not proven"
        )
    meaning = selection.meaning()
    return [title, *[f"# {selection.constants[0]}(q,a) is {meaning}\n"] * bool(meaning), *lines]
