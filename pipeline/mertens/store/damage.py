"""A guess at what happened to a file that has failed a check. It never decides a check."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from mertens.store import forms

SAMPLE_ROWS = 1000

_SPREADSHEET_DIGITS = 15
_FLOAT_DIGITS = 17


def sample(path: Path, headings: Sequence[str]) -> list[Sequence[str]]:
    """The values of the first rows, as far as they can be read."""
    rows = []
    with suppress(forms.BadFileError):
        for line in islice(forms.lines(path, headings), SAMPLE_ROWS):
            rows.append(line.values)
    return rows


def likely_cause(path: Path, headings: Sequence[str], digits: int) -> str | None:
    columns = [
        [text for text in column if text.strip("-0.")]
        for column in zip(*sample(path, headings), strict=True)
    ]
    # True values end in 1/9 of a zero on average.
    short = [
        text
        for column in columns
        if sum(digits - _decimals(text) for text in column) >= max(len(column), 3)
        for text in column
    ]
    if len(short) > 1:
        significant, decimals = list(map(_significant, short)), list(map(_decimals, short))
        count, what = max(
            (decimals, "decimals"),
            (significant, "significant digits"),
            key=lambda pair: pair[0].count(max(pair[0])),
        )
        if max(count) <= _SPREADSHEET_DIGITS:
            return f"only {max(count)} {what}: was it saved by a spreadsheet?"
        if max(significant) <= _FLOAT_DIGITS:
            return f"only {max(significant)} significant digits: was it read as floating point?"
        return f"only {max(count)} {what}: was it rounded?"
    long = [text for column in columns for text in column if _significant(text) > _FLOAT_DIGITS + 1]
    if long and all(f"{float(text):.{len(text.partition('.')[2])}f}" == text for text in long):
        return "only about 16 significant digits are right: was it read as floating point?"
    return None


def _decimals(text: str) -> int:
    return len(text.partition(".")[2].rstrip("0"))


def _significant(text: str) -> int:
    return len(text.replace(".", "").strip("-0"))
