"""The Taylor series that finishes each class sum, and the bound on what it leaves out.

For |x| <= 1/2,

    sum_{n >= N} (n + x)^-k = sum_j binom(k + j - 1, j) zeta(k + j, N) (-x)^j.

The terms fall like (2N)^-j, and one table of zeta(m, N) serves every modulus and every k.
"""

from bisect import bisect_left
from functools import lru_cache
from math import ceil, comb, lgamma, log, log2

from flint import arb

from mertens.arithmetic.balls import FLOOR_ERROR, floors, precision

TABLE_ERROR = FLOOR_ERROR


@lru_cache(maxsize=8)
def zeta_table(first: int, bits: int) -> list[int]:
    """zeta(m, N) 2^bits at index m, for N = first >= 2, as far as that may reach 1.

    The divergent zeta(1, N) is put to 0: it would add the same number to every class, which
    no character but the principal one can see.
    """
    length = ceil((bits + log2(first + 1)) / log2(first)) + 2  # zeta(m, N) <= (N + 1) N^-m
    table = [0, 0]
    for m in range(2, length):
        with precision(bits):
            one = arb(2) ** bits
            table += floors([one * arb(m).zeta() - sum(one / n**m for n in range(1, first))])
    return table


def remainder_bound(q: int, k: int, first: int, terms: int, bits: int) -> int:
    """A bound, in units 2^-bits, on q^-k times the terms j >= J = `terms`, with N = `first`:

    (N + 1) binom(k + J - 1, J) (2N)^-J (q (N - 1/2))^-k.
    """
    if k < 1 or terms < 1 or first < 2:
        raise ValueError("the bound needs k >= 1, J >= 1 and N >= 2")
    numerator = (first + 1) * comb(k + terms - 1, terms) << (bits + k)
    return int(numerator // ((2 * first) ** terms * (q * (2 * first - 1)) ** k)) + 1


@lru_cache(maxsize=4096)
def terms_and_remainder(q: int, k: int, first: int, bits: int) -> tuple[int, int]:
    """A number of terms J that leaves about one unit, and the bound. Both hold for larger q."""

    def is_enough(j: int) -> bool:
        binomial = lgamma(k + j) - lgamma(j + 1) - lgamma(k)
        size = log(first + 1) + binomial - j * log(2 * first) - k * log(q * (first - 0.5))
        return size <= -bits * log(2)

    terms = bisect_left(range(k + bits), True, lo=1, key=is_enough)
    return terms, remainder_bound(q, k, first, terms, bits)
