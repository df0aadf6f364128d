"""Arrays of fixed-point numbers that share one proven error bound.

A number is held as its digits in base 2^16, the *limbs*: x = sum_i limbs[i] / 2^(16 i), with the
signed integer part in limbs[0]. Products of limbs, summed, stay below 2^53, where float64 is
exact. So BLAS multiplies matrices of long numbers without rounding, at one matrix product for
each limb of the result. The error bounds are derived in docs/internals/fast-method.md.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mertens.cost import thresholds
from mertens.errors import ProofError
from mertens.ntheory.primes import Indices
from mertens.records.columns import Column
from mertens.records.packed import Packed

LIMB_BITS = 16
BASE = 1 << LIMB_BITS
INTEGER_LIMIT = 1 << 27
"""This is above every integer part after a carry, so that a sum of 16 still fits in an int32."""

_MOST_SUM_SPREAD = 8  # A sum is carried beyond this, so that later products stay exact.
_FLOAT_WEIGHTS = np.repeat(np.eye(2), 3, axis=1) * float(BASE) ** -np.arange(6)


@dataclass(slots=True)
class Fixed:
    limbs: NDArray[np.int32]
    """This has the shape (limbs, *shape)."""
    error: int
    """Every entry is within this many ulps 2^-bits of the number that it stands for."""
    top: int
    """No entry as held, and no integer part, is larger in size."""
    spread: int = 1
    """A limb after the point is below spread * BASE in size. At 1, it is also not negative."""

    @staticmethod
    def from_limbs(limbs: NDArray[np.int32], error: int) -> "Fixed":
        """Return the array of these limbs, which are carried: after the point, in 0..BASE-1."""
        return Fixed(limbs, error, _top(limbs))

    @staticmethod
    def from_integers(values: Iterable[int], bits: int, error: int) -> "Fixed":
        """Return the vector of the numbers value / 2^bits."""
        width = bits // 8 + 4
        if isinstance(values, Packed):
            data = values.rows(width).tobytes()
        else:
            data = b"".join([value.to_bytes(width, "big", signed=True) for value in values])
        digits = np.frombuffer(data, dtype=">u2").reshape(-1, width // 2).T
        limbs = digits[1:].astype(np.int32, order="C")
        limbs[0] += digits[0].astype(np.int16).astype(np.int32) * BASE
        return Fixed.from_limbs(limbs, error)

    @staticmethod
    def of(column: Column) -> "Fixed":
        return Fixed.from_integers(column.values, column.bits, column.error)

    @staticmethod
    def no_vectors(entries: int, bits: int) -> "Fixed":
        """Return an array of the shape (0, entries)."""
        return Fixed(np.zeros((bits // LIMB_BITS + 1, 0, entries), dtype=np.int32), error=0, top=0)

    @staticmethod
    def from_ratios(numerators: Indices, shift: int, bits: int) -> "Fixed":
        """Return the numbers numerator / 2^shift, for a shift of at least 3 whole limbs."""
        drops = [min(63, max(0, drop)) for drop in range(shift, shift - bits - 1, -LIMB_BITS)]
        limbs = (numerators >> np.reshape(drops, (-1, *[1] * numerators.ndim))).astype(np.int32)
        limbs[1:] &= BASE - 1
        limbs[shift // LIMB_BITS + 1 :] = 0
        return Fixed.from_limbs(limbs, error=1)

    @staticmethod
    def from_words(words: Indices, bits: int, error: int) -> "Fixed":
        """Return the numbers sum_i words[i] / 2^(32 i), within `error` ulps of the last word.

        The words are overwritten.
        """
        _carry(words, 2 * LIMB_BITS)
        top = _top(words)
        limbs = np.empty((2 * len(words) - 1, *words.shape[1:]), dtype=np.int32)
        limbs[0], limbs[1::2], limbs[2::2] = words[0], words[1:] >> LIMB_BITS, words[1:] & BASE - 1
        error = (error >> (2 * LIMB_BITS * (len(words) - 1) - bits)) + 2
        return Fixed(limbs[: bits // LIMB_BITS + 1], error, top)

    @staticmethod
    def concatenate(parts: Sequence["Fixed"], axis: int) -> "Fixed":
        if len(parts) == 1:
            return parts[0]
        return Fixed(
            np.concatenate([part.limbs for part in parts], axis + 1),
            max(part.error for part in parts),
            max(part.top for part in parts),
            max(part.spread for part in parts),
        )

    @property
    def bits(self) -> int:
        return LIMB_BITS * (len(self.limbs) - 1)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.limbs.shape[1:]

    def integers(self) -> NDArray[Any]:
        """Return the entries times 2^bits, as an array of Python's integers."""
        digits = _big_endian(self.carried().limbs)
        return Packed(digits.tobytes(), 2 * digits.shape[-1]).array().reshape(self.shape)

    def sizes(self) -> list[int]:
        """Return, for each row of a matrix, the most bits of an entry in ulps, after its sign."""
        limbs = self.carried().limbs
        ones = _big_endian(np.bitwise_or.reduce(limbs ^ limbs[0] >> 31, axis=2))
        return [int.from_bytes(row.tobytes()).bit_length() for row in ones]

    def packed(self) -> list[Packed]:
        """Return the entries times 2^bits, row by row of a matrix."""
        carried = self.carried()
        rows, widths = _big_endian(carried.limbs), [size // 8 + 1 for size in carried.sizes()]
        return [
            Packed(row[:, -width:].tobytes(), width)
            for row, width in zip(rows.view(np.uint8), widths, strict=True)
        ]

    def columns(self, bits: int = 0) -> list[Column]:
        """Return the rows of a matrix. If `bits` is given, their ulps are read as 2^-bits."""
        rows = self.packed() if self.shape[0] else []
        return [Column(row, self.error, bits or self.bits) for row in rows]

    def floats(self) -> NDArray[np.float64]:
        """Return the entries, if below 2^20 in size, truncated to 80 bits and rounded once."""
        limbs = self.carried().limbs[:6]
        # Both parts are exact.
        high, low = _FLOAT_WEIGHTS[:, : len(limbs)] @ limbs.reshape(len(limbs), -1)
        values: NDArray[np.float64] = (high + low).reshape(self.shape)
        return values

    def __getitem__(self, index: Any) -> "Fixed":
        return self._with(self.limbs[(slice(None), *np.index_exp[index])])

    def take(self, indices: Indices, axis: int = 0) -> "Fixed":
        return self._with(self.limbs.take(indices, axis + 1))

    def with_entries(self, row: int, columns: list[int], new: "Fixed") -> "Fixed":
        limbs = self.limbs.copy()
        limbs[:, row, columns] = new.carried().limbs
        return Fixed(limbs, max(self.error, new.error), max(self.top, new.top), self.spread)

    def reshape(self, *shape: int) -> "Fixed":
        return self._with(self.limbs.reshape(len(self.limbs), *shape))

    def transposed(self) -> "Fixed":
        """Return the array with its first two axes swapped."""
        return self._with(np.ascontiguousarray(self.limbs.swapaxes(1, 2)))

    def carried(self) -> "Fixed":
        """Return the same numbers, with every limb after the point in 0..BASE-1."""
        if self.spread == 1:
            return self
        limbs = self.limbs.copy()
        _carry(limbs)
        return Fixed(limbs, self.error, _top(limbs))

    def truncated(self, bits: int) -> "Fixed":
        if bits == self.bits:
            return self
        carried = self.carried()
        limbs = carried.limbs[: bits // LIMB_BITS + 1]
        return Fixed(limbs, (self.error >> (self.bits - bits)) + 2, carried.top)

    def reread(self, bits: int) -> "Fixed":
        """Return the same counts of ulps, read with `bits` after the point: times a power of
        BASE.
        """
        limbs, places = self.carried().limbs, (self.bits - bits) // LIMB_BITS
        if places > 0:
            sign = limbs[0] >> 31
            if np.count_nonzero(limbs[0] - sign) + np.count_nonzero(
                limbs[1:places] - (sign & BASE - 1)
            ):
                raise ProofError("a number is too large to be read at a lower precision")
            limbs = limbs[places:].copy()
            limbs[0] += sign * BASE
        elif places < 0:
            limbs = np.concatenate(
                [*[limbs[:1] >> 31] * (-places - 1), limbs[:1] >> LIMB_BITS, limbs]
            )
            limbs[1 : 1 - places] &= BASE - 1
        return Fixed.from_limbs(limbs, self.error)

    def __neg__(self) -> "Fixed":
        return Fixed(-self.limbs, self.error, self.top, max(2, self.spread))

    def __add__(self, other: "Fixed") -> "Fixed":
        return self._sum(self.limbs + other.limbs, other)

    def __sub__(self, other: "Fixed") -> "Fixed":
        return self._sum(self.limbs - other.limbs, other)

    def total(self) -> "Fixed":
        """Return the sum over the first axis, which stays as an axis of length 1."""
        sums = self.limbs.sum(axis=1, keepdims=True, dtype=np.int64)
        return _from_digits(sums, self.bits, self.error * self.shape[0])

    def signed_sums(self, signs: NDArray[np.float64]) -> "Fixed":
        """Return signs @ self, for a small matrix of +1 and -1. No limb meets another."""
        digits = (signs @ self.limbs.astype(float)).astype(np.int64)
        return _from_digits(digits, self.bits, self.error * self.shape[0])

    def scaled(self, numerators: Indices | int, shift: int) -> "Fixed":
        """Return each entry times its numerator / 2^shift, a factor of size at most 1/2."""
        places = -(-shift // LIMB_BITS)
        factors = np.asarray(numerators, dtype=np.int64) << (LIMB_BITS * places - shift)
        largest = int(np.abs(factors).max())
        if 2 * largest > BASE**places or largest * max(self.top, self.spread * BASE) > 1 << 62:
            raise ProofError("a factor is too large for fixed-point scaling")
        shape = np.broadcast_shapes(self.shape, factors.shape)
        digits = np.zeros((places + len(self.limbs), *shape), dtype=np.int64)
        np.multiply(self.limbs, factors, out=digits[places:])
        return _from_digits(digits, self.bits, (self.error + 1) // 2)

    def halved(self) -> "Fixed":
        """Return half of each entry. Nothing is carried: each limb hands its last bit on."""
        limbs = self.limbs >> 1
        limbs[1:] += (self.limbs[:-1] & 1) << LIMB_BITS - 1
        return Fixed(limbs, (self.error + 1) // 2 + 1, self.top // 2 + 1, self.spread // 2 + 1)

    def sum_of_products(self, other: "Fixed") -> "Fixed":
        """Return the products entry by entry, summed over the first axis."""
        count, terms = len(self.limbs), self.shape[0]
        error = self._schoolbook_error(other, terms)
        left = self.limbs[::-1].astype(float).reshape(count * terms, *self.shape[1:])
        right = other.limbs.astype(float).reshape(count * terms, *other.shape[1:])
        digits = np.empty((count + 1, *np.broadcast_shapes(self.shape[1:], other.shape[1:])))
        for digit, (i, j) in zip(digits, _diagonals(count, terms), strict=True):
            np.einsum("i...,i...->...", left[i], right[j], out=digit)
        return _from_digits(digits.astype(np.int64), self.bits, error)

    def __matmul__(self, other: "Fixed") -> "Fixed":
        (rows, terms), count = self.shape, len(self.limbs)
        error = self._schoolbook_error(other, terms)
        # One matrix product gives so many digits.
        at_once = min(count + 1, -(-thresholds.FEWEST_PRODUCT_ROWS // rows))
        left, diagonals = _staggered(self.limbs, at_once), _diagonals(count, terms, at_once)
        step = thresholds.PRODUCT_LIMBS_AT_ONCE // (count * max(rows, terms))
        step, parts = max(step, thresholds.FEWEST_PRODUCT_COLUMNS), []
        for start in range(0, other.shape[1], step):
            right = other.limbs[:, :, start : start + step].astype(float, order="C")
            right = right.reshape(count * terms, -1)
            digits = np.empty((len(diagonals), at_once * rows, right.shape[1]))
            for some, (i, j) in zip(digits, diagonals, strict=True):
                np.matmul(left[:, i], right[j], out=some)
            digits = digits.reshape(-1, rows, right.shape[1])[: count + 1]
            parts.append(_from_digits(digits.astype(np.int64), self.bits, error))
        return Fixed.concatenate(parts, axis=1)

    def product_error(self, other: "Fixed", terms: int) -> int:
        """Return the error of a sum of `terms` exact products, truncated once to this precision."""
        both = (self.error * other.error >> self.bits) + 1
        return terms * (self.top * other.error + other.top * self.error + both) + 1

    def _schoolbook_error(self, other: "Fixed", terms: int) -> int:
        """Return `product_error` and the size of the limb products that `_diagonals` omits."""
        count = len(self.limbs)
        # A digit sums at most `count` products of limbs for each term.
        largest = max(self.top, self.spread * BASE) * max(other.top, other.spread * BASE)
        fractions = self.spread * other.spread * BASE**2
        largest_sum = terms * (2 * largest + count * fractions)
        if self.bits != other.bits or largest_sum > 1 << 53:
            raise ProofError("a fixed-point product would not be exact in float64")
        return self.product_error(other, terms) + terms * count * self.spread * other.spread

    def _with(self, limbs: NDArray[np.int32]) -> "Fixed":
        return Fixed(limbs, self.error, self.top, self.spread)

    def _sum(self, limbs: NDArray[np.int32], other: "Fixed") -> "Fixed":
        total = Fixed(
            limbs, self.error + other.error, self.top + other.top, self.spread + other.spread
        )
        return total if total.spread <= _MOST_SUM_SPREAD else total.carried()


@lru_cache(maxsize=256)
def _diagonals(count: int, size: int, at_once: int = 1) -> list[tuple[slice, slice]]:
    """Return the slices for long multiplication of `count` limbs, to one digit past the last.

    Digit d collects left[d - j] * right[j]. Here are, for each run of digits, those of the left
    factor's limbs in reverse and those of the right factor's, where each limb takes `size` places.
    """
    firsts = range(0, count + 1, at_once)
    spans = [(d, max(0, d - count + 1), min(d + at_once, count)) for d in firsts]
    return [
        (
            slice((count - 1 - d + low) * size, (count - 1 - d + high) * size),
            slice(low * size, high * size),
        )
        for d, low, high in spans
    ]


def _staggered(limbs: NDArray[np.int32], copies: int) -> NDArray[np.float64]:
    """Return a matrix with its limbs side by side in reverse, and below it copies that each
    start one limb
    later. Where the first gives digit d of a product, copy i gives digit d + i.
    """
    count, rows, terms = limbs.shape
    stacked = np.zeros((copies, rows, count + copies - 1, terms))
    stacked[0, :, :count] = limbs[::-1].swapaxes(0, 1)
    for i in range(1, copies):
        stacked[i, :, i : i + count] = stacked[0, :, :count]
    return stacked.reshape(copies * rows, -1)


def _big_endian(limbs: NDArray[np.int32]) -> NDArray[np.uint16]:
    """Return carried limbs as 16-bit digits along the last axis. The integer part takes two."""
    digits = np.empty((*limbs.shape[1:], len(limbs) + 1), dtype=">u2")
    digits[..., 0] = limbs[0] >> LIMB_BITS
    digits[..., 1:] = limbs.transpose(*range(1, limbs.ndim), 0)
    return digits


def _from_digits(digits: Indices, bits: int, error: int) -> Fixed:
    """Return sum_i digits[i] / BASE^i, truncated. The digits, below 2^62, are overwritten."""
    _carry(digits)
    return Fixed(digits[: bits // LIMB_BITS + 1].astype(np.int32), error + 1, _top(digits))


def _carry(digits: NDArray[np.integer[Any]], digit_bits: int = LIMB_BITS) -> None:
    shift, mask = _shift_and_mask(digits.dtype, digit_bits)
    for lower, higher in pairwise(digits[::-1]):
        higher += lower >> shift
    fraction = digits[1:]
    fraction &= mask


@cache
def _shift_and_mask(dtype: np.dtype[Any], bits: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return both as arrays, since NumPy converts a scalar slower than it shifts a row."""
    return np.array(bits, dtype), np.array((1 << bits) - 1, dtype)


def _top(limbs: NDArray[np.integer[Any]]) -> int:
    """Return a bound on the size of the numbers, whose limbs must be carried."""
    whole = limbs[0]
    top: int = max(whole.item(whole.argmax()) + 1, -whole.item(whole.argmin()))
    if top >= INTEGER_LIMIT:
        raise ProofError("a number is too large for fixed-point arithmetic")
    return top
