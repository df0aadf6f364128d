"""Multiplicative orders."""

from functools import reduce
from math import gcd

import numpy as np

from mertens.ntheory.primes import Indices, factor, totient
from mertens.ntheory.units import unit_group


def order(n: int, q: int) -> int:
    """Return the order of n modulo the largest divisor of q that is prime to n."""
    while (common := gcd(n, q)) > 1:
        q //= common
    exponent = totient(q)
    for p, _ in factor(exponent):
        while exponent % p == 0 and pow(n, exponent // p, q) == 1:
            exponent //= p
    return exponent


def orders_of_units(units: Indices, q: int) -> Indices:
    """Return the orders mod q of numbers that are coprime to q.

    In a cycle of order n, the power b of the generator has the order n / gcd(n, b).
    """
    group = unit_group(q)
    in_cycles = (n // np.gcd(n, np.arange(n)) for n in group.orders)
    by_index = reduce(np.lcm.outer, in_cycles, np.ones(1, dtype=np.int64)).ravel()
    return by_index[group.index[units % q]]
