"""M, B and log C as quantities of the identity, in whole numbers of ticks.

Their terms f(p) are 1/p, log(1 - 1/p) + 1/p and log(1 - 1/p). Over all primes they give the
Meissel-Mertens constant M(1, 1), M(1, 1) - gamma and -gamma.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache
from itertools import islice
from math import ceil, log2

import numpy as np
from flint import arb, fmpz
from gmpy2 import mpz

from mertens.balls.precision import CHUNK, FLOOR_ERROR, floors, precision
from mertens.ntheory.primes import factor, primes_up_to, totient
from mertens.store.forms import BadFileError
from mertens.store.layout import CONSTANTS
from mertens.store.reading import StoredFile
from mertens.verify.counts import Counts
from mertens.verify.identities import Quantity
from mertens.verify.windows import Windows

ULP = 1 << 32
"""One unit of the last decimal, in ticks."""
_LEAST_C_INVERSE = 64
"""No true C is near 1/64. A smaller one would have a wide window for its logarithm, or none."""


class Constants(Quantity):
    """M, B and log C. `classical` holds their values over all primes."""

    names, summed_names = CONSTANTS, ("M", "B", "log C")

    def __init__(self, file: StoredFile, counts: Counts, classical: Windows) -> None:
        super().__init__(file, counts)
        self._classical = classical

    def read(self, file: StoredFile) -> Windows:
        return _read(file)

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
        for (a, short), (_, long) in zip(self.file.rows(), finer.rows(), strict=True):
            for name, prefix, text in zip(CONSTANTS, short, long, strict=True):
                if not text.startswith(prefix):
                    return name, a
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
        gamma, B = arb.const_euler(), _b_of_all_primes(_bits(digits))
        return _column([gamma + B, B, -gamma], digits)


def _b_of_all_primes(bits: int) -> arb:
    """Return sum_{p <= 256} (log(1 - 1/p) + 1/p) + sum_{k >= 2} mu(k)/k log zeta_256(k)."""
    primes, K = [arb(p) for p in primes_up_to(256).tolist()], bits // 8 + 2
    total = sum(((-1 / p).log1p() + 1 / p for p in primes), arb(0, arb(256) ** -K))
    for k in range(2, K + 1):
        if mu := fmpz(k).moebius_mu():
            zeta = arb(k).zeta()
            for p in primes:
                zeta -= zeta / p**k
            total += mu * zeta.log() / k
    return total


def _read(file: StoredFile) -> Windows:
    shape, one, start = (3, totient(file.q)), 10**file.digits, 0
    values = Windows(np.empty(shape, object), np.empty(shape, np.int64), np.empty(shape, np.int64))
    rows = (texts for _, texts in file.rows())
    while columns := list(zip(*islice(rows, CHUNK), strict=True)):
        M, B, C = (_ulps(texts) for texts in columns)
        if _LEAST_C_INVERSE * C.min() < one:
            raise BadFileError(f"{file.path}: a value of C is below 1/{_LEAST_C_INVERSE}")
        part, start = values[:, start : start + len(C)], start + len(C)
        is_negative = np.array(columns[:2], dtype="U1") == "-"  # The text tells, also for -0.00.
        part.printed[0], part.printed[1] = M * ULP, B * ULP
        part.below[:2], part.above[:2] = ULP * is_negative, ULP * ~is_negative
        with precision(_bits(file.digits)):
            part.printed[2] = floors([(arb(x) / one).log() * (one * ULP) for x in C])
        # The window of the logarithm comes from log(C + u) - log C <= u / C.
        part.below[2], part.above[2] = FLOOR_ERROR, one * ULP // C + 1 + FLOOR_ERROR
    return values


def _ulps(texts: Sequence[str]) -> np.ndarray:
    return np.array([int(mpz(text.replace(".", ""), 10)) for text in texts], dtype=object)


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
