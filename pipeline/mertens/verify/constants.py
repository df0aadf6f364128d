"""M, B and log C as quantities of the identity, in whole numbers of ticks.

Their terms f(p) are 1/p, log(1 - 1/p) + 1/p and log(1 - 1/p). Over all primes they give the
Meissel-Mertens constant M(1, 1), M(1, 1) - gamma and -gamma.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache
from math import ceil, log2
from typing import Any

import numpy as np
from flint import arb
from gmpy2 import mpz
from numpy.typing import NDArray

from mertens.balls.precision import FLOOR_ERROR, floors, precision
from mertens.ntheory.primes import coprime_classes, factor, totient
from mertens.store.forms import BadFileError
from mertens.store.layout import CONSTANTS
from mertens.store.reading import StoredFile
from mertens.verify.classical import b_of_all_primes
from mertens.verify.counts import Counts
from mertens.verify.identities import Quantity
from mertens.verify.logarithms import scaled_logs
from mertens.verify.windows import Windows

ULP = 1 << 32
"""One unit of the last decimal, in ticks."""
_LEAST_C_INVERSE = 64
"""No true C is near 1/64. A smaller one would have a wide window for its logarithm, or none."""
KEPT_FILES = 384
"""So many small files are remembered by their bytes, since each is the divisor of many others."""
_MOST_KEPT_DIGITS, _OVERHEAD_DIGITS = 32_000, 60
"""A small file has at most so many classes * (decimals + overhead), which take about 100 kB."""
_MOST_DIGITS_BY_INT = 300
"""Python reads longer integers more slowly than GMP does, and refuses very long ones."""


class Constants(Quantity):
    """M, B and log C. `classical` holds their values over all primes."""

    names, summed_names = CONSTANTS, ("M", "B", "log C")

    def __init__(self, file: StoredFile, counts: Counts, classical: Windows) -> None:
        super().__init__(file, counts)
        self._classical = classical

    def read(self, file: StoredFile) -> Windows:
        return _read(file)

    def read_divisor(self, file: StoredFile) -> Windows:
        return _read_once(file) if file.held and is_worth_keeping(file) else _read(file)

    def bits(self) -> int:
        return _bits(self.file.digits)

    def term(self, p: int) -> Windows:
        return _terms(p, self.file.digits)

    def over_all_units(self, total: Windows) -> Windows:
        return self._without_the_primes_of(self.file.q)

    def closed_form(self, q: int) -> Windows | None:
        return self._without_the_primes_of(2) if q == 2 else None

    def is_held_by(self, other: StoredFile) -> bool:
        return True

    def failures_by_class(self, values: Windows) -> Iterator[str]:
        residuals = values[0:1] - values[1:2] + values[2:3]
        return self.failures(["M = B - log C"], self.file.q, residuals)

    def failures(self, identities: Sequence[str], q: int, residuals: Windows) -> Iterator[str]:
        printed = residuals.printed
        with suppress(OverflowError):  # True residuals fit in words, which compare faster.
            printed = printed.astype(np.int64)
        largest = self._in_decimals(max(int(printed.max()), -int(printed.min())))
        self.counts.largest_residual = max(self.counts.largest_residual, largest)
        return super().failures(identities, q, Windows(printed, residuals.below, residuals.above))

    def size(self, residual: Windows) -> Decimal:
        return self._in_decimals(abs(int(residual.printed)))

    def first_disagreement(self, finer: StoredFile) -> tuple[str, int] | None:
        self.counts.agreements += 1
        start = 0
        for short, long in zip(self.file.columns(), finer.columns(), strict=True):
            agrees = [list(map(str.startswith, *pair)) for pair in zip(long, short, strict=True)]
            for row, column in np.argwhere(~np.array(agrees).T):
                return CONSTANTS[column], int(coprime_classes(finer.q)[start + row])
            start += len(short[0])
        return None

    def _without_the_primes_of(self, q: int) -> Windows:
        total = self._classical
        for p, _ in factor(q):
            total -= self.term(p)
        return total

    def _in_decimals(self, ticks: int) -> Decimal:
        return (Decimal(ticks) / ULP).scaleb(-self.file.digits)


@lru_cache(maxsize=4)
def classical_values(digits: int) -> Windows:
    """Return M, B and log C over all primes, from Riemann's zeta function alone."""
    with precision(_bits(digits)):
        gamma, B = arb.const_euler(), b_of_all_primes(_bits(digits))
        return _column([gamma + B, B, -gamma], digits)


def is_worth_keeping(file: StoredFile) -> bool:
    """Return whether a file is so small that KEPT_FILES of its size take little memory."""
    return totient(file.q) * (file.digits + _OVERHEAD_DIGITS) <= _MOST_KEPT_DIGITS


def _read(file: StoredFile) -> Windows:
    shape, one, start = (3, totient(file.q)), 10**file.digits, 0
    values = Windows(np.empty(shape, object), np.empty(shape, np.int64), np.empty(shape, np.int64))
    for columns in file.columns():
        M, B, C = (_ulps(texts, file.digits) for texts in columns)
        if _LEAST_C_INVERSE * C.min() < one:
            raise BadFileError(f"{file.path}: a value of C is below 1/{_LEAST_C_INVERSE}")
        part, start = values[:, start : start + len(C)], start + len(C)
        is_negative = np.array(columns[:2], dtype="U1") == "-"  # The text tells, also for -0.00.
        part.printed[0], part.printed[1] = M * ULP, B * ULP
        part.below[:2], part.above[:2] = ULP * is_negative, ULP * ~is_negative
        part.printed[2] = scaled_logs(C, one, one * ULP)
        # The window of the logarithm comes from log(C + u) - log C <= u / C.
        part.below[2], part.above[2] = FLOOR_ERROR, one * ULP // C + 1 + FLOOR_ERROR
    return values


_read_once = lru_cache(KEPT_FILES)(_read)


def _ulps(texts: Sequence[str], digits: int) -> NDArray[Any]:
    integers = ",".join(texts).replace(".", "").split(",")
    read = integers if digits <= _MOST_DIGITS_BY_INT else (mpz(text, 10) for text in integers)
    return np.fromiter(map(int, read), object, len(texts))


@lru_cache(maxsize=1024)
def _terms(p: int, digits: int) -> Windows:
    with precision(_bits(digits)):
        x = 1 / arb(p)
        return _column([x, (-x).log1p() + x, (-x).log1p()], digits)


def _column(balls: Sequence[arb], digits: int) -> Windows:
    ticks = np.array(floors([ball * (10**digits * ULP) for ball in balls]), dtype=object)
    error = np.full((len(balls), 1), FLOOR_ERROR)
    return Windows(ticks[:, None], error, error)


def _bits(digits: int) -> int:
    return ceil(digits * log2(10)) + ULP.bit_length()
