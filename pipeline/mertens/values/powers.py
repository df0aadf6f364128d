"""Powers of intervals: whole ones by squaring, and others by MPFR's directed rounding."""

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
    reciprocal,
    rounded,
    too_large,
)


def power(x: Ends, y: Ends, decimals: int) -> Ends:
    """x^y. If both are exact and the result is not, it gets over `decimals` significant digits."""
    if y[0] == y[1] and y[0].denominator == 1:
        return _whole_power(x, y[0].numerator)
    if x[0] < 0:
        raise InputError(
            f"the base {'is' if x[1] < 0 else 'may be'} negative, so the exponent must be exactly "
            "an integer: take abs() of the base for a real root"
        )
    if x[0] == 0 and y[0] <= 0:
        raise ZeroDivisionError("a base that may be zero needs a positive exponent")
    if x[0] == x[1] and y[0] == y[1] and (root := _exact_root(x[0], y[0].denominator)):
        return _whole_power((root, root), y[0].numerator)
    bits = max(4 * decimals, _accuracy(x), _accuracy(y)) + max(0, *map(exponent, y)) + GUARD_BITS
    return _real_power(x, y, min(bits, MAX_BITS))


def _whole_power(x: Ends, n: int) -> Ends:
    if n < 0:
        x, n = reciprocal(x), -n
    result = Fraction(1), Fraction(1)
    for bit in f"{n:b}":
        size = absolute(result)
        result = multiply(size, size)
        if bit == "1":
            result = multiply(result, x)
    return result


def _exact_root(x: Fraction, n: int) -> Fraction | None:
    from gmpy2 import iroot

    if n > MAX_EXPONENT:
        return None
    (top, top_is_exact), (bottom, bottom_is_exact) = iroot(x.numerator, n), iroot(x.denominator, n)
    return Fraction(int(top), int(bottom)) if top_is_exact and bottom_is_exact else None


def _accuracy(x: Ends) -> int:
    """How many bits of x are known, counted from the point at the latest. 0 if it is exact."""
    return max(0, *map(exponent, x)) - exponent(x[1] - x[0]) if x[0] < x[1] else 0


def _real_power(x: Ends, y: Ends, bits: int) -> Ends:
    """For x >= 0, x^y is monotonic in each of x and y, so its extremes are at the corners."""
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
