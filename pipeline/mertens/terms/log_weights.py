"""Expands terms such as 1/(p log p - 1), whose powers of 1/log p grow with those of 1/p.

Their germs hold the *weight* w = 1/log p as a second variable, and each coefficient of a power of
t is a polynomial in w. With t = y^B and w = y, for a B above the degrees of those polynomials, a
germ becomes a series in the one variable y. See docs/internals/log-weights.md.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, reduce
from math import floor
from operator import add
from typing import NamedTuple

from flint import fmpq_poly

from mertens.balls.precision import precision
from mertens.balls.series import is_exact_zero
from mertens.terms.analytic import PRIMITIVES, Analytic, Taylor, polynomial
from mertens.terms.expansion import Coefficient, Expansion, fraction_above, majorant_bounds
from mertens.terms.germs import Asymptotic, Expander, Germ, NoExpansionError
from mertens.terms.reals import ZERO, Real, TooLargeError

WEIGHT = Analytic("weight")

_LONGEST_SERIES = 10**6
_LONGEST_EXACT_SERIES = 20_000  # Beyond, the denominators of rationals grow out of hand.
_LONGEST_CANCELLATION = 2000

_NEVER = 10**18

ByPower = dict[int, dict[int, Coefficient]]


class _Degrees(NamedTuple):
    """The coefficient of t^n has a degree in w of at most a + b n, and of 0 for n < first."""

    a: Fraction
    b: Fraction
    first: int


@dataclass(frozen=True, eq=False)
class WeightedExpansion(Expansion):
    """This is a part with log(p)^j and all lower powers, and with s > 1.

    At each s, A rho^s bounds the sum of the sizes of all its coefficients.
    """

    germ: Germ
    grid: int
    """The germ's variable is t = p^(-1/grid)."""

    @property
    def has_log_weights(self) -> bool:
        return True

    def by_power(self, last: int) -> ByPower:
        exponents, B = self._layout(last)
        if not exponents:
            return {}
        h, count = in_one_variable(self.germ.h, B), B * len(exponents)
        taylor = Taylor("rational" if h.is_rational and count <= _LONGEST_EXACT_SERIES else "ball")
        by_power: ByPower = defaultdict(dict)
        for e, c in enumerate(taylor.of(h, count).coeffs()):
            if not is_exact_zero(c):
                by_power[self.j - e % B][exponents[e // B]] = c
        return by_power

    def term_count(self, K: int) -> int:
        exponents, B = self._layout(K * self.d)
        return B * len(exponents)

    def _layout(self, last: int) -> tuple[range, int]:
        """Return the n of the germ's powers of t, and B. Raise TooLargeError past the limit."""
        step = self.d // self.grid
        exponents = range(int(self.germ.v * step), last + 1, step)
        B = degree_limit(self.germ.h, len(exponents))
        if (count := B * len(exponents)) > _LONGEST_SERIES:
            raise TooLargeError(
                f"the series of the term in 1/p and 1/log p needs {count:,} coefficients at these "
                f"decimals, and the limit is {_LONGEST_SERIES:,}"
            )
        return exponents, B


def as_one_germ(x: Asymptotic) -> Germ:
    """Return a form without positive powers of log p as a single germ in t and w."""
    return reduce(
        add,
        (
            Germ(germ.v, reduce(Analytic.__mul__, [WEIGHT] * -j, germ.h), germ.is_far)
            for j, germ in x.items()
        ),
    )


def leading(germ: Germ, last: Fraction | int) -> dict[Fraction | int, Real]:
    """Return `Germ.leading` of a germ with weights. That term must be free of them."""
    terms = first_terms(germ, last)
    if not terms:
        return {}
    first = min(n for n, _ in terms)
    if any(m for n, m in terms if n == first):
        raise NoExpansionError(
            "log p in a divisor, a function or a factor of a product is supported only if the "
            "terms after the leading one are smaller by a power of p, and have no higher power of "
            "log p, as in 1/(p log p - 1)"
        )
    return {first: terms[first, 0]}


def first_terms(germ: Germ, last: Fraction | int) -> dict[tuple[Fraction | int, int], Real]:
    """Return {(n, m): c} for the terms c t^n w^m with n <= last that are not 0."""
    count = floor(last - germ.v) + 1
    if count < 1:
        return {}
    B = degree_limit(germ.h, count)
    if count * B > _LONGEST_CANCELLATION:
        raise TooLargeError(
            f"its series in 1/log p has over {_LONGEST_CANCELLATION:,} places before it reaches 1/p"
        )
    terms = in_one_variable(germ.h, B).exact(count * B)
    return {(germ.v + e // B, e % B): c for e, c in terms.items() if c.sign}


def degree_limit(h: Analytic, count: int) -> int:
    """Return a B above the degree in w of each coefficient that enters those below t^count."""
    by_step: dict[Analytic, _Degrees] = {}

    def degrees(x: Analytic) -> _Degrees:
        if x not in by_step:
            by_step[x] = _degrees(x, list(map(degrees, x.operands)))
        return by_step[x]

    degrees(h)
    return 1 + max(floor(a + b * (count + h.dropped)) for a, b, _ in by_step.values())


def _degrees(x: Analytic, operands: Sequence[_Degrees]) -> _Degrees:
    """Return the bound on the degrees in w after one step, from those of its operands."""
    if not x.has_log_weight:
        return _Degrees(Fraction(0), Fraction(0), _NEVER)
    if x is WEIGHT:
        return _Degrees(Fraction(1), Fraction(0), 0)
    constants, slopes, firsts = zip(*operands, strict=True)
    a = Fraction(sum(constants) if x.step == "*" else max(constants))
    b, first = max(slopes), min(firsts)
    if x.step == "shifted":
        return _Degrees(a + b * max(0, -x.data), b, max(0, first + x.data))
    if x.step in PRIMITIVES:  # Its operand is 0 at t = 0.
        return _Degrees(Fraction(0), b + a / max(1, first), first)
    return _Degrees(a, b, first)


def in_one_variable(h: Analytic, B: int) -> Analytic:
    """Return h with y^B for t and y for w."""

    @cache
    def substituted(x: Analytic) -> Analytic:
        if x is WEIGHT:
            return polynomial([0, 1])
        if x.step == "polynomial":
            return polynomial(fmpq_poly(x.data.numer().inflate(B), x.data.denom()))
        if x.step not in ("+", "*", "scaled", "shifted", *PRIMITIVES):
            raise NoExpansionError("an inner series beside a series in 1/log p is not supported")
        data = x.data * B if x.step == "shifted" else x.data
        return Analytic(x.step, tuple(map(substituted, x.operands)), data)

    return substituted(h)


def expansions(expander: Expander) -> tuple[Expansion, ...]:
    """Return the terms with s <= 1 exactly, one by one, and then the rest of each germ."""
    d, common = expander.d, expander.common_denominator
    slow: dict[tuple[int, Fraction | int], Real] = defaultdict(lambda: ZERO)
    rests = {}
    for j, germ in (expander.form or {0: Germ(0, polynomial([]))}).items():
        for (n, m), c in first_terms(germ, d).items():
            slow[j - m, n] += c
        v = germ.v + max(0, floor(d - germ.v) + 1)
        rests[j] = Germ(v, germ.over(v, germ.is_far), germ.is_far)
        in_one_variable(germ.h, 1)  # This refuses at once what cannot be expanded later.
    firsts = tuple(_one_term(j, Fraction(n, d), c) for (j, n), c in slow.items() if c.sign)
    if any(s < 1 for first in firsts for s in first.slow):  # No bound is needed to refuse it.
        return firsts
    rho, A_by_j = majorant_bounds(expander, rests)
    return firsts + tuple(
        WeightedExpansion(j, common, A_by_j[j], rho, {}, _no_single_power, germ, d)
        for j, germ in rests.items()
    )


def _one_term(j: int, s: Fraction, c: Real) -> Expansion:
    """Return c log(p)^j p^-s as an expansion, which is only ever summed if s = 1."""

    def coefficients(last: int) -> dict[int, Coefficient]:
        return {1: c.ball() if c.rational is None else c.rational} if last >= 1 else {}

    with precision(32):
        A = fraction_above(c.ball().abs_upper())
    return Expansion(j, 1, A, 1, {s: c}, coefficients)


def _no_single_power(last: int) -> dict[int, Coefficient]:
    raise ValueError("the coefficients of a series in 1/log p need their powers: use `by_power`")
