"""Arrays of fixed-point numbers that share one proven error bound.

A number is held as its digits in base 2^16, the *limbs*: x = sum_i limbs[i] / 2^(16 i), with the
signed integer part in limbs[0]. Products of limbs, summed, stay below 2^53, where float64 is
exact. So BLAS multiplies matrices of long numbers without rounding, at one matrix product for
each limb of the result. The error bounds are derived in docs/fast-method.md.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mertens.arithmetic.primes import Indices
from mertens.errors import ProofError

LIMB_BITS = 16
BASE = 1 << LIMB_BITS
INTEGER_LIMIT = 1 << 27
"""Above every integer part after a carry, so that a sum of 8 still fits in an int32."""

_CACHED_LIMBS = 1 << 17  # a product works on this many at a time, to stay in the CPU's cache


@dataclass(frozen=True)
class Fixed:
    limbs: NDArray[np.int32]
    error: int
    """Every entry is within this many units 2^-bits of the number that it stands for."""
    addends: int = 1
    """Sums put off their carries. A limb after the point is below addends * BASE in size."""

    @staticmethod
    def from_integers(values: Iterable[int], bits: int, error: int) -> "Fixed":
        """The vector of the numbers value / 2^bits."""
        width = bits // 8 + 4
        data = b"".join([value.to_bytes(width, "big", signed=True) for value in values])
        digits = np.frombuffer(data, dtype=">u2").reshape(-1, width // 2).T
        limbs = digits[1:].astype(np.int32, order="C")
        limbs[0] += digits[0].astype(np.int16).astype(np.int32) * BASE
        _check_integer_parts(limbs[0])
        return Fixed(limbs, error)

    @staticmethod
    def from_words(words: Indices, bits: int, error: int) -> "Fixed":
        """The numbers sum_i words[i] / 2^(32 i), within `error` units of the last word."""
        last = 2 * (len(words) - 1)
        limbs = _carry(lambda i: 0 if i % 2 else words[i // 2], last, bits, words.shape[1:])
        return Fixed(limbs, (error >> (LIMB_BITS * last - bits)) + 2)

    @staticmethod
    def concatenate(parts: Sequence["Fixed"], axis: int) -> "Fixed":
        return Fixed(
            np.concatenate([part.limbs for part in parts], axis + 1),
            max(part.error for part in parts),
            max(part.addends for part in parts),
        )

    @property
    def bits(self) -> int:
        return LIMB_BITS * (len(self.limbs) - 1)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.limbs.shape[1:]

    def integers(self) -> list[int]:
        """The entries times 2^bits, the last axis running fastest."""
        limbs = self.carried().limbs.reshape(len(self.limbs), -1)
        digits = np.empty((limbs.shape[1], len(limbs) + 1), dtype=">u2")
        digits[:, 0] = limbs[0] >> LIMB_BITS
        digits[:, 1:] = limbs.T
        from_bytes, entries = int.from_bytes, digits.view(f"V{2 * digits.shape[1]}").ravel()
        return [from_bytes(entry, signed=True) for entry in entries.tolist()]

    def magnitude(self) -> Fraction:
        """A bound on the size of every entry, and of the number that it stands for."""
        leading = self.limbs[0].astype(np.int64) * BASE + self.limbs[1]
        rest = self.addends + (self.error >> (self.bits - LIMB_BITS)) + 1
        return Fraction(int(np.abs(leading).max()) + rest, BASE)

    def __getitem__(self, index: Any) -> "Fixed":
        return self._with(self.limbs[(slice(None), *np.index_exp[index])])

    def take(self, indices: Indices, axis: int = 0) -> "Fixed":
        return self._with(self.limbs.take(indices, axis + 1))

    def reshape(self, *shape: int) -> "Fixed":
        return self._with(self.limbs.reshape(len(self.limbs), *shape))

    def transposed(self) -> "Fixed":
        """With the first two axes swapped."""
        return self._with(np.ascontiguousarray(self.limbs.swapaxes(1, 2)))

    def carried(self) -> "Fixed":
        """The same numbers, with every limb after the point in 0..BASE-1."""
        if self.addends == 1:
            return self
        last = len(self.limbs) - 1
        return Fixed(_carry(self.limbs.__getitem__, last, self.bits, self.shape), self.error)

    def truncated(self, bits: int) -> "Fixed":
        limbs = self.carried().limbs[: bits // LIMB_BITS + 1]
        return Fixed(limbs, (self.error >> (self.bits - bits)) + 2)

    def __add__(self, other: "Fixed") -> "Fixed":
        return self._sum(self.limbs + other.limbs, other)

    def __sub__(self, other: "Fixed") -> "Fixed":
        return self._sum(self.limbs - other.limbs, other)

    def total(self) -> "Fixed":
        """The sum over the first axis, which stays as an axis of length 1."""
        sums = self.limbs.sum(axis=1, keepdims=True, dtype=np.int64)
        limbs = _carry(sums.__getitem__, len(sums) - 1, self.bits, sums.shape[1:])
        return Fixed(limbs, self.error * self.shape[0])

    def scaled(self, numerators: Indices | int, shift: int) -> "Fixed":
        """Each entry times its numerator / 2^shift, a factor of size at most 1/2."""
        places = -(-shift // LIMB_BITS)
        factors = np.asarray(numerators, dtype=np.int64) << (LIMB_BITS * places - shift)
        largest = int(np.abs(factors).max())
        if 2 * largest > BASE**places or largest * self._largest_limb() > 1 << 62:
            raise ProofError("a factor is too large for fixed-point scaling")
        shape = np.broadcast_shapes(self.shape, factors.shape)
        limbs = _carry(
            lambda i: self.limbs[i - places] * factors if i >= places else 0,
            len(self.limbs) - 1 + places,
            self.bits,
            shape,
        )
        return Fixed(limbs, (self.error + 1) // 2 + 1)

    def __mul__(self, other: "Fixed") -> "Fixed":
        """The product entry by entry."""
        error = self._schoolbook_error(other, terms=1)
        left, right = self.limbs[::-1].astype(float), other.limbs.astype(float)
        limbs = _multiply(
            lambda i, j: np.einsum("i...,i...->...", left[i], right[j]),
            self.bits,
            np.broadcast_shapes(self.shape, other.shape),
        )
        return Fixed(limbs, error)

    def __matmul__(self, other: "Fixed") -> "Fixed":
        (rows, terms), columns = self.shape, other.shape[1]
        error = self._schoolbook_error(other, terms)
        left = self.limbs[::-1].swapaxes(0, 1).astype(float, order="C")

        def times(part: NDArray[np.int32]) -> NDArray[np.int32]:
            right, width = part.astype(float, order="C"), part.shape[2]
            return _multiply(
                lambda i, j: left[:, i].reshape(rows, -1) @ right[j].reshape(-1, width),
                self.bits,
                (rows, width),
            )

        step = max(64, _CACHED_LIMBS // (len(self.limbs) * terms))
        parts = [times(other.limbs[:, :, c : c + step]) for c in range(0, columns, step)]
        return Fixed(np.concatenate(parts, axis=2), error)

    def product_error(self, other: "Fixed", terms: int) -> int:
        """The error of a sum of `terms` exact products, cut once to this precision."""
        inherited = self.magnitude() * other.error + other.magnitude() * self.error
        return ceil(terms * inherited) + 1

    def _schoolbook_error(self, other: "Fixed", terms: int) -> int:
        """The same with the limb products that `_multiply` leaves out."""
        count = len(self.limbs)
        top, other_top = self._largest_limb(), other._largest_limb()
        low, other_low = self.addends * BASE, other.addends * BASE
        largest_sum = terms * max(
            top * other_top, top * other_low + other_top * low + count * low * other_low
        )
        if self.bits != other.bits or largest_sum > 1 << 53:
            raise ProofError("a fixed-point product would not be exact in float64")
        return self.product_error(other, terms) + terms * count * self.addends * other.addends

    def _largest_limb(self) -> int:
        return max(int(np.abs(self.limbs[0]).max()), self.addends * BASE)

    def _with(self, limbs: NDArray[np.int32]) -> "Fixed":
        return Fixed(limbs, self.error, self.addends)

    def _sum(self, limbs: NDArray[np.int32], other: "Fixed") -> "Fixed":
        total = Fixed(limbs, self.error + other.error, self.addends + other.addends)
        return total if total.addends <= 8 else total.carried()


def _multiply(
    products: Callable[[slice, slice], NDArray[np.float64]], bits: int, shape: tuple[int, ...]
) -> NDArray[np.int32]:
    """Long multiplication, up to one limb past the last one kept.

    Limb d of the result collects left[d - j] * right[j]. `products` sums these over a slice of
    the left factor's limbs, reversed, and a slice of the right factor's.
    """
    last = bits // LIMB_BITS

    def diagonal(d: int) -> Indices:
        low, high = max(0, d - last), min(d, last) + 1
        return products(slice(last - d + low, last - d + high), slice(low, high)).astype(np.int64)

    return _carry(diagonal, last + 1, bits, shape)


def _carry(
    digit: Callable[[int], Any], last: int, bits: int, shape: tuple[int, ...]
) -> NDArray[np.int32]:
    """The limbs of sum_{i <= last} digit(i) / BASE^i, rounded down to `bits`."""
    limbs = np.empty((bits // LIMB_BITS + 1, *shape), dtype=np.int32)
    carry = np.zeros(shape, dtype=np.int64)
    for i in range(last, 0, -1):
        carry += digit(i)
        if i < len(limbs):
            limbs[i] = carry
        carry >>= LIMB_BITS
    limbs &= BASE - 1
    carry += digit(0)
    _check_integer_parts(carry)
    limbs[0] = carry
    return limbs


def _check_integer_parts(parts: NDArray[np.integer[Any]]) -> None:
    if not -INTEGER_LIMIT < parts.min() <= parts.max() < INTEGER_LIMIT:
        raise ProofError("a number is too large for fixed-point arithmetic")
