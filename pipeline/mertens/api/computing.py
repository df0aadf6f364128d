"""The functions that compute a few values."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from math import gcd
from typing import SupportsIndex

from mertens.api.arguments import checked_digits, checked_modulus, integer, many, text
from mertens.driver import remarks
from mertens.driver.context import Context
from mertens.driver.questions import digits_of
from mertens.errors import InputError
from mertens.limits import DEFAULT_DIGITS, MAX_CUTOFF, MAX_K, MAX_QUESTION_DIGITS, within
from mertens.machine.progress import Observer
from mertens.ntheory.primes import coprime_classes
from mertens.plans.formula import FormulaRequest
from mertens.plans.mertens import MertensRequest
from mertens.plans.plan import Request
from mertens.plans.precision import Precision
from mertens.plans.series import SeriesRequest
from mertens.plans.single_tail import TailRequest
from mertens.terms.computed import coprime_class
from mertens.terms.readings import noted, read_formula, read_term
from mertens.terms.series import ARGUMENTS, PrimeSeries
from mertens.terms.syntax import Kind
from mertens.values import ComplexValue, Constants, Value
from mertens.weights.classes import Classes

_Classes = SupportsIndex | Iterable[SupportsIndex] | None


class _Default(int):
    """The default of `digits`, which can be told from the same number given by a caller."""


_UNSET = _Default(DEFAULT_DIGITS)


def class_constants(
    q: SupportsIndex, a: SupportsIndex, digits: SupportsIndex = DEFAULT_DIGITS
) -> Constants:
    """Return M(q, a), B(q, a) and C(q, a) to `digits` decimals. Any a coprime to q is reduced."""
    q = checked_modulus(q)
    a = coprime_class(q, integer("a", a))
    row = int(coprime_classes(q).searchsorted(a))
    [values] = _values(MertensRequest((q,)), Precision(checked_digits(digits)), [row])
    return Constants(q, a, *values)


def modulus_constants(
    q: SupportsIndex, digits: SupportsIndex = DEFAULT_DIGITS
) -> dict[int, Constants]:
    """Return the constants of every class coprime to q, by a. It costs about as much as one."""
    q = checked_modulus(q)
    rows = _values(MertensRequest((q,)), Precision(checked_digits(digits)))
    classes = coprime_classes(q).tolist()
    return {a: Constants(q, a, *values) for a, values in zip(classes, rows, strict=True)}


def l_tail(
    q: SupportsIndex,
    label: SupportsIndex,
    k: SupportsIndex,
    cutoff: SupportsIndex,
    digits: SupportsIndex = DEFAULT_DIGITS,
) -> ComplexValue:
    """Return -sum over p > cutoff of log(1 - chi(p) p^-k), for chi = q.label in Conrey's labels.

    For the principal character at k = 1, e^gamma phi(q) / q takes the place of L(1, chi).
    """
    q, digits = checked_modulus(q), checked_digits(digits)
    label = integer("label", label)
    if gcd(label, q) > 1:
        raise InputError(f"a Conrey label must be coprime to q = {q}, and this one is not")
    k = within("k", integer("k", k), 1, MAX_K)
    cutoff = within("cutoff", integer("cutoff", cutoff), 0, MAX_CUTOFF)
    [parts] = _values(TailRequest(q, (label - 1) % q + 1, k, cutoff), Precision(digits))
    return ComplexValue(*parts)


def prime_sum(
    expression: str,
    *,
    mod: SupportsIndex = 1,
    classes: _Classes = None,
    start: SupportsIndex = 2,
    digits: SupportsIndex = _UNSET,
    stop: SupportsIndex | None = None,
    finite_part: bool = False,
    significant: SupportsIndex | None = None,
) -> Value:
    """Return the sum of a term over the primes from `start` to `stop` in these classes."""
    with _series("sum", expression, start, stop, finite_part) as series:
        return _over_union(series, mod, classes, _precision(digits, significant))


def prime_product(
    expression: str,
    *,
    mod: SupportsIndex = 1,
    classes: _Classes = None,
    start: SupportsIndex = 2,
    digits: SupportsIndex = _UNSET,
    stop: SupportsIndex | None = None,
    finite_part: bool = False,
    significant: SupportsIndex | None = None,
) -> Value:
    """Return the product of a term, over the same primes as `prime_sum`."""
    with _series("product", expression, start, stop, finite_part) as series:
        return _over_union(series, mod, classes, _precision(digits, significant))


def prime_sum_by_class(
    expression: str,
    *,
    mod: SupportsIndex,
    start: SupportsIndex = 2,
    digits: SupportsIndex = _UNSET,
    stop: SupportsIndex | None = None,
    finite_part: bool = False,
    significant: SupportsIndex | None = None,
) -> dict[int, Value]:
    """Return `prime_sum` over each class coprime to `mod`, by a."""
    with _series("sum", expression, start, stop, finite_part) as series:
        return _over_each_class(series, mod, _precision(digits, significant))


def prime_product_by_class(
    expression: str,
    *,
    mod: SupportsIndex,
    start: SupportsIndex = 2,
    digits: SupportsIndex = _UNSET,
    stop: SupportsIndex | None = None,
    finite_part: bool = False,
    significant: SupportsIndex | None = None,
) -> dict[int, Value]:
    """Return `prime_product` over each class coprime to `mod`, by a."""
    with _series("product", expression, start, stop, finite_part) as series:
        return _over_each_class(series, mod, _precision(digits, significant))


def evaluate(
    formula: str, digits: SupportsIndex = _UNSET, *, significant: SupportsIndex | None = None
) -> Value:
    """Return the value of a formula with sum(...) and product(...), as `mertens eval` takes it."""
    parsed, precision = read_formula(text("the formula", formula)), _precision(digits, significant)
    with noted(parsed, Observer().warn) as tree:
        return _values(FormulaRequest(tree), precision)[0][0]


@contextmanager
def _series(
    kind: Kind, expression: str, start: SupportsIndex, stop: SupportsIndex | None, finite_part: bool
) -> Iterator[PrimeSeries]:
    """Give the series to a request, with a note on how a doubtful expression is read."""
    if finite_part not in (True, False):
        raise TypeError(f"finite_part must be True or False, not {type(finite_part).__name__}")
    parsed = read_term(text("the expression", expression))
    first, last = integer("start", start), None if stop is None else integer("stop", stop)
    series = PrimeSeries(kind, parsed.tree, first, last, bool(finite_part), ARGUMENTS)
    with noted(parsed, Observer().warn):
        yield series


def _precision(digits: SupportsIndex, significant: SupportsIndex | None) -> Precision:
    if significant is not None and digits is not _UNSET:
        raise InputError("give only one of `digits` and `significant`")
    name, count = ("digits", digits) if significant is None else ("significant", significant)
    count = within(name, int(integer(name, count)), 1, MAX_QUESTION_DIGITS)
    return Precision(count, is_significant=significant is not None)


def _over_union(
    series: PrimeSeries, mod: SupportsIndex, classes: _Classes, precision: Precision
) -> Value:
    q = checked_modulus(mod)
    if classes is None and q > 1:
        raise InputError("`mod` needs `classes`")
    members = [0] if classes is None else [integer("a class", a) for a in many(classes)]
    return _values(SeriesRequest(series, Classes.union_of(q, members)), precision)[0][0]


def _over_each_class(
    series: PrimeSeries, mod: SupportsIndex, precision: Precision
) -> dict[int, Value]:
    q = checked_modulus(mod)
    rows = _values(SeriesRequest(series, Classes(q)), precision)
    return {a: value for a, [value] in zip(coprime_classes(q).tolist(), rows, strict=True)}


def _values(
    request: Request, precision: Precision, rows: Sequence[int] | None = None
) -> list[list[Value]]:
    """Answer a request, log the remarks on it, and return the values of these rows or of all."""
    context = Context(makes_values=rows is None)
    answer = digits_of(request, precision, context)
    has_keyword = isinstance(request, SeriesRequest | FormulaRequest)
    way_out = "significant=N shows its digits" if has_keyword else "More decimals show it"
    for remark in remarks.on_zeros(request, answer, precision, context, way_out, rows):
        context.observer.warn(remark)
    return [
        [
            Value(texts[row], (Fraction(lower, d), Fraction(upper, d)), row not in nearness)
            for texts, intervals, nearness in answer.columns
            for lower, upper, d in [intervals[row]]
        ]
        for row in rows or range(request.row_count)
    ]
