"""Evaluates inner series and arithmetic functions at single primes, or where no prime occurs.

An infinite series is summed as far as an index from which the bound on its rest is negligible.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial, reduce
from operator import add, mul

from flint import arb, ctx, fmpq

from mertens.balls.precision import precision
from mertens.limits import MAX_NESTED_TERMS, MAX_TERMS
from mertens.terms import term
from mertens.terms.inner import arithmetic
from mertens.terms.inner.bounds import BITS, Bound, NoBoundError
from mertens.terms.inner.estimates import FAR, Estimate, settled
from mertens.terms.inner.ranges import ARITHMETIC, SERIES, Range, Substitution, index_named, whole
from mertens.terms.reals import Atom, DivergentError, Real, TooLargeError, UndefinedError
from mertens.terms.syntax import OVER_INTEGERS, Syntax
from mertens.terms.term import Operation, P, Quotient, Term, variables

Number = fmpq | arb
Place = Mapping[Term, int]
"""This holds the values of the prime and of the indices."""

_LONGEST_EXACT_BITS = 2**16
_SHORT_RANGE = 500  # The work for a range of so many terms need not be foreseen.
_GROUP_WIDTH = 16  # The primes from p to p + p/16 share one bound, if it can be found for all.
_MOST_FAILURES = 12  # After so many primes at which a series has no value, no more are tried.


class _DoubtError(Exception):
    """A ball is not finite, so only exact arithmetic can tell whether the value is defined."""


def folded(tree: Syntax, operands: Sequence[Term]) -> Term:
    """Return the term of an index, a range or an arithmetic function, from those of its parts."""
    if tree.head == "index":
        return index_named(tree.text)
    if tree.head not in OVER_INTEGERS:
        return arithmetic.applied(tree.head, *operands)
    body, *ends = operands
    return substitution().series(
        Range(OVER_INTEGERS[tree.head], body, index_named(tree.text), *ends)
    )


def constant(series: Range) -> Real:
    """Return an infinite series that has no variable. Raises UndefinedError and TooLargeError."""
    x = series.operation()
    value = Real.of(Atom(_spelling(x, {}), (), lambda: arb(Values().of(x, {})), _known_bits(x)))
    with precision(BITS):
        return Real.of(0) if value.ball().is_zero() else value


def substitution() -> Substitution:
    return Substitution(constant)


def exact_value(x: Term, place: Place) -> Real:
    """Return the exact value of x. Raises UndefinedError and TooLargeError."""
    is_series = isinstance(x, Operation) and x.name in SERIES and len(x.operands) > 3
    with suppress(_DoubtError):  # A long sum of rationals is far quicker without exact reals.
        if is_series and isinstance(rational := Values(is_exact=True).of(x, place), fmpq):
            return Real.of(rational)
    value = substitution().of(x, {variable: Real.of(n) for variable, n in place.items()})
    assert isinstance(value, Real)
    return value


def balls(x: Operation, primes: Sequence[int]) -> list[arb]:
    """Return x at each prime, at the precision in force. It is not finite where it is in doubt."""
    values, results, failures = Values(), [], []
    for p in primes:
        try:
            results.append(arb(values.of(x, {P: p})))
        except _DoubtError:
            results.append(arb.nan())
        except UndefinedError as error:
            results.append(arb.nan())
            failures.append(p)
            if len(failures) == _MOST_FAILURES:
                listed = ", ".join(map(str, failures[:3]))
                raise UndefinedError(f"{error}, at the primes p = {listed} and more") from None
    return results


def summand(series: Range) -> Term:
    """Return the term of a sum, or the logarithm of the factor of a product."""
    return series.body if series.kind == "sum" else term.apply("log", series.body)


def falling_bound(estimate: Estimate, x: Term) -> Bound:
    """Return a bound on x that falls geometrically, or raise NoBoundError."""
    slow, rest = estimate.form(x).slow_and_rest()
    limit, bound = slow.term(), estimate.bound(rest)
    if not isinstance(limit, Real) or limit or not bound.falls:
        raise NoBoundError("its terms cannot be shown to fall geometrically")
    return bound


def diverges(series: Range, estimate: Estimate) -> bool:
    """Return whether the terms are shown not to tend to 0, or the factors not to 1."""
    try:
        with precision(BITS):
            form = estimate.form(series.body) - estimate.form(Real.of(series.kind == "product"))
            return estimate.does_not_vanish(form)
    except NoBoundError:
        return False


class Values:
    """Evaluates terms at the precision in force, and exactly while that is cheap."""

    def __init__(self, is_exact: bool = False) -> None:
        self._is_exact = is_exact
        """Whether the prime enters as an integer, and not as a ball."""
        self._exactly = self if is_exact else Values(is_exact=True)
        self._known: dict[tuple[object, ...], Number] = {}
        self._term_count = 0
        self._partial: dict[Term, tuple[object, int, Number]] = {}
        self._shared: dict[Term, tuple[range, tuple[int, arb] | None]] = {}

    def of(self, x: Term, place: Place) -> Number:
        own = variables(x)
        if len(own) == len(place) and own:
            return self._worked_out(x, place)
        key = x, *map(place.__getitem__, own)
        if key not in self._known:
            self._known[key] = self._worked_out(x, place)
        return self._known[key]

    def _worked_out(self, x: Term, place: Place) -> Number:
        value: Number
        if isinstance(x, Real):
            value = x.ball() if x.rational is None else x.rational
        elif isinstance(x, Quotient):
            if not (denominator := x.denominator(place[P])):
                raise _DoubtError
            value = (fmpq if self._is_exact else arb)(x.numerator(place[P])) / denominator
        elif x.name == "index":
            value = fmpq(place[x])
        elif x.name in SERIES:
            value = self._series(x, place)
        elif x.name in ARITHMETIC:
            arguments = [self._rational(operand, place) for operand in x.operands]
            value = arithmetic.value(x.name, arguments, place.get(P, 0))
        else:
            operands = [self.of(operand, place) for operand in x.operands]
            if x.name in ("+", "*") and not self._is_exact:
                operands = list(map(_without_long_denominator, operands))
            combine = _OF_TWO.get(x.name)
            value = reduce(combine, operands) if combine else getattr(arb(operands[0]), x.name)()
        if isinstance(value, arb) and not value.is_finite():
            raise _DoubtError
        return value

    def _rational(self, x: Term, place: Place) -> fmpq:
        value = self._exactly.of(x, place)
        if isinstance(value, fmpq):
            return value
        if (rational := exact_value(x, place).rational) is None:
            raise UndefinedError("an argument in it is not known to be an integer")
        return rational

    def _series(self, x: Operation, place: Place) -> Number:
        series = Range.of(x)
        first = whole(Real.of(self._rational(series.first, place)))
        if series.last is not None:
            stop = whole(Real.of(self._rational(series.last, place))) + 1
            return self._finite(x, place, first, stop)
        stop, rest = self._rest(x, place, first)
        error = arb(0, rest)
        head = self._finite(x, place, first, stop)
        return head + error if series.kind == "sum" else head * error.exp()

    def _finite(self, x: Operation, place: Place, first: int, stop: int) -> Number:
        """Return the terms from `first` up to `stop`. It goes on from the last call if it can."""
        series = Range.of(x)
        if stop - first > MAX_TERMS:
            raise _too_many_terms()
        outer = {v: place[v] for v in variables(series.body) if v is not series.variable}
        total: Number = fmpq(series.kind == "product")
        key, done, so_far = self._partial.get(x, (None, 0, total))
        if key != (outer, first) or done > stop:
            done, so_far = first, total
        if stop - done > _SHORT_RANGE:
            self._check_nested_work(series, place, stop - 1, stop - done)
        longest = _LONGEST_EXACT_BITS if self._is_exact else 2 * ctx.prec
        for k in range(done, stop):
            value = self._term(series, place, k)
            so_far = so_far + value if series.kind == "sum" else so_far * value
            if isinstance(so_far, fmpq) and so_far.height_bits() > longest:
                so_far = arb(so_far)
        self._partial[x] = (outer, first), max(done, stop), so_far
        return so_far

    def _check_nested_work(self, series: Range, place: Place, last: int, count: int) -> None:
        """Refuse a series whose terms hold ranges that are too long, as its last term shows."""
        with suppress(UndefinedError):  # The first term that is undefined is named later.
            self._term(series, place, last - 1)
            before = self._term_count
            self._term(series, place, last)
            if (self._term_count - before) * count > 2 * MAX_NESTED_TERMS:
                raise TooLargeError(f"its nested ranges need more than {MAX_NESTED_TERMS:,} terms")

    def _term(self, series: Range, place: Place, k: int) -> Number:
        self._term_count += 1
        here = {**place, series.variable: k}
        try:
            try:
                value = self.of(series.body, here)
                if series.kind == "sum" or not arb(value).contains(0):
                    return value
            except _DoubtError:
                pass
            return exact_value(series.body, here).ball()
        except DivergentError:
            raise
        except UndefinedError as error:
            raise UndefinedError(f"{error} at the index {k}") from None

    def _rest(self, x: Operation, place: Place, first: int) -> tuple[int, arb]:
        """Return an index, and a bound on the sum of the terms or logarithms from there on."""
        series, p = Range.of(x), place.get(P, 0)
        if not variables(x) <= {P}:  # The bound needs constants in the place of the outer indices.
            outer = {v: Real.of(place[v]) for v in variables(series.body) - {P, series.variable}}
            series = series._replace(body=substitution().of(series.body, outer))
        elif p >= _GROUP_WIDTH**2 and isinstance(series.first, Real):
            if p not in self._shared.get(x, ((), None))[0]:
                self._shared[x] = self._for_a_group(series, place, first)
            if shared := self._shared[x][1]:
                return shared
        target = self._target(series, place, first)
        at_prime = partial(self._ball_at, p)
        try:
            return _rest(series, first, target, arb(p), at_prime)
        except NoBoundError as error:
            if diverges(series, Estimate.at_primes(FAR, series.variable, arb(p), at_prime)):
                raise DivergentError(f"its {series.kind} {DivergentError.CAUSE}") from None
            raise DivergentError(
                f"its {series.kind} {DivergentError.OPEN_CAUSE}: {error}"
            ) from None

    def _for_a_group(
        self, series: Range, place: Place, first: int
    ) -> tuple[range, tuple[int, arb] | None]:
        group = range(place[P], place[P] + place[P] // _GROUP_WIDTH)
        target = self._target(series, place, first)
        try:
            return group, _rest(series, first, target, arb(group[0]).union(arb(group[-1])), None)
        except (NoBoundError, TooLargeError):
            return group, None

    def _ball_at(self, p: int, x: Term) -> arb:
        """Return x at p. Its precision is that of a bound, so it must not be remembered here."""
        try:
            return arb(Values().of(x, {P: p}))
        except _DoubtError:
            return exact_value(x, {P: p}).ball()

    def _target(self, series: Range, place: Place, first: int) -> arb:
        """Return the error that is allowed. It is relative to the first term, if that is small."""
        size = abs(arb(self._term(series, place, first)))
        is_small = series.kind == "sum" and 0 < size < 1
        return (size.upper() if is_small else arb(1)) * arb((1, -ctx.prec))


def _rest(
    series: Range, first: int, target: arb, p: arb, at_prime: Callable[[Term], arb] | None
) -> tuple[int, arb]:
    x, limit = summand(series), first + MAX_TERMS
    if first < -MAX_TERMS:
        raise _too_many_terms()
    with precision(BITS):
        bound = settled(
            lambda N: falling_bound(Estimate.at_primes(N, series.variable, p, at_prime), x),
            first,
            target,
            limit,
        )
        if bound is None:
            raise _too_many_terms()
        stop = bound.first_within(target, limit)
        return stop, bound.rest(stop)


def _too_many_terms() -> TooLargeError:
    return TooLargeError(f"a series over the integers in it needs more than {MAX_TERMS:,} terms")


def _without_long_denominator(x: Number) -> Number:
    """Return x, as a ball if it would be dear to put a sum or a product with it in lowest terms."""
    return arb(x) if isinstance(x, fmpq) and x.q.bit_length() > 2 * ctx.prec else x


def _power(x: Number, y: Number) -> Number:
    if isinstance(y, arb) or y.q != 1:
        return arb(x) ** arb(y)
    if isinstance(x, arb) or (x.height_bits() - 1) * abs(y.p) > _LONGEST_EXACT_BITS:
        return arb(x) ** int(y.p)
    if x == 0 and y < 0:
        raise _DoubtError
    return fmpq(x ** int(y.p))


_OF_TWO: dict[str, Callable[[Number, Number], Number]] = {"+": add, "*": mul, "^": _power}


def _spelling(x: Term, indices: dict[Term, int]) -> str:
    """Return a text that is the same for two terms in indices alone only if they are equal."""
    if isinstance(x, Real):
        return x.key
    assert isinstance(x, Operation)
    if x.name == "index":
        return f"k{indices.setdefault(x, len(indices))}"
    return f"{x.name}({','.join(_spelling(operand, indices) for operand in x.operands)})"


def _known_bits(x: Term) -> float:
    if isinstance(x, Operation):
        return min(map(_known_bits, x.operands), default=float("inf"))
    return x.known_bits if isinstance(x, Real) else float("inf")
