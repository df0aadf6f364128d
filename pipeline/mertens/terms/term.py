"""Works out all that is exact in a term: constants, and rational functions in lowest terms."""

from dataclasses import dataclass
from typing import TypeAlias

from flint import fmpq, fmpz_poly, nmod_poly

from mertens.caching import cached_property
from mertens.limits import MAX_COEFFICIENT_BITS, MAX_DEGREE
from mertens.ntheory.primes import is_prime
from mertens.terms import functions
from mertens.terms.reals import Real, TooLargeError, UndefinedError


@dataclass(frozen=True, eq=False)
class Quotient:
    """This is a rational function of p over the rationals, in lowest terms and not constant."""

    numerator: fmpz_poly
    denominator: fmpz_poly


@dataclass(frozen=True, eq=False)
class Operation:
    """This is a step with p or an index somewhere among its operands, or an index itself.

    The steps that are not ELEMENTARY are worked out in terms/inner/.
    """

    name: str
    operands: tuple["Term", ...]
    is_far: bool = False
    """Whether it is a power whose exponent may be in the millions, and is never multiplied out."""

    @cached_property
    def variables(self) -> frozenset["Term"]:
        """The variables on which it depends, among P and the indices of ranges."""
        if self.name == "index":
            return frozenset([self])
        if self.name in ("sum", "product"):
            body, index, *ends = self.operands
            return (variables(body) - {index}).union(*map(variables, ends))
        return frozenset().union(*map(variables, self.operands))


Term: TypeAlias = Real | Quotient | Operation

P = Quotient(fmpz_poly([0, 1]), fmpz_poly([1]))

_PRIME_ABOVE_ROOTS = 2**62 + 135
_MOST_NEAR_DEGREE = 32

ELEMENTARY = ("+", "*", "^", "exp", "log", "sin", "cos", "atan")

_Pair = tuple[fmpz_poly, fmpz_poly]
_ONLY_P: frozenset[Term] = frozenset([P])


def variables(x: Term) -> frozenset[Term]:
    if isinstance(x, Operation):
        return x.variables
    return _ONLY_P if isinstance(x, Quotient) else frozenset()


def add(x: Term, y: Term) -> Term:
    if isinstance(x, Real) and isinstance(y, Real):
        return x + y
    if (left := polynomials(x)) and (right := polynomials(y)):
        return _reduced(left[0] * right[1] + right[0] * left[1], left[1] * right[1])
    return _chained("+", x, y)


def multiply(x: Term, y: Term) -> Term:
    if isinstance(x, Real) and isinstance(y, Real):
        return x * y
    if (left := polynomials(x)) and (right := polynomials(y)):
        return _reduced(left[0] * right[0], left[1] * right[1])
    return _chained("*", x, y)


def power(x: Term, y: Term) -> Term:
    if isinstance(x, Real) and isinstance(y, Real):
        return functions.power(x, y)
    if (
        isinstance(x, Quotient)
        and isinstance(y, Real)
        and (n := functions.as_integer(y)) is not None
    ):
        _check_size(x.numerator, x.denominator, abs(n))
        numerator, denominator = x.numerator ** abs(n), x.denominator ** abs(n)
        return _reduced(
            *((numerator, denominator) if n >= 0 else (denominator, numerator)), is_coprime=True
        )
    return Operation("^", (x, y))


def far_power(x: Term, y: Term) -> Term:
    """Return x^y, where y may hold an order of p. A high power stays an operation."""
    if isinstance(y, Real) and y.rational is not None and not isinstance(x, Real):
        degree = max(f.degree() for f in polynomials(x) or [P.numerator])
        if degree * abs(y.rational) > _MOST_NEAR_DEGREE:
            return Operation("^", (x, y), is_far=True)
    return power(x, y)


def apply(name: str, x: Term) -> Term:
    """Return the named function of x, written in terms of exp, log, sin, cos, atan and powers."""
    if name == "sqrt":
        return power(x, _number(1, 2))
    if name == "tan":
        return divide(apply("sin", x), apply("cos", x))
    if name == "asin":
        root = apply("sqrt", subtract(_number(1), multiply(x, x)))
        return multiply(_number(2), apply("atan", divide(x, add(_number(1), root))))
    if name == "atanh":
        ratio = divide(add(_number(1), x), subtract(_number(1), x))
        return multiply(_number(1, 2), apply("log", ratio))
    if name in ("sinh", "cosh", "tanh"):
        up, down = apply("exp", x), apply("exp", negate(x))
        numerator = add(up, down) if name == "cosh" else subtract(up, down)
        return divide(numerator, add(up, down) if name == "tanh" else _number(2))
    return functions.OF_ONE_ARGUMENT[name](x) if isinstance(x, Real) else Operation(name, (x,))


def negate(x: Term) -> Term:
    return multiply(_number(-1), x)


def subtract(x: Term, y: Term) -> Term:
    return add(x, negate(y))


def reciprocal(x: Term) -> Term:
    return power(x, _number(-1))


def divide(x: Term, y: Term) -> Term:
    return multiply(x, reciprocal(y))


def polynomials(x: Term) -> _Pair | None:
    """Return the numerator and the denominator if x is a rational function, or else None."""
    if isinstance(x, Quotient):
        return x.numerator, x.denominator
    if isinstance(x, Real) and (rational := x.rational) is not None:
        return fmpz_poly([rational.p]), fmpz_poly([rational.q])
    return None


def prime_roots(polynomial: fmpz_poly) -> list[int]:
    """Return the roots that are primes below 2^62, from all roots modulo a larger prime.

    That takes milliseconds, where to factor the polynomial over the integers can take hours.
    """
    if polynomial.degree() < 1:
        return []
    primitive = polynomial // polynomial.content()  # It is not 0 modulo any prime.
    reduced, x = (nmod_poly(f, _PRIME_ABOVE_ROOTS) for f in (primitive, [0, 1]))
    if reduced.degree() < 1:
        return []
    linear_factors = reduced.gcd(x.pow_mod(_PRIME_ABOVE_ROOTS, reduced) - x)
    candidates = (int(root) for root, _ in linear_factors.roots())
    return [p for p in candidates if is_prime(p) and primitive(p) == 0]


def quotients_in(x: Term) -> set[Quotient]:
    """Return the rational functions from which a term is built."""
    seen, waiting = set[Term](), [x]
    while waiting:
        if (part := waiting.pop()) not in seen:
            seen.add(part)
            waiting += part.operands if isinstance(part, Operation) else ()
    return {part for part in seen if isinstance(part, Quotient)}


def _number(numerator: int, denominator: int = 1) -> Real:
    return Real.of(fmpq(numerator, denominator))


def _chained(name: str, x: Term, y: Term) -> Operation:
    """Return x + y or x * y. A long chain stays one operation, so that the tree stays shallow."""
    is_chain = isinstance(x, Operation) and x.name == name and len(x.operands) < 32
    return Operation(name, (*x.operands, y) if isinstance(x, Operation) and is_chain else (x, y))


def _reduced(numerator: fmpz_poly, denominator: fmpz_poly, is_coprime: bool = False) -> Term:
    if denominator.is_zero():
        raise UndefinedError("it divides by zero")
    common = fmpz_poly([1]) if is_coprime else numerator.gcd(denominator)
    common *= 1 if denominator.leading_coefficient() > 0 else -1
    numerator, denominator = numerator // common, denominator // common
    if numerator.is_constant() and denominator.is_constant():
        return Real.of(fmpq(numerator[0], denominator[0]))
    _check_size(numerator, denominator, 1)
    return Quotient(numerator, denominator)


def _check_size(numerator: fmpz_poly, denominator: fmpz_poly, exponent: int) -> None:
    if max(numerator.degree(), denominator.degree()) * exponent > MAX_DEGREE:
        raise TooLargeError(f"its degree is above {MAX_DEGREE}")
    if (
        max(numerator.height_bits(), denominator.height_bits()) - 1
    ) * exponent > MAX_COEFFICIENT_BITS:
        raise TooLargeError(f"a coefficient in it is longer than {MAX_COEFFICIENT_BITS:,} bits")
