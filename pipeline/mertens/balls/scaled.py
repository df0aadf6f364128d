"""Balls as integers that count ulps 2^-bits, with a common error read from their radii."""

from collections.abc import Sequence
from fractions import Fraction

from flint import arb

from mertens.errors import ProofError
from mertens.records.columns import Column


def in_ulps(balls: Sequence[arb], bits: int) -> Column:
    """Return the balls as integers, with an error that covers every point of each."""
    scaled = list(map(_power_of_two(bits).__mul__, balls))
    if not all(map(arb.is_finite, scaled)):
        raise ProofError("ball arithmetic lost all precision")
    middles, radius = list(map(arb.mid, scaled)), max(map(arb.rad, scaled), default=arb(0))
    try:
        floors = list(map(int, map(arb.unique_fmpz, map(arb.floor, middles))))  # type: ignore[arg-type]
    except TypeError:  # Arb's floor has rounded one to the precision in force
        floors = list(map(_floor, middles))
    return Column(floors, _floor(radius) + 2, bits)


def ulps_above(ball: arb, bits: int) -> int:
    """Return an upper bound on the size of the ball, in ulps."""
    return _floor(ball.abs_upper() * _power_of_two(bits)) + 1


def from_ulps(value: int, error: int, bits: int) -> arb:
    return arb(value, error) * _power_of_two(-bits)


def as_balls(column: Column) -> list[arb]:
    return [from_ulps(value, column.error, column.bits) for value in column.values]


def as_ball(x: int | Fraction) -> arb:
    return arb(x.numerator) / x.denominator


def _power_of_two(exponent: int) -> arb:
    return arb((1, exponent))


def _floor(exact: arb) -> int:
    mantissa, exponent = map(int, exact.man_exp())
    return mantissa << exponent if exponent >= 0 else mantissa >> -exponent
