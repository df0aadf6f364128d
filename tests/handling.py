"""Result files in other hands, and the commands that read them, run in this process."""

import csv
import io
import shutil
from fractions import Fraction
from pathlib import Path

from click.testing import CliRunner

from mertens.cli.main import commands


def command(*arguments, status=0):
    """Errors are raised, as they are before `main` turns them into a message."""
    words = list(map(str, arguments))
    done = CliRunner().invoke(commands, words, catch_exceptions=False, standalone_mode=False)
    assert done.return_value == status, done.stderr
    return done


def rows_of(path):
    return [line.split(",") for line in Path(path).read_text().splitlines()]


def as_csv(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **{"lineterminator": "\n"} | dialect).writerows(rows)
    return text.getvalue()


def edit(path, change):
    rows = rows_of(path)
    change(rows)
    path.write_text(as_csv(rows))


def with_values(rows, change):
    return [rows[0], *([*row[:2], *map(change, row[2:])] for row in rows[1:])]


def edit_values(path, change):
    path.write_text(as_csv(with_values(rows_of(path), change)))


def shifted(text, units):
    digits = len(text.partition(".")[2])
    value = int(Fraction(text) * 10**digits) + units
    return f"{'-' * (value < 0)}{abs(value) // 10**digits}.{abs(value) % 10**digits:0{digits}}"


def shift(path, row, column, units):
    edit(path, lambda rows: rows[row].__setitem__(column, shifted(rows[row][column], units)))


def swap_values(rows):
    rows[2][2:], rows[3][2:] = rows[3][2:], rows[2][2:]


def strip_provenance(folder):
    for provenance in folder.glob("*/provenance"):
        shutil.rmtree(provenance)
    return folder
