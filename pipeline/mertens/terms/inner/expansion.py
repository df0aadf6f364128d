"""Expands an inner series for large p, as its first terms and a rest.

Only finitely many terms of the rest reach each power of 1/p, so its coefficients are exact. Its
majorant at p = rho is at most the sum of the bounds on its terms.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache, reduce
from math import ceil
from operator import add
from typing import Any

from flint import arb, ctx

from mertens.balls.precision import precision
from mertens.errors import InputError
from mertens.limits import MAX_EXPANDED_TERMS, MAX_RHO
from mertens.terms import term
from mertens.terms.analytic import Analytic, Ring, Taylor, polynomial
from mertens.terms.germs import Asymptotic, Expander, Germ, NoExpansionError
from mertens.terms.inner import values
from mertens.terms.inner.arithmetic import exponent_of_p
from mertens.terms.inner.bounds import BITS, Bound, NoBoundError
from mertens.terms.inner.estimates import FAR, Estimate
from mertens.terms.inner.ranges import ARITHMETIC, SERIES, Range, whole
from mertens.terms.reals import ONE, DivergentError, Real, TooLargeError, UndefinedError
from mertens.terms.term import Operation, Term, variables

_GOOD_ORDER = 8  # A rest that begins with this power of 1/p adds little to the majorant.
_ENOUGH_FIRST_TERMS = 12  # After so many, any rest that begins beyond 1/p will do.
_STEEPER = Fraction(21, 20)  # A slope that grows by less than this factor has settled.
_LARGE_PRIME = 2**31 - 1


def expanded(x: Operation, expander: Expander) -> Asymptotic:
    """Return the form for large p of an operation that is not elementary."""
    if x.name == "rest":
        rest = _rest_of(x.operands[0])
        expander.need_grid(rest.grid)
        v = ceil(rest.order * expander.d)
        return {0: Germ(v, Analytic("given", data=_Coefficients(rest, expander.d, v)))}
    if x.name not in SERIES:
        raise NoExpansionError(f"{x.name} of an expression in p has no series in 1/p")
    if len(x.operands) > 3 or not isinstance(x.operands[2], Real):
        raise NoExpansionError("a range that depends on p has no series in 1/p")
    return expander.of(_taken_apart(x))


@lru_cache(maxsize=64)
def _taken_apart(x: Operation) -> Term:
    """Return a series as its first terms and its rest. Factors with no index go in front."""
    series, substitution = Range.of(x), values.substitution()
    if series.kind == "sum":
        factors = list(_factors(series.body))
        inside = [y for y in factors if series.variable in variables(y)]
        if inside and len(inside) < len(factors):
            bare = substitution.series(series._replace(body=reduce(term.multiply, inside)))
            return reduce(term.multiply, (y for y in factors if y not in inside), bare)
    head = substitution.series(series._replace(last=Real.of(_rest_of(x).N - 1)))
    rest = Operation("rest", (x,))
    if series.kind == "sum":
        return term.add(head, rest)
    return term.multiply(head, term.apply("exp", rest))


def _factors(x: Term) -> Iterator[Term]:
    if isinstance(x, Operation) and x.name == "*":
        for operand in x.operands:
            yield from _factors(operand)
    elif isinstance(x, Operation) and x.name == "^" and _is_minus_one(x.operands[1]):
        yield from map(term.reciprocal, _factors(x.operands[0]))
    else:
        yield x


def _is_minus_one(x: Term) -> bool:
    return isinstance(x, Real) and not x + ONE


class Rest:
    """This is the sum of a series' terms, or of its factors' logarithms, from the index N on."""

    def __init__(self, x: Operation) -> None:
        self.series = Range.of(x)
        self.summand, first = values.summand(self.series), whole(self.series.first)
        try:
            self.orders(max(first, FAR))
        except NoBoundError as error:
            raise self._refusal(error) from None
        self.N, self.order = self._start(first)
        with precision(BITS):
            estimate = self._estimate(self.N, arb(MAX_RHO))
            estimate.form(self.summand)
            self.grid = estimate.grids.get(self.summand, 1)
            self.is_rational = _is_rational(self.summand, estimate)

    def _estimate(self, N: int, rho: arb) -> Estimate:
        return Estimate.above(N, self.series.variable, rho)

    def orders(self, N: int) -> Bound:
        """Return a bound on the terms from N on, whose order in 1/p grows with the index."""
        with precision(BITS):
            bound = values.falling_bound(self._estimate(N, arb(MAX_RHO)), self.summand)
        if bound.slope <= 0 and not bound.C.is_zero():
            raise NoBoundError("the power of 1/p in its terms must grow with the index")
        return bound

    def _start(self, first: int) -> tuple[int, Fraction]:
        N = max(first, 3)
        while N - first <= MAX_EXPANDED_TERMS:
            try:
                bound = self.orders(N)
                order = Fraction(_GOOD_ORDER) if bound.C.is_zero() else bound.order
                if order >= _GOOD_ORDER or (order > 1 and N - first >= _ENOUGH_FIRST_TERMS):
                    return N, order
            except NoBoundError:
                pass
            N += max(1, (N - max(first, 0)) // 3)
        raise TooLargeError(
            f"an inner series in it does not begin to fall within {MAX_EXPANDED_TERMS:,} terms"
        )

    def _refusal(self, error: NoBoundError) -> InputError:
        kind = self.series.kind
        with precision(BITS):
            estimate = Estimate.at_primes(FAR, self.series.variable, arb(_LARGE_PRIME), None)
        if values.diverges(self.series, estimate):
            return DivergentError(f"its {kind} {DivergentError.CAUSE}")
        return NoExpansionError(f"its {kind} over the integers has no series in 1/p: {error}")

    def size(self, rho: arb) -> arb:
        """Return a bound on its majorant at p = rho, which is not finite if none is found."""
        try:
            with precision(BITS):
                return values.falling_bound(self._estimate(self.N, rho), self.summand).rest(self.N)
        except NoBoundError:
            return arb.nan()

    def stop(self, order: Fraction) -> int:
        """Return an index from which on no term has a power of 1/p below this order."""
        N, bound = self.N, self.orders(self.N)
        while not bound.C.is_zero():
            stop = N + max(0, ceil((order - bound.order) / bound.slope))
            # A larger N may show a steeper slope, as it does for the exponent 2^k.
            N += max(1, N // 4)
            try:
                if N >= stop or (later := self.orders(N)).slope < _STEEPER * bound.slope:
                    return stop
            except NoBoundError:
                return stop
            bound = later
        return N


_rest_of = lru_cache(maxsize=64)(Rest)


class _Coefficients:
    """This is a rest over t^v, with t = p^(-1/d). Its majorant has its coefficients' sizes."""

    def __init__(self, rest: Rest, d: int, v: int) -> None:
        self._rest, self._d, self._v = rest, d, v
        self.is_rational = rest.is_rational
        self._expander, self._substitution = Expander(ONE, False, d), values.substitution()
        self._germs: dict[int, Germ] = {}
        self._known: dict[tuple[str, int], tuple[int, Any]] = {}

    def size(self, r: arb) -> arb:
        return self._rest.size(r**-self._d) / r**self._v

    def coefficients(self, ring: Ring, count: int) -> Any:
        key = ring, ctx.prec * (ring == "ball")
        if self._known.get(key, (0,))[0] < count:
            try:
                self._known[key] = count, self._summed(Taylor(ring), count)
            except (TooLargeError, UndefinedError, NoExpansionError) as error:
                raise InputError(f"cannot expand an inner series this far: {error}") from None
        return self._known[key][1].truncate(count)

    def _summed(self, taylor: Taylor, count: int) -> Any:
        rest = self._rest
        stop = rest.stop(Fraction(self._v + count, self._d))
        if stop - rest.N > MAX_EXPANDED_TERMS:
            raise TooLargeError(f"it needs more than {MAX_EXPANDED_TERMS:,} terms")
        # The last term comes first, since it is the one that may pass a limit.
        germs = map(self._germ, reversed(range(rest.N, stop)))
        shifted = (x.over(self._v, x.is_far) for x in germs if x.v < self._v + count)
        return reduce(add, (taylor.of(h, count) for h in shifted), taylor.of(polynomial([]), count))

    def _germ(self, k: int) -> Germ:
        if k not in self._germs:
            x = self._substitution.term_at(self._rest.series._replace(body=self._rest.summand), k)
            self._germs[k] = self._expander.of(x).get(0, Germ(self._v, polynomial([])))
        if self.is_rational and not self._germs[k].h.is_rational:
            raise TooLargeError("a factorial or a binomial in it is too long to be kept exact")
        return self._germs[k]


def _is_rational(x: Term, estimate: Estimate | None) -> bool:
    """Return whether the coefficients of x are rational by construction, for every index.

    Inside a further range there is no estimate, and only the plainest powers count.
    """
    if not isinstance(x, Operation):
        return not isinstance(x, Real) or x.rational is not None
    if x.name in SERIES:
        return len(x.operands) > 3 and _is_rational(x.operands[0], None)
    if x.name in ("gamma", "zeta") or not all(_is_rational(y, estimate) for y in x.operands):
        return False
    if x.name in ("+", "*", "index", *ARITHMETIC):
        return True
    first, last = x.operands[0], x.operands[-1]
    if x.name == "^" and (exponent_of_p(first) or _is_minus_one(last)):
        return True
    if estimate is None:
        return False
    if x.name == "^" and estimate.denominator(last) == 1:
        return True
    u = estimate.form(first) - estimate.form(Real.of(x.name in ("^", "log")))
    return estimate.bound(u).order > 0
