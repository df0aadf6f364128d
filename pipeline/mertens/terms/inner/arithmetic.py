"""Works out the arithmetic functions: at integers, and in closed form at a power of p."""

from collections.abc import Callable, Sequence
from functools import partial
from math import prod

import gmpy2
from flint import arb, fmpq, fmpz, fmpz_poly

from mertens.limits import MAX_BINOMIAL, MAX_FACTORED_BITS, MAX_NUMBER_BITS, MAX_PARTITIONS
from mertens.ntheory.primes import primes_up_to
from mertens.terms import functions, term
from mertens.terms.reals import ONE, ZERO, Atom, Real, TooLargeError, UndefinedError
from mertens.terms.term import Operation, P, Quotient, Term

Factors = Sequence[tuple[int, int]]

OF_FACTORS: dict[str, Callable[[Factors], int]] = {
    "numdiv": lambda factors: prod(e + 1 for _, e in factors),
    "sigma": lambda factors: prod((p ** (e + 1) - 1) // (p - 1) for p, e in factors),
    "eulerphi": lambda factors: prod(p ** (e - 1) * (p - 1) for p, e in factors),
    "moebius": lambda factors: prod(-1 if e == 1 else 0 for _, e in factors),
    "omega": len,
    "bigomega": lambda factors: sum(e for _, e in factors),
}
_IN_BALLS: dict[str, Callable[[int], arb]] = {
    "factorial": lambda n: arb(n + 1).gamma(),
    "fibonacci": arb.fib,
}
_LARGEST_EXACT = 20_000  # Beyond it, a factorial or a Fibonacci number is only a ball.
_SMOOTH_BITS = 15  # Prime factors of so many bits are found in a number of any length.


def applied(name: str, *operands: Term) -> Term:
    """Return the named function of some terms. Raises UndefinedError and TooLargeError."""
    constants = [x for x in operands if isinstance(x, Real)]
    if len(constants) == len(operands):
        return _of_constants(name, constants)
    E = exponent_of_p(operands[0]) if name in OF_FACTORS else None
    if isinstance(E, Real) and (functions.as_integer(E) or 0) >= 1:
        if name == "moebius":
            return ZERO if E - ONE else -ONE
        return at_power_of_p(name, E)
    return Operation(name, operands)


def exponent_of_p(x: Term) -> Term | None:
    """Return E if x is written as p^E, and otherwise None."""
    if isinstance(x, Quotient):
        n = x.numerator.degree()
        is_power = x.denominator.is_one() and x.numerator == fmpz_poly([1]).left_shift(n)
        return Real.of(n) if is_power else None
    if isinstance(x, Operation) and x.name == "^" and (base := exponent_of_p(x.operands[0])):
        return term.multiply(base, x.operands[1])
    return None


def at_power_of_p(name: str, E: Term) -> Term:
    """Return f(p^E) for a whole E >= 1, and for any f in OF_FACTORS but moebius."""
    if name == "sigma":
        numerator = term.subtract(term.far_power(P, term.add(E, ONE)), ONE)
        return term.divide(numerator, term.subtract(P, ONE))
    if name == "eulerphi":
        return term.multiply(term.far_power(P, E), term.subtract(ONE, term.reciprocal(P)))
    return {"numdiv": term.add(E, ONE), "omega": ONE, "bigomega": E}[name]


def value(name: str, arguments: Sequence[fmpq], p: int = 0) -> fmpq | arb:
    """Return f(arguments), as a ball if it is very long. The prime p may help to factor."""
    *others, last = arguments
    n = _whole(name, last)
    if name == "binomial":
        return _binomial(others[0], n)
    if name == "kronecker":
        return fmpq(int(gmpy2.kronecker(_whole(name, others[0]), n)))
    if n < (least := int(name in OF_FACTORS)):
        raise UndefinedError(f"{name} takes an integer from {least} on, not {last}")
    if name in OF_FACTORS:
        return fmpq(OF_FACTORS[name](_factors(n, p)))
    if name == "numbpart":
        if n > MAX_PARTITIONS:
            raise TooLargeError(f"an argument of numbpart is above {MAX_PARTITIONS:,}")
        return fmpq(fmpz(n).partitions_p())
    if n > _LARGEST_EXACT:
        return _IN_BALLS[name](n)
    return fmpq(int(gmpy2.fac(n) if name == "factorial" else gmpy2.fib(n)))


def _of_constants(name: str, constants: Sequence[Real]) -> Real:
    rationals = [rational for x in constants if (rational := x.rational) is not None]
    if len(rationals) < len(constants):
        raise UndefinedError(f"an argument of {name} is not known to be an integer")
    result = value(name, rationals)
    if isinstance(result, fmpq):
        return Real.of(result)
    return Real.of(Atom(name, tuple(constants), partial(_ball, name, rationals)))


def _ball(name: str, arguments: Sequence[fmpq], *_: arb) -> arb:
    return arb(value(name, arguments))


def _whole(name: str, x: fmpq) -> int:
    if x.q != 1:
        raise UndefinedError(f"{name} takes an integer, not {x}")
    return int(x.p)


def _binomial(x: fmpq, m: int) -> fmpq | arb:
    """Return x (x - 1) ... (x - m + 1) / m!, or 0 if m < 0 and x is not a negative integer."""
    if x.q == 1 and x < 0 and m < 0:
        raise UndefinedError("binomial of two negative integers has no agreed value")
    if x.q == 1 and x >= 0:
        m = min(m, int(x.p) - m)
    if m < 0:
        return fmpq(0)
    if m > MAX_BINOMIAL or m * x.height_bits() > 2 * MAX_NUMBER_BITS:
        if x.q == 1 and x > 0:
            return arb(x + 1).gamma() / (arb(m + 1).gamma() * arb(x - m + 1).gamma())
        raise TooLargeError(
            f"a binomial in it has more than {MAX_BINOMIAL:,} factors, or is too long"
        )
    if x.q == 1:
        return fmpq(int(gmpy2.comb(int(x.p), m)))
    return fmpq(prod((x.p - i * x.q for i in range(m)), start=fmpz(1)), x.q**m * int(gmpy2.fac(m)))


def _factors(n: int, p: int) -> Factors:
    rest, e = map(int, gmpy2.remove(n, p)) if p else (n, 0)
    factors = [(p, e)] if e else []
    if rest.bit_length() <= MAX_FACTORED_BITS:
        return factors + [(int(r), e) for r, e in fmpz(rest).factor()]
    for r in map(int, primes_up_to(2**_SMOOTH_BITS)):
        if rest % r == 0:
            return [*factors, *_factors(rest, r)]
    raise TooLargeError(f"it needs the factors of a number of over {MAX_FACTORED_BITS} bits")
