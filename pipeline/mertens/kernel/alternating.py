"""Alternating sums of n^-s for many integer s at once, and zeta(s) from them.

The acceleration is that of Cohen, Rodriguez Villegas and Zagier (Experiment. Math. 9, 2000). With
T_n(1 + 2x) = sum_m b_m x^m, c_k = sum_{m > k} b_m and d = T_n(3),

    sum_{k >= 0} (-1)^k (1 + step k)^-s  =  sum_{k < n} (-1)^k c_k / d * (1 + step k)^-s  +-  1/d.

Each s costs at most 0.4 bits divisions, and these are short where the s lie close together.
"""

from collections import deque
from collections.abc import Sequence
from itertools import accumulate, islice, pairwise, takewhile
from math import ceil
from operator import iadd, ifloordiv, isub

from flint import arb
from gmpy2 import mpz, xmpz

from mertens.balls.precision import floors, precision

ALTERNATING_ERROR = 2
"""The acceleration with its floors loses under 1 ulp, and so does the last floor."""

_BITS_PER_TERM = 2.54  # This is just below log2(3 + sqrt 8), and d >= (3 + sqrt 8)^n / 2.


def alternating_sums(step: int, exponents: Sequence[int], bits: int) -> list[int]:
    """Return 1 - (1 + step)^-s + (1 + 2 step)^-s - ... in ulps, for increasing s >= 1."""
    if step < 1 or any(low >= high for low, high in pairwise([0, *exponents])):
        raise ValueError("the bound needs step >= 1 and increasing s >= 1")
    n = ceil((bits + bits.bit_length() + 4) / _BITS_PER_TERM)  # This n makes (n + 1) / d < 2^-bits.
    gaps = [high - low for low, high in pairwise([0, *exponents])]
    distinct, totals = set(gaps), [xmpz(0) for _ in gaps]
    b, c = mpz(1) << (2 * n - 1), mpz(0)
    for k in reversed(range(n)):
        c += b
        b = b * ((2 * k + 1) * (k + 1)) // (2 * (n + k) * (n - k))
        base = mpz(1 + step * k)
        longest = c.bit_length() // (base.bit_length() - 1) if k else max(gaps, default=0)
        divisors = {gap: base**gap if gap <= longest else c + 1 for gap in distinct}
        # Floor divisions in a row are one floor division. They and the sums work in place.
        quotients = accumulate(map(divisors.__getitem__, gaps), ifloordiv, initial=xmpz(c))
        terms = takewhile(bool, islice(quotients, 1, None))
        # This is the loop `totals[i] += (-1)^k * term`, without Python's time for each step.
        deque(map(isub if k % 2 else iadd, totals, terms), maxlen=0)
    return [int((mpz(total) << bits) // (c + b)) for total in totals]


def zeta_values(exponents: Sequence[int], bits: int) -> list[int]:
    """Return zeta(s) in ulps and within ALTERNATING_ERROR, for increasing s >= 2.

    Arb has the even s from Bernoulli numbers. For the odd s, zeta = eta / (1 - 2^(1-s)).
    """
    if any(low >= high for low, high in pairwise([1, *exponents])):
        raise ValueError("the bound needs increasing s >= 2")
    odd, even = ([s for s in exponents if s % 2 == parity] for parity in (1, 0))
    etas = alternating_sums(1, odd, bits + 2) if odd else []
    values = {s: (eta << s - 3) // (2 ** (s - 1) - 1) for s, eta in zip(odd, etas, strict=True)}
    with precision(bits):
        scale = arb(2) ** bits
        values.update(zip(even, floors([arb(s).zeta() * scale for s in even]), strict=True))
    return [values[s] for s in exponents]
