"""The traces that a spreadsheet or floating point leaves in the values of a file."""

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

from mertens.store import forms
from mertens.store.text import Source

SAMPLE_ROWS = 1000

_SPREADSHEET_DIGITS = 15
_FLOAT_DIGITS = 17
_TELLING_DIGITS = 4
"""True values show a pattern in this many digits once in 10^4 files."""
_TELLING_ZEROS = 3
"""Fewer zeros at the ends of a short column are too likely by chance."""
_SHORT_DIGITS = 5
"""A lone value with no more significant digits than this may well be exact, as 2.5 is."""


def sample(path: Source, headings: Sequence[str]) -> list[Sequence[str]]:
    """Return the values of the first rows, as far as they can be read."""
    rows = []
    with suppress(forms.BadFileError):
        for line in islice(forms.lines(path, headings), SAMPLE_ROWS):
            rows.append(line.values)
    return rows


def likely_cause(path: Source, headings: Sequence[str], digits: int) -> str | None:
    """Return a guess at why a file has failed a check. It is too eager to decide one."""
    columns = [
        [text for text in column if text.strip("-0.")]
        for column in zip(*sample(path, headings), strict=True)
    ]
    # True values end in 1/9 of a zero on average, so a zero for each value is suspicious.
    short = [
        text
        for column in columns
        if sum(digits - _decimals(text) for text in column) >= max(len(column), _TELLING_ZEROS)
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
    if long and all(map(_is_a_float, long)):
        return "only about 16 significant digits are right: was it read as floating point?"
    return None


def shows_rounding(texts: Sequence[str]) -> bool:
    """Return whether values have been rounded and filled up again, beyond what chance explains.

    They then all stop after the same decimal, or within a float's significant digits, or they are
    all floats. An integer tells nothing, since a product of factors near 1 prints as one.
    """
    texts = [text for text in set(texts) if _decimals(text)]
    if not texts or (len(texts) == 1 and _significant(texts[0]) <= _SHORT_DIGITS):
        return False
    decimals, significant = max(map(_decimals, texts)), max(map(_significant, texts))
    patterned_digits = [sum(_places(text) - decimals for text in texts)]
    if significant <= _FLOAT_DIGITS:
        lengths = (len(text.replace(".", "").lstrip("-0")) for text in texts)
        patterned_digits.append(sum(max(length - significant, 0) for length in lengths))
    if all(map(_is_a_float, texts)):
        patterned_digits.append(int(sum(map(_places_beyond_a_float, texts))))
    return max(patterned_digits) >= _TELLING_DIGITS


def _is_a_float(text: str) -> bool:
    return f"{float(text):.{_places(text)}f}" == text


def _places_beyond_a_float(text: str) -> float:
    return max(_places(text) + math.log10(math.ulp(float(text))), 0)


def _places(text: str) -> int:
    return len(text.partition(".")[2])


def _decimals(text: str) -> int:
    return len(text.partition(".")[2].rstrip("0"))


def _significant(text: str) -> int:
    return len(text.replace(".", "").strip("-0"))
