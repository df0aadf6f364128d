"""Sums of log(p)^j / p^s by class: above 1000 from PARI/GP, and the primes below one by one."""

from fractions import Fraction
from functools import cache
from math import gcd, isqrt

from net.trees import mp
from references import table

BORDER = 1000
LAST_S = 21
"""Beyond it, the sums above the border are below 10^-60."""
SCALE = 10**60
"""The sums are integers, in units of 1 / SCALE."""

FULL_MODULI = (20, 21, 24)
"""The table has them for s = 1, 3/2, 2, ... and j = 0, 1, 2."""
PLAIN_MODULI = (17, 23, 27, 63)
"""And these for whole s and j = 0."""
WEIGHTED_MODULUS, MOST_WEIGHTS = 20, 13
"""This one also has j = -1 and -2, and for whole s every j down to -MOST_WEIGHTS."""


@cache
def primes_up_to(x):
    return [n for n in range(2, x + 1) if all(n % r for r in range(2, isqrt(n) + 1))]


@cache
def units(q):
    return [a for a in range(1, q + 1) if gcd(a, q) == 1]


def divisors(*moduli):
    return sorted({d for q in moduli for d in range(1, q + 1) if q % d == 0})


def tabulated_multiple(q):
    return next(modulus for modulus in FULL_MODULI + PLAIN_MODULI if modulus % q == 0)


@cache
def sums_above(q, cutoff, s, j):
    """Over p > cutoff >= 23, by residue mod q. At s = 1 they are finite parts."""
    modulus, sums = tabulated_multiple(q), {a % q: 0 for a in units(q)}
    border = BORDER
    if j < -MOST_WEIGHTS:  # The table ends there, but the primes above 5000 add under 10^-60.
        assert s >= -j
        border = 5000
    elif s <= LAST_S:
        for a, text in zip(units(modulus), _table()[modulus, s, j].split(), strict=True):
            sums[a % q] += int(text)
    low, high = sorted((cutoff, border))
    for p in primes_up_to(high)[len(primes_up_to(low)) :]:
        sums[p % q] += _term(p, s, j) * (1 if cutoff < border else -1)
    return sums


def _term(p, s, j):
    twice_s = int(2 * s)
    assert twice_s == 2 * s
    return isqrt(_log_power(p, j) ** 2 // p**twice_s)


@cache
def _log_power(p, j):
    return int(SCALE * mp.log(p) ** j) if j else SCALE


@cache
def _table():
    rows = table("gp/large_primes.csv") + table("gp/log_weights.csv")
    return {(int(row["q"]), Fraction(row["s"]), int(row["j"])): row["sums"] for row in rows}
