"""Builds functions of t that are analytic at 0 from polynomials and six primitive functions.

Each gives its Taylor coefficients exactly or as balls, and a *majorant*: a series H with
|h_n| <= H_n, made by the same steps from absolute values. So |h_n| <= H(r) r^-n wherever H(r) is
finite. See docs/internals/general-terms.md.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, Protocol

from flint import arb, arb_poly, arb_series, fmpq_poly, fmpq_series

from mertens.balls.series import coefficients, series_length
from mertens.caching import cached_property
from mertens.terms.reals import ONE, Real
from mertens.terms.sparse import SparsePolynomial

_LONGEST_PRODUCT = 5000  # Two polynomials are multiplied out only below this length.

_Function = Callable[[Any], Any]
PRIMITIVES: dict[str, tuple[_Function, _Function]] = {
    # Each entry holds a function of u and its majorant.
    "inverse": (lambda u: 1 / (1 + u), lambda u: 1 / (1 - u)),
    "log": (lambda u: (1 + u).log(), lambda u: -(1 - u).log()),
    "atan": (lambda u: u.atan(), lambda u: ((1 + u) / (1 - u)).log() / 2),
    "exp": (lambda u: u.exp(), lambda u: u.exp()),
    "sin": (lambda u: u.sin(), lambda u: (u.exp() - (-u).exp()) / 2),
    "cos": (lambda u: u.cos(), lambda u: (u.exp() + (-u).exp()) / 2),
}
_WITHIN_ONE = ("inverse", "log", "atan")

Ring = Literal["rational", "exact", "ball", "majorant"]


class Given(Protocol):
    """This is a series that knows its own coefficients. Their sizes make its majorant."""

    is_rational: bool

    def coefficients(self, ring: Ring, count: int) -> Any:
        """Return its terms below t^count, over any ring but that of majorants."""

    def size(self, r: arb) -> arb:
        """Return an upper bound on its majorant at r, which is not finite if none is known."""


@dataclass(frozen=True, eq=False)
class Analytic:
    """`step` is one of the following, or a primitive function of an operand that is 0 at 0.

    "polynomial"    `data`, an fmpq_poly        "scaled"    `data`, a Real, times the operand
    "+", "*"        of two operands             "shifted"   t^data times it, less negative powers
    "weight"        1/log p, a second variable, whose majorant is 1. See `log_weights`.
    "given"         `data`, a Given
    """

    step: str
    operands: tuple["Analytic", ...] = ()
    data: Any = None

    @cached_property
    def is_rational(self) -> bool:
        """Return whether all its Taylor coefficients are rational by construction."""
        if self.step == "given":
            return bool(self.data.is_rational)
        is_step_rational = self.step != "scaled" or self.data.rational is not None
        return is_step_rational and all(operand.is_rational for operand in self.operands)

    @cached_property
    def has_log_weight(self) -> bool:
        """Return whether it holds 1/log p, so that only its majorant is a series in t alone."""
        return self.step == "weight" or any(operand.has_log_weight for operand in self.operands)

    @cached_property
    def dropped(self) -> int:
        """Return the most leading terms that are taken off along any path. Each costs precision."""
        here = max(0, -self.data) if self.step == "shifted" else 0
        return here + max((operand.dropped for operand in self.operands), default=0)

    @property
    def is_zero(self) -> bool:
        """Return whether it is the zero polynomial. A zero by some identity is not seen."""
        return self.step == "polynomial" and self.data.is_zero()

    def __add__(self, other: "Analytic") -> "Analytic":
        if self.step == other.step == "polynomial":
            return polynomial(self.data + other.data)
        return other if self.is_zero else self if other.is_zero else Analytic("+", (self, other))

    def __mul__(self, other: "Analytic") -> "Analytic":
        if self.is_zero or other.is_zero:
            return polynomial([])
        is_short = self.step == other.step == "polynomial"
        if is_short and self.data.length() + other.data.length() < _LONGEST_PRODUCT:
            return polynomial(self.data * other.data)
        return Analytic("*", (self, other))

    def scaled(self, factor: Real) -> "Analytic":
        if not factor or self.is_zero:
            return polynomial([])
        if self.step == "polynomial" and factor.rational is not None:
            return polynomial(self.data * factor.rational)
        return self if factor.rational == 1 else Analytic("scaled", (self,), factor)

    def shifted(self, places: int, is_far: bool = False) -> "Analytic":
        """Return t^places times it. A polynomial is written out, unless it moves far."""
        if self.is_zero or (self.step == "polynomial" and not is_far):
            return polynomial(_shifted(self.data, places))
        return Analytic("shifted", (self,), places) if places else self

    def exact(self, count: int) -> dict[int, Real]:
        """Return the exact coefficients below t^count, by exponent, without those proven 0."""
        if not self.is_rational:
            return dict(Taylor("exact").of(self, count).coefficients)
        listed = Taylor("rational").of(self, count).coeffs()
        return {n: Real.of(c) for n, c in enumerate(listed) if c}


def polynomial(listed: Any) -> Analytic:
    return Analytic("polynomial", data=fmpq_poly(listed))


def primitive(name: str, u: Analytic) -> Analytic:
    if u.is_zero:
        return polynomial([int(name in ("inverse", "exp", "cos"))])
    return Analytic(name, (u,))


class Taylor:
    """Computes Taylor polynomials over one ring. Balls are at the precision in force."""

    def __init__(self, ring: Ring) -> None:
        self._ring = ring
        self._known: dict[Analytic, tuple[int, Any]] = {}

    def of(self, h: Analytic, count: int) -> Any:
        """Return the terms of h below t^count."""
        count = max(count, 1)
        if self._known.get(h, (0,))[0] < count:
            self._known[h] = count, self._worked_out(h, count)
        return self._known[h][1].truncate(count)

    def _worked_out(self, h: Analytic, count: int) -> Any:
        if h.step == "polynomial":
            return self._converted(h.data.truncate(count))
        if h.step == "weight":
            if self._ring != "majorant":
                raise ValueError("a function of 1/log p has no series in t alone")
            return arb_poly([1])
        if h.is_rational and self._ring == "exact":
            return self._converted(Taylor("rational").of(h, count))
        if h.step == "shifted" and h.data >= count:
            return self._converted(fmpq_poly())
        if h.step == "given":
            if self._ring != "majorant":
                return h.data.coefficients(self._ring, count)
            return arb_poly(list(map(abs, h.data.coefficients("ball", count).coeffs())))
        if h.step == "shifted":
            return _shifted(self.of(h.operands[0], count - h.data), h.data)
        x, *others = (self.of(operand, count) for operand in h.operands)
        if h.step == "scaled":
            return x * self._constant(h.data)
        if h.step == "*" and self._ring == "exact":
            return x.times(others[0], count)
        if others:
            return x + others[0] if h.step == "+" else x * others[0]
        return self._composed(PRIMITIVES[h.step][self._ring == "majorant"], x, count)

    def _converted(self, x: fmpq_poly) -> Any:
        if self._ring == "rational":
            return x
        if self._ring == "exact":
            return SparsePolynomial({n: Real.of(c) for n, c in enumerate(x.coeffs()) if c})
        return arb_poly([arb(abs(c) if self._ring == "majorant" else c) for c in x.coeffs()])

    def _constant(self, c: Real) -> Any:
        if self._ring in ("rational", "exact"):
            return c if self._ring == "exact" else c.rational
        return abs(c.ball()) if self._ring == "majorant" else c.ball()

    def _composed(self, function: _Function, u: Any, count: int) -> Any:
        with series_length(count):
            if self._ring == "rational":
                return fmpq_poly(coefficients(function(fmpq_series(u, prec=count)), count))
            if self._ring != "exact":
                return arb_poly(coefficients(function(arb_series(u.coeffs(), prec=count)), count))
            outer = coefficients(function(fmpq_series([0, 1], prec=count)), count)
        total, power = SparsePolynomial({}), SparsePolynomial({0: ONE})
        for c in outer:
            total, power = total + power * Real.of(c), power.times(u, count)
        return total


class Majorants:
    """Computes H(r) at the precision in force. A ball is not finite where H may diverge."""

    def __init__(self, r: arb) -> None:
        if not r > 0:
            raise ValueError("a majorant needs r > 0")
        self._r, self._taylor = r, Taylor("majorant")
        self._known: dict[Analytic, arb] = {}

    def of(self, h: Analytic) -> arb:
        if h not in self._known:
            values = [self.of(operand) for operand in h.operands]
            diverges = not all(map(arb.is_finite, values)) or (
                h.step in _WITHIN_ONE and not values[0] < 1
            )
            self._known[h] = arb.nan() if diverges else self._value(h, *values)
        return self._known[h]

    def _value(self, h: Analytic, *values: arb) -> arb:
        if h.step == "polynomial":
            return arb(self._taylor.of(h, h.data.length())(self._r))
        if h.step == "weight":
            return arb(1)
        if h.step == "given":
            return arb(h.data.size(self._r))
        if h.step == "scaled":
            return arb(values[0] * abs(h.data.ball()))
        if h.step == "shifted":
            first = self._taylor.of(h.operands[0], -h.data)(self._r) if h.data < 0 else 0
            return arb((values[0] - first) * self._r**h.data)
        if h.step in ("+", "*"):
            return values[0] + values[1] if h.step == "+" else values[0] * values[1]
        return arb(PRIMITIVES[h.step][1](values[0]))


def _shifted(x: Any, places: int) -> Any:
    return x.left_shift(places) if places >= 0 else x.right_shift(-places)
