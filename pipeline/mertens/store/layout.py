"""The names and the text of result files.

OUTPUT/digits-D/qQ.csv                  M, B and C
OUTPUT/digits-D/qQ.NAME.csv             a named sum or product
OUTPUT/digits-D/provenance/qQ.json      the checksum, and how each method computed the file
"""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

CONSTANTS = ("M", "B", "C")
NAMED = ("value",)


@lru_cache(maxsize=16)  # A path is slow to build, and remembers its text and its hash.
def tier_folder(output: Path, digits: int) -> Path:
    return output / f"digits-{digits}"


def file_name(q: int, name: str | None) -> str:
    return f"q{q}.{name}.csv" if name else f"q{q}.csv"


def header(headings: Sequence[str]) -> str:
    return ",".join(["q", "a", *headings]) + "\n"


def rows(q: int, classes: Sequence[int], columns: Sequence[Sequence[str]]) -> str:
    cells = zip(map(str, classes), *columns, strict=True)
    return "".join([f"{q},{','.join(row)}\n" for row in cells])
