"""The numbers that the Python API returns. They are immutable, and pickle.

Stored pickles name this module and the fields of its classes, so both stay as they are.
"""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, SupportsFloat, SupportsIndex, TypeAlias

from mertens.errors import InputError
from mertens.limits import DEFAULT_DIGITS
from mertens.values import conversions, figures, intervals
from mertens.values.formatting import formatted
from mertens.values.intervals import Ends
from mertens.values.powers import power

if TYPE_CHECKING:
    import flint

_Operand: TypeAlias = "Value | SupportsIndex | Fraction | Decimal"


@dataclass(frozen=True, repr=False)
class Value:
    """A real number, known to lie in `interval`.

    Arithmetic is that of intervals, and an order that they leave open raises `InputError`.
    `==` compares the three fields, not the numbers.
    """

    digits: str
    """Its decimals, truncated toward zero, as in a result file. Arithmetic can leave fewer: see
    docs/python.md."""
    interval: tuple[Fraction, Fraction]
    proven: bool = True
    """False if the number is, or all but is, the short decimal `digits`, so that the interval does
    not tell on which side of that it lies; or if `digits` is empty. The interval always holds."""

    def __eq__(self, other: object) -> bool:
        return _same(self, other)

    def __add__(self, other: _Operand) -> "Value":
        return _combine(intervals.add, self, other)

    def __radd__(self, other: _Operand) -> "Value":
        return _combine(intervals.add, other, self)

    def __sub__(self, other: _Operand) -> "Value":
        return _combine(intervals.subtract, self, other)

    def __rsub__(self, other: _Operand) -> "Value":
        return _combine(intervals.subtract, other, self)

    def __mul__(self, other: _Operand) -> "Value":
        return _combine(intervals.multiply, self, other)

    def __rmul__(self, other: _Operand) -> "Value":
        return _combine(intervals.multiply, other, self)

    def __truediv__(self, other: _Operand) -> "Value":
        return _combine(intervals.divide, self, other)

    def __rtruediv__(self, other: _Operand) -> "Value":
        return _combine(intervals.divide, other, self)

    def __pow__(self, other: _Operand) -> "Value":
        return _combine(lambda x, y: power(x, y, _decimals(self, other)), self, other)

    def __rpow__(self, other: _Operand) -> "Value":
        if isinstance(other, float):  # Older Pythons turn a Fraction base into a float first.
            other = Value("", conversions.around(other), False)
        return _combine(lambda x, y: power(x, y, _decimals(self, other)), other, self)

    def __pos__(self) -> "Value":
        return self

    def __neg__(self) -> "Value":
        ends = intervals.negative(self._ends)
        if self.digits.startswith("-"):
            return Value(self.digits[1:], ends, self.proven)
        if self.digits and ends[1] < 0:
            return Value(f"-{self.digits}", ends, self.proven)
        return _computed(ends, self) if self.proven else Value(self.digits, ends, False)

    def __abs__(self) -> "Value":
        lower, upper = self._ends
        if lower >= 0:
            return self
        return -self if upper <= 0 else _computed(intervals.absolute(self._ends), self)

    def __lt__(self, other: SupportsFloat) -> bool:
        return _compare(operator.lt, self, other)

    def __le__(self, other: SupportsFloat) -> bool:
        return _compare(operator.le, self, other)

    def __gt__(self, other: SupportsFloat) -> bool:
        return _compare(operator.gt, self, other)

    def __ge__(self, other: SupportsFloat) -> bool:
        return _compare(operator.ge, self, other)

    @property
    def arb(self) -> "flint.arb":
        """Return a ball that holds the interval, whatever python-flint's precision is."""
        return conversions.to_ball(self._ends, 4 * len(self.digits))

    @property
    def mpf(self) -> Any:
        """Return the middle of the interval as an `mpmath.mpf`, whatever mpmath's precision is."""
        middle = self._middle
        bits = max(middle.numerator.bit_length(), 4 * len(self.digits)) + 64
        # Away from zero, so that an exact value keeps its truncated digits.
        return conversions.to_mpf(middle, bits, "u")

    def _mpmath_(self, bits: int, rounding: str) -> Any:
        """Return the value at mpmath's precision. mpmath calls this."""
        return conversions.to_mpf(self._middle, bits, rounding)

    def __float__(self) -> float:
        return float(self._middle)

    def __format__(self, spec: str) -> str:
        return formatted(spec, self._ends, self.digits, self.proven)

    def __str__(self) -> str:
        return self.digits or figures.between(self._ends)

    def __repr__(self) -> str:
        return f"<Value {self._shown()}>"

    def _repr_html_(self) -> str:
        return f'<code style="word-break: break-all">{self._shown()}</code>'

    def _shown(self) -> str:
        if not self.proven:
            return f"about {self.digits}" if self.digits else str(self)
        number, e, exponent = self.digits.partition("e")
        return f"{number}...{e}{exponent}"

    @property
    def _ends(self) -> Ends:
        return conversions.fraction(self.interval[0]), conversions.fraction(self.interval[1])

    @property
    def _middle(self) -> Fraction:
        return sum(self._ends, Fraction(0)) / 2


def _same(value: "Value | ComplexValue", other: object) -> bool:
    """Return a dataclass's own `==`, but do not leave mpmath to compare a rounded middle."""
    if type(other) is type(value):
        return vars(value) == vars(other)
    is_mpmath = hasattr(other, "_mpf_") or hasattr(other, "_mpc_")
    return False if is_mpmath else NotImplemented


def _combine(operation: Callable[[Ends, Ends], Ends], left: object, right: object) -> Value:
    x, y = (v._ends if isinstance(v, Value) else conversions.operand(v) for v in (left, right))
    if x is None or y is None:
        return NotImplemented  # type: ignore[no-any-return]
    return _computed(operation(x, y), left, right)


def _computed(ends: Ends, *operands: object) -> Value:
    digits, proven = figures.describe(ends, _decimals(*operands))
    return Value(digits, ends, proven)


def _decimals(*operands: object) -> int:
    """Return how many decimals an exact result prints: as many as the longest operand."""
    texts = [v.digits for v in operands if isinstance(v, Value) and v.digits]
    return max([0, *map(figures.place_of, texts)]) or DEFAULT_DIGITS


def _compare(relation: Callable[[Any, Any], bool], value: Value, other: object) -> bool:
    """Return whether an order holds. It does for all points if it does for all the ends."""
    ends = value._ends
    others = other._ends if isinstance(other, Value) else [conversions.comparable(other, ends)]
    if others[0] is None:
        return NotImplemented  # type: ignore[no-any-return]
    answers = {relation(a, b) for a in value._ends for b in others}
    if len(answers) > 1:
        raise InputError(
            "the order of these numbers is not proven, since their intervals overlap: "
            "they are equal, or need more digits"
        )
    return answers.pop()


@dataclass(frozen=True)
class Constants:
    """M(q, a), B(q, a) and C(q, a), with a from 1 to q."""

    q: int
    a: int
    M: Value
    B: Value
    C: Value

    def _repr_html_(self) -> str:
        rows = (
            f"<tr><th>{name}({self.q},{self.a})</th><td>{value._repr_html_()}</td></tr>"
            for name, value in (("M", self.M), ("B", self.B), ("C", self.C))
        )
        return f"<table>{''.join(rows)}</table>"


@dataclass(frozen=True)
class ComplexValue:
    real: Value
    imag: Value

    def __eq__(self, other: object) -> bool:
        return _same(self, other)

    @property
    def mpc(self) -> Any:
        """Return an `mpmath.mpc` with the parts `real.mpf` and `imag.mpf`."""
        from mpmath import mp

        return mp.make_mpc((self.real.mpf._mpf_, self.imag.mpf._mpf_))

    def _mpmath_(self, bits: int, rounding: str) -> Any:
        from mpmath import mp

        parts = (part._mpmath_(bits, rounding)._mpf_ for part in (self.real, self.imag))
        return mp.make_mpc(tuple(parts))

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imag))
