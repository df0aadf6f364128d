from fractions import Fraction

import gmpy2
import numpy as np
import pytest
from flint import arb, arb_series, ctx, fmpq, fmpq_series, fmpz

from mertens.balls.precision import precision
from mertens.balls.scaled import from_ulps, in_ulps, ulps_above
from mertens.balls.series import coefficients, series_length
from mertens.errors import ProofError
from mertens.ntheory import sieves
from mertens.ntheory.characters import character_values
from mertens.ntheory.primes import primes_up_to


def test_integers_are_within_their_error_of_the_whole_ball():
    with precision(64):
        for middle, radius in ((0.99, 0.98), (-0.01, 0.5), (5.99, 100.9), (-1e-300, 0)):
            rounded = in_ulps([arb(middle / 16, radius / 16)], 4)
            [value], error = rounded.values, rounded.error
            assert abs(value - Fraction(middle)) + Fraction(radius) <= error <= radius + 2
        assert ulps_above(arb(-1, 0.25), 1) == 3
        assert from_ulps(4, 3, 2).contains(arb(1.75))
        with pytest.raises(ProofError):
            in_ulps([arb(1), arb.nan()], 4)


def test_the_common_error_is_that_of_the_widest_ball():
    with precision(64):
        assert in_ulps([arb(1), arb(2, 10.5), arb(3, 0.5)], 0).error == 10 + 2
        assert in_ulps([], 0).error >= 2


def test_a_ball_of_any_size_is_counted_in_whole_ulps():
    with precision(64):
        assert [ulps_above(arb(3), bits) for bits in (-2, -1, 0, 1, 9)] == [1, 2, 4, 7, 1537]
        assert in_ulps([arb((sign, -(10**30))) for sign in (3, -3)], 64).values == [0, -1]


def test_a_length_of_series_leaves_the_precision_alone():
    before = ctx.cap
    with precision(100):
        bits = ctx.prec
        with series_length(before + 3):
            assert (ctx.cap, ctx.prec) == (before + 3, bits)
    assert ctx.cap == before


def test_the_zeros_at_the_end_of_a_series_are_of_its_own_kind():
    for series, kind in ((arb_series, arb), (fmpq_series, fmpq)):
        assert list(map(type, coefficients(series([5], prec=3), 3))) == [kind] * 3


def test_a_series_that_was_cut_short_is_noticed():
    assert coefficients(arb_series([5], prec=3), 3) == [5, 0, 0]
    with pytest.raises(ProofError, match="cut short"):
        coefficients(arb_series([5], prec=3), 4)


@pytest.mark.parametrize(("first", "last"), [(0, 1000), (2, 121), (121, 127), (127, 961), (24, 28)])
def test_segments(first, last, monkeypatch):
    monkeypatch.setattr(sieves, "_SEGMENT", 24)  # It must be even, as the true one is.
    found = np.concatenate(list(sieves.primes_between(first, last))).tolist()
    assert found == [n for n in range(first, last + 1) if gmpy2.is_prime(n)]


def test_prime_powers_and_moebius():
    found = {p**n for n, primes in sieves.prime_powers(3, 625) for p in primes.tolist()}
    assert found == {
        p**n for p in primes_up_to(625).tolist()[2:] for n in range(1, 5) if p**n <= 625
    }
    assert sieves.moebius_up_to(99)[1:] == [fmpz(n).moebius_mu() for n in range(1, 100)]


@pytest.mark.parametrize("d", [1, -3, -4, 5, 8, -8, 12, -15, 24, -24, 105, -163, -420, 840])
def test_real_characters(d):
    numbers = np.arange(1, 900)
    assert character_values(d, numbers).tolist() == [gmpy2.kronecker(d, n) for n in range(1, 900)]
