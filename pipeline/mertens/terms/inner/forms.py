"""Writes a sequence as an exact sum of monomials, and bounds such a sum for n >= N.

A monomial is a product of rational powers of *factors*, times the exponential of another sum.
Of a factor only bounds are known. Equal monomials cancel exactly, as p^k does in p^k / (p^k - 1).
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from itertools import count
from math import floor, log
from operator import mul
from typing import NamedTuple, TypeVar

from flint import arb, fmpq

from mertens.terms import term
from mertens.terms.inner.bounds import Bound, as_ball
from mertens.terms.reals import Real, raised
from mertens.terms.term import Term

_T = TypeVar("_T")

_ORDER_SCALE = 2**20  # An order in p is rounded down to a multiple of its reciprocal.
_LARGEST_ORDER = 2**256


@dataclass(frozen=True, eq=False)
class Factor:
    upper: Bound
    inverse: Bound
    """This bounds the reciprocal."""
    is_positive: bool = False
    """It is not negative, and the powers of its two bounds bound all its real powers."""
    is_scalar: bool = True
    """It is a number for each n, and not a series in 1/p."""
    value: arb | None = None
    """This is its value if it is a constant."""
    term: Callable[[], Term] | None = None
    """A *slow* factor is a term in p with no index, which this builds."""
    serial: int = field(default_factory=count().__next__)
    """A factor cannot depend on an index that was made after it."""


class Monomial(NamedTuple):
    powers: frozenset[tuple[Factor, Fraction]] = frozenset()
    exponent: frozenset[tuple["Monomial", Fraction]] = frozenset()

    def times(self, other: "Monomial") -> "Monomial":
        return Monomial(_added(self.powers, other.powers), _added(self.exponent, other.exponent))

    def power(self, q: Fraction) -> "Monomial":
        return Monomial(_scaled(self.powers, q), _scaled(self.exponent, q))

    def over(self, other: "Monomial") -> "Monomial":
        return self.times(other.power(Fraction(-1)))

    def factors(self) -> Iterator[Factor]:
        """Yield all its factors, with those in its exponent."""
        yield from (factor for factor, _ in self.powers)
        for monomial, _ in self.exponent:
            yield from monomial.factors()

    def part(self, keeps: Callable[[Factor], object]) -> "Monomial":
        """Return the product of some of its powers, without its exponential."""
        return Monomial(frozenset(power for power in self.powers if keeps(power[0])))

    @property
    def is_positive(self) -> bool:
        return all(factor.is_positive for factor, _ in self.powers)

    @property
    def is_scalar(self) -> bool:
        return all(factor.is_scalar for factor in self.factors())

    @property
    def is_slow(self) -> bool:
        return not self.exponent and all(factor.term for factor, _ in self.powers)

    @property
    def value(self) -> arb | None:
        if self.exponent or any(factor.value is None for factor, _ in self.powers):
            return None
        return reduce(mul, (raised(factor.value, q) for factor, q in self.powers), arb(1))  # type: ignore[arg-type]


UNIT = Monomial()


@dataclass(frozen=True)
class Form:
    """This is a sum of monomials with rational coefficients, none of which is 0."""

    terms: frozenset[tuple[Monomial, Fraction]] = frozenset()

    @staticmethod
    def of(x: Factor | Monomial | Fraction | int, c: Fraction = Fraction(1)) -> "Form":
        if isinstance(x, Factor):
            x = Monomial(frozenset([(x, Fraction(1))]))
        monomial, c = (x, c) if isinstance(x, Monomial) else (UNIT, c * x)
        return Form(frozenset([(monomial, c)] if c else []))

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __iter__(self) -> Iterator[tuple[Monomial, Fraction]]:
        return iter(self.terms)

    def __len__(self) -> int:
        return len(self.terms)

    def __add__(self, other: "Form") -> "Form":
        return Form(_added(self.terms, other.terms))

    def __sub__(self, other: "Form") -> "Form":
        return self + other.scaled(-1)

    def __mul__(self, other: "Form") -> "Form":
        return Form(_collected((m.times(n), c * d) for m, c in self for n, d in other))

    def scaled(self, c: Fraction | int) -> "Form":
        return Form(_scaled(self.terms, Fraction(c)))

    def split(self, keeps: Callable[[Monomial], object]) -> tuple["Form", "Form"]:
        """Return the terms with some property, and the others."""
        kept = frozenset(one for one in self.terms if keeps(one[0]))
        return Form(kept), Form(self.terms - kept)

    def slow_and_rest(self) -> tuple["Form", "Form"]:
        return self.split(lambda monomial: monomial.is_slow)

    @property
    def is_scalar(self) -> bool:
        return all(monomial.is_scalar for monomial, _ in self)

    @property
    def rational(self) -> Fraction | None:
        return None if any(m != UNIT for m, _ in self) else sum((c for _, c in self), Fraction(0))

    @property
    def value(self) -> arb | None:
        values = [x * as_ball(c) for m, c in self if (x := m.value) is not None]
        return sum(values, arb(0)) if len(values) == len(self) else None

    def term(self) -> Term:
        """Return the exact term that a slow form stands for."""

        def real(c: Fraction) -> Term:
            return Real.of(fmpq(c.numerator, c.denominator))

        def product(monomial: Monomial, c: Fraction) -> Term:
            powers = sorted(monomial.powers, key=lambda power: power[0].serial)
            terms = (term.power(factor.term(), real(q)) for factor, q in powers)  # type: ignore[misc]
            return reduce(term.multiply, [*terms, real(c)])

        return reduce(term.add, [real(Fraction(0)), *(product(*one) for one in self)])


class Sizes:
    """Bounds forms for all n >= N, at the precision in force.

    With `rho`, sizes are those of series in 1/p at p = rho. The factor `log_p` then stands in
    exponents alone. `n_term` builds the term that n stands for, if n is the prime.
    """

    def __init__(self, N: int, rho: arb | None, n_term: Callable[[], Term] | None) -> None:
        if N < 3:
            raise ValueError("the bounds need N >= 3")
        self.N, self.none = N, Bound(N, arb.nan())
        one = Fraction(1)
        self.n = Factor(Bound(N, arb(N), one), Bound(N, 1 / arb(N), -one), True, term=n_term)
        log_N = arb(N).log()
        # Here log n <= log N (n/N)^a for any a >= 1 / log N. The float is far from an integer.
        a = Fraction(1, floor(log(N) - 0.01))
        self.log_n = Factor(
            Bound(N, log_N, a),
            Bound(N, 1 / log_N),
            True,
            term=n_term and (lambda: term.apply("log", n_term())),
        )
        self.log_p = Factor(self.none, self.none, True, False, None if rho is None else rho.log())
        self._known: dict[Monomial, Bound] = {}

    def bound(self, x: Form) -> Bound:
        return Bound.of_sum(self.N, [self.of(m).times(as_ball(abs(c))) for m, c in x])

    def greatest(self, x: Form) -> arb:
        """Return an upper bound on |x|. It is not finite if x may grow, with n or with p."""
        total = arb(0)
        for monomial, c in x:
            bound = self.of(monomial)
            if bound.order < 0 or bound.slope < 0:
                return arb.nan()
            total += bound.greatest() * as_ball(abs(c))
        return total.upper()

    def least(self, x: Monomial) -> arb:
        """Return a lower bound on |x|, which may be 0."""
        greatest = self.of(UNIT.over(x)).greatest()
        return (1 / greatest).lower() if greatest.is_finite() else arb(0)

    def of(self, x: Monomial) -> Bound:
        if x not in self._known:
            bounds = [f.upper**q if q > 0 else f.inverse**-q for f, q in x.powers]
            if x.exponent:
                bounds.append(self._exponential(Form(x.exponent)))
            self._known[x] = reduce(mul, bounds) if bounds else Bound(self.N, arb(1))
        return self._known[x]

    def _exponential(self, exponent: Form) -> Bound:
        start, s = self._line_above(exponent)
        log_p = Form.of(self.log_p)
        [(alone, _)] = log_p
        degree = Form(
            frozenset((m.over(alone), c) for m, c in exponent if alone.powers <= m.powers)
        )
        highest, rise = self._line_above(degree)
        if not all(map(arb.is_finite, (start, s, highest, rise))):
            return self.none
        if not highest < _LARGEST_ORDER:  # A positive rise is below it, at highest / N.
            return self.none
        return Bound(self.N, start.exp(), s=s, order=_below(-highest), slope=_below(-rise))

    def _line_above(self, x: Form) -> tuple[arb, arb]:
        """Return (c, s) such that x <= c + s (n - N). A part that is no scalar counts by its size.

        Each monomial in turn is taken as the one that rules, and the flattest line wins.
        """
        shapes: dict[Monomial, arb] = defaultdict(arb)
        for monomial, c in x:
            constant = monomial.part(lambda factor: factor.value is not None)
            shapes[monomial.over(constant)] += constant.value * as_ball(c)  # type: ignore[operator]
        [(n, _)] = Form.of(self.n)
        if shapes.keys() <= {n}:
            return (shapes[n] * self.N).upper(), shapes[n].upper()
        lines = []
        for ruler in {UNIT, n, *(m for m in shapes if m.is_positive and m.is_scalar)}:
            ratios = (self._at_most(c, shape.over(ruler)) for shape, c in shapes.items())
            mu = sum(ratios, arb(0)).upper()
            s = self._at_most(mu, ruler.over(n)) if ruler != UNIT else arb(0)
            if mu.is_finite() and s.is_finite():
                lines.append((s, mu if ruler == UNIT else (s * self.N).upper()))
        s, start = min(lines, default=(arb.nan(), arb.nan()))
        return start, s

    def _at_most(self, c: arb, x: Monomial) -> arb:
        """Return an upper bound on c x."""
        if not (x.is_positive and x.is_scalar):
            return (abs(c) * self.of(x).greatest()).upper()
        return (c.upper() * (self.least(x) if c <= 0 else self.of(x).greatest())).upper()


def _below(x: arb) -> Fraction:
    scaled = x.lower().min(arb(_LARGEST_ORDER)) * _ORDER_SCALE
    return Fraction(int(scaled.lower().floor().unique_fmpz()), _ORDER_SCALE)  # type: ignore[arg-type]


def _collected(terms: Iterable[tuple[_T, Fraction]]) -> frozenset[tuple[_T, Fraction]]:
    sums: dict[_T, Fraction] = {}
    for key, c in terms:
        sums[key] = sums[key] + c if key in sums else c
    return frozenset(one for one in sums.items() if one[1])


def _added(
    x: frozenset[tuple[_T, Fraction]], y: frozenset[tuple[_T, Fraction]]
) -> frozenset[tuple[_T, Fraction]]:
    return _collected([*x, *y]) if x and y else x or y


def _scaled(x: frozenset[tuple[_T, Fraction]], q: Fraction) -> frozenset[tuple[_T, Fraction]]:
    return frozenset((key, c * q) for key, c in x if q) if x and q != 1 else x
