"""Applies functions to exact constants, with the identities that let equal numbers cancel."""

from collections.abc import Callable
from fractions import Fraction
from math import factorial, prod

from flint import arb, ctx, fmpq

from mertens.terms.reals import (
    ONE,
    ZERO,
    Atom,
    Real,
    UndefinedError,
    as_fraction,
    has_positive_factors,
    prime_powers,
)

PI = Real.of(Atom("pi", (), arb.pi))

_LARGEST_EXACT_ARGUMENT = 1000
_SQUARED_COSINES = {0: fmpq(1), 2: fmpq(3, 4), 3: fmpq(1, 2), 4: fmpq(1, 4), 6: fmpq(0)}
"""The key is the angle in twelfths of pi."""


def constant(name: str) -> Real:
    if name in ("pi", "e"):
        return PI if name == "pi" else exp(ONE)
    return Real.of(Atom(name, (), arb.const_euler if name == "euler" else arb.const_catalan))


def power(x: Real, y: Real) -> Real:
    if (rational := y.rational) is not None:
        return x ** as_fraction(rational)
    if x.sign < 0:
        raise UndefinedError("it takes a power of a negative number that is not real")
    return exp(y * log(x)) if x else x ** Fraction(y.sign)


def exp(x: Real) -> Real:
    """Return exp(x), taken term by term so that exp(x) exp(-x) = 1 and exp(log x) = x."""
    factors = []
    for monomial, c in x.terms.items():
        if [(atom.name, e) for atom, e in monomial] == [("log", Fraction(1))]:
            base = monomial[0][0].arguments[0]
        else:
            base = Real.of(Atom("exp", (Real({monomial: fmpq(1)}),), arb.exp))
        factors.append(base ** as_fraction(c))
    return prod(factors, start=ONE)


def log(x: Real) -> Real:
    """Return log(x), taken factor by factor so that log 6 = log 2 + log 3 and log(exp x) = x."""
    if x.sign <= 0:
        raise UndefinedError(f"it takes the logarithm of {'a negative number' if x else '0'}")
    if not has_positive_factors(x):
        return Real.of(Atom("log", (x,), arb.log))
    [(monomial, c)] = x.as_monomial().terms.items()
    total = ZERO
    for base, n in prime_powers(c):
        total += Real.of(Atom("log", (base,), arb.log)).times(fmpq(n))
    for atom, e in monomial:
        base = atom.arguments[0] if atom.name in ("whole", "bracket", "exp") else Real.of(atom)
        logarithm = base if atom.name == "exp" else Real.of(Atom("log", (base,), arb.log))
        total += logarithm.times(fmpq(e.numerator, e.denominator))
    return total


def cos(x: Real) -> Real:
    if (exact := _exact_cosine(x)) is not None:
        return exact
    return Real.of(Atom("cos", (x,), arb.cos))


def sin(x: Real) -> Real:
    if (exact := _exact_cosine(x - PI.times(fmpq(1, 2)))) is not None:
        return exact
    return Real.of(Atom("sin", (x,), arb.sin))


def _exact_cosine(x: Real) -> Real | None:
    """Return cos(x) if x is a multiple of pi/6 or of pi/4, and otherwise None."""
    twelfths = (x * PI ** Fraction(-1)).times(fmpq(12)).rational
    if twelfths is None or twelfths.q != 1:
        return None
    angle = abs(int(twelfths.p + 12) % 24 - 12)
    square = _SQUARED_COSINES.get(min(angle, 12 - angle))
    if square is None:
        return None
    return (Real.of(square) ** Fraction(1, 2)).times(fmpq(1 if angle < 6 else -1))


def atan(x: Real) -> Real:
    if (rational := x.rational) is not None and rational in (-1, 0, 1):
        return PI.times(rational / 4)
    return Real.of(Atom("atan", (x,), arb.atan))


def gamma(x: Real) -> Real:
    if (n := as_integer(x)) is not None and n <= _LARGEST_EXACT_ARGUMENT:
        if n < 1:
            raise UndefinedError("gamma has a pole at 0 and at the negative integers")
        return Real.of(factorial(n - 1))
    if (rational := x.rational) is not None and rational.height_bits() < 32:
        if 0 < abs(n := int(rational.floor())) <= _LARGEST_EXACT_ARGUMENT:
            # By gamma(x + 1) = x gamma(x), two arguments that differ by an integer share an atom.
            steps = prod((rational - n + i for i in range(min(n, 0), max(n, 0))), start=fmpq(1))
            return gamma(Real.of(rational - n)).times(steps if n > 0 else 1 / steps)
        if rational == fmpq(1, 2):
            return PI ** Fraction(1, 2)
        return Real.of(Atom("gamma", (x,), lambda _: arb.gamma_fmpq(rational)))
    if x.rational is None:
        _ = Real.of(Atom("1/gamma", (x,), arb.rgamma)).sign  # This raises near a pole.
    return Real.of(Atom("gamma", (x,), arb.gamma))


def zeta(x: Real) -> Real:
    if not (x - ONE).sign:
        raise UndefinedError("zeta has a pole at 1")
    n = as_integer(x)
    if n is not None and -_LARGEST_EXACT_ARGUMENT <= n <= 0:
        return Real.of(fmpq.bernoulli(1 - n) / (n - 1) if n else fmpq(-1, 2))
    return Real.of(Atom("zeta", (x,), zeta_of_ball))


def zeta_of_ball(x: arb) -> arb:
    """Return zeta(x), also where x is too large for Arb's own method.

    For x >= 3, zeta(x) - 1 lies between 0 and 2^-x (1 + 2 / (x - 1)), which is at most 2^(1-x).
    """
    least = max(3, 2 * ctx.prec)
    return 1 + arb(1, 1) * arb(2) ** -least if x >= least else x.zeta()


def as_integer(x: Real) -> int | None:
    """Return x if its form shows it to be an integer, and otherwise None."""
    rational = x.rational
    return int(rational.p) if rational is not None and rational.q == 1 else None


OF_ONE_ARGUMENT: dict[str, Callable[[Real], Real]] = {
    function.__name__: function for function in (exp, log, cos, sin, atan, gamma, zeta)
}
