"""The functions that compute a few values."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from math import gcd
from typing import SupportsIndex

from mertens.api.arguments import checked_digits, checked_modulus, integer, many
from mertens.errors import InputError
from mertens.flow.computed import coprime_class, in_this_process
from mertens.flow.single_tail import single_tail
from mertens.limits import DEFAULT_DIGITS, MAX_CUTOFF, MAX_K, MAX_QUESTION_DIGITS, MAX_STOP, within
from mertens.questions import formula as formulas
from mertens.questions import queries
from mertens.questions.means import Means, warn
from mertens.records import decimals
from mertens.terms.parser import parse_formula, parse_term
from mertens.terms.readings import noted
from mertens.terms.series import ARGUMENTS, PrimeSeries
from mertens.terms.syntax import Kind
from mertens.values import ComplexValue, Constants, Value

_Classes = SupportsIndex | Iterable[SupportsIndex] | None


def class_constants(
    q: SupportsIndex, a: SupportsIndex, digits: SupportsIndex = DEFAULT_DIGITS
) -> Constants:
    """M(q, a), B(q, a) and C(q, a) to `digits` decimals. Any a coprime to q is reduced."""
    q = checked_modulus(q)
    a = coprime_class(q, integer("a", a))
    classes, columns = queries.mertens_table(q, checked_digits(digits))
    return Constants(q, a, *(_value(column, classes.index(a)) for column in columns))


def modulus_constants(
    q: SupportsIndex, digits: SupportsIndex = DEFAULT_DIGITS
) -> dict[int, Constants]:
    """The constants of every class coprime to q, by a. This costs about as much as one class."""
    q = checked_modulus(q)
    classes, columns = queries.mertens_table(q, checked_digits(digits), Means(makes_values=True))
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
    parts = single_tail(q, (label - 1) % q + 1, k, cutoff, digits, Means().before)
    return ComplexValue(_value(parts, 0), _value(parts, 1))


def prime_sum(
    expression: str,
    *,
    mod: SupportsIndex = 1,
    classes: _Classes = None,
    start: SupportsIndex = 2,
    digits: SupportsIndex = DEFAULT_DIGITS,
    stop: SupportsIndex | None = None,
    finite_part: bool = False,
) -> Value:
    """The sum of a term over the primes from `start` to `stop` in these classes mod `mod`."""
    with _series("sum", expression, start, stop, finite_part) as series:
        return _over_union(series, mod, classes, digits)


def prime_product(
    expression: str,
    *,
    mod: SupportsIndex = 1,
    classes: _Classes = None,
    start: SupportsIndex = 2,
    digits: SupportsIndex = DEFAULT_DIGITS,
    stop: SupportsIndex | None = None,
    finite_part: bool = False,
) -> Value:
    """The product of a term, over the same primes as `prime_sum`."""
    with _series("product", expression, start, stop, finite_part) as series:
        return _over_union(series, mod, classes, digits)


def prime_sum_by_class(
    expression: str,
    *,
    mod: SupportsIndex,
    start: SupportsIndex = 2,
    digits: SupportsIndex = DEFAULT_DIGITS,
    stop: SupportsIndex | None = None,
    finite_part: bool = False,
) -> dict[int, Value]:
    """`prime_sum` over each class coprime to `mod`."""
    with _series("sum", expression, start, stop, finite_part) as series:
        return _over_each_class(series, mod, digits)


def prime_product_by_class(
    expression: str,
    *,
    mod: SupportsIndex,
    start: SupportsIndex = 2,
    digits: SupportsIndex = DEFAULT_DIGITS,
    stop: SupportsIndex | None = None,
    finite_part: bool = False,
) -> dict[int, Value]:
    """`prime_product` over each class coprime to `mod`."""
    with _series("product", expression, start, stop, finite_part) as series:
        return _over_each_class(series, mod, digits)


def evaluate(formula: str, digits: SupportsIndex = DEFAULT_DIGITS) -> Value:
    """A formula of constants, functions, sum(...) and product(...), as `mertens eval` takes it."""
    parsed, places = parse_formula(_text("formula", formula)), _question_digits(digits)
    with noted(parsed, warn) as tree:
        return _value(formulas.evaluate(tree, places, Means()), 0)


@contextmanager
def _series(
    kind: Kind, expression: str, start: SupportsIndex, stop: SupportsIndex | None, finite_part: bool
) -> Iterator[PrimeSeries]:
    """Give the series to a request, with a note on how a doubtful expression is read."""
    if finite_part not in (True, False):
        raise TypeError(f"finite_part must be True or False, not {type(finite_part).__name__}")
    parsed = parse_term(_text("expression", expression))
    last = None if stop is None else within("stop", integer("stop", stop), 0, MAX_STOP)
    first = within("start", integer("start", start), 0, MAX_CUTOFF if last is None else MAX_STOP)
    with noted(parsed, warn) as tree:
        yield PrimeSeries(kind, tree, in_this_process, first, last, bool(finite_part), ARGUMENTS)


def _text(name: str, text: str) -> str:
    if not isinstance(text, str):
        raise TypeError(f"the {name} must be a string, not {type(text).__name__}")
    return text


def _question_digits(digits: SupportsIndex) -> int:
    return within("digits", integer("digits", digits), 1, MAX_QUESTION_DIGITS)


def _over_union(
    series: PrimeSeries, mod: SupportsIndex, classes: _Classes, digits: SupportsIndex
) -> Value:
    q = checked_modulus(mod)
    if classes is None and q > 1:
        raise InputError("`mod` needs `classes`")
    union = [0] if classes is None else [integer("a class", a) for a in many(classes)]
    answer = queries.over_union(series, q, union, _question_digits(digits), Means())
    for remark in answer.zero_remarks():
        warn(remark)
    return _value(answer.column, 0)


def _over_each_class(
    series: PrimeSeries, mod: SupportsIndex, digits: SupportsIndex
) -> dict[int, Value]:
    answer = queries.over_each_class(
        series, checked_modulus(mod), _question_digits(digits), Means(makes_values=True)
    )
    for remark in answer.zero_remarks():
        warn(remark)
    return {a: _value(answer.column, row) for row, a in enumerate(answer.classes or ())}


def _value(column: decimals.Decimals, row: int) -> Value:
    lower, upper, denominator = column.intervals[row]
    ends = Fraction(lower, denominator), Fraction(upper, denominator)
    return Value(column.texts[row], ends, row not in column.nearness)
