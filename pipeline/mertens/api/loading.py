"""Result files as values."""

from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import SupportsIndex

from mertens.api.arguments import PathLike, checked_digits, checked_modulus
from mertens.records import decimals
from mertens.values import Constants, Value


def load(
    folder: PathLike, q: SupportsIndex, digits: SupportsIndex | None = None
) -> dict[int, Constants]:
    """A modulus from a folder of results, by a: to `digits` decimals, or to all that it has."""
    q = checked_modulus(q)
    return {a: Constants(q, a, *values) for a, values in _stored(folder, q, None, digits)}


def load_named(
    folder: PathLike, q: SupportsIndex, name: str, digits: SupportsIndex | None = None
) -> dict[int, Value]:
    """Like `load`, for a sum or product that a config named."""
    return {a: value for a, [value] in _stored(folder, checked_modulus(q), name, digits)}


def _stored(
    folder: PathLike, q: int, name: str | None, digits: SupportsIndex | None
) -> Iterable[tuple[int, list[Value]]]:
    from mertens.store.reading import best_tables

    wanted = None if digits is None else checked_digits(digits)
    table = best_tables(Path(folder).expanduser(), wanted, name, (range(q, q + 1),))[0]
    table.check_checksum()
    nearness, drop = table.short_decimals(), table.digits - (wanted or table.digits)
    for a, texts in table.rows():
        values = []
        for text in texts:
            lower, upper, denominator = decimals.parse(text)
            ends = Fraction(lower, denominator), Fraction(upper, denominator)
            if a in nearness:
                printed, radius = min(ends, key=abs), Fraction(1, 10 ** nearness[a])
                ends = printed - radius, printed + radius
            values.append(Value(text[: len(text) - drop], ends, a not in nearness))
        yield a, values
