"""The sums of n^(j-1) log(p)^j p^-(ns) over prime powers, term by term."""

from fractions import Fraction
from itertools import product
from math import log

import numpy as np
import pytest
from flint import arb, ctx

from mertens.balls.precision import precision
from mertens.balls.scaled import as_balls
from mertens.kernel.primes import powers
from mertens.kernel.primes.powers import PrimePowerSums, powers_remainder, prime_power_sums
from mertens.ntheory.primes import primes_up_to
from mertens.ntheory.units import UnitGroup


@pytest.fixture(autouse=True)
def working_precision():
    with precision(64):
        yield


def test_each_chunk_of_primes_adds_its_powers_to_their_classes(monkeypatch):
    monkeypatch.setattr(powers, "CHUNK", 2)
    js, true = (0, 1, 2), np.full((3, 7), arb(0))
    for j, p, n in product(js, primes_up_to(130).tolist()[1:], range(1, 5)):
        if p**n <= 130:
            true[j, p**n % 7] += arb(n) ** (j - 1) * arb(p).log() ** j / p ** (2 * n)
    found = PrimePowerSums(7, lambda residues: residues, 7).above(2, 130, 2, js)
    assert all(abs(difference) < 2.0**-64 for difference in (found - true).flat)


def test_a_class_without_a_prime_power_adds_nothing():
    """Mod 8, the only term is that of p, at which two characters are 1 and two are -1."""
    for p in (3, 5, 7):
        [column] = prime_power_sums(UnitGroup(8), p - 1, p, 2, [0], 64)
        assert sorted(column.values) == [-(2**64 // p**2)] * 2 + [2**64 // p**2] * 2
        assert as_balls(column)[0].contains(arb(1) / p**2)
    [column] = prime_power_sums(UnitGroup(8), 7, 8, 2, [0], 64)
    assert list(column.values) == [0] * 4


def test_every_power_up_to_the_end_is_summed_although_floats_round_down():
    """At 33 bits and s = 11/10 the end is 2^30, but in floats 33 / 1.1 is below 30."""
    summed = set()

    def labels(residues):
        summed.update(residues.tolist())
        return np.zeros_like(residues)

    with ctx.workprec(33):
        PrimePowerSums(2**50, labels, 1).below(5, Fraction(11, 10), [0])
    assert summed >= {p**n for p in (2, 3, 5) for n in range(1, 31) if p**n <= 2**30}


def test_the_highest_power_of_log_decides_how_far_the_powers_go():
    with ctx.workprec(20):
        _, remainders = PrimePowerSums(1, np.zeros_like, 1).below(2, 2, [0, 9])
    assert remainders[0] <= 4 * 2.0**-27


def test_the_remainder_of_a_prime_is_the_written_formula():
    for s, j in product((1, Fraction(3, 2), 4), (-2, 0, 3)):
        written = 4 * log(2 ** (12 / s)) ** j / 2**12
        assert float(powers_remainder(12, s, j)) == pytest.approx(written), (s, j)


def test_the_share_of_the_remainders_in_the_error_is_the_written_one(monkeypatch):
    """There are four primes, and Re + Im takes a factor of 3/2."""
    monkeypatch.setattr(powers, "powers_remainder", lambda *_: arb(2) ** -10)
    [column] = prime_power_sums(UnitGroup(5), 7, 0, 20, [0], 64)
    assert 0 < column.error - 4 * 3 * 2**54 // 2 < 2**8
