"""Writes a term as a form in n, by the term's own steps, for all n >= N.

The prime is a constant, or the variable of a series in 1/p, or n itself.
"""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import reduce
from math import lcm, prod
from operator import add

from flint import arb, fmpz_poly

from mertens.terms.inner import sequences
from mertens.terms.inner.algebra import Algebra
from mertens.terms.inner.bounds import Bound, NoBoundError
from mertens.terms.inner.forms import UNIT, Factor, Form, Monomial
from mertens.terms.inner.ranges import ARITHMETIC, SERIES
from mertens.terms.reals import Real
from mertens.terms.term import Operation, P, Quotient, Term, variables

FAR = 2**60
"""A bound that does not fall from this N on is not looked for at any smaller one."""

_TINY = Fraction(1, 2**64)
_HIGHEST_TESTED_DEGREE = 20


class Estimate(Algebra):
    def __init__(self, N: int, rho: arb | None = None, n_is_p: bool = False) -> None:
        super().__init__(N, rho, (lambda: P) if n_is_p else None)
        self.rho, self.n_is_p = rho, n_is_p
        self.p = Form.of(self.n) if n_is_p else Form()
        self.at_prime: Callable[[Term], arb] | None = None
        """Where p is one prime, this gives the value of a term that has no index."""
        self.forms: dict[Term, Form] = {}
        self.grids: dict[Term, int] = {}
        """By term, a d such that its exponents of p are multiples of 1/d for every n."""

    @staticmethod
    def at_primes(
        N: int, index: Term, p: arb, at_prime: Callable[[Term], arb] | None
    ) -> "Estimate":
        """Return an estimate in which n is the index, and p is any number in a ball."""
        estimate = Estimate(N)
        estimate.forms[index], estimate.at_prime = Form.of(estimate.n), at_prime
        estimate.p = estimate.constant(p, lambda: P)
        return estimate

    @staticmethod
    def above(N: int, index: Term, rho: arb) -> "Estimate":
        """Return an estimate in which n is the index, and terms are series in 1/p for p >= rho."""
        estimate = Estimate(N, rho)
        estimate.forms[index] = Form.of(estimate.n)
        upper, inverse = Bound(N, rho, order=Fraction(-1)), Bound(N, 1 / rho, order=Fraction(1))
        p = Factor(upper, inverse, True, False, term=lambda: P)
        estimate.p = Form.of(p)
        estimate.know_log(p, Form.of(estimate.log_p))
        return estimate

    def form(self, x: Term) -> Form:
        if x not in self.forms:
            if isinstance(x, Real):
                self.forms[x] = self.real(x)
            elif isinstance(x, Quotient):
                divisor = self.power(self._polynomial(x.denominator), Fraction(-1))
                self.forms[x] = self.product(self._polynomial(x.numerator), divisor)
            elif self.at_prime and variables(x) == {P}:
                self.forms[x] = self.constant(self.at_prime(x), lambda: x)
            else:
                self.forms[x] = self._result(x)
                grid = lcm(*(self.grids.get(operand, 1) for operand in x.operands))
                self.grids[x] = lcm(self.grids.get(x, 1), grid * self._refinement(x))
        return self.forms[x]

    def _polynomial(self, x: fmpz_poly) -> Form:
        [(p, _)] = self.p
        terms = ((p.power(Fraction(n)), Fraction(int(c))) for n, c in enumerate(x.coeffs()) if c)
        return Form(frozenset(terms))

    def _result(self, x: Operation) -> Form:
        if x.name in SERIES:
            return sequences.of_range(self, x)
        if x.name in (*ARITHMETIC, "gamma", "zeta"):
            return sequences.of_function(self, x)
        first, *others = map(self.form, x.operands)
        if x.name in ("+", "*"):
            return reduce(add if x.name == "+" else self.product, others, first)
        if x.name == "^":
            return self._raised(first, x.operands[1])
        if x.name == "log":
            logarithm = self.log(first)
            if self._holds_log_p(logarithm):
                raise NoBoundError("log p is supported only as a factor of its whole term")
            return logarithm
        return self.exp(first) if x.name == "exp" else self.function(x.name, first)

    def _raised(self, base: Form, exponent: Term) -> Form:
        E = self.form(exponent)
        if (q := E.rational) is not None:
            return self.power(base, q)
        found = self.factored(base)
        if found and found.is_positive:
            return self.exp(self.product(E, self.log(base)))
        if not base and self.lowest(E) > 0:
            return base
        if self.denominator(exponent) != 1:
            raise NoBoundError("a base in it may be negative, and its exponent may not be whole")
        one = Bound(self.N, arb(1))
        if found and found.M.is_positive:
            sign = self.once(("(-1)^", E), lambda: Form.of(Factor(one, one)))
            return sign * self.exp(self.product(E, self.log(base.scaled(-1))))
        size = self.greatest(base).max(arb(_TINY.numerator) / _TINY.denominator)
        if not (self.greatest(base).is_finite() and self.lowest(E) >= 0):
            raise NoBoundError("the base of a power in it cannot be shown to keep clear of 0")
        mantissa, shift = map(int, size.upper().man_exp())
        ceiling = self.log(Form.of(mantissa * Fraction(2) ** shift))
        return self.within(one, base) * self.exp(self.product(E, ceiling))

    def _holds_log_p(self, x: Form) -> bool:
        return any(self.log_p in monomial.factors() for monomial, _ in x)

    def _refinement(self, x: Operation) -> int:
        """Return by how much a power of a base that grows or falls with p refines its grid."""
        if self.rho is None or x.name != "^":
            return 1
        found = self.factored(self.form(x.operands[0]))
        [(p, _)] = self.p
        if not found or {self.log_p, *p.factors()}.isdisjoint(found.M.factors()):
            return 1
        if (d := self.denominator(x.operands[1])) is None:
            raise NoBoundError("its exponents of p must be fractions with one denominator")
        return d

    def denominator(self, x: Term) -> int | None:
        """Return a d such that d x is an integer for every n, or None if none is known."""
        if isinstance(x, Operation) and x.name in SERIES:
            return None
        if (values := self._first_values(self.form(x))) is not None:
            return lcm(*(value.denominator for value in values))
        if isinstance(x, Real):
            return None if x.rational is None else int(x.rational.q)
        if isinstance(x, Quotient):
            is_polynomial = self.rho is None and x.denominator.is_constant()
            return int(x.denominator[0]) if is_polynomial else None
        if x.name == "index" or x.name in ARITHMETIC:
            is_whole = x.name != "binomial" or self.denominator(x.operands[0]) == 1
            return 1 if is_whole and self.form(x).is_scalar else None
        if x.name not in ("+", "*", "^"):
            return None
        known = [d for operand in x.operands if (d := self.denominator(operand))]
        if len(known) < len(x.operands):
            return None
        if x.name == "^":
            return 1 if known == [1, 1] and self.lowest(self.form(x.operands[1])) >= 0 else None
        return lcm(*known) if x.name == "+" else prod(known)

    def _first_values(self, x: Form) -> list[Fraction] | None:
        """Return enough values of a polynomial in n to show all its denominators, or else None."""
        [(n, _)] = Form.of(self.n)
        degrees: Mapping[Monomial, int] = {
            n.power(Fraction(e)): e for e in range(_HIGHEST_TESTED_DEGREE + 1)
        }
        if not all(monomial in degrees for monomial, _ in x):
            return None
        step, degree = 1 + self.n_is_p, max((degrees[m] for m, _ in x), default=0)
        points = (1 + step * i for i in range(degree + 1))  # The primes from N on are odd.
        return [sum((c * point ** degrees[m] for m, c in x), Fraction(0)) for point in points]

    def does_not_vanish(self, x: Form) -> bool:
        """Return whether x is shown not to tend to 0."""
        found = self.factored(x)
        return bool(found and self.of(UNIT.over(found.M)).greatest().is_finite())


def starts(first: int, limit: int) -> Iterator[int]:
    """Yield the N to try, from `first` on. They double, and the last is the limit or above it."""
    N = max(first, 4)
    while N < limit:
        yield N
        N *= 2
    yield N


def settled(
    bound_from: Callable[[int], Bound], first: int, target: arb, limit: int
) -> Bound | None:
    """Return a bound that falls, from an N so large that a larger one would gain little.

    Return None if the search passes the limit. Raises NoBoundError if no N can do.
    """
    best, least = None, limit + 1
    for N in starts(first, limit):
        try:
            bound = bound_from(N)
        except NoBoundError:
            if N == max(first, 4):
                bound_from(max(N, FAR))
            continue
        M = bound.first_within(target, limit)
        has_gained = best is None or 4 * M < 3 * least or M > limit
        if M < least:
            best, least = bound, M
        if not has_gained or least <= min(4 * N, limit):
            break
    return best
