"""Primes and the multiplicative functions of integers up to about 10^7."""

from functools import lru_cache
from math import isqrt, prod
from typing import Any

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

Indices = NDArray[np.int64]


@lru_cache(maxsize=8)
def primes_up_to(limit: int) -> Indices:
    # Place i stands for 2i + 1, and place 0 for 2.
    is_prime = np.ones((limit + 1) // 2, dtype=bool)
    for p in range(3, isqrt(limit) + 1, 2):
        if is_prime[p // 2]:
            is_prime[p * p // 2 :: p] = False
    primes = np.maximum(2 * np.flatnonzero(is_prime).astype(np.int64) + 1, 2)
    return primes[: 0 if limit < 2 else None]


def remainders(numbers: NDArray[np.integer[Any]], q: int) -> Indices:
    """Return the numbers mod q. This is faster than %, which NumPy does not vectorise."""
    return np.asarray(numbers - numbers // q * q, dtype=np.int64)


@lru_cache(maxsize=4096)
def factor(n: int) -> tuple[tuple[int, int], ...]:
    """Return the pairs (p, e) with n = prod p^e, in increasing order of p."""
    return tuple(sorted((int(p), int(e)) for p, e in fmpz(n).factor()))


def is_prime(n: int) -> bool:
    return n > 1 and bool(fmpz(n).is_prime())


def totient(n: int) -> int:
    return prod((p - 1) * p ** (e - 1) for p, e in factor(n))


def divisors(n: int) -> list[int]:
    found = [1]
    for p, e in factor(n):
        found = [d * p**i for d in found for i in range(e + 1)]
    return sorted(found)


@lru_cache(maxsize=2)
def coprime_classes(q: int) -> Indices:
    """Return the a from 1 to q that are coprime to q, in order."""
    is_coprime = np.ones(q + 1, dtype=bool)
    is_coprime[0] = False
    for p, _ in factor(q):
        is_coprime[::p] = False
    return np.flatnonzero(is_coprime).astype(np.int64)
