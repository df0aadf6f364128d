"""Products and quotients of fixed-point arrays of complex numbers."""

from dataclasses import dataclass, replace

import numpy as np

from mertens.caching import cached_property
from mertens.errors import ProofError
from mertens.kernel.fixed import Fixed

_FLOAT_SHIFT = 48  # The first guess at a reciprocal has so many bits after the point.
_GUESS_BITS = 36  # At least so many of them are right.


@dataclass(frozen=True)
class Complexes:
    parts: Fixed
    """This has the shape (2, entries): the real parts, and then the imaginary parts."""

    def __add__(self, other: "Complexes") -> "Complexes":
        return Complexes(self.parts + other.parts)

    def __sub__(self, other: "Complexes") -> "Complexes":
        return Complexes(self.parts - other.parts)

    def __mul__(self, other: "Complexes | int") -> "Complexes":
        if isinstance(other, int):
            other = _constant(other, self.parts.bits)
        x = self.parts.carried()
        matrix = Fixed.concatenate([x[None], Fixed.concatenate([-x[1:], x[:1]], 0)[None]], axis=0)
        return Complexes(matrix.carried().sum_of_products(other.parts.carried()[:, None]))

    def __truediv__(self, other: "Complexes") -> "Complexes":
        return self * other.reciprocal

    @cached_property
    def reciprocal(self) -> "Complexes":
        """Return 1/z by Newton's method. Its error is proven from the residual alone."""
        bits, (x, y) = self.parts.bits, self.parts.floats()
        guess = 2.0**_FLOAT_SHIFT / (x + 1j * y)
        numerators = np.array([guess.real, guess.imag]).astype(np.int64)
        r, right = Complexes(Fixed.from_ratios(numerators, _FLOAT_SHIFT, bits)), _GUESS_BITS
        while right < bits:
            r, right = r._as_exact(), 2 * right
            r += r * (_constant(1, bits) - self._as_exact() * r)
        return self.reciprocal_near(r._as_exact())

    def reciprocal_near(self, r: "Complexes") -> "Complexes":
        """Return r as 1/z. With e = 1 - zr and |e| <= 1/2, it is within 2 |r| |e| of that.

        Here |w| is at most sqrt(2) times the larger part of w.
        """
        residual = (_constant(1, r.parts.bits) - self * r).parts
        largest = (1 << max(residual.sizes())) + residual.error
        if 3 * largest > 1 << r.parts.bits:
            raise ProofError("a number cannot be told from zero at this precision")
        return Complexes(replace(r.parts, error=4 * r.parts.top * largest))

    def _as_exact(self) -> "Complexes":
        return Complexes(replace(self.parts.carried(), error=0))


def _constant(n: int, bits: int) -> Complexes:
    return Complexes(Fixed.from_integers([n << bits, 0], bits, error=0).reshape(2, 1))
