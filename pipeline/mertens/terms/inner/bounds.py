"""Holds the one kind of bound, C (n/N)^a e^(s (n - N)) for all n >= N, and sums it."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce

from flint import arb

from mertens.errors import InputError

BITS = 48
"""Bounds are worked out at this precision."""

_ZERO = Fraction(0)


class NoBoundError(InputError):
    """No rule bounds an expression from this N on. The message is only the cause."""


def as_ball(x: Fraction) -> arb:
    return arb(x.numerator) / x.denominator


@dataclass(frozen=True)
class Bound:
    """A sequence x(n) is at most C (n/N)^a e^(s (n - N)) in size, for all n >= N.

    Any point of the balls C and s may be the true one. C is not finite where no bound is known.
    Where x(n) is a series in 1/p, it has no term p^-v with v < order + slope (n - N).
    """

    N: int
    C: arb
    a: Fraction = _ZERO
    s: arb = arb(0)  # noqa: RUF009
    order: Fraction = _ZERO
    slope: Fraction = _ZERO

    def __mul__(self, other: "Bound") -> "Bound":
        order, slope = self.order + other.order, self.slope + other.slope
        return Bound(self.N, self.C * other.C, self.a + other.a, self.s + other.s, order, slope)

    def __pow__(self, q: Fraction) -> "Bound":
        if q <= 0:
            raise ValueError("the power of a bound needs a positive exponent")
        if q == 1 or self.C.is_zero():
            return self
        C, s = self.C.upper() ** as_ball(q), self.s * as_ball(q)
        return Bound(self.N, C, self.a * q, s, self.order * q, self.slope * q)

    def times(self, factor: arb) -> "Bound":
        return replace(self, C=self.C * factor)

    @staticmethod
    def of_sum(N: int, bounds: list["Bound"]) -> "Bound":
        """Return a bound on a sum. A term that falls does not lend its power of n to the others."""
        if not bounds:
            return Bound(N, arb(0))
        if not all(one.falls for one in bounds):
            bounds = [one.flattened() if one.falls and one.a > 0 else one for one in bounds]
        return reduce(Bound._plus, bounds)

    def _plus(self, other: "Bound") -> "Bound":
        s = self.s.upper().max(other.s.upper())
        order, slope = min(self.order, other.order), min(self.slope, other.slope)
        return Bound(self.N, self.C + other.C, max(self.a, other.a), s, order, slope)

    def flattened(self) -> "Bound":
        return replace(self, C=self.greatest(), a=_ZERO, s=arb(0))

    @property
    def falls(self) -> bool:
        """Return whether it falls geometrically in the end."""
        return self.C.is_finite() and bool(self.s < 0 or self.C.is_zero())

    def greatest(self) -> arb:
        """Return an upper bound on |x(n)| for all n >= N. It is not finite if none is known."""
        if not self.C.is_finite() or not self.s <= 0:
            return arb.nan()
        if self.a <= 0:
            return self.C.upper()
        if not self.s < 0:
            return arb.nan()
        s = self.s.upper()
        peak = as_ball(self.a) / -s
        if peak <= self.N:
            return self.C.upper()
        return (self.C * (peak / self.N) ** as_ball(self.a) * (s * (peak - self.N)).exp()).upper()

    def rest(self, M: int) -> arb:
        """Return an upper bound on the sum of |x(n)| over n >= M.

        Half of the rate goes to the greatest term, and half to a geometric series.
        """
        if M < self.N or not self.falls:
            raise ValueError("the bound on the rest needs M >= N and s < 0")
        if self.C.is_zero():
            return arb(0)
        s = self.s.upper()
        at_M = self.C.upper() * (arb(M) / self.N) ** as_ball(self.a) * (s * (M - self.N)).exp()
        return (Bound(M, at_M, self.a, s / 2).greatest() / -(s / 2).expm1()).upper()

    def first_within(self, target: arb, limit: int) -> int:
        """Return an M whose rest is at most the target, nearly the least. Or return limit + 1."""
        low = high = self.N
        while not self.rest(high) <= target:
            if high > limit:
                return limit + 1
            low, high = high, 2 * high - self.N + 4
        while high - low > max(1, (high - self.N) // 32):
            middle = (low + high) // 2
            low, high = (low, middle) if self.rest(middle) <= target else (middle, high)
        return min(high, limit + 1)
