"""Powers of intervals: small integer ones by squaring, and others by MPFR's directed rounding."""

from fractions import Fraction
from typing import Any

from mertens.errors import InputError
from mertens.values.intervals import (
    GUARD_BITS,
    MAX_BITS,
    MAX_EXPONENT,
    Ends,
    absolute,
    exponent,
    multiply,
    negative,
    reciprocal,
    rounded,
    too_large,
)


def power(x: Ends, y: Ends, decimals: int) -> Ends:
    """Return x^y. An inexact power of exact numbers gets over `decimals` significant digits."""
    if y[0] == y[1] and y[0].denominator == 1:
        return _integer_power(x, y[0].numerator)
    if x[0] < 0:
        raise InputError(
            f"the base {'is' if x[1] < 0 else 'may be'} negative, so the exponent must be exactly "
            "an integer: take abs() of the base for a real root"
        )
    if x[0] == 0 and y[0] <= 0:
        raise ZeroDivisionError("a base that may be zero needs a positive exponent")
    if x[0] == x[1] and y[0] == y[1] and (root := _exact_root(x[0], y[0].denominator)):
        return _integer_power((root, root), y[0].numerator)
    bits = max(4 * decimals, _accuracy(x), _accuracy(y)) + max(0, *map(exponent, y)) + GUARD_BITS
    return _real_power(x, y, min(bits, MAX_BITS))


def _integer_power(x: Ends, n: int) -> Ends:
    if n < 0:
        x, n = reciprocal(x), -n
    height = max(part.bit_length() for end in x for part in end.as_integer_ratio())
    if n > 1 and n * height > 2 * MAX_EXPONENT:
        return _high_power(x, n)
    result = Fraction(1), Fraction(1)
    for bit in f"{n:b}":
        size = absolute(result)
        result = multiply(size, size)
        if bit == "1":
            result = multiply(result, x)
    return result


def _high_power(x: Ends, n: int) -> Ends:
    """Return x^n for an n so large that the exact power is too long to keep.

    Squaring would take a step for each bit of n, each on fractions of the greatest length.
    """
    bits = min(_accuracy(x) + n.bit_length() + GUARD_BITS, MAX_BITS) if x[0] < x[1] else MAX_BITS

    def of_sizes(sizes: Ends) -> Ends:
        return _real_power(sizes, (Fraction(n), Fraction(n)), bits)

    if n % 2 == 0 or x[0] >= 0:
        return of_sizes(absolute(x))
    if x[1] <= 0:
        return negative(of_sizes(absolute(x)))
    return -of_sizes((Fraction(0), -x[0]))[1], of_sizes((Fraction(0), x[1]))[1]


def _exact_root(x: Fraction, n: int) -> Fraction | None:
    from gmpy2 import iroot

    if n > MAX_EXPONENT:
        return None
    (top, top_is_exact), (bottom, bottom_is_exact) = iroot(x.numerator, n), iroot(x.denominator, n)
    return Fraction(int(top), int(bottom)) if top_is_exact and bottom_is_exact else None


def _accuracy(x: Ends) -> int:
    """Return how many bits of x are known, counted from the point at the latest, or 0 if exact."""
    return max(0, *map(exponent, x)) - exponent(x[1] - x[0]) if x[0] < x[1] else 0


def _real_power(x: Ends, y: Ends, bits: int) -> Ends:
    """Return x^y for x >= 0. It is monotonic in x and in y, so its extremes are at the corners."""
    from gmpy2 import RoundDown, RoundUp, context, mpfr, mpq

    down, up = (context(precision=bits, round=way) for way in (RoundDown, RoundUp))

    def outward(ends: Ends) -> tuple[Any, Any]:
        with down:
            lower = mpfr(mpq(ends[0]))
        with up:
            return lower, mpfr(mpq(ends[1]))

    corners = [(base, height) for base in outward(x) for height in outward(y)]
    lower = min(down.pow(*corner) for corner in corners)
    upper = max(up.pow(*corner) for corner in corners)
    least, most = Fraction(1, 1 << MAX_EXPONENT), 1 << MAX_EXPONENT
    if upper > most:
        raise too_large()
    return rounded(
        _fraction(lower) if lower > least else Fraction(0),
        least if 0 < upper < least else _fraction(upper),
    )


def _fraction(number: Any) -> Fraction:
    return Fraction(*map(int, number.as_integer_ratio()))
