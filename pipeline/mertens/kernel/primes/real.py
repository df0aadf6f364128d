"""Sums and products over primes with the real character chi = (d | .), for the modulus q."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import repeat, takewhile
from operator import floordiv

import numpy as np
from flint import acb, arb, arb_series
from gmpy2 import mpz

from mertens.balls.scaled import as_ball
from mertens.balls.series import coefficients, series_length
from mertens.kernel.primes.powers import PrimePowerSums
from mertens.ntheory.characters import character_values
from mertens.ntheory.primes import Indices
from mertens.ntheory.sieves import prime_powers, primes_up_to_or_dividing
from mertens.records.columns import Column
from mertens.records.tails import Exponent


def real_power_sums(q: int, d: int, X: int, Y: int, s: Exponent, js: Sequence[int]) -> list[arb]:
    """Return, for each j, the terms of T_j with p > X and p^n <= Y, at the precision in force."""

    def labels(residues: Indices) -> Indices:
        """Return 0 where chi is 1, 1 where it is -1, and 2 where it is 0."""
        return np.where(np.gcd(residues, q) > 1, 2, character_values(d, residues) < 0)

    return [plus - minus for plus, minus in PrimePowerSums(q, labels, 2).above(X, Y, s, js)]


def real_euler_sums(q: int, d: int, X: int, s: Exponent, js: Sequence[int]) -> list[arb]:
    """Return, for each j, the terms of (-d/ds)^j log L at the primes p <= X and p | q.

    L is that of the primitive character. The terms of one prime are a polylogarithm.
    """

    def labels(residues: Indices) -> Indices:
        """Return 0 where chi is 1, 1 where it is -1, and 2 where it is 0."""
        return np.array([2, 0, 1])[character_values(d, residues)]

    sums, remainders = PrimePowerSums(abs(d), labels, 2).below(X, s, js)
    large = [(p, sign / p ** as_ball(s)) for p, sign in _primes_and_signs(q, 1, d) if p > X]
    return [
        sum((acb(z).polylog(1 - j).real * p.log() ** j for p, z in large), plus - minus)
        + arb(0, remainder)
        for j, (plus, minus), remainder in zip(js, sums, remainders, strict=True)
    ]


def real_direct_sums(
    q: int, d: int, X: int, Y_values: Sequence[int], ks: Sequence[int], bits: int
) -> list[Column]:
    """Return the terms of T_0 with p > X and p^n <= Y, for increasing k whose Y do not rise.

    Each m^-k is the one before, divided by a short power of m.
    """
    totals, error = [mpz(0)] * len(ks), 0
    for n, primes in prime_powers(X, Y_values[0]):
        primes = primes[q % primes != 0]
        signs = character_values(d, primes) ** n
        error += len(primes) + 2  # There is a floor for each term, and one for each sign.
        for sign in (1, -1):
            powers = primes[signs == sign] ** n
            numbers, reached = list(map(mpz, powers.tolist())), 0
            terms = [mpz(1) << bits] * len(numbers)
            counts = powers.searchsorted(Y_values, side="right").tolist()
            for i, (k, count) in enumerate(zip(ks, counts, strict=True)):
                gap, reached = k - reached, k
                divisors = numbers if gap == 1 else map(pow, numbers, repeat(gap))
                if not (terms := list(takewhile(bool, map(floordiv, terms[:count], divisors)))):
                    break
                totals[i] += sign * (sum(terms) // n)
    return [Column([int(total)], error, bits) for total in totals]


def without_euler_factors(L: list[arb], q: int, d: int, X: int, s: Exponent) -> list[arb]:
    """Return the Taylor series L times 1 - chi(p) p^-(s+h), for each p <= X and each p | q."""
    factors, exponent = _primes_and_signs(q, X, d), as_ball(s)
    if len(L) == 1:
        [value] = L
        for p, sign in factors:
            value = value - value / p**exponent if sign > 0 else value + value / p**exponent
        return [value]
    with series_length(len(L)):
        product, w = arb_series(L, prec=len(L)), arb_series([exponent, 1], prec=len(L))
        for p, sign in factors:
            product *= 1 - sign * (-w * p.log()).exp()
        return coefficients(product, len(L))


@lru_cache(maxsize=4)
def _primes_and_signs(q: int, X: int, d: int) -> list[tuple[arb, int]]:
    primes = primes_up_to_or_dividing(X, q)
    pairs = zip(primes.tolist(), character_values(d, primes).tolist(), strict=True)
    return [(arb(p), sign) for p, sign in pairs if sign]
