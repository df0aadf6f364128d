"""Estimates the arithmetic functions, gamma and zeta, and a series that stands inside another."""

from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from math import ceil, factorial
from operator import add
from typing import TYPE_CHECKING

from flint import arb

from mertens.terms import term
from mertens.terms.analytic import Majorants
from mertens.terms.germs import Expander
from mertens.terms.inner import arithmetic
from mertens.terms.inner.algebra import ONE
from mertens.terms.inner.bounds import Bound, NoBoundError
from mertens.terms.inner.forms import UNIT, Factor, Form, Monomial
from mertens.terms.inner.ranges import ARITHMETIC, Range
from mertens.terms.reals import Real
from mertens.terms.term import Operation, P, Term, variables

if TYPE_CHECKING:
    from mertens.terms.inner.estimates import Estimate

_HALF = Fraction(1, 2)
_PARTITION_RATE = Fraction(257, 100)  # This is just above pi sqrt(2/3).
_MOST_LINEAR_FACTORS = 64
_MOST_PEELED = 16  # N/4 terms of a range inside another are followed one by one, up to so many.


def of_function(estimate: "Estimate", x: Operation) -> Form:
    name, last = x.name, x.operands[-1]
    if name in arithmetic.OF_FACTORS and (E := arithmetic.exponent_of_p(last)):
        _check_integer(estimate, name, E, least=2)
        return Form() if name == "moebius" else estimate.form(arithmetic.at_power_of_p(name, E))
    forms = tuple(map(estimate.form, x.operands))
    if not all(form.is_scalar for form in forms):
        raise NoBoundError(f"{name} of an expression in p is not supported there")
    if name in ARITHMETIC and all(form.rational is not None for form in forms):
        return estimate.form(arithmetic.applied(name, *(form.term() for form in forms)))
    if name == "binomial":
        return estimate.once((name, forms), lambda: _binomial(estimate, *x.operands))
    if name == "kronecker":
        for operand in x.operands:
            _check_integer(estimate, name, operand)
    elif name not in ("gamma", "zeta"):
        _check_integer(estimate, name, last, least=1)
    return estimate.once((name, forms), lambda: _RULES[name](estimate, forms[-1]))


def _check_integer(estimate: "Estimate", name: str, x: Term, least: int | None = None) -> None:
    if estimate.denominator(x) != 1:
        raise NoBoundError(f"an argument of {name} in it cannot be shown to be an integer")
    if least is not None and not estimate.lowest(estimate.form(x)) > least - 1:
        raise NoBoundError(f"an argument of {name} in it cannot be shown to be large enough")


def _positive(upper: Bound, inverse: Bound) -> Form:
    return Form.of(Factor(upper, inverse, is_positive=True))


def _one(estimate: "Estimate") -> Bound:
    return Bound(estimate.N, arb(1))


def _at_most_one(estimate: "Estimate", x: Form) -> Form:
    return estimate.within(_one(estimate), x)


def _reciprocal_bound(estimate: "Estimate", x: Form) -> Bound:
    return estimate.bound(estimate.power(x, Fraction(-1)))


def _numdiv(estimate: "Estimate", x: Form) -> Form:
    return _positive((estimate.bound(x) ** _HALF).times(arb(2)), _one(estimate))


def _sigma(estimate: "Estimate", x: Form) -> Form:
    return _positive(estimate.bound(x) ** Fraction(2), _reciprocal_bound(estimate, x))


def _eulerphi(estimate: "Estimate", x: Form) -> Form:
    return _positive(estimate.bound(x), _one(estimate))


def _prime_factor_count(estimate: "Estimate", x: Form) -> Form:
    upper = estimate.bound(estimate.log(x)).times(1 / arb.const_log2())
    return _positive(upper, _one(estimate) if estimate.lowest(x) > 1 else estimate.none)


def _numbpart(estimate: "Estimate", x: Form) -> Form:
    upper = estimate.bound(estimate.exp(estimate.power(x, _HALF).scaled(_PARTITION_RATE)))
    return _positive(upper, _reciprocal_bound(estimate, x))


def _fibonacci(estimate: "Estimate", x: Form) -> Form:
    golden = term.divide(term.add(Real.of(1), term.apply("sqrt", Real.of(5))), Real.of(2))
    growth = estimate.exp(estimate.product(x, estimate.log(estimate.form(golden))))
    return growth * estimate.between(arb(1) / 3, arb(2) / 3)


def _factorial(estimate: "Estimate", x: Form) -> Form:
    """Return gamma(x + 1) for a real x > 0, by Stirling's formula."""
    if not (lowest := estimate.lowest(x)) > 0:
        raise NoBoundError("an argument of gamma in it cannot be shown to be large enough")
    logarithm = estimate.product(x + Form.of(_HALF), estimate.log(x)) - x
    least = (2 * arb.pi()).sqrt()
    return estimate.exp(logarithm) * estimate.between(least, least * (1 / (12 * lowest)).exp())


def _gamma(estimate: "Estimate", x: Form) -> Form:
    return _factorial(estimate, x - ONE)


def _zeta(estimate: "Estimate", x: Form) -> Form:
    if not estimate.lowest(x) >= 2:
        raise NoBoundError("an argument of zeta in it cannot be shown to be at least 2")
    return ONE + _power_of_two(estimate, x.scaled(-1)) * estimate.between(arb(1), arb(3))


def _power_of_two(estimate: "Estimate", x: Form) -> Form:
    return estimate.exp(estimate.product(x, estimate.log(Form.of(2))))


_RULES: dict[str, Callable[["Estimate", Form], Form]] = {
    "numdiv": _numdiv,
    "sigma": _sigma,
    "eulerphi": _eulerphi,
    "moebius": _at_most_one,
    "kronecker": _at_most_one,
    "omega": _prime_factor_count,
    "bigomega": _prime_factor_count,
    "numbpart": _numbpart,
    "fibonacci": _fibonacci,
    "factorial": _factorial,
    "gamma": _gamma,
    "zeta": _zeta,
}


def _binomial(estimate: "Estimate", upper: Term, lower: Term) -> Form:
    _check_integer(estimate, "binomial", lower)
    x, m = estimate.form(upper), estimate.form(lower)
    is_natural = estimate.lowest(m) > 0
    for count in (m.rational, (x - m).rational if is_natural else None):
        if count is not None and count.denominator == 1 and 0 <= count <= _MOST_LINEAR_FACTORS:
            factors = (x - Form.of(i) for i in range(int(count)))
            return reduce(estimate.product, factors, Form.of(Fraction(1, factorial(int(count)))))
    if is_natural and estimate.lowest(x - m) > 0:
        divisor = estimate.product(_factorial(estimate, m), _factorial(estimate, x - m))
        return estimate.product(_factorial(estimate, x), estimate.power(divisor, Fraction(-1)))
    for c in (x.rational, (m - x - ONE).rational):  # Up to its sign, it is binomial(c, m).
        if is_natural and c is not None:
            return _at_most_one(estimate, m) * estimate.power(m + ONE, Fraction(ceil(abs(c))))
    _check_integer(estimate, "binomial", upper, least=1)
    return _positive(estimate.bound(_power_of_two(estimate, x)), estimate.none)


def of_range(estimate: "Estimate", x: Operation) -> Form:
    """Return a finite series whose length grows with n, or an infinite one that has no index.

    The first terms are followed one by one, and so are all of a short range of constant length. In
    the others the index is a new factor.
    """
    series = Range.of(x)
    if series.last is None:
        return _by_its_expansion(estimate, x)
    for end in (series.first, series.last):
        _check_integer(estimate, series.kind, end)
    first = estimate.form(series.first)
    last = estimate.form(series.last) - first
    if (steps := last.rational) is not None and steps < _MOST_PEELED:
        terms = (_term_at(estimate, x, first + Form.of(i)) for i in range(int(steps) + 1))
        if series.kind == "sum":
            return reduce(add, terms, Form())
        return reduce(estimate.product, terms, ONE)
    if not (lowest := estimate.lowest(last)) >= 1:
        raise NoBoundError("a range in it cannot be shown to have terms")
    most = min(max(1, estimate.N // 4), _MOST_PEELED)
    peeled = next(J for J in range(most, 0, -1) if lowest >= J)
    head = [_term_at(estimate, x, first + Form.of(i)) for i in range(peeled)]
    # The new factor is the index itself if that is positive, and else its distance from the first.
    start = first.rational if first.rational is not None and first.rational > 0 else Fraction(0)
    least, last = Form.of(start + peeled), last + Form.of(start)
    i = Factor(estimate.bound(last), _reciprocal_bound(estimate, least), is_positive=True)
    body = _term_at(estimate, x, first - Form.of(start) + Form.of(i))
    if series.kind == "sum":
        return reduce(add, head, _summed(estimate, body, i, least, last))
    logarithms = _summed(estimate, estimate.log(body), i, least, last)
    return reduce(estimate.product, head, estimate.exp(logarithms))


def _term_at(estimate: "Estimate", x: Operation, index: Form) -> Form:
    """Return the term of a series at some index, and leave no form behind that depends on it."""
    series, outer = Range.of(x), estimate.forms
    estimate.forms = {y: form for y, form in outer.items() if series.variable not in variables(y)}
    estimate.forms[series.variable] = index
    try:
        return estimate.form(series.body)
    finally:
        estimate.forms = outer


def _summed(estimate: "Estimate", x: Form, i: Factor, first: Form, last: Form) -> Form:
    """Return the sum of x over i from `first` to `last`, which is not below `first`."""

    def is_free(factor: Factor) -> bool:
        return bool(factor.term) or factor.serial < i.serial

    [(index, _)] = Form.of(i)
    count, total = last - first + ONE, Form()
    for monomial, c in x:
        exponent, _ = Form(monomial.exponent).split(lambda m: all(map(is_free, m.factors())))
        free = Monomial(monomial.part(is_free).powers, exponent.terms)
        own = monomial.over(free)
        rate = Form(own.exponent) * Form.of(UNIT.over(index))
        is_geometric = not own.powers and all(is_free(f) for m, _ in rate for f in m.factors())
        if own in (UNIT, index):
            result = estimate.product(count, ONE if own == UNIT else (first + last).scaled(_HALF))
        elif is_geometric and estimate.factored(divisor := estimate.exp(rate) - ONE):
            ends = [estimate.exp(estimate.product(rate, end)) for end in (last + ONE, first)]
            result = estimate.product(ends[0] - ends[1], estimate.power(divisor, Fraction(-1)))
        else:
            is_positive = own.is_positive and own.is_scalar
            inverse = estimate.of(UNIT.over(own)) if is_positive else estimate.none
            upper = estimate.bound(count) * estimate.of(own)
            result = Form.of(Factor(upper, inverse, is_positive, own.is_scalar))
        total += Form.of(free, c) * result
    return total


def _by_its_expansion(estimate: "Estimate", x: Operation) -> Form:
    """Return an infinite series in p alone as its first term and a rest, from its majorant."""
    rho = arb(estimate.N) if estimate.n_is_p else estimate.rho
    if rho is None or variables(x) != {P}:
        raise NoBoundError("an infinite series inside another may not hold the outer index")
    expander = Expander(x, take_log=False)
    d, majorants = expander.d, Majorants(1 / rho.root(expander.d))
    if expander.form.keys() != {0} or expander.form[0].h.has_log_weight:
        raise NoBoundError("log p is supported only as a factor of its whole term")
    germ, estimate.grids[x] = expander.form[0], expander.common_denominator
    lead = estimate.form(germ.h.exact(1).get(0, Real.of(0)))
    size = majorants.of(germ.h.shifted(-1))
    if not all(majorants.of(h).is_finite() for h in (germ.h, *expander.primitives)):
        raise NoBoundError("an inner series in it cannot be shown to converge")
    lead *= estimate.power(estimate.p, Fraction(-germ.v, d))
    scale = estimate.power(estimate.p, Fraction(-germ.v - 1, d))

    def build() -> Term:
        return term.divide(term.subtract(x, lead.term()), scale.term())

    return lead + scale * estimate.within(Bound(estimate.N, size), estimate.p, build)
