"""The Taylor series that finishes each class sum, and the bound on what it leaves out.

For |x| <= 1/2,

    sum_{n >= N} (n + x)^-k = sum_j binom(k + j - 1, j) zeta(k + j, N) (-x)^j.

The terms fall like (2N)^-j, and one table of zeta(m, N) serves every modulus and every k.
"""

from bisect import bisect_left
from functools import lru_cache
from math import ceil, lgamma, log, log2

import numpy as np
from gmpy2 import comb, mpz

from mertens.kernel.alternating import ALTERNATING_ERROR, zeta_values
from mertens.kernel.long_powers import LongPowers
from mertens.kernel.words import table_bits

TABLE_ERROR = 2
"""The finer table is off by under 1 ulp, and the floor loses under 1 more."""


@lru_cache(maxsize=4)
def zeta_table(N: int, bits: int) -> list[mpz]:
    """Return zeta(m, N) in ulps at place m, for N >= 2, as far as it may reach an ulp.

    The divergent zeta(1, N) is put to 0: it would add the same number to every class, which
    no character but the principal one can see.
    """
    if N < 2:
        raise ValueError("the table needs N >= 2")
    # The precision is in full words, so that nearby precisions share the work.
    fine = table_bits(bits + (N + ALTERNATING_ERROR).bit_length())
    return [value >> fine - bits for value in _fine_zeta_table(N, fine)]


@lru_cache(maxsize=4)
def _fine_zeta_table(N: int, bits: int) -> list[mpz]:
    """Return the table within N + ALTERNATING_ERROR ulps, as zeta(m) less its first terms."""
    # The table ends by zeta(m, N) <= (N + 1) N^-m.
    length = ceil((bits + log2(N + 1)) / log2(N)) + 2
    exponents, numbers = range(2, length), np.arange(1, N)
    heads = LongPowers(numbers, exponents, bits).sums_by_class(0 * numbers, 1)[:, 0]
    return [mpz(0), mpz(0), *(zeta_values(exponents, bits) - heads)]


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
