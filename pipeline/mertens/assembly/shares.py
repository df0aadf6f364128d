"""What a set of primes contributes to each row of a sum or a product, and the rows' values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import prod
from typing import Any

from flint import arb

from mertens.balls.precision import from_interval, to_interval
from mertens.balls.scaled import as_ball
from mertens.errors import InputError
from mertens.limits import MAX_NUMBER_BITS
from mertens.records.columns import Column
from mertens.records.decimals import Interval, Undecided
from mertens.terms.syntax import Kind

_LEAST_EXPONENT = -(2**24)  # A smaller number would take too long an integer.
_LEAST, _LARGEST = arb((1, _LEAST_EXPONENT)), arb((1, MAX_NUMBER_BITS))


@dataclass(frozen=True)
class Shares:
    """This holds each row's share. A row that is absent has none: 0 in a sum, 1 in a product."""

    values: Mapping[int, Fraction | arb]
    zeros: Mapping[int, int] = field(default_factory=dict)
    """This holds a row's first prime whose factor is 0."""

    def __getitem__(self, rows: slice) -> "Shares":
        first, stop = rows.start or 0, rows.stop or float("inf")
        return Shares(
            {row - first: x for row, x in self.values.items() if first <= row < stop},
            {row - first: p for row, p in self.zeros.items() if first <= row < stop},
        )

    def __getstate__(self) -> tuple[dict[int, Any], Mapping[int, int]]:
        return {row: _as_plain_data(x) for row, x in self.values.items()}, self.zeros

    def __setstate__(self, state: tuple[dict[int, Any], Mapping[int, int]]) -> None:
        plain, zeros = state
        values = {row: x if isinstance(x, Fraction) else arb(*x) for row, x in plain.items()}
        vars(self).update(values=values, zeros=zeros)


def row_values(
    kind: Kind, count: int, pieces: Sequence[Shares | Column], bits: int
) -> list[Interval]:
    """Return each row's interval, at the precision in force.

    A column among the pieces is the sum of f, or of log f, over the large primes.
    """
    columns = [piece.intervals() for piece in pieces if isinstance(piece, Column)]
    shares = [piece for piece in pieces if isinstance(piece, Shares)]
    found = []
    for row in range(count):
        tails = [column[row] for column in columns]
        own = [one.values[row] for one in shares if row in one.values]
        exact = [x for x in own if isinstance(x, Fraction)]
        if any(row in one.zeros for one in shares):
            found.append((0, 0, 1))
        elif kind == "sum" and tails and not own:
            found += tails
        elif not tails and len(exact) == len(own):
            value = Fraction(sum(exact) if kind == "sum" else prod(exact))
            found.append((value.numerator, value.numerator, value.denominator))
        else:
            balls = [as_ball(x) if isinstance(x, Fraction) else x for x in own]
            balls += [
                from_interval(x) if kind == "sum" else exponential(from_interval(x)) for x in tails
            ]
            found.append(
                enclosure(sum(balls, arb(0)) if kind == "sum" else prod(balls, start=arb(1)), bits)
            )
    return found


def exponential(logarithm: arb) -> arb:
    """Return exp of a ball, or no finite ball if a wide one would overstate the missing bits."""
    return logarithm.exp() if logarithm.rad() < 1 else arb.nan()


def enclosure(ball: arb, bits: int) -> Interval:
    """Return the ends of a ball that was worked out to `bits`, or raise Undecided."""
    if ball.is_finite() and ball.abs_lower() > _LARGEST:
        raise InputError(f"the value is above 2^{MAX_NUMBER_BITS:,} in size, which is the limit")
    if not ball.abs_upper() <= 2 * _LARGEST:
        raise Undecided(bits)
    if not ball.is_zero() and ball.abs_upper() < _LEAST:
        return -(not ball >= 0), int(not ball <= 0), 1 << -_LEAST_EXPONENT
    return to_interval(ball)


def _as_plain_data(x: Fraction | arb) -> Fraction | tuple[Any, ...]:
    """Return a fraction as it is. A ball does not pickle, so return the arguments that make it."""
    if isinstance(x, Fraction):
        return x
    if not x.is_finite():
        return ("nan",)
    (m, e), (r, f) = x.mid().man_exp(), x.rad().man_exp()
    return (int(m), int(e)), (int(r), int(f))
