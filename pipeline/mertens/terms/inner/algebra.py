"""Takes powers, logarithms and the other elementary functions of forms.

Each result is exact: what a rule cannot follow becomes a new factor with proven bounds. The slow
part of a result is kept apart, so that it can be turned back into an ordinary term.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from flint import arb, fmpq

from mertens.terms import term
from mertens.terms.inner.bounds import Bound, NoBoundError, as_ball
from mertens.terms.inner.forms import UNIT, Factor, Form, Monomial, Sizes
from mertens.terms.reals import Real, as_fraction, prime_powers
from mertens.terms.term import Term

ONE = Form.of(1)

_MOST_TERMS = 64  # A product with more is not multiplied out in full.
_LARGEST_EXPANDED_POWER = 4
_LONGEST_COEFFICIENT_BITS = 4096


class Factored(NamedTuple):
    """This is c M (1 + u), where |u| <= size < 1."""

    c: Fraction
    M: Monomial
    u: Form
    size: arb

    @property
    def is_positive(self) -> bool:
        return self.c > 0 and self.M.is_positive


class Algebra(Sizes):
    def __init__(self, N: int, rho: arb | None, n_term: Callable[[], Term] | None) -> None:
        super().__init__(N, rho, n_term)
        self._made: dict[Hashable, Form] = {}
        self._factored: dict[Form, Factored | None] = {}
        self._logs = {self.n: Form.of(self.log_n)}
        self._log_bases = {Form.of(self.log_n): Form.of(self.n)}

    def once(self, key: Hashable, make: Callable[[], Form]) -> Form:
        """Return the same form for the same key, so that equal parts cancel."""
        if key not in self._made:
            self._made[key] = make()
        return self._made[key]

    def know_log(self, x: Factor, logarithm: Form) -> None:
        self._logs[x], self._log_bases[logarithm] = logarithm, Form.of(x)

    def constant(self, value: arb, build: Callable[[], Term]) -> Form:
        if value < 0:
            return self.constant(-value, lambda: term.negate(build())).scaled(-1)
        if not value.is_finite():
            raise NoBoundError("a part of it is not defined")
        inverse = Bound(self.N, 1 / value.lower()) if value > 0 else self.none
        return Form.of(
            Factor(Bound(self.N, value.abs_upper()), inverse, value > 0, True, value, build)
        )

    def real(self, x: Real) -> Form:
        rational = x.rational
        if rational is not None and rational.height_bits() <= _LONGEST_COEFFICIENT_BITS:
            return Form.of(as_fraction(rational))
        return self.once(x.key, lambda: self.constant(x.ball(), lambda: x))

    def within(self, bound: Bound, like: Form, build: Callable[[], Term] | None = None) -> Form:
        """Return a factor of which only an upper bound is known. It is a scalar if `like` is."""
        return Form.of(Factor(bound, self.none, is_scalar=like.is_scalar, term=build))

    def between(self, low: arb, high: arb) -> Form:
        """Return a scalar factor that lies between two positive numbers."""
        return Form.of(Factor(Bound(self.N, high), Bound(self.N, 1 / low), True))

    def product(self, x: Form, y: Form) -> Form:
        if len(x) * len(y) > _MOST_TERMS:
            x, y = self._shortened(x), self._shortened(y)
        return x * y

    def _shortened(self, x: Form) -> Form:
        """Return x with few terms: the one that rules if any, a slow one and another."""
        if len(x) <= 3:
            return x
        found = self.factored(x)
        lead, rest = (Form.of(found.M, found.c), found.u) if found else (ONE, x)
        slow, others = rest.slow_and_rest()
        short = ONE if found else Form()
        short += self.within(self.bound(slow), slow, slow.term) if slow else Form()
        short += self.within(self.bound(others), others) if others else Form()
        return lead * short

    def factored(self, x: Form) -> Factored | None:
        """Return x by its leading term, or None if x cannot be shown to keep clear of 0."""
        if x not in self._factored:
            cofactors: dict[Monomial, Form] = defaultdict(Form)
            for monomial, c in x:
                slow = monomial.part(lambda factor: factor.term)
                cofactors[monomial.over(slow)] += Form.of(slow, c)
            leads = [
                (Form.of(M) * single, Form.of(M) * S)
                for M, S in cofactors.items()
                if (single := self._as_one_term(S))
            ]
            self._factored[x] = self._by_leading_term(x, leads)
        return self._factored[x]

    def _by_leading_term(self, x: Form, leads: list[tuple[Form, Form]]) -> Factored | None:
        """Return x by the lead that outweighs all the rest, as at most one can.

        Each lead is one term, beside the terms that it equals.
        """
        for lead, terms in leads:
            [(M, c)] = lead
            u = (x - terms) * Form.of(UNIT.over(M), 1 / c)
            if self._has_inverse(M) and (size := self.greatest(u)) < 1:
                return Factored(c, M, u, size)
        return self._as_sum_of_positives(x)

    def _has_inverse(self, x: Monomial) -> bool:
        return all((f.inverse if q > 0 else f.upper).C.is_finite() for f, q in x.powers)

    def _as_sum_of_positives(self, x: Form) -> Factored | None:
        """Return a sum of positive scalars as one factor, which is at least each of them."""
        if not x.is_scalar or not all(c > 0 and M.is_positive for M, c in x):
            return None
        inverses = [self.bound(Form.of(UNIT.over(M), 1 / c)) for M, c in x]
        inverses = [one for one in inverses if one.C.is_finite()]
        if not inverses:
            return None
        inverse = min(inverses, key=lambda one: (one.s.upper(), one.a, one.C.upper()))
        build = None if x.slow_and_rest()[1] else x.term
        [(M, c)] = Form.of(Factor(self.bound(x), inverse, True, term=build))
        return Factored(c, M, Form(), arb(0))

    def _as_one_term(self, slow: Form) -> Form | None:
        if len(slow) == 1:
            return slow
        if (value := slow.value) is not None:
            return self.once(slow, lambda: self.constant(value, slow.term))
        found = self._by_leading_term(slow, [(Form.of(*one),) * 2 for one in slow])
        if not found:
            return None
        return Form.of(found.M, found.c) * self.once(("1 +", found.u), lambda: self._unit(found))

    def _unit(self, x: Factored) -> Form:
        """Return the slow 1 + u as one factor, with |(1 + u)^q| <= (1 - size)^-|q|."""
        if not x.u:
            return ONE
        bound, build = Bound(self.N, 1 / (1 - x.size)), (ONE + x.u).term
        unit = Factor(bound, bound, True, x.u.is_scalar, term=build)
        self._logs[unit] = self.within(
            self.bound(x.u).times(bound.C), x.u, lambda: term.apply("log", build())
        )
        return Form.of(unit)

    def lowest(self, x: Form) -> arb:
        """Return a lower bound on a scalar x, which is -1 unless x is shown to be positive."""
        found = self.factored(x) if x.is_scalar else None
        if not found or not found.is_positive:
            return arb(-1)
        return (as_ball(found.c) * self.least(found.M) * (1 - found.size)).lower()

    def power(self, x: Form, q: Fraction) -> Form:
        is_whole = q.denominator == 1
        if is_whole and 0 <= q <= _LARGEST_EXPANDED_POWER:
            return reduce(self.product, [x] * int(q), ONE)
        if not x and q > 0:
            return x
        found = self.factored(x)
        if found and (is_whole or found.is_positive):
            slope = as_ball(abs(q)) * (1 - found.size) ** -as_ball(abs(q - 1))
            rest = self._changed(("^", q), found.u, slope)
            return self._rational_power(found.c, q) * Form.of(found.M.power(q)) * (ONE + rest)
        if q > 0 and (is_whole or (x.is_scalar and all(c > 0 and M.is_positive for M, c in x))):
            build = None if x.slow_and_rest()[1] else lambda: term.power(x.term(), _real(q))
            return self.within(self.bound(x) ** q, x, build)
        raise NoBoundError(
            "a divisor in it cannot be shown to keep clear of 0"
            if is_whole
            else "the base of a power in it cannot be shown to be positive"
        )

    def _changed(self, name: Hashable, u: Form, slope: arb) -> Form:
        """Return f(x + u) - f(x), for a named f and x, where |f'| <= slope between the two."""
        if not u:
            return u
        return self.once((name, u), lambda: self.within(self.bound(u).times(slope), u))

    def _rational_power(self, c: Fraction, q: Fraction) -> Form:
        bits = max(abs(c.numerator), c.denominator).bit_length() - 1
        if q.denominator == 1 and bits * abs(q) <= _LONGEST_COEFFICIENT_BITS:
            return Form.of(c ** int(q))
        powers = frozenset((base, e * q) for base, e in self._prime_factors(abs(c)))
        return Form.of(Monomial(powers), Fraction(-1 if c < 0 and q.numerator % 2 else 1))

    def _prime_factors(self, c: Fraction) -> list[tuple[Factor, Fraction]]:
        def as_factor(base: Real) -> Factor:
            [(M, _)] = self.once(base.key, lambda: self.constant(base.ball(), lambda: base))
            return next(M.factors())

        if c == 1:
            return []
        return [
            (as_factor(base), Fraction(e))
            for base, e in prime_powers(fmpq(c.numerator, c.denominator))
        ]

    def log(self, x: Form) -> Form:
        found = self.factored(x)
        if not found or not found.is_positive:
            raise NoBoundError("a base or a logarithm's argument cannot be shown to be positive")
        total = Form(found.M.exponent) + self._changed("log", found.u, 1 / (1 - found.size))
        for factor, q in [*self._prime_factors(found.c), *found.M.powers]:
            if factor not in self._logs:
                self._logs[factor] = self._log_of_factor(factor)
            total += self._logs[factor].scaled(q)
        return total

    def _log_of_factor(self, x: Factor) -> Form:
        build = x.term and (lambda: term.apply("log", x.term()))  # type: ignore[misc]
        if x.value is not None and build:
            logarithm = self.constant(x.value.log(), build)
            self._log_bases[logarithm] = Form.of(x)
            return logarithm
        parts = []
        for side in (x.upper, x.inverse):  # Each side bounds one sign of the logarithm.
            parts.append(Bound(self.N, side.C.upper().max(arb(1)).log()))
            if side.a > 0:
                parts.append(self.log_n.upper.times(as_ball(side.a)))
            if not side.s <= 0:
                parts.append(self.n.upper.times(side.s.upper()))
        # The logarithm of a scalar that is at least 1 is not negative.
        least = -x.inverse.greatest().log() if x.is_scalar else arb.nan()
        inverse = Bound(self.N, 1 / least) if least > 0 else self.none
        bound = Bound.of_sum(self.N, parts)
        return Form.of(Factor(bound, inverse, least >= 0, x.is_scalar, term=build))

    def exp(self, x: Form) -> Form:
        result, bounded, growing = ONE, Form(), Form()
        for monomial, c in x:
            one = Form.of(monomial)
            if base := self._log_bases.get(one):
                [(M, _)] = base
                value = self._prime_value(M)
                result *= self._rational_power(value, c) if value else Form.of(M.power(c))
            elif self.greatest(one).is_finite():
                bounded += one.scaled(c)
            else:
                self._check_exponent(monomial)
                growing += one.scaled(c)
        slow, rest = bounded.slow_and_rest()
        result *= Form.of(Monomial(exponent=growing.terms))
        return result * self._bounded_exp(slow, is_slow=True) * self._bounded_exp(rest, False)

    def _prime_value(self, x: Monomial) -> Fraction | None:
        """Return the value of a factor that is a prime of the coefficients, or else None."""
        factor = next(x.factors())
        if factor.value is None or not factor.term or not factor.value.is_exact():
            return None
        exact = factor.term()
        rational = exact.rational if isinstance(exact, Real) else None
        return None if rational is None else as_fraction(rational)

    def _check_exponent(self, x: Monomial) -> None:
        """Check that a term of an exponent is a scalar times log p, or does not grow with p."""
        rest = x.over(Monomial(frozenset([(self.log_p, Fraction(1))])))
        if x.is_scalar or rest.is_scalar:
            return
        bound = self.of(x)
        if (
            self.log_p in x.factors()
            or not bound.C.is_finite()
            or min(bound.order, bound.slope) < 0
        ):
            raise NoBoundError("an exponent in it grows with p, or depends on p over a power of p")

    def _bounded_exp(self, x: Form, is_slow: bool) -> Form:
        if not x:
            return ONE
        size, bound = self.greatest(x), self.bound(x)
        if x.value is not None or bound.falls or bound.a < 0 or bound.order > 0:
            return self.function("exp", x)
        build = (lambda: term.apply("exp", x.term())) if is_slow else None
        bound = Bound(self.N, size.exp())
        return self.once(
            ("exp", x), lambda: Form.of(Factor(bound, bound, True, x.is_scalar, term=build))
        )

    def function(self, name: str, x: Form) -> Form:
        """Return sin, cos or atan of x, or exp of an x that is bounded."""
        size = self.greatest(x)
        slow, rest = x.slow_and_rest()

        def build() -> Term:
            return term.apply(name, slow.term())

        if x.is_scalar and name != "exp":
            slope = arb(1)
            if not self.greatest(rest).is_finite():
                return self.once((name, x), lambda: self.within(Bound(self.N, arb(2)), x))
        else:
            slope = 1 / (1 - size**2) if name == "atan" else size.exp()
            if not slope > 0:
                raise NoBoundError(f"the argument of {name} in it is too large")
        at_zero = Form.of(int(name in ("exp", "cos")))

        def of_slow() -> Form:
            if not slow:
                return at_zero
            if (value := slow.value) is not None:
                return self.constant(getattr(value, name)(), build)
            if not self.greatest(slow).is_finite():
                return self.within(Bound(self.N, arb(2)), slow, build)
            bound = self.bound(slow).times(slope)
            return at_zero + self.within(
                bound, slow, lambda: term.subtract(build(), at_zero.term())
            )

        change = self._changed((name, slow), rest, slope)
        if change and not slow.is_scalar:  # The change depends on p through the slow part too.
            change = self.within(self.bound(change), slow)
        return self.once((name, slow), of_slow) + change


def _real(q: Fraction) -> Real:
    return Real.of(fmpq(q.numerator, q.denominator))
