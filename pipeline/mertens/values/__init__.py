"""The numbers that the Python API returns. They are immutable, and pickle."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any


@dataclass(frozen=True, repr=False)
class Value:
    """A real number, known to lie in `interval`."""

    digits: str
    """Its decimals, cut toward zero, as in a result file."""
    interval: tuple[Fraction, Fraction]
    proven: bool = True
    """False only if the number is, or all but is, the short decimal `digits`, so that no
    precision tells on which side of that it lies. The interval holds in either case."""

    @property
    def mpf(self) -> Any:
        """The middle of the interval as an `mpmath.mpf`, whatever mpmath's precision is."""
        from mpmath import libmp, mp

        middle = sum(self.interval, Fraction(0)) / 2
        bits = max(middle.numerator.bit_length(), 4 * len(self.digits)) + 64
        # Away from zero, so that an exact value keeps its cut digits.
        return mp.make_mpf(libmp.from_rational(middle.numerator, middle.denominator, bits, "u"))

    def __float__(self) -> float:
        return float(sum(self.interval) / 2)

    def __str__(self) -> str:
        return self.digits

    def __repr__(self) -> str:
        return f"<Value {self._shown()}>"

    def _repr_html_(self) -> str:
        return f'<code style="word-break: break-all">{self._shown()}</code>'

    def _shown(self) -> str:
        return f"{self.digits}..." if self.proven else f"about {self.digits}"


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

    @property
    def mpc(self) -> Any:
        """An `mpmath.mpc` with the parts `real.mpf` and `imag.mpf`."""
        from mpmath import mp

        return mp.make_mpc((self.real.mpf._mpf_, self.imag.mpf._mpf_))

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imag))
