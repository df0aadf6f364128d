"""Reciprocal powers as long integers, for precisions at which arrays of words are too slow."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpz
from numpy.typing import NDArray

from mertens.arithmetic.primes import Indices
from mertens.tuning import thresholds

Integers = NDArray[Any]
"""An array of Python's or GMP's integers."""

_OBJECT_BYTES = 80  # what an integer takes apart from its digits


class Block(NamedTuple):
    rows: slice
    columns: slice
    values: Integers


class LongPowers:
    """floor(2^bits / n^s), with a row for each exponent s and a column for each number n.

    Both must increase. The table comes in blocks, which leave out most of its zeros.
    """

    def __init__(self, numbers: NDArray[np.integer[Any]], exponents: Sequence[int], bits: int):
        self.numbers, self.exponents, self.bits = numbers, np.array(exponents), bits
        self._kept: list[Block] | None = None

    def blocks(self) -> Iterator[Block]:
        if self._kept is not None:
            yield from self._kept
            return
        kept, room = [], thresholds.MOST_KEPT_BYTES
        for block in self._divide():
            room -= block.values.size * (block.values[0, 0].bit_length() // 8 + _OBJECT_BYTES)
            if room >= 0:
                kept.append(block)
            yield block
        if room >= 0:
            self._kept = kept

    def sums_by_class(self, classes: Indices, size: int) -> Integers:
        """For each exponent, the sum over the numbers of each class from 0 to size - 1."""
        sums = np.zeros((len(self.exponents), size), dtype=object)
        for rows, columns, values in self.blocks():
            add_by_class(sums[rows], classes[columns], values)
        return sums

    def _divide(self) -> Iterator[Block]:
        """Floor divisions in a row are one floor division, so each row comes from the last."""
        gaps = np.diff(self.exponents, prepend=0)
        at_once = max(1, thresholds.LONG_BITS_AT_ONCE // self.bits)
        for start in range(0, len(self.numbers), at_once):
            numbers = long_integers(self.numbers[start : start + at_once].tolist())
            last, row = np.full(len(numbers), mpz(1) << self.bits, dtype=object), 0
            while row < len(gaps) and len(last):
                # A block ends before s has doubled, so that it does not run far into the zeros.
                doubled = int(self.exponents.searchsorted(2 * self.exponents[row]))
                rows = slice(row, min(doubled, row + at_once // len(last)))
                distinct, which = np.unique(gaps[rows], return_inverse=True)
                divisors = numbers[: len(last)] ** distinct.astype(object)[:, None]
                values = np.floor_divide.accumulate(np.vstack([last, divisors[which]]))[1:]
                yield Block(rows, slice(start, start + len(last)), values)
                last, row = values[-1, : np.count_nonzero(values[-1])], rows.stop


def long_integers(values: Sequence[int]) -> Integers:
    return np.fromiter(map(mpz, values), dtype=object, count=len(values))


def add_by_class(sums: Integers, classes: Indices, values: Integers) -> None:
    """Add values[i, j] to sums[i, classes[j]]. The sums must be contiguous."""
    places = np.arange(0, sums.size, sums.shape[1])[:, None] + classes
    np.add.at(sums.reshape(-1), places.ravel(), values.ravel())
