"""Sieves: the primes of a range in bounded memory, prime powers, and the Moebius function."""

from collections.abc import Iterator
from math import isqrt

import numpy as np

from mertens.ntheory.primes import Indices, factor, primes_up_to

_SEGMENT = 1 << 21  # A segment holds so many odd numbers.


def primes_between(first: int, last: int) -> Iterator[Indices]:
    """Yield the primes from `first` to `last`, both included, a segment at a time."""
    if last <= 2 * _SEGMENT:
        primes = primes_up_to(last)
        yield primes[primes >= first]
        return
    if first <= 2:
        yield np.array([2], dtype=np.int64)
    sieving = primes_up_to(isqrt(last))[1:]
    for low in range(max(first, 3) | 1, last + 1, 2 * _SEGMENT):
        # Place i stands for the odd number low + 2i. Each p strikes from p^2 on, or from its first
        # odd multiple in the segment, where 2i = -low (mod p).
        is_prime = np.ones(len(range(low, min(low + 2 * _SEGMENT, last + 1), 2)), dtype=bool)
        starts = np.maximum((sieving**2 - low) // 2, -low % sieving * (sieving // 2 + 1) % sieving)
        for p, start in zip(sieving.tolist(), starts.tolist(), strict=True):
            is_prime[start::p] = False
        yield low + 2 * np.flatnonzero(is_prime).astype(np.int64)


def primes_up_to_or_dividing(limit: int, q: int) -> Indices:
    larger = np.array([p for p, _ in factor(q) if p > limit], dtype=np.int64)
    return np.concatenate([primes_up_to(limit), larger])


def prime_powers(X: int, Y: int) -> Iterator[tuple[int, Indices]]:
    """Yield each n = 1, 2, ... with the primes p > X that have p^n <= Y, while there are any."""
    primes, n = primes_up_to(Y), 1
    primes = primes[primes > X]
    while len(primes):
        yield n, primes
        n += 1
        primes = primes[primes <= Y // primes ** (n - 1)]


def moebius_up_to(limit: int) -> list[int]:
    """Return mu(n) at place n, and 0 at place 0."""
    mu = np.ones(limit + 1, dtype=np.int64)
    for p in primes_up_to(limit).tolist():
        mu[::p] *= -1
        mu[:: p * p] = 0
    mu[0] = 0
    return list(mu.tolist())
