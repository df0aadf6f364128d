"""Reciprocal powers as long integers, for precisions at which arrays of words are too slow.

The integers are divided and added in place. A table of them costs more to fetch from memory than
its entries cost to work out again.
"""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, islice, pairwise, repeat
from operator import iadd, ifloordiv
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpz, xmpz
from numpy.typing import NDArray

from mertens.cost import thresholds
from mertens.ntheory.primes import Indices

Integers = NDArray[Any]
"""This is an array of Python's or GMP's integers."""

_OBJECT_BYTES = 80  # An integer takes so many apart from its digits.


class PartialSums(NamedTuple):
    """values[i] is a sum in row rows[i], over some of the numbers of class classes[i]."""

    rows: Indices
    classes: Indices
    values: Integers


class LongPowers:
    """This gives floor(2^bits / n^s), with a row for each exponent s and a column for each n.

    Both must increase. Floor divisions in a row are one floor division, so each row comes from
    the one before. Only the first needs long divisors, and it is kept as far as it fits.
    """

    def __init__(self, numbers: NDArray[np.integer[Any]], exponents: Sequence[int], bits: int):
        self.numbers, self.exponents, self._bits = numbers, exponents, bits
        self._first_row: dict[int, list[mpz]] = {}
        self._room = thresholds.MOST_KEPT_BYTES

    def sums_by_class(self, classes: Indices, size: int) -> Integers:
        """Return the sums over the numbers of each class, of the shape (exponents, size)."""
        sums = np.zeros((len(self.exponents), size), dtype=object)
        for part in self.partial_sums(classes):
            sums[part.rows, part.classes] += part.values
        return sums

    def partial_sums(self, classes: Indices) -> Iterator[PartialSums]:
        """Yield the sums by class a few at a time, and without most of those that are 0."""
        at_once = max(1, thresholds.LONG_BITS_AT_ONCE // self._bits)
        for start in range(0, len(self.numbers), at_once):
            # Classes are labelled in order of appearance, so that a short row has only the first.
            label: dict[int, int] = {}
            labels = [label.setdefault(b, len(label)) for b in classes[start:][:at_once].tolist()]
            sums, done = _sums_by_label(self._rows(start, start + at_once), labels), 0
            while some := list(islice(sums, -(-at_once // len(label)))):
                rows, places = np.nonzero(np.arange(len(label)) < [[len(own)] for own in some])
                values = np.fromiter(chain.from_iterable(some), dtype=object)
                yield PartialSums(done + rows, np.take([*label], places), values)
                done += len(some)

    def _rows(self, start: int, stop: int) -> Iterator[list[xmpz]]:
        """Yield the rows of these columns.

        Each ends before its zeros, and the next overwrites it.
        """
        numbers = list(map(mpz, self.numbers[start:stop].tolist()))
        row, divisors = list(map(xmpz, self._first(start, numbers))), {0: [], 1: numbers}
        for low, high in pairwise([self.exponents[0], *self.exponents]):
            if (gap := high - low) not in divisors:
                divisors[gap] = [n**gap for n in numbers[: len(row)]]
            # This is the loop `row[i] //= divisors[gap][i]`, without Python's time for each step.
            deque(map(ifloordiv, row, divisors[gap]), maxlen=0)
            while row and not row[-1]:
                row.pop()
            if not row:
                return
            yield row

    def _first(self, start: int, numbers: list[mpz]) -> list[mpz]:
        if start in self._first_row:
            return self._first_row[start]
        one, s = mpz(1) << self._bits, self.exponents[0]
        entries = [one // n**s for n in numbers]
        self._room -= len(entries) * (entries[0].bit_length() // 8 + _OBJECT_BYTES)
        if self._room >= 0:
            self._first_row[start] = entries
        return entries


def _sums_by_label(rows: Iterable[list[xmpz]], labels: list[int]) -> Iterator[list[xmpz]]:
    """Yield each row's sums by label, up to the highest label that the row reaches."""
    highest = list(accumulate(labels, max))
    for row in rows:
        sums = list(map(xmpz, repeat(0, highest[len(row) - 1] + 1)))
        # This is the loop `sums[labels[i]] += row[i]`.
        deque(map(iadd, map(sums.__getitem__, labels[: len(row)]), row), maxlen=0)
        yield sums
