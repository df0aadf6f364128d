"""The public functions. docs/python.md shows them in use."""

import operator
import os
import warnings
from collections.abc import Iterable
from fractions import Fraction
from math import gcd
from pathlib import Path
from typing import SupportsIndex

from mertens import decimals, queries
from mertens.constants import expression as expressions
from mertens.constants.rational import Kind, PrimeSeries
from mertens.constants.single_tail import single_tail
from mertens.errors import InputError, RunError
from mertens.limits import (
    DEFAULT_DIGITS,
    MAX_CUTOFF,
    MAX_DIGITS,
    MAX_JOBS,
    MAX_K,
    MAX_MODULUS,
    within,
)
from mertens.values import ComplexValue, Constants, Value

_Path = str | os.PathLike[str]
_Classes = SupportsIndex | Iterable[SupportsIndex] | None


def class_constants(
    q: SupportsIndex, a: SupportsIndex, digits: SupportsIndex = DEFAULT_DIGITS
) -> Constants:
    """M(q, a), B(q, a) and C(q, a) to `digits` decimals. Any a coprime to q is reduced."""
    q = _modulus(q)
    a = queries.coprime_class(q, _integer("a", a))
    classes, columns = queries.mertens_table(q, _digits(digits))
    return Constants(q, a, *(_value(column, classes.index(a)) for column in columns))


def modulus_constants(
    q: SupportsIndex, digits: SupportsIndex = DEFAULT_DIGITS
) -> dict[int, Constants]:
    """The constants of every class coprime to q, by a. This costs about as much as one class."""
    q = _modulus(q)
    classes, columns = queries.mertens_table(q, _digits(digits))
    return {
        a: Constants(q, a, *(_value(column, row) for column in columns))
        for row, a in enumerate(classes)
    }


def l_tail(
    q: SupportsIndex,
    label: SupportsIndex,
    k: SupportsIndex,
    cutoff: SupportsIndex,
    digits: SupportsIndex = DEFAULT_DIGITS,
) -> ComplexValue:
    """-sum over p > cutoff of log(1 - chi(p) p^-k), where chi is `q.label` in Conrey's labelling.

    For the principal character at k = 1, e^gamma phi(q) / q stands in for L(1, chi).
    """
    q, digits = _modulus(q), _digits(digits)
    label = _integer("label", label)
    if gcd(label, q) > 1:
        raise InputError(f"a Conrey label must be coprime to q = {q}, and this one is not")
    k = within("k", _integer("k", k), 1, MAX_K)
    cutoff = within("cutoff", _integer("cutoff", cutoff), 0, MAX_CUTOFF)
    parts = single_tail(q, (label - 1) % q + 1, k, cutoff, digits, queries.before_computing)
    return ComplexValue(_value(parts, 0), _value(parts, 1))


def prime_sum(
    expression: str,
    *,
    mod: SupportsIndex = 1,
    classes: _Classes = None,
    start: SupportsIndex = 2,
    digits: SupportsIndex = DEFAULT_DIGITS,
) -> Value:
    """The sum of a rational function of p over the primes p >= start in these classes mod `mod`."""
    return _over_union(_series("sum", expression, start), mod, classes, digits)


def prime_product(
    expression: str,
    *,
    mod: SupportsIndex = 1,
    classes: _Classes = None,
    start: SupportsIndex = 2,
    digits: SupportsIndex = DEFAULT_DIGITS,
) -> Value:
    """The product of a rational function of p, over the same primes as `prime_sum`."""
    return _over_union(_series("product", expression, start), mod, classes, digits)


def prime_sum_by_class(
    expression: str,
    *,
    mod: SupportsIndex,
    start: SupportsIndex = 2,
    digits: SupportsIndex = DEFAULT_DIGITS,
) -> dict[int, Value]:
    """`prime_sum` over each class coprime to `mod`."""
    return _over_each_class(_series("sum", expression, start), mod, digits)


def prime_product_by_class(
    expression: str,
    *,
    mod: SupportsIndex,
    start: SupportsIndex = 2,
    digits: SupportsIndex = DEFAULT_DIGITS,
) -> dict[int, Value]:
    """`prime_product` over each class coprime to `mod`."""
    return _over_each_class(_series("product", expression, start), mod, digits)


def run(
    config: _Path | None = None,
    *,
    q: str | SupportsIndex | Iterable[SupportsIndex] | None = None,
    digits: SupportsIndex | None = None,
    output: _Path | None = None,
    cache: _Path | None = None,
    jobs: SupportsIndex | None = None,
    method: str | None = None,
    dask: str | None = None,
) -> Path:
    """What `mertens run` does. Returns the folder of results, or raises RunError.

    The keywords override the config. Messages go to the logger "mertens", at level INFO.
    """
    from mertens.batch import run as batch
    from mertens.config.reader import read_config

    flags = {
        "q": q if q is None or isinstance(q, str) else ", ".join(map(str, map(_modulus, _many(q)))),
        "digits": None if digits is None else str(_digits(digits)),
        "output": None if output is None else os.fspath(output),
        "cache": None if cache is None else os.fspath(cache),
        "jobs": None if jobs is None else str(within("jobs", _integer("jobs", jobs), 1, MAX_JOBS)),
        "method": method,
        "dask": dask,
    }
    request = read_config(None if config is None else Path(config).expanduser(), flags)
    if failures := batch.run(request, batch.Observer()).failures:
        raise RunError("\n".join(failures))
    return request.output


def load(
    folder: _Path, q: SupportsIndex, digits: SupportsIndex | None = None
) -> dict[int, Constants]:
    """A modulus from a folder of results, by a: to `digits` decimals, or to all that it has."""
    q = _modulus(q)
    return {a: Constants(q, a, *values) for a, values in _stored(folder, q, None, digits)}


def load_named(
    folder: _Path, q: SupportsIndex, name: str, digits: SupportsIndex | None = None
) -> dict[int, Value]:
    """Like `load`, for a sum or product that a config named."""
    return {a: value for a, [value] in _stored(folder, _modulus(q), name, digits)}


def _stored(
    folder: _Path, q: int, name: str | None, digits: SupportsIndex | None
) -> Iterable[tuple[int, list[Value]]]:
    from mertens.store.reading import best_tables

    wanted = None if digits is None else _digits(digits)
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


def _series(kind: Kind, expression: str, start: SupportsIndex) -> PrimeSeries:
    if not isinstance(expression, str):
        raise TypeError(f"the expression must be a string, not {type(expression).__name__}")
    function, remark = expressions.parse(expression)
    if remark:
        warnings.warn(remark, stacklevel=3)
    return PrimeSeries(kind, function, within("start", _integer("start", start), 0, MAX_CUTOFF))


def _over_union(
    series: PrimeSeries, mod: SupportsIndex, classes: _Classes, digits: SupportsIndex
) -> Value:
    q = _modulus(mod)
    if classes is None and q > 1:
        raise InputError("`mod` needs `classes`")
    union = [0] if classes is None else [_integer("a class", a) for a in _many(classes)]
    return _value(queries.over_union(series, q, union, _digits(digits)), 0)


def _over_each_class(
    series: PrimeSeries, mod: SupportsIndex, digits: SupportsIndex
) -> dict[int, Value]:
    classes, column = queries.over_each_class(series, _modulus(mod), _digits(digits))
    return {a: _value(column, row) for row, a in enumerate(classes)}


def _value(column: decimals.Decimals, row: int) -> Value:
    lower, upper, denominator = column.intervals[row]
    ends = Fraction(lower, denominator), Fraction(upper, denominator)
    return Value(column.texts[row], ends, row not in column.nearness)


def _many(numbers: SupportsIndex | Iterable[SupportsIndex]) -> Iterable[SupportsIndex]:
    # Only trying tells: a NumPy array has __index__ too.
    try:
        return [operator.index(numbers)]  # type: ignore[arg-type]
    except TypeError:
        return numbers if isinstance(numbers, Iterable) else [numbers]


def _integer(name: str, number: SupportsIndex) -> int:
    if isinstance(number, bool) or not isinstance(number, SupportsIndex):
        raise TypeError(f"{name} must be an integer, not {type(number).__name__}")
    return operator.index(number)


def _modulus(q: SupportsIndex) -> int:
    return within("q", _integer("q", q), 1, MAX_MODULUS)


def _digits(digits: SupportsIndex) -> int:
    return within("digits", _integer("digits", digits), 1, MAX_DIGITS)
