"""Other kinds of numbers as intervals, and intervals as the numbers of mpmath and Arb."""

from decimal import Decimal
from fractions import Fraction
from math import ceil, floor, isfinite, ulp
from numbers import Real
from operator import index
from typing import TYPE_CHECKING, Any

from mertens.errors import InputError
from mertens.values.intervals import GUARD_BITS, MAX_EXPONENT, Ends, exponent

if TYPE_CHECKING:
    from flint import arb


def fraction(number: Any) -> Fraction:
    """Return any library's integer or fraction as a Fraction of Python's own integers."""
    if type(number) is Fraction and type(number.numerator) is type(number.denominator) is int:
        return number
    return Fraction(index(number.numerator), index(number.denominator))


def operand(number: Any) -> Ends | None:
    """Return an exact number as a point. None leaves the operation to the other type."""
    if isinstance(number, float):
        raise TypeError(
            f"a Value cannot be combined with the float {number}, which may already be rounded: "
            "use a Fraction or a Decimal, or take float() of the Value"
        )
    if isinstance(number, Decimal):
        if not (number.is_finite() and abs(number.adjusted()) <= MAX_EXPONENT // 3):
            raise InputError(f"a Value cannot be combined with the Decimal {number:.6}")
        number = Fraction(number)
    return (fraction(number),) * 2 if hasattr(number, "denominator") else None


def around(number: float) -> Ends:
    """Return an interval that holds every number that rounds to this float."""
    if not isfinite(number):
        raise InputError(f"a Value cannot be combined with the float {number}")
    return Fraction(number) - Fraction(ulp(number)), Fraction(number) + Fraction(ulp(number))


def comparable(number: Any, ends: Ends) -> Fraction | Decimal | float | None:
    """Return a number that Python compares with these ends exactly, and with the same outcome."""
    if hasattr(number, "denominator"):
        return fraction(number)
    if not isinstance(number, Real | Decimal):
        return None
    if isinstance(number, Decimal):
        return number
    real: Any = number
    if real != real or real in (float("inf"), float("-inf")):
        return float(real)
    if hasattr(real, "_mpf_"):
        sign, mantissa, power, _ = map(int, real._mpf_)
        # An mpf such as 1e999999999 is too long to write out. Beyond the ends, size is no matter.
        reach = max(part.bit_length() for end in ends for part in end.as_integer_ratio())
        power = min(max(power, -reach - mantissa.bit_length()), reach)
        return (-mantissa if sign else mantissa) * Fraction(2) ** power
    if hasattr(real, "as_integer_ratio"):
        return Fraction(*map(int, real.as_integer_ratio()))
    return None


def to_mpf(x: Fraction, bits: int, rounding: str) -> Any:
    from mpmath import libmp, mp

    return mp.make_mpf(libmp.from_rational(x.numerator, x.denominator, bits, rounding))


def to_ball(x: Ends, exact_bits: int) -> "arb":
    """Return a ball that holds x. It is made of integers, so python-flint's precision is unused."""
    from flint import arb

    place = exponent(x[1] - x[0]) if x[0] < x[1] else min(exponent(x[0]), 0) - exact_bits
    place -= GUARD_BITS
    lower, upper = floor(x[0] / Fraction(2) ** place), ceil(x[1] / Fraction(2) ** place)
    return arb((lower + upper, place - 1), (upper - lower, place - 1))
