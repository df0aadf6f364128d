"""The error bounds E1 and E2, in exact rationals, and the choice of A, K, N and T from them."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import lru_cache

from gmpy2 import comb, mpq
from mpmath import bernfrac

from mertens.paper.integers import phi

ASSUMED_U = mpq(1, 16)
"""Stands for U while the parameters are chosen. The bound on a result uses the U computed."""

EXP_SLOPE = 4
"""An error e <= 1 in log C is at most 2 (exp(e) - 1) <= 4e in C, if C < 2."""


@dataclass(frozen=True)
class Choice:
    q: int
    A: int
    """The Euler product runs over the primes up to Aq."""
    K: int
    """The sums over k stop at K."""
    N: int
    """Euler-Maclaurin summation starts at N, a multiple of q."""
    T: int
    """It has T terms, an even number."""

    def __post_init__(self) -> None:
        if self.q < 1:
            raise ValueError("the bounds need q >= 1")
        if self.A * self.q < 2 or self.K < 2 or self.N < 1 or self.N % self.q:
            raise ValueError("the bounds need Aq >= 2, K >= 2 and a positive N that q divides")
        if self.T < 2 or self.T % 2:
            raise ValueError("the bounds need an even T >= 2")


@lru_cache(maxsize=8192)
def bernoulli(n: int) -> mpq:
    return mpq(*bernfrac(n))


def size_bound(c: Choice, k: int) -> mpq:
    """Bound |log L_Aq(chi, k)| by (Aq)^(1-k) / (k-1), for k >= 2."""
    if k < 2:
        raise ValueError("the bound needs k >= 2")
    return mpq(c.A * c.q) ** (1 - k) / (k - 1)


def e1(c: Choice) -> mpq:
    """Return E1, the terms k > K of phi(q) M(q, a), over the non-principal characters."""
    cutoff = mpq(c.A * c.q)
    return 2 * cutoff ** (1 - c.K) * (phi(c.q) - 1) / (c.K**2 * (cutoff - 1))


def e1_prime_powers(c: Choice) -> mpq:
    """Return E1 for one character's sum over m and k, as in B and log C, the terms with km > K."""
    cutoff = mpq(c.A * c.q)
    return cutoff ** (1 - c.K) / (c.K * (cutoff - 1))


def remainder(c: Choice, k: int) -> mpq:
    """Bound |L(chi, k) - L_{T,N}(chi, k)| by q^T |B_T| k (k+1) ... (k+T-2) N^(1-k-T) / T!."""
    if k < 1:
        raise ValueError("the bound needs k >= 1")
    rising_over_factorial = mpq(comb(k + c.T - 2, c.T - 1), c.T)
    return c.q**c.T * abs(bernoulli(c.T)) * rising_over_factorial * mpq(c.N) ** (1 - k - c.T)


def e2(c: Choice, u: mpq) -> mpq:
    """Return E2, what the remainders do to phi(q) M(q, a), if no L-value is smaller than U."""
    if u <= 0:
        raise ValueError("the bound needs a positive U")
    return (phi(c.q) - 1) * sum((remainder(c, k) / k for k in range(1, c.K + 1)), mpq(0)) / u


def e2_prime_powers(c: Choice, u: mpq) -> mpq:
    """Return E2 for one character's sum over m and k, in which no L-tail has a weight above 1."""
    if u <= 0:
        raise ValueError("the bound needs a positive U")
    return sum((remainder(c, k) for k in range(1, c.K + 1)), mpq(0)) / u


def error_bounds(c: Choice, u: mpq) -> tuple[mpq, mpq]:
    """Bound the error of M(q, a), and that of B(q, a) and log C(q, a), apart from rounding.

    M contains the classical B, which comes from the principal character's sum over m and k.
    """
    one_character = e1_prime_powers(c) + e2_prime_powers(c, u)
    return (e1(c) + e2(c, u) + one_character) / phi(c.q), one_character


def guaranteed_decimals(c: Choice, u: mpq) -> int:
    """Return the largest n for which M, B and C are all within 10^-n. It takes C <= 2."""
    # M's bound is no larger: E1 and E2 are at most phi - 1 times those for one character.
    _, log_c_error = error_bounds(c, u)
    return len(str(1 // (EXP_SLOPE * log_c_error))) - 1


def choose(q: int, bits: int) -> Choice:
    """Return parameters that bring each of E1 and E2 below 2^-bits, if U is as assumed."""
    target = mpq(1, 2**bits)
    a, n = -(-max(100, bits // 2) // q), q * max(32, bits // 2)
    k = bisect_left(
        range(bits + 2), True, lo=2, key=lambda k: e1_prime_powers(Choice(q, a, k, n, 2)) <= target
    )
    half_t = bisect_left(
        range(bits // 8 + 8),
        True,
        lo=1,
        key=lambda h: 2 * remainder(Choice(q, a, k, n, 2 * h), 1) / ASSUMED_U <= target,
    )
    return Choice(q, a, k, n, 2 * half_t)
