"""Formulas that print as text and evaluate in mpmath. Nothing here comes from the package."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from operator import add, mul, sub
from typing import Any, NamedTuple

import mpmath

mp = mpmath.mp.clone()
mp.dps = 130

SUM, PRODUCT, POWER, ATOM = range(4)
"""How tightly a text binds. Brackets are written only where they are needed."""

_LARGEST = 1e40


class UndefinedError(Exception):
    """The value is plainly not real, so the program must refuse it."""


class DelicateError(Exception):
    """The value is too large, or too near a singularity, for floating point to judge it."""


class Point(NamedTuple):
    """Where a term is evaluated. Its size, its logarithm and its class can be set apart."""

    p: Any = None
    log_p: Any = None
    prime: int = 0
    """The symbols take their values at this one."""
    margin: float = 1e-30
    """How near an argument may come to a singularity."""

    @staticmethod
    def at(p):
        return Point(mp.mpf(p), mp.log(p), p)


@dataclass(frozen=True)
class Tree:
    text: str
    at: Callable[[Point], Any]
    binding: int = ATOM
    symbols: tuple[Callable[[int], int], ...] = ()

    def __repr__(self):
        return self.text

    def within(self, binding):
        return self.text if self.binding >= binding else f"({self.text})"

    def __neg__(self):
        return _node(f"-{self.within(PRODUCT)}", SUM, lambda _, x: -x, self)

    def __add__(self, other):
        return _operation(self, " + ", other, SUM, lambda _, *both: add(*both))

    def __sub__(self, other):
        return _operation(self, " - ", other, SUM, lambda _, *both: sub(*both))

    def __mul__(self, other):
        return _operation(self, "*", other, PRODUCT, lambda _, *both: mul(*both))

    def __truediv__(self, other):
        return _operation(self, "/", other, PRODUCT, lambda at, x, y: x / _away(y, at))

    def __pow__(self, other):
        exponent = other if isinstance(other, Tree) else number(other)
        text = f"{self.within(ATOM)}^{exponent.within(ATOM)}"
        if not isinstance(other, Tree) and other == int(other):
            n = int(other)
            return _node(text, POWER, lambda at, x: (x if n > 0 else _away(x, at)) ** n, self)
        return _node(text, POWER, _real_power, self, exponent)


def number(value):
    """From an integer, a fraction, or a decimal as text."""
    exact = Fraction(value)
    rounded = mp.mpf(exact.numerator) / exact.denominator
    binding = SUM if exact < 0 else PRODUCT if "/" in str(value) else ATOM
    return Tree(str(value), lambda _: rounded, binding)


def named(text, value):
    return Tree(text, lambda _: value)


P = Tree("p", lambda at: at.p)
PI = named("pi", +mp.pi)
CONSTANTS = [PI, named("e", +mp.e), named("euler", +mp.euler), named("catalan", +mp.catalan)]


def log_of_p(shift=0):
    """log(p + shift), as log p + log(1 + shift/p)."""
    if not shift:
        return Tree("log(p)", lambda at: at.log_p)
    return Tree(f"log(p + {shift})", lambda at: at.log_p + mp.log(1 + shift / at.p))


_ROOM = {
    # Positive inside the function's domain, and 0 at its singularities.
    "sqrt": lambda x: x,
    "log": lambda x: x,
    "asin": lambda x: 1 - abs(x),
    "atanh": lambda x: 1 - abs(x),
    "tan": lambda x: abs(mp.cos(x)),
    "gamma": lambda x: x if x > 0.5 else abs(mp.sinpi(x)),
    "zeta": lambda x: abs(x - 1),
}
FUNCTIONS = (
    "sqrt",
    "exp",
    "log",
    "sin",
    "cos",
    "tan",
    "asin",
    "atan",
    "sinh",
    "cosh",
    "tanh",
    "atanh",
)


def call(name, argument):
    def value(at, x):
        if name in _ROOM and _away(_ROOM[name](x), at) < 0:
            raise UndefinedError
        if abs(x) > 50 and name not in ("sqrt", "log", "atan", "sin", "cos"):
            raise DelicateError
        return getattr(mp, name)(x)

    return _node(f"{name}({argument})", ATOM, value, argument)


def kronecker(top, bottom):
    """For bottom > 0, or top > 1: Euler's criterion at each prime factor of the bottom."""

    def at_prime(r):
        if r == 2:
            return (0, 1, 0, -1, 0, -1, 0, 1)[top % 8]
        return (pow(top, (r - 1) // 2, r) + 1) % r - 1

    return prod(map(at_prime, _prime_factors(abs(bottom)))) if bottom else 0


def symbol(text, of_prime, binding=ATOM):
    return Tree(text, lambda at: mp.mpf(of_prime(at.prime)), binding, (of_prime,))


def d_over_p(d):
    return symbol(f"kronecker({d}, p)", lambda p: kronecker(d, p))


def p_over_n(n):
    return symbol(f"kronecker(p, {n})", lambda p: kronecker(p, n))


def sign_of(a, b, c, divisor):
    """(-1)^((a p^2 + b p + c) / divisor)."""

    def of_prime(p):
        exponent, rest = divmod(a * p * p + b * p + c, divisor)
        if rest:
            raise UndefinedError
        return -1 if exponent % 2 else 1

    return symbol(f"(-1)^(({a}p^2 + {b}p + {c})/{divisor})", of_prime, POWER)


def _prime_factors(n):
    r = 2
    while r * r <= n:
        if n % r:
            r += 1
        else:
            n //= r
            yield r
    if n > 1:
        yield n


def _away(x, at):
    """x, if it keeps clear of 0."""
    if abs(x) < at.margin:
        raise DelicateError
    return x


def _real_power(at, x, y):
    if _away(x, at) < 0:
        _away(y - mp.nint(y), at)
        raise UndefinedError
    if abs(y) > 50:
        raise DelicateError
    return x**y


def _operation(left, sign, right, binding, combine):
    right = right if isinstance(right, Tree) else number(right)
    text = left.within(binding) + sign + right.within(binding + 1)
    return _node(text, binding, combine, left, right)


def _node(text, binding, combine, *parts):
    def value(at):
        return combine(at, *[part.at(at) for part in parts])

    return Tree(text, value, binding, tuple(one for part in parts for one in part.symbols))


def moderate(tree, at, largest=_LARGEST):
    """Its value there."""
    value = tree.at(at)
    if abs(value) > largest:
        raise DelicateError
    return value
