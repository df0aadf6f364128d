"""Tails of a real character at large s, summed directly over the prime powers up to Y."""

from collections.abc import Sequence
from itertools import accumulate, repeat, takewhile
from operator import floordiv

import numpy as np
from flint import arb
from gmpy2 import mpz

from mertens.balls.scaled import from_ulps
from mertens.ntheory.characters import character_values
from mertens.ntheory.primes import Indices
from mertens.ntheory.sieves import prime_powers
from mertens.records.tails import Request
from mertens.tails.series.prime_powers import PrimePowerSums
from mertens.tails.sizes import tail_size


def by_balls(q: int, cutoff: int, request: Request) -> list[arb]:
    """Any s and j."""

    def columns(residues: Indices) -> Indices:
        return np.where(
            np.gcd(residues, q) > 1, 2, character_values(request.character, residues) < 0
        )

    sums, omitted = PrimePowerSums(q, columns, 2).above(
        cutoff, request.reach, request.s, request.orders
    )
    return [plus - minus + arb(0, rest) for (plus, minus), rest in zip(sums, omitted, strict=True)]


def by_division(q: int, cutoff: int, requests: Sequence[Request]) -> list[arb]:
    """Increasing whole s and j = 0: each m^-s is the one before, divided by a short power of m."""
    bits = max(request.bits for request in requests)
    # No Y may be above the one before it.
    reaches = list(accumulate((request.reach for request in reversed(requests)), max))[::-1]
    totals, error = [mpz(0)] * len(requests), 0
    for n, primes in prime_powers(cutoff, reaches[0]):
        primes = primes[q % primes != 0]
        signs = character_values(requests[0].character, primes) ** n
        error += len(primes) + 2  # a floor for each term, and one for each sign
        for sign in (1, -1):
            powers = primes[signs == sign] ** n
            numbers, reached = list(map(mpz, powers.tolist())), 0
            terms = [mpz(1) << bits] * len(numbers)
            counts = powers.searchsorted(reaches, side="right").tolist()
            for i, (request, count) in enumerate(zip(requests, counts, strict=True)):
                gap, reached = request.s - reached, int(request.s)
                divisors = numbers if gap == 1 else map(pow, numbers, repeat(gap))
                if not (terms := list(takewhile(bool, map(floordiv, terms[:count], divisors)))):
                    break
                totals[i] += sign * (sum(terms) // n)
    return [
        from_ulps(int(total), error, bits) + arb(0, tail_size(reach, request.s, 0))
        for total, reach, request in zip(totals, reaches, requests, strict=True)
    ]
