"""Builds the series over a range of integers, and puts values in the place of their indices.

A finite range is written out term by term. Any other stays an Operation "sum" or "product", whose
operands are the term, the index, the first index and perhaps the last.
"""

from collections.abc import Callable, Mapping
from functools import cache, reduce
from typing import NamedTuple

from mertens.limits import MAX_EXPANDED_TERMS, MAX_RANGE
from mertens.terms import functions, term
from mertens.terms.inner import arithmetic
from mertens.terms.reals import ONE, ZERO, Real, TooLargeError, UndefinedError
from mertens.terms.syntax import OF_INTEGERS
from mertens.terms.term import Operation, P, Quotient, Term, variables

SERIES = ("sum", "product")
ARITHMETIC = (*OF_INTEGERS, "kronecker")

_LARGEST_NEAR_DEGREE = 200  # A higher power, as in p^(2^k), is not multiplied out.
_LARGEST_JOINED_DEGREE = 200  # Longer rational functions are not put over one denominator.


class Range(NamedTuple):
    """These are the parts of a series over the integers."""

    kind: str
    body: Term
    variable: Term
    """This is its index."""
    first: Term
    last: Term | None = None

    @staticmethod
    def of(x: Operation) -> "Range":
        return Range(x.name, *x.operands)

    def operation(self) -> Operation:
        return Operation(self.kind, tuple(x for x in self[1:] if x is not None))


@cache
def index_named(letter: str) -> Operation:
    return Operation("index", ())


def whole(x: Term) -> int:
    """Return an end of a range as an integer."""
    if isinstance(x, Real) and (n := functions.as_integer(x)) is not None:
        return n
    raise UndefinedError("the ends of a range must be integers")


def _check_length(count: int) -> None:
    if count > MAX_RANGE:
        raise TooLargeError(f"its finite ranges have more than {MAX_RANGE:,} terms")


class Substitution:
    """Puts terms in the place of variables. All its finite ranges share one limit on their work.

    `constant` gives the value of an infinite series that has no variable left.
    """

    def __init__(self, constant: Callable[[Range], Real]) -> None:
        self._constant, self._count = constant, 0
        self._blocks: dict[tuple[object, ...], Term] = {}

    def of(self, x: Term, values: Mapping[Term, Term]) -> Term:
        known = dict(values)

        def replaced(x: Term) -> Term:
            if x not in known:
                if variables(x).isdisjoint(values):
                    return x
                known[x] = self._rebuilt(x, values, replaced)
            return known[x]

        return replaced(x)

    def series(self, series: Range) -> Term:
        """Return a series as a term, which is written out if both its ends are constants."""
        ends = [whole(end) for end in (series.first, series.last) if isinstance(end, Real)]
        if len(ends) == 2:
            count = ends[1] + 1 - ends[0]
            if count > MAX_EXPANDED_TERMS and P in variables(series.body):
                raise TooLargeError(f"a range in it has p in over {MAX_EXPANDED_TERMS:,} terms")
            _check_length(self._count + count)
            return self._block(series, ends[0], ends[1] + 1)
        operation = series.operation()
        return operation if operation.variables else self._constant(series)

    def _rebuilt(
        self, x: Term, values: Mapping[Term, Term], replaced: Callable[[Term], Term]
    ) -> Term:
        if isinstance(x, Quotient):
            return _at(x, values[P])
        assert isinstance(x, Operation)
        if x.name in SERIES:
            body, index, *ends = x.operands
            outer = {variable: y for variable, y in values.items() if variable is not index}
            return self.series(Range(x.name, self.of(body, outer), index, *map(replaced, ends)))
        operands = list(map(replaced, x.operands))
        if x.name in ARITHMETIC:
            return arithmetic.applied(x.name, *operands)
        combine = {"+": term.add, "*": term.multiply, "^": _power}.get(x.name)
        return reduce(combine, operands) if combine else term.apply(x.name, *operands)

    def _block(self, series: Range, first: int, stop: int) -> Term:
        """Return the terms from `first` up to `stop`, joined in halves.

        The halves meet at a round binary number, so ranges that differ in an end share most blocks.
        """
        if stop <= first:
            return ZERO if series.kind == "sum" else ONE
        key = series.kind, series.body, series.variable, first, stop
        if key not in self._blocks:
            if stop == first + 1:
                self._count += 1
                _check_length(self._count)
                self._blocks[key] = self.term_at(series, first)
            else:
                step = 1 << (first ^ (stop - 1)).bit_length() - 1
                middle = 0 if first < 0 < stop else (stop - 1) // step * step
                halves = self._block(series, first, middle), self._block(series, middle, stop)
                self._blocks[key] = _joined(series.kind, *halves)
        return self._blocks[key]

    def term_at(self, series: Range, k: int) -> Term:
        try:
            return self.of(series.body, {series.variable: Real.of(k)})
        except UndefinedError as error:
            raise UndefinedError(f"{error} at the index {k}") from None


def _power(x: Term, y: Term) -> Term:
    pair, n = term.polynomials(x), y.rational if isinstance(y, Real) else None
    degree = max(part.degree() for part in pair) if pair else 1
    is_far = n is not None and degree * abs(n) > _LARGEST_NEAR_DEGREE
    return term.far_power(x, y) if is_far else term.power(x, y)


def _joined(kind: str, x: Term, y: Term) -> Term:
    degrees = [max(part.degree() for part in pair) for z in (x, y) if (pair := term.polynomials(z))]
    if sum(degrees) > _LARGEST_JOINED_DEGREE:
        return Operation("+" if kind == "sum" else "*", (x, y))
    return term.add(x, y) if kind == "sum" else term.multiply(x, y)


def _at(x: Quotient, p: Term) -> Term:
    return term.divide(*(Real.of(part(whole(p))) for part in (x.numerator, x.denominator)))
