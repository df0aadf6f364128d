"""The identities among the constants, checked on their printed digits.

M, B and log C are each additive over the primes of a class. So for q1 | q2 and a coprime to q1,

    F(q1, a) = sum of F(q2, b) over b = a (mod q1)  +  sum of f(p) over p | q2, p = a (mod q1),

where f(p) is 1/p, log(1 - 1/p) + 1/p or log(1 - 1/p). With q1 = 1 this is the sum over a, and its
left side is the Meissel-Mertens constant M(1, 1), M(1, 1) - gamma or -gamma. A printed value leaves
its number within one unit of the last decimal, away from zero. An identity holds if those intervals
allow it, and has no other tolerance.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from math import ceil, log2
from typing import Any

import numpy as np
from flint import arb, fmpz
from gmpy2 import mpz
from numpy.typing import NDArray

from mertens.balls.precision import CHUNK, FLOOR_ERROR, floors, precision
from mertens.ntheory.primes import Indices, coprime_classes, factor, primes_up_to

UNIT = 1 << 32
"""One unit of the last decimal, in the finer units that are counted here."""


@dataclass(frozen=True)
class Values:
    """A row for each of M, B and log C. The truth is in [printed - below, printed + above]."""

    printed: NDArray[Any]
    below: Indices
    above: Indices

    def __getitem__(self, row: int) -> "Values":
        rows = slice(row, row + 1)
        return Values(self.printed[rows], self.below[rows], self.above[rows])

    def __add__(self, other: "Values") -> "Values":
        below, above = self.below + other.below, self.above + other.above
        return Values(self.printed + other.printed, below, above)

    def __sub__(self, other: "Values") -> "Values":
        return self + Values(-other.printed, other.above, other.below)

    def excludes_zero(self) -> NDArray[np.bool_]:
        return np.asarray((self.printed > self.below) | (self.printed < -self.above), dtype=bool)


def read_values(rows: Iterable[Sequence[str]], digits: int) -> Values:
    """From the texts of M, B and C. Raises ValueError if a C is too small to have a logarithm."""
    parts, rows, one = [], iter(rows), 10**digits
    while chunk := list(islice(rows, CHUNK)):
        m, b, c = ([int(mpz(row[i].replace(".", ""), 10)) for row in chunk] for i in range(3))
        if 64 * min(c) < one:
            raise ValueError("a value of C is below 1/64")
        with precision(_bits(digits)):
            unit, scale = 1 / arb(one), arb(one * UNIT)
            log_c = floors([(unit * x).log() * scale for x in c])
        printed = np.array([m, b, log_c], dtype=object)
        printed[:2] *= UNIT
        negative = np.array([[row[i][0] == "-" for row in chunk] for i in range(2)], dtype=np.int64)
        # log(C + u) - log C <= u / C.
        log_step = np.array([one * UNIT // x + 1 + FLOOR_ERROR for x in c], dtype=np.int64)
        below = np.vstack([UNIT * negative, np.full(len(c), FLOOR_ERROR)])
        parts.append((printed, below, np.vstack([UNIT * (1 - negative), log_step])))
    return Values(*(np.hstack(arrays) for arrays in zip(*parts, strict=True)))


def m_b_c_residuals(values: Values) -> Values:
    """M - B + log C, for each class."""
    return values[0] - values[1] + values[2]


def relation_residuals(q1: int, coarse: Values, q2: int, fine: Values, digits: int) -> Values:
    """The right side less the left, for each class of q1."""
    classes = coprime_classes(q1) % q1
    # Each class of q1 holds the same number of classes of q2.
    members = np.argsort(coprime_classes(q2) % q1, kind="stable").reshape(len(classes), -1)
    sums = Values(*(x[:, members].sum(axis=2) for x in (fine.printed, fine.below, fine.above)))
    for p, _ in factor(q2):
        if q1 % p:
            column = np.searchsorted(classes, p % q1)
            sums.printed[:, column] += _prime_terms(p, digits)
            sums.below[:, column] += FLOOR_ERROR
            sums.above[:, column] += FLOOR_ERROR
    return sums - coarse


@lru_cache(maxsize=4)
def classical_values(q: int, digits: int) -> Values:
    """The constants of q = 1 or 2, from Riemann's zeta function alone."""
    if q == 1:
        with precision(_bits(digits)):
            gamma, b = arb.const_euler(), _b_of_all_primes(_bits(digits))
            printed = np.array(
                floors([x * (10**digits * UNIT) for x in (gamma + b, b, -gamma)]), object
            )
    else:
        printed = classical_values(1, digits).printed[:, 0] - _prime_terms(2, digits)
    error = np.full((3, 1), q * FLOOR_ERROR)
    return Values(printed[:, None], error, error)


def _b_of_all_primes(bits: int) -> arb:
    """sum_{p <= X} (log(1 - 1/p) + 1/p) + sum_{k >= 2} mu(k)/k log zeta_X(k), with X = 2^8."""
    primes, last_k = [arb(p) for p in primes_up_to(256).tolist()], bits // 8 + 2
    total = sum(((-1 / p).log1p() + 1 / p for p in primes), arb(0, arb(256) ** -last_k))
    for k in range(2, last_k + 1):
        if mu := fmpz(k).moebius_mu():
            zeta = arb(k).zeta()
            for p in primes:
                zeta -= zeta / p**k
            total += mu * zeta.log() / k
    return total


@lru_cache(maxsize=1024)
def _prime_terms(p: int, digits: int) -> NDArray[Any]:
    with precision(_bits(digits)):
        x = 1 / arb(p)
        terms = (x, (-x).log1p() + x, (-x).log1p())
        return np.array(floors([term * (10**digits * UNIT) for term in terms]), dtype=object)


def _bits(digits: int) -> int:
    return ceil(digits * log2(10)) + UNIT.bit_length()
