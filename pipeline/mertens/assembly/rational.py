"""The sum or the product of a rational function f(p) over the primes of residue classes.

The primes up to the cutoff enter one by one. Above it, f or log f is a power series in 1/p, which
`tail_sums` turns into L-tails. The bounds are derived in docs/sums-and-products.md.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import Literal

from flint import arb, fmpz_poly
from gmpy2 import mpq

from mertens.arithmetic.balls import from_interval, precision, to_interval
from mertens.arithmetic.primes import is_prime
from mertens.assembly.tail_sums import Expansion
from mertens.errors import InputError
from mertens.records.decimals import Interval, Undecided
from mertens.terms.expression import RationalFunction

MAX_GROWTH = 2**18

Kind = Literal["sum", "product"]


@dataclass(frozen=True)
class PrimeSeries:
    """The sum or the product of f(p) over primes p >= start."""

    kind: Kind
    f: RationalFunction
    start: int

    @property
    def is_constant(self) -> bool:
        """Whether every term is 0, or every factor 1."""
        top, bottom = self.f.numerator, self.f.denominator
        return not top if self.kind == "sum" else top == bottom

    def check_convergence(self) -> None:
        """It converges over a coprime class just if f, or f - 1, is O(1/p^2)."""
        top, bottom = self._polynomials()
        deviation = top if self.kind == "sum" else top - bottom
        decay = bottom.degree() - deviation.degree()
        if self.is_constant or decay >= 2:
            return
        terms, limit = ("terms", "0") if self.kind == "sum" else ("factors", "1")
        if decay <= 0:
            raise InputError(f"the {self.kind} diverges: its {terms} do not tend to {limit}")
        like, constant = (
            ("c/p", "M(q,a), the constant of the sum of 1/p")
            if self.kind == "sum"
            else ("1 + c/p", "C(q,a), the constant of the product of 1 - 1/p")
        )
        raise InputError(
            f"the {self.kind} diverges: its {terms} behave like {like}. "
            f"For {constant}, use `mertens value Q A`"
        )

    def check_poles(self, is_included: Callable[[int], bool], remedy: str) -> None:
        poles = [p for p in self._prime_poles if p >= self.start and is_included(p)]
        if poles:
            listed = ", ".join(map(str, poles))
            raise InputError(
                f"the function has a pole at the prime p = {listed}; "
                f"start above it with {remedy}{poles[-1] + 1}"
            )

    @cached_property
    def _prime_poles(self) -> list[int]:
        roots = [int(root) for root, _ in self._polynomials()[1].roots()]
        return sorted(root for root in roots if root < 2**64 and is_prime(root))

    def expansion(self) -> Expansion:
        """Of f for a sum, and of log f for a product."""
        top, bottom = self._polynomials()
        if self.kind == "sum":
            # Cauchy's estimate on the circle |p| = growth, where the leading term rules `bottom`.
            growth = _root_bound(self.f.denominator)
            largest = sum(abs(c) * growth**i for i, c in enumerate(self.f.numerator))
            size = Fraction(2 * largest, self.f.denominator[-1] * growth ** bottom.degree())
            return Expansion(_PowerSeries(top, bottom), size, growth)
        # m c_m is the sum of the m-th powers of the poles less that of the zeros,
        # and the coefficient of p^-(m+1) in -f'/f.
        growth = max(_root_bound(self.f.numerator), _root_bound(self.f.denominator))
        slope = _PowerSeries(top * bottom.derivative() - top.derivative() * bottom, top * bottom)
        return Expansion(lambda m: slope(m + 1) / m, Fraction(2 * bottom.degree()), growth)

    def exact(self, primes: Iterable[int]) -> Interval:
        """Over finitely many primes."""
        terms = [self.f(p) for p in primes if p >= self.start]
        value = Fraction(sum(terms) if self.kind == "sum" else prod(terms))
        return value.numerator, value.numerator, value.denominator

    def combine(self, primes: Iterable[int], tail: Interval, bits: int) -> Interval:
        """Over these small primes and the large ones, whose sum of f or log f is `tail`."""
        if self.is_constant:
            return self.exact([])
        top, bottom = self._polynomials()
        with precision(bits):
            terms = [arb(top(p)) / bottom(p) for p in primes if p >= self.start]
            if self.kind == "sum":
                return to_interval(sum(terms, from_interval(tail)))
            if excess := (tail[1] - tail[0]) // tail[2]:  # its exponential could fill the memory
                raise Undecided(excess.bit_length())
            return to_interval(prod(terms, start=from_interval(tail).exp()))

    def _polynomials(self) -> tuple[fmpz_poly, fmpz_poly]:
        return fmpz_poly(list(self.f.numerator)), fmpz_poly(list(self.f.denominator))


def _root_bound(coefficients: Sequence[int]) -> int:
    """The least r >= 1 at which the leading term is twice the sizes of the others together."""
    *lower, leading = map(abs, coefficients)

    def rules(r: int) -> bool:
        return bool(leading * r ** len(lower) >= 2 * sum(c * r**i for i, c in enumerate(lower)))

    if not rules(MAX_GROWTH):
        raise InputError(
            f"the function's zeros or poles are too large: their bound is above {MAX_GROWTH:,}"
        )
    return bisect_left(range(MAX_GROWTH), True, lo=1, key=rules)


class _PowerSeries:
    """The coefficients of p^-m in top / bottom, by long division."""

    def __init__(self, top: fmpz_poly, bottom: fmpz_poly) -> None:
        degree = bottom.degree()
        self._top = [int(top[degree - m]) for m in range(degree + 1)]
        self._bottom = [int(bottom[degree - m]) for m in range(degree + 1)]
        self._found: list[mpq] = []

    def __call__(self, m: int) -> mpq:
        found = self._found
        while len(found) <= m:
            own = self._top[len(found)] if len(found) < len(self._top) else 0
            earlier = sum(b * c for b, c in zip(self._bottom[1:], reversed(found), strict=False))
            found.append(mpq(own - earlier) / self._bottom[0])
        return found[m]
