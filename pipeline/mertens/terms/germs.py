"""Writes a term for large p as  sum_j log(p)^j t^(v_j) h_j(t),  with t = p^(-1/d).

Each h_j is analytic at 0. Every step reduces to a primitive function of some u with u(0) = 0.
Where the majorants of all those converge, the term is defined, real, and equal to this form.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from math import floor, lcm

from flint import fmpq, fmpq_poly, fmpz_poly

from mertens.balls.precision import precision
from mertens.errors import InputError
from mertens.limits import MAX_DEGREE, MAX_DENOMINATOR, MAX_LOG_POWER
from mertens.terms import functions
from mertens.terms.analytic import Analytic, Taylor, polynomial, primitive
from mertens.terms.reals import ONE, ZERO, Real, TooLargeError, as_fraction
from mertens.terms.term import ELEMENTARY, Operation, Quotient, Term

_LONGEST_POLYNOMIAL = 10**6
_PROBE_BITS = 256
_FARTHEST_DEGREE = 10**15
_LONGEST_CANCELLATION = 2**15  # So many terms may cancel beside a far power.


class NoExpansionError(InputError):
    """The term has no series of our kind. The message is only the cause."""


class _FinerGridError(Exception):
    """Two exponents of p do not differ by a multiple of 1/d. The argument is the factor d lacks."""


@dataclass(frozen=True)
class Germ:
    """This is the function t^v h(t)."""

    v: Fraction | int
    """It need not be an integer. A factor such as p^(-1/1000) then does not lengthen h."""
    h: Analytic
    is_far: bool = False
    """Whether v comes from a far power, so that no series of that length may be written out."""

    def __add__(self, other: "Germ") -> "Germ":
        v, is_far = min(self.v, other.v), self.is_far or other.is_far
        return Germ(v, self.over(v, is_far) + other.over(v, is_far), is_far)

    def __mul__(self, other: "Germ") -> "Germ":
        return Germ(self.v + other.v, self.h * other.h, self.is_far or other.is_far)

    def over(self, v: Fraction | int, is_far: bool) -> Analytic:
        """Return the germ divided by t^v, without any negative powers of t."""
        places = self.v - v
        if places.denominator > 1:
            raise _FinerGridError(places.denominator)
        if not is_far:
            _check_length(int(places))
        return self.h.shifted(int(places), is_far)

    def leading(self, last: Fraction | int) -> dict[Fraction | int, Real]:
        """Return {n: c} for the first term c t^n that is not 0, or {} if n is above `last`."""
        if self.h.has_log_weight:
            from mertens.terms import log_weights

            return log_weights.leading(self, last)
        count = 0
        while count <= last - self.v:
            count = min(4 * count + 1, floor(last - self.v) + 1)
            if self.is_far and count > _LONGEST_CANCELLATION:
                raise TooLargeError("high powers of p cancel in it: write it without them")
            for n, c in self.h.exact(count).items():
                if c.sign:
                    return {self.v + n: c}
        return {}


Asymptotic = dict[int, Germ]
"""This maps each power of log p to its germ. A germ that is zero has no entry."""


class Expander:
    """Expands a term on the coarsest grid 1/d on which the series h can be added."""

    def __init__(self, term: Term, take_log: bool, d: int = 1) -> None:
        self.d = d
        while True:
            self.primitives: list[Analytic] = []
            self._known: dict[Term, Asymptotic] = {}
            try:
                self.form = self._log_of_factor(term) if take_log else self.of(term)
                break
            except _FinerGridError as finer:
                self.d = _checked_denominator(self.d * finer.args[0])
        self.common_denominator = _checked_denominator(
            self.d * lcm(*(germ.v.denominator for germ in self.form.values()))
        )
        """The common denominator of all the exponents of p in the form."""

    def need_grid(self, d: int) -> None:
        """Start again on a finer grid, unless this one holds the multiples of 1/d."""
        if self.d % d:
            raise _FinerGridError(lcm(self.d, d) // self.d)

    def _log_of_factor(self, x: Term) -> Asymptotic:
        """Return log x. If x does not tend to 1, return the constant 1, which diverges as well."""
        return _constant(ONE) if (logarithm := self._log_near_one(x)) is None else logarithm

    def _log_near_one(self, x: Term) -> Asymptotic | None:
        """Return log x if x tends to 1. That of a far power y^a is a log y, with y's own rho."""
        if isinstance(x, Operation) and x.is_far:
            base, exponent = x.operands
            if (logarithm := self._log_near_one(base)) is not None:
                return _multiply(logarithm, self.of(exponent))
        if form := self.of(x):
            v, lead, u = self._factored(_without_log(form, "a factor of an infinite product"))
            if v == 0 and not (lead - ONE).sign:
                return _nonzero({0: Germ(0, self._primitive("log", u))})
        return None

    def of(self, x: Term) -> Asymptotic:
        if x not in self._known:
            if isinstance(x, Real):
                self._known[x] = _constant(x)
            elif isinstance(x, Quotient):
                numerator, denominator = (
                    self._polynomial(x.numerator),
                    self._polynomial(x.denominator),
                )
                self._known[x] = _multiply(numerator, self._power(denominator, -ONE))
            else:
                self._known[x] = self._result(x)
        return self._known[x]

    def _polynomial(self, x: fmpz_poly) -> Asymptotic:
        _check_length(x.degree() * self.d)
        in_t = fmpz_poly(x.coeffs()[::-1]).inflate(self.d)
        return {0: Germ(-x.degree() * self.d, polynomial(fmpq_poly(in_t)))}

    def _result(self, x: Operation) -> Asymptotic:
        if x.name not in ELEMENTARY:
            from mertens.terms.inner.expansion import expanded

            return expanded(x, self)
        first, *others = map(self.of, x.operands)
        if x.name in ("+", "*"):
            return reduce(_add if x.name == "+" else _multiply, others, first)
        if x.name == "log":
            return self._log(first)
        if x.name != "^":
            return self._bounded_function(x.name, first)
        if isinstance(exponent := x.operands[1], Real):
            if x.is_far:
                first = {j: replace(germ, is_far=True) for j, germ in first.items()}
            return self._power(first, exponent)
        if not first or self._factored(_without_log(first, "a power"))[1].sign < 0:
            raise NoExpansionError(
                "a power of 0 or of a negative number may depend on p only as (-1)^(a polynomial)"
            )
        logarithm = _multiply(others[0], self._log(first))
        if max(logarithm, default=0) > 0 and max(others[0]) <= 0:
            # The log p comes from the base, so the message must not speak of one in the exponent.
            raise NoExpansionError(
                "an exponent that depends on p is not supported on a base that grows or falls "
                "like a power of p"
            )
        return self._bounded_function("exp", logarithm)

    def _power(self, x: Asymptotic, exponent: Real) -> Asymptotic:
        """Return a power, by (c t^v (1 + u))^a = c^a t^(av) exp(a log(1 + u))."""
        n, rational = functions.as_integer(exponent), exponent.rational
        if not x:
            return _constant(functions.power(ZERO, exponent))
        if n is not None and 0 <= n <= MAX_DEGREE:
            return _integer_power(x, n)
        if j := max(x):  # The highest power of log p comes out as a factor.
            power = functions.as_integer(exponent.times(fmpq(j)))
            if power is None:
                raise NoExpansionError("log p in a root is not supported")
            rest = self._power({i - j: germ for i, germ in x.items()}, exponent)
            return _multiply({power: Germ(0, polynomial([1]))}, rest)
        base = _without_log(x, "a power")
        v, lead, u = self._factored(base)
        if v and rational is None:
            raise NoExpansionError("the exponents of p must be rational")
        shift = v * as_fraction(rational or fmpq(0))
        is_far = base.is_far
        if abs(shift) > (_FARTHEST_DEGREE if is_far else MAX_DEGREE) * self.d:
            raise TooLargeError(f"its degree is above {_FARTHEST_DEGREE if is_far else MAX_DEGREE}")
        _checked_denominator((shift / self.d).denominator)
        if n == -1:
            h = self._primitive("inverse", u)
        else:
            h = self._primitive("exp", self._primitive("log", u).scaled(exponent))
        return {0: Germ(shift, h.scaled(functions.power(lead, exponent)), is_far)}

    def _log(self, x: Asymptotic) -> Asymptotic:
        """Return a logarithm, by log(c t^v (1 + u)) = log c - (v/d) log p + log(1 + u)."""
        if not x:
            return _constant(functions.log(ZERO))
        if max(x) and x[max(x)].v <= min(germ.v for germ in x.values()):
            raise NoExpansionError("log log p, as a logarithm of log p, is not supported")
        v, lead, u = self._factored(_without_log(x, "the argument of a function"))
        parts = {
            0: self._primitive("log", u),
            1: polynomial([fmpq(-v.numerator, v.denominator * self.d)]),
        }
        rest = _nonzero({j: Germ(0, h) for j, h in parts.items()})
        return _add(_constant(functions.log(lead)), rest)

    def _bounded_function(self, name: str, x: Asymptotic) -> Asymptotic:
        """Return exp, sin, cos or atan of x = c + u, by the addition formulas."""
        function = functions.OF_ONE_ARGUMENT[name]
        if not x:
            return _constant(function(ZERO))
        germ = _without_log(x, "an exponent" if name == "exp" else "the argument of a function")
        first = germ.leading(0)
        if min(first, default=0) < 0:
            if name != "atan":
                what = "an exponent" if name == "exp" else f"the argument of {name}"
                raise NoExpansionError(f"{what} grows with p")
            turn = _constant(functions.PI.times(fmpq(first[min(first)].sign, 2)))
            return _add(turn, _scaled(self._bounded_function(name, self._power(x, -ONE)), -ONE))
        c, u = first.get(0, ZERO), germ.over(1, germ.is_far).shifted(1)
        if name == "atan" and c:  # atan(c + u) = atan c + atan(u / (1 + c (c + u)))
            divisor = _add(_constant(ONE), _scaled(x, c))
            ratio = _multiply(_nonzero({0: Germ(0, u)}), self._power(divisor, -ONE))
            return _add(_constant(function(c)), self._bounded_function(name, ratio))
        if name in ("sin", "cos"):
            slope = functions.cos(c) if name == "sin" else -functions.sin(c)
            h = self._primitive("cos", u).scaled(function(c))
            h += self._primitive("sin", u).scaled(slope)
        else:
            h = self._primitive(name, u).scaled(function(c) if name == "exp" else ONE)
        return _nonzero({0: Germ(0, h)})

    def _primitive(self, name: str, u: Analytic) -> Analytic:
        self.primitives.append(primitive(name, u))
        return self.primitives[-1]

    def _factored(self, x: Germ) -> tuple[Fraction | int, Real, Analytic]:
        """Return (v, c, u), where x = c t^v (1 + u) and u(0) = 0."""
        first = x.leading(x.v) or x.leading(x.v + self._first_seen(x.h))
        [(v, lead)] = first.items()
        return v, lead, x.h.shifted(int(x.v - v) - 1).shifted(1).scaled(lead ** Fraction(-1))

    def _first_seen(self, h: Analytic) -> int:
        """Return a place where h has a coefficient that is not 0. Balls find one far sooner."""
        if h.has_log_weight:
            raise NoExpansionError("the leading terms of a divisor or an argument cancel in it")
        longest = h.data.length() if h.step == "polynomial" else 2 * MAX_DEGREE + 4 * self.d
        with precision(_PROBE_BITS):
            for count in (4**n for n in range(1, longest.bit_length() // 2 + 2)):
                for place, c in enumerate(Taylor("ball").of(h, min(count, longest)).coeffs()):
                    if c > 0 or c < 0:
                        return place
        raise NoExpansionError("a divisor or an argument in it cannot be told from 0")


def _constant(c: Real) -> Asymptotic:
    return _nonzero({0: Germ(0, polynomial([1]).scaled(c))})


def _nonzero(x: Asymptotic) -> Asymptotic:
    return {j: germ for j, germ in x.items() if not germ.h.is_zero}


def _scaled(x: Asymptotic, c: Real) -> Asymptotic:
    return _multiply(x, _constant(c))


def _add(x: Asymptotic, y: Asymptotic) -> Asymptotic:
    return _nonzero(x | {j: x[j] + germ if j in x else germ for j, germ in y.items()})


def _multiply(x: Asymptotic, y: Asymptotic) -> Asymptotic:
    if max(x, default=0) + max(y, default=0) > MAX_LOG_POWER:
        raise TooLargeError(f"its power of log p is above {MAX_LOG_POWER}")
    if min(x, default=0) + min(y, default=0) < -MAX_LOG_POWER:
        raise TooLargeError(f"its power of 1/log p is above {MAX_LOG_POWER}")
    products = ({i + j: a * b} for i, a in x.items() for j, b in y.items())
    return reduce(_add, products, {})


def _integer_power(x: Asymptotic, n: int) -> Asymptotic:
    if n <= 1:
        return x if n else _constant(ONE)
    near = (germ for germ in x.values() if not germ.is_far)
    if any(abs(Fraction(germ.v)) * n > MAX_DEGREE * MAX_DENOMINATOR for germ in near):
        raise TooLargeError(f"its degree is above {MAX_DEGREE}")
    half = _integer_power(x, n // 2)
    for germ in half.values():
        if not germ.h.has_log_weight:
            germ.h.exact(1)  # This raises TooLargeError before the constant term grows out of hand.
    return _multiply(_multiply(half, half), x) if n % 2 else _multiply(half, half)


def _without_log(x: Asymptotic, where: str) -> Germ:
    """Return the form as one germ, which holds any negative powers of log p as weights."""
    if max(x) > 0:
        raise NoExpansionError(f"log p in {where} is not supported")
    if min(x) < 0:
        from mertens.terms import log_weights

        return log_weights.as_one_germ(x)
    return x[0]


def _checked_denominator(d: int) -> int:
    if d > MAX_DENOMINATOR:
        raise TooLargeError(f"its exponents' common denominator is above {MAX_DENOMINATOR:,}")
    return d


def _check_length(length: int) -> None:
    if length > _LONGEST_POLYNOMIAL:
        raise TooLargeError(
            f"its degree times its exponents' common denominator is above {_LONGEST_POLYNOMIAL:,}"
        )
