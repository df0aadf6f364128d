"""Exact real constants: rational combinations of products of *atoms* such as pi, 2^(1/2), log 3.

Equal forms are equal numbers, which is how a zero is proven. A ball that excludes 0 proves a sign.
A number that is 0 by an identity not known here has neither proof, and is refused where it matters.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from hashlib import blake2b
from math import floor, inf, prod

from flint import arb, ctx, fmpq, fmpz

from mertens.balls.precision import GUARD_BITS, precision
from mertens.caching import cached_property
from mertens.errors import InputError
from mertens.limits import MAX_NUMBER_BITS
from mertens.records.decimals import Undecided

_SIGN_BITS = (64, 256, 1024, 4096)
_MOST_EXPANDED_TERMS = 64


class UndefinedError(InputError):
    """A value does not exist, is not real, or cannot be shown to. The message is only the cause."""


class UndecidableError(UndefinedError):
    CAUSE = "it turns on a number that can be neither told from 0 nor proven 0"

    def __init__(self, cause: str = CAUSE):
        super().__init__(cause)


class DivergentError(UndefinedError):
    """A series over the integers diverges, or cannot be shown to converge."""

    CAUSE = "over the integers diverges"
    OPEN_CAUSE = f"{CAUSE}, or has no bound"


class TooLargeError(InputError):
    def __init__(self, cause: str = f"a number in it is longer than {MAX_NUMBER_BITS:,} bits"):
        super().__init__(cause)


class Atom:
    """A number known by its name and arguments. `evaluate` gives it at the precision in force."""

    def __init__(
        self,
        name: str,
        arguments: tuple["Real", ...],
        evaluate: Callable[..., arb],
        known_bits: float = inf,
    ):
        self.name, self.arguments, self._evaluate = name, arguments, evaluate
        self.known_bits: float = min([known_bits, *(argument.known_bits for argument in arguments)])
        """No precision makes its ball narrower than about 2^-known_bits."""
        self.key = _digest(name, *(argument.key for argument in arguments))
        self._ball, self._bits = arb(0), 0

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Atom) and self.key == other.key

    def ball(self) -> arb:
        if self._bits != ctx.prec:
            ball = self._evaluate(*(argument.ball() for argument in self.arguments))
            self._ball, self._bits = ball, ctx.prec
        return self._ball


Monomial = tuple[tuple[Atom, Fraction], ...]
"""Atoms in order of their keys, with exponents. Under a fractional one the atom is positive."""


class Real:
    def __init__(self, terms: Mapping[Monomial, fmpq]) -> None:
        self.terms = {monomial: c for monomial, c in terms.items() if c}
        if any(c.height_bits() > MAX_NUMBER_BITS for c in self.terms.values()):
            raise TooLargeError

    @staticmethod
    def of(value: "int | fmpz | fmpq | Atom") -> "Real":
        if isinstance(value, Atom):
            return Real({((value, Fraction(1)),): fmpq(1)})
        return Real({(): fmpq(value)})

    @cached_property
    def key(self) -> str:
        def written(monomial: Monomial) -> str:
            return "".join(f" {a.key}^{e.numerator:x}/{e.denominator:x}" for a, e in monomial)

        return _digest(*sorted(f"{c}{written(monomial)}" for monomial, c in self.terms.items()))

    @property
    def rational(self) -> fmpq | None:
        return None if any(self.terms) else self.terms.get((), fmpq(0))

    @property
    def known_bits(self) -> float:
        return min(
            (atom.known_bits for monomial in self.terms for atom, _ in monomial), default=inf
        )

    def __bool__(self) -> bool:
        """Return False only if the number is proven to be 0."""
        return bool(self.terms)

    def ball(self) -> arb:
        """Return a ball at the precision in force, or at more if that one would not be finite."""
        ball = self._ball()
        if not ball.is_finite() and ctx.prec <= _SIGN_BITS[-1]:
            with precision(ctx.prec + _SIGN_BITS[-1]):
                return self._ball()
        return ball

    def _ball(self) -> arb:
        products = (
            prod((raised(atom.ball(), e) for atom, e in monomial), start=arb(c))
            for monomial, c in self.terms.items()
        )
        return sum(products, arb(0))

    @cached_property
    def sign(self) -> int:
        if (rational := self.rational) is not None:
            return (rational > 0) - (rational < 0)
        for bits in _SIGN_BITS:
            with precision(bits - GUARD_BITS):
                if (ball := self._ball()) > 0 or ball < 0:
                    return 1 if ball > 0 else -1
        if (known := self.known_bits) < _SIGN_BITS[-1]:  # A computed constant in it is too coarse.
            raise Undecided(int(min(3 * known, _SIGN_BITS[-1] - known)))
        if not ball.is_finite():
            raise TooLargeError
        raise UndecidableError

    def __add__(self, other: "Real") -> "Real":
        terms = dict(self.terms)
        for monomial, c in other.terms.items():
            terms[monomial] = terms.get(monomial, 0) + c
        return Real(terms)

    def __neg__(self) -> "Real":
        return self.times(fmpq(-1))

    def __sub__(self, other: "Real") -> "Real":
        return self + -other

    def times(self, factor: fmpq) -> "Real":
        return Real({monomial: c * factor for monomial, c in self.terms.items()})

    def __mul__(self, other: "Real") -> "Real":
        for one, rest in ((self, other), (other, self)):
            if (rational := one.rational) is not None:
                return rest.times(rational)
        left, right = self._cancelling(other), other._cancelling(self)
        if len(left.terms) * len(right.terms) > _MOST_EXPANDED_TERMS:
            left, right = left.as_monomial(), right.as_monomial()
        products = (
            _product(m1, m2).times(c1 * c2)
            for m1, c1 in left.terms.items()
            for m2, c2 in right.terms.items()
        )
        return sum(products, ZERO)

    def _cancelling(self, other: "Real") -> "Real":
        """Return this number, written as one bracket if `other` divides by that bracket."""
        divisors = {atom for monomial in other.terms for atom, e in monomial if e < 0}
        if len(self.terms) > 1 and divisors:
            [monomial] = (bracket := self.as_monomial()).terms
            if monomial[0][0] in divisors:
                return bracket
        return self

    def as_monomial(self) -> "Real":
        """Return this number as one term. A sum becomes a rational times an atom, its *bracket*."""
        if len(self.terms) < 2:
            return self
        scale = abs(self.terms[min(self.terms, key=lambda m: [(a.key, e) for a, e in m])])
        return Real.of(Atom("bracket", (self.times(1 / scale),), arb)).times(scale)

    def __pow__(self, exponent: Fraction) -> "Real":
        if exponent == 0 or exponent == 1:
            return self if exponent else ONE
        if exponent.denominator == 1 and 0 < exponent <= 8 and len(self.terms) > 1:
            return self * self ** (exponent - 1)
        if exponent < 0 and not self.sign:
            raise UndefinedError("it divides by zero")
        if not self:
            return ZERO
        [(monomial, c)] = self.as_monomial().terms.items()
        if exponent.denominator > 1:
            if self.sign < 0:
                raise UndefinedError("it takes a root of a negative number")
            if not has_positive_factors(self):
                return _product(((Atom("bracket", (self,), arb), exponent),), ())
        powers = tuple((atom, e * exponent) for atom, e in monomial)
        return _rational_power(c, exponent) * _product(powers, ())


def _digest(*texts: str) -> str:
    return blake2b(repr(texts).encode(), digest_size=24).hexdigest()


ZERO, ONE = Real.of(0), Real.of(1)


def has_positive_factors(x: Real) -> bool:
    """Return whether x, not 0, is a positive rational times powers of positive atoms."""
    [(monomial, c)] = x.as_monomial().terms.items()
    return c > 0 and all(Real.of(atom).sign > 0 for atom, _ in monomial)


def prime_powers(c: fmpq) -> list[tuple[Real, int]]:
    """Return the bases and exponents of c > 0. An integer above 64 bits is not factored."""
    return [
        (Real.of(base), sign * e)
        for part, sign in ((c.p, 1), (c.q, -1))
        for base, e in (part.factor() if part.bit_length() <= 64 else [(part, 1)])
    ]


def raised(x: arb, exponent: Fraction) -> arb:
    if exponent.denominator == 1:
        return x if exponent == 1 else x**exponent.numerator
    return x.sqrt() if exponent == 0.5 else x ** (arb(exponent.numerator) / exponent.denominator)


def as_fraction(c: fmpq) -> Fraction:
    return Fraction(int(c.p), int(c.q))


def _rational_power(c: fmpq, exponent: Fraction) -> Real:
    if abs(c) == 1:
        return Real.of(c) if exponent.numerator % 2 else ONE
    if (c.height_bits() - 1) * abs(exponent) > MAX_NUMBER_BITS:
        raise TooLargeError
    n = exponent.denominator
    if n <= c.height_bits():
        root = c if n == 1 else fmpq(c.p.root(n), c.q.root(n))
        if n == 1 or root**n == c:
            return Real.of(root**exponent.numerator)
    powers = ((Atom("whole", (base,), arb), e * exponent) for base, e in prime_powers(c))
    return _product(tuple(powers), ())


def _product(left: Monomial, right: Monomial) -> Real:
    """Return the product in standard form.

    An integer atom keeps an exponent in (0, 1), and a lone bracket is multiplied out.
    """
    exponents = dict(left)
    for atom, e in right:
        exponents[atom] = exponents.get(atom, 0) + e
    rest = ONE
    for atom, e in exponents.items():
        if atom.name == "whole":
            rest, exponents[atom] = rest * atom.arguments[0] ** Fraction(floor(e)), e - floor(e)
    factors = sorted(((atom, e) for atom, e in exponents.items() if e), key=lambda f: f[0].key)
    if [(atom.name, e) for atom, e in factors] == [("bracket", Fraction(1))]:
        return rest * factors[0][0].arguments[0]
    return rest * Real({tuple(factors): fmpq(1)})
