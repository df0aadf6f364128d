"""Elementary number theory, by the plainest means."""

from functools import lru_cache

from gmpy2 import next_prime


def primes_up_to(limit: int) -> list[int]:
    primes, p = [], 2
    while p <= limit:
        primes.append(p)
        p = int(next_prime(p))
    return primes


def prime_divisors(n: int) -> list[int]:
    found, d = [], 2
    while d * d <= n:
        if n % d == 0:
            found.append(d)
            while n % d == 0:
                n //= d
        d += 1
    return [*found, n] if n > 1 else found


@lru_cache(maxsize=16)
def phi(q: int) -> int:
    for p in prime_divisors(q):
        q -= q // p
    return q


def mu(n: int) -> int:
    primes = prime_divisors(n)
    return 0 if any(n % (p * p) == 0 for p in primes) else -1 if len(primes) % 2 else 1
