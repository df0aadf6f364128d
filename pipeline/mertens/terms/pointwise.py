"""Evaluates a term at single primes: in balls for many at once, and exactly where in doubt."""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import repeat
from operator import add, mul, truediv
from typing import Any

import numpy as np
from flint import arb, fmpq, fmpz, fmpz_poly
from numpy.typing import NDArray

from mertens.ntheory.primes import Indices
from mertens.terms import functions
from mertens.terms.reals import Real, UndefinedError, as_fraction, raised
from mertens.terms.term import ELEMENTARY, Operation, P, Quotient, Term

POLE = "it has a pole"

_OF_TWO_BALLS: dict[str, Callable[[arb, arb], arb]] = {"+": add, "*": mul, "^": pow}


def exact_value(term: Term, p: int) -> Real:
    """Return the term's exact value at p. Raises UndefinedError and TooLargeError."""
    known: dict[Term, Real] = {}

    def value(x: Term) -> Real:
        if isinstance(x, Real):
            return x
        if isinstance(x, Quotient):
            if not (denominator := x.denominator(p)):
                raise UndefinedError(POLE)
            return Real.of(fmpq(x.numerator(p), denominator))
        if x.name not in ELEMENTARY:
            from mertens.terms.inner import values

            return values.exact_value(x, {P: p})
        if x not in known:
            operands = list(map(value, x.operands))
            combine = {"+": add, "*": mul, "^": functions.power}.get(x.name)
            known[x] = (
                reduce(combine, operands)
                if combine
                else functions.OF_ONE_ARGUMENT[x.name](*operands)
            )
        return known[x]

    return value(term)


def integer_values(x: fmpz_poly, primes: Indices) -> NDArray[Any]:
    """Return x(p) for each prime, worked out in machine words if no step can overflow them."""
    size = x.height_bits() + x.length().bit_length()
    if size + x.degree() * int(primes.max(initial=0)).bit_length() > 62:
        return np.fromiter(map(x, primes.tolist()), dtype=object, count=len(primes))
    return np.asarray(np.polyval(list(map(int, x.coeffs()[::-1])), primes))


class Balls:
    """Evaluates a term at the precision in force. At a place in `doubtful` it may be undefined."""

    def __init__(self, term: Term, primes: Sequence[int]) -> None:
        self._primes = primes
        self._known: dict[Term, list[arb]] = {}
        self.doubtful: set[int] = set()
        self.values = self._of(term)

    def _of(self, x: Term) -> list[arb]:
        if x not in self._known:
            if isinstance(x, Real):
                values = [x.ball()] * len(self._primes)
            elif isinstance(x, Quotient):
                values = list(
                    map(truediv, self._numerators(x.numerator), self._integer_values(x.denominator))
                )
            else:
                values = self._result(x)
            # This is checked at every step, since a later one such as atan could hide it.
            if not all(map(arb.is_finite, values)):
                self.doubtful.update(i for i, value in enumerate(values) if not value.is_finite())
            self._known[x] = values
        return self._known[x]

    def _numerators(self, x: fmpz_poly) -> Iterable[arb]:
        return repeat(arb(x[0])) if x.is_constant() else map(arb, self._integer_values(x))

    def _integer_values(self, x: fmpz_poly) -> list[int | fmpz]:
        return list(integer_values(x, np.array(self._primes, dtype=np.int64)).tolist())

    def _result(self, x: Operation) -> list[arb]:
        if x.name not in ELEMENTARY:
            from mertens.terms.inner import values

            return values.balls(x, self._primes)
        first, last = self._of(x.operands[0]), x.operands[-1]
        if x.name == "^" and isinstance(last, Real) and (rational := last.rational) is not None:
            exponent = as_fraction(rational)
            return [raised(value, exponent) for value in first]
        if len(x.operands) == 1:
            return list(map(getattr(arb, x.name), first))
        for operand in x.operands[1:]:
            first = list(map(_OF_TWO_BALLS[x.name], first, self._of(operand)))
        return first
