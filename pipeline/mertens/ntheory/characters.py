"""Real Dirichlet characters, named by their fundamental discriminants."""

from itertools import repeat
from math import gcd, prod

import numpy as np
from gmpy2 import kronecker, mpz

from mertens.ntheory.primes import Indices, factor

_ENTRIES_PER_SYMBOL = 16  # A table takes so many entries in the time of one symbol.
_BY_EVEN_PART = {
    1: [1],
    -4: [0, 1, 0, -1],
    8: [0, 1, 0, -1, 0, -1, 0, 1],
    -8: [0, 1, 0, 1, 0, -1, 0, -1],
}


def character_values(d: int, numbers: Indices) -> Indices:
    """Return the Kronecker symbols (d | n), in a time and a memory that do not grow like |d|."""
    if sum(p for p, _ in factor(abs(d))) > _ENTRIES_PER_SYMBOL * len(numbers):
        return np.fromiter(map(kronecker, repeat(mpz(d)), numbers.tolist()), np.int64, len(numbers))
    # The symbol is a product of Legendre symbols and a character mod 8.
    values, even_part = np.ones(len(numbers), dtype=np.int64), d
    for p, _ in factor(abs(d)):
        if p > 2:
            legendre = np.full(p, -1, dtype=np.int8)
            legendre[np.arange(p // 2 + 1, dtype=np.int64) ** 2 % p] = 1
            legendre[0] = 0
            values *= legendre[numbers % p]
            even_part //= p if p % 4 == 1 else -p
    table = np.array(_BY_EVEN_PART[even_part])
    return np.asarray(values * table[numbers % len(table)], dtype=np.int64)


def discriminant_of(n: int) -> int:
    """Return the fundamental discriminant d with (d | p) = (n | p) at the odd primes p not in n."""
    squarefree = prod(p for p, e in factor(abs(n)) if e % 2) * (1 if n > 0 else -1)
    return squarefree if squarefree % 4 == 1 else 4 * squarefree


def product_of_characters(d: int, e: int) -> int:
    """Return the fundamental discriminant of the product of two real characters."""
    squarefree = d * e // gcd(d, e) ** 2
    if squarefree % 4 == 0:
        squarefree //= 4
    return squarefree if squarefree % 4 == 1 else 4 * squarefree
