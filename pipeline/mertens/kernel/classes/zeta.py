"""The Taylor series that finishes each class sum, and the bound on what it leaves out.

For |x| <= 1/2,

    sum_{n >= N} (n + x)^-k = sum_j binom(k + j - 1, j) zeta(k + j, N) (-x)^j.

The terms fall like (2N)^-j, and one table of zeta(m, N) serves every modulus and every k.
"""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from math import ceil, lgamma, log, log2

import numpy as np
from gmpy2 import comb, mpz

from mertens.kernel.alternating import ALTERNATING_ERROR, zeta_values
from mertens.kernel.long_powers import LongPowers
from mertens.kernel.words import table_bits
from mertens.records.columns import Column

TABLE_ERROR = 2
"""The finer table is off by under 1 ulp, and the floor loses under 1 more."""


@dataclass(frozen=True)
class ZetaTable:
    """The table of zeta(m, N), for N >= 2. Its entries are worked out once in a process."""

    N: int
    bits: int
    known: Mapping[int, Column] = field(default_factory=dict, compare=False)
    """The values zeta(m) by m, if they have been computed elsewhere."""

    def __post_init__(self) -> None:
        if self.N < 2:
            raise ValueError("the table needs N >= 2")

    @property
    def finer(self) -> "ZetaTable":
        """The table that this one is cut from. Nearby precisions share it."""
        return replace(self, bits=table_bits(self.bits + (self.N + ALTERNATING_ERROR).bit_length()))

    @property
    def length(self) -> int:
        """The m from which zeta(m, N) <= (N + 1) N^-m is below an ulp."""
        return ceil((self.bits + log2(self.N + 1)) / log2(self.N)) + 2


@lru_cache(maxsize=4)
def entries(table: ZetaTable) -> list[mpz]:
    """Return zeta(m, N) in ulps at place m, as far as it may reach an ulp.

    The divergent zeta(1, N) is put to 0: it would add the same number to every class, which
    no character but the principal one can see.
    """
    finer = table.finer
    return [value >> finer.bits - table.bits for value in _rough_entries(finer)]


@lru_cache(maxsize=4)
def _rough_entries(table: ZetaTable) -> list[mpz]:
    """Return the table within N + ALTERNATING_ERROR ulps, as zeta(m) less its first terms."""
    exponents, numbers, bits = range(2, table.length), np.arange(1, table.N), table.bits
    heads = LongPowers(numbers, exponents, bits).sums_by_class(0 * numbers, 1)[:, 0]
    if table.known:
        zetas = [_truncated(table.known[m], bits) for m in exponents]
    else:
        zetas = zeta_values(exponents, bits)
    return [mpz(0), mpz(0), *(zetas - heads)]


def _truncated(zeta: Column, bits: int) -> int:
    """Return a known zeta(m) within ALTERNATING_ERROR ulps. A shift halves 2 ulps, and adds 1."""
    if zeta.bits < bits or zeta.error > ALTERNATING_ERROR:
        raise ValueError("the table needs zeta(m) at least as accurately as it would compute it")
    return zeta.values[0] >> zeta.bits - bits


def remainder_bound(q: int, k: int, N: int, J: int, bits: int) -> int:
    """Return a bound, in ulps 2^-bits, on q^-k times the terms j >= J:

    (N + 1) binom(k + J - 1, J) (2N)^-J (q (N - 1/2))^-k.
    """
    if q < 1 or k < 1 or J < 1 or N < 2:
        raise ValueError("the bound needs q >= 1, k >= 1, J >= 1 and N >= 2")
    numerator = (N + 1) * comb(k + J - 1, J) << (bits + k)
    return int(numerator // (mpz(2 * N) ** J * mpz(q * (2 * N - 1)) ** k)) + 1


@lru_cache(maxsize=4096)
def terms_and_remainder(q: int, k: int, N: int, bits: int) -> tuple[int, int]:
    """Return a number of terms J that leaves about an ulp, and the bound. Larger q share both."""

    def is_enough(j: int) -> bool:
        binomial = lgamma(k + j) - lgamma(j + 1) - lgamma(k)
        size = log(N + 1) + binomial - j * log(2 * N) - k * log(q * (N - 0.5))
        return size <= -bits * log(2)

    J = bisect_left(range(k + bits), True, lo=1, key=is_enough)
    return J, remainder_bound(q, k, N, J, bits)
