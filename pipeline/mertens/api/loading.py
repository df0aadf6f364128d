"""Result files as values, or as a table."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any, SupportsIndex

from mertens.api.arguments import PathLike, checked_digits, checked_modulus, many
from mertens.errors import InputError, missing_extra
from mertens.machine.progress import Observer
from mertens.records import decimals
from mertens.values import Constants, Value

if TYPE_CHECKING:
    from mertens.store.reading import StoredFile


def load(
    folder: PathLike, q: SupportsIndex, digits: SupportsIndex | None = None
) -> dict[int, Constants]:
    """Return the constants of a modulus by class, to `digits` decimals or to all that it has."""
    q = checked_modulus(q)
    return {a: Constants(q, a, *values) for a, values in _stored(folder, q, None, digits)}


def load_named(
    folder: PathLike, q: SupportsIndex, name: str, digits: SupportsIndex | None = None
) -> dict[int, Value]:
    """Return the values of a sum or product that a config named, by class, as `load` does."""
    return {a: value for a, [value] in _stored(folder, checked_modulus(q), name, digits)}


def load_table(
    folder: PathLike,
    q: str | SupportsIndex | Iterable[SupportsIndex] | None = None,
    digits: SupportsIndex | None = None,
    *,
    name: str | None = None,
) -> Any:
    """Return a `pandas.DataFrame` with the columns q, a, M, B and C, which hold `Decimal`s.

    Each modulus comes once: to `digits` decimals, or to all that it has. With the `name` of a sum
    or product, the columns are q, a, value and proven.
    """
    from mertens.config import numbers
    from mertens.export.selection import Selection

    try:
        import pandas
    except ImportError:
        raise missing_extra("load_table", "pandas") from None
    if q is None or isinstance(q, str):
        moduli = None if q is None else numbers.moduli(q)
        if remark := numbers.moduli_remark(q or ""):
            Observer().warn(remark)
    elif not (moduli := numbers.merged(range(n, n + 1) for n in map(checked_modulus, many(q)))):
        raise InputError("q holds no modulus")
    tables, wanted = _admitted(folder, moduli, name, digits)
    rows = [
        (table.q, entry.a, *map(Decimal, entry.texts), entry.within is None)
        for table in tables
        for entry in Selection([table], table.headings, wanted or table.digits).entries()
    ]
    frame = pandas.DataFrame(rows, columns=["q", "a", *tables[0].headings, "proven"])
    return frame if name else frame.drop(columns="proven")


def _admitted(
    folder: PathLike, moduli: Sequence[range] | None, name: str | None, digits: SupportsIndex | None
) -> tuple[list["StoredFile"], int | None]:
    from mertens.store.finding import best_files
    from mertens.verify.admission import admit

    place, wanted = Path(folder).expanduser(), None if digits is None else checked_digits(digits)
    tables, observer = best_files(place, wanted, name, moduli), Observer()
    if moduli and (absent := sum(map(len, moduli)) - len(tables)):
        observer.warn(f"{place} has no such results for {absent} of the moduli asked for")
    admit(place, tables, observer)
    return tables, wanted


def _stored(
    folder: PathLike, q: int, name: str | None, digits: SupportsIndex | None
) -> Iterable[tuple[int, list[Value]]]:
    [table], wanted = _admitted(folder, [range(q, q + 1)], name, digits)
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
