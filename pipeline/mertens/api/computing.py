"""The functions that compute a few values."""

import warnings
from collections.abc import Iterable
from fractions import Fraction
from math import gcd
from typing import SupportsIndex

from mertens.api.arguments import checked_digits, checked_modulus, integer, many
from mertens.assembly.rational import Kind, PrimeSeries
from mertens.errors import InputError
from mertens.flow.single_tail import single_tail
from mertens.limits import (
    DEFAULT_DIGITS,
    MAX_CUTOFF,
    MAX_K,
    within,
)
from mertens.questions import queries
from mertens.records import decimals
from mertens.terms import expression as expressions
from mertens.values import ComplexValue, Constants, Value

_Classes = SupportsIndex | Iterable[SupportsIndex] | None


def class_constants(
    q: SupportsIndex, a: SupportsIndex, digits: SupportsIndex = DEFAULT_DIGITS
) -> Constants:
    """M(q, a), B(q, a) and C(q, a) to `digits` decimals. Any a coprime to q is reduced."""
    q = checked_modulus(q)
    a = queries.coprime_class(q, integer("a", a))
    classes, columns = queries.mertens_table(q, checked_digits(digits))
    return Constants(q, a, *(_value(column, classes.index(a)) for column in columns))


def modulus_constants(
    q: SupportsIndex, digits: SupportsIndex = DEFAULT_DIGITS
) -> dict[int, Constants]:
    """The constants of every class coprime to q, by a. This costs about as much as one class."""
    q = checked_modulus(q)
    classes, columns = queries.mertens_table(q, checked_digits(digits))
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
    q, digits = checked_modulus(q), checked_digits(digits)
    label = integer("label", label)
    if gcd(label, q) > 1:
        raise InputError(f"a Conrey label must be coprime to q = {q}, and this one is not")
    k = within("k", integer("k", k), 1, MAX_K)
    cutoff = within("cutoff", integer("cutoff", cutoff), 0, MAX_CUTOFF)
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


def _series(kind: Kind, expression: str, start: SupportsIndex) -> PrimeSeries:
    if not isinstance(expression, str):
        raise TypeError(f"the expression must be a string, not {type(expression).__name__}")
    function, remark = expressions.parse(expression)
    if remark:
        warnings.warn(remark, stacklevel=3)
    return PrimeSeries(kind, function, within("start", integer("start", start), 0, MAX_CUTOFF))


def _over_union(
    series: PrimeSeries, mod: SupportsIndex, classes: _Classes, digits: SupportsIndex
) -> Value:
    q = checked_modulus(mod)
    if classes is None and q > 1:
        raise InputError("`mod` needs `classes`")
    union = [0] if classes is None else [integer("a class", a) for a in many(classes)]
    return _value(queries.over_union(series, q, union, checked_digits(digits)), 0)


def _over_each_class(
    series: PrimeSeries, mod: SupportsIndex, digits: SupportsIndex
) -> dict[int, Value]:
    classes, column = queries.over_each_class(series, checked_modulus(mod), checked_digits(digits))
    return {a: _value(column, row) for row, a in enumerate(classes)}


def _value(column: decimals.Decimals, row: int) -> Value:
    lower, upper, denominator = column.intervals[row]
    ends = Fraction(lower, denominator), Fraction(upper, denominator)
    return Value(column.texts[row], ends, row not in column.nearness)
