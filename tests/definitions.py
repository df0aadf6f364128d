"""Tails from their definitions in mpmath, and Arb's balls set against such numbers."""

from fractions import Fraction
from functools import cache

import mpmath
from flint import dirichlet_char

from mertens.ntheory.primes import primes_up_to

DPS = 60


def mpf(x):
    """A fraction, or an exact ball."""
    if isinstance(x, int | Fraction):
        return mpmath.mpf(x.numerator) / x.denominator
    return mpmath.ldexp(*map(int, x.man_exp()))


def contains(ball, true, widest):
    with mpmath.workdps(3 * DPS):
        return abs(mpf(ball.mid()) - true) <= mpf(ball.rad()) <= widest


def conrey_values(q, label):
    chi = dirichlet_char(q, label)
    turn, exponents = int(chi.group().exponent()), [chi.chi_exponent(a) for a in range(q)]
    with mpmath.workdps(DPS):
        return tuple(
            0 if e is None else mpmath.expjpi(mpmath.mpf(2 * int(e)) / turn) for e in exponents
        )


@cache
def true_tail(values, s, j, cutoff):
    """T_j(chi, s) for s > 1 and j <= 2, where `values` are those of chi from 0 to q - 1."""
    with mpmath.workdps(DPS):
        q, s = len(values), mpf(s)
        hurwitz = [
            sum(c * mpmath.zeta(s, mpmath.mpf(a or q) / q, n) for a, c in enumerate(values) if c)
            for n in range(j + 1)
        ]
        slope = hurwitz[min(j, 1)] / hurwitz[0]
        logarithm = (
            mpmath.log(hurwitz[0] / q**s),
            mpmath.log(q) - slope,
            hurwitz[j] / hurwitz[0] - slope**2,
        )[j]
        for p in primes_up_to(cutoff).tolist():
            x = values[p % q] * mpmath.mpf(p) ** -s
            logarithm -= mpmath.log(p) ** j * (-mpmath.log(1 - x), x / (1 - x), x / (1 - x) ** 2)[j]
        return logarithm
