"""The primes that enter one by one, against their sums and products in fractions."""

from fractions import Fraction
from math import prod

import numpy as np
from flint import arb, fmpz_poly

from folded_terms import series_of
from mertens.assembly import small_primes
from mertens.assembly.fractions import combined
from mertens.assembly.small_primes import PrimeRange, finite_shares, shares
from mertens.balls.precision import precision, to_interval
from mertens.ntheory.primes import primes_up_to
from mertens.weights.classes import Classes
from references import holds, width

ALL_PRIMES = Classes.union_of(1, [0])
TOTAL = {"sum": sum, "product": prod}


def taken(how, kind, text, stretch, classes=ALL_PRIMES):
    return how(series_of(text, kind), classes, stretch, 64)


def is_close_around(ball, true):
    with precision(64):
        interval = to_interval(ball)
    return holds(interval, true, within=0) and width(interval) < abs(true) / 2**60


def test_combined_fractions_keep_their_total_in_words_and_in_long_integers():
    primes = primes_up_to(350)
    for kind, total in TOTAL.items():
        for c in (1, 2**70):
            true = total(Fraction(p + c, p * p + 1) for p in primes.tolist())
            with precision(64):
                balls = combined(kind, fmpz_poly([c, 1]), fmpz_poly([1, 0, 1]), primes)
                assert is_close_around(total(balls), true), (kind, c)


def test_a_range_yields_each_prime_with_its_row_a_few_at_a_time(monkeypatch):
    """A prime that divides the modulus of the tails is not in them, so it does not come off."""
    monkeypatch.setattr(small_primes, "CHUNK", 2)
    for modulus, expected in ((0, [3, 7, 11, 13, 17, 19, 31]), (35 * 31, [3, 11, 13, 17, 19])):
        chunks = PrimeRange(3, 19, (31,), modulus).primes(Classes(5))
        primes, rows = map(np.concatenate, zip(*chunks, strict=True))
        assert (primes.tolist(), rows.tolist()) == (expected, [p % 5 - 1 for p in expected])


def test_many_primes_go_to_their_own_rows():
    primes = primes_up_to(600).tolist()
    found = taken(shares, "sum", "1/p", PrimeRange(2, 600), Classes(3)).values
    for row in (0, 1):
        assert is_close_around(found[row], sum(Fraction(1, p) for p in primes if p % 3 == row + 1))


def test_only_a_product_has_zeros_and_each_row_keeps_its_first(monkeypatch):
    monkeypatch.setattr(small_primes, "CHUNK", 2)
    question = "(p-5)(p-11)(p-19)", PrimeRange(2, 20), Classes(3)
    assert taken(shares, "product", *question).zeros == {0: 19, 1: 5}
    assert taken(shares, "sum", *question).zeros == {}


def test_a_rational_value_over_a_few_primes_is_exact_in_each_row():
    for kind, total in TOTAL.items():
        found = taken(finite_shares, kind, "1/p", PrimeRange(2, 11), Classes(3)).values
        assert found == {0: Fraction(1, 7), 1: total(Fraction(1, p) for p in (2, 5, 11))}


def test_a_row_of_few_primes_is_exact_beside_one_of_many(monkeypatch):
    monkeypatch.setattr(small_primes, "_MOST_EXACT_PRIMES", 2)
    found = taken(finite_shares, "sum", "1/p", PrimeRange(2, 13), Classes(3)).values
    assert found[0] == Fraction(1, 7) + Fraction(1, 13)
    assert isinstance(found[1], arb)


def test_a_single_value_stays_exact_while_four_irrational_terms_may_cancel():
    """The terms at 2 and 3 are opposite."""
    for rest, true in (("p", 5), ("0", 0)):
        text = f"(2p-5)*(pi + euler + catalan + sqrt(2)) + {rest}"
        [value] = taken(finite_shares, "sum", text, PrimeRange(2, 3)).values.values()
        assert (type(value), value) == (Fraction, true)


def test_a_term_with_an_infinite_series_is_not_tried_exactly(monkeypatch):
    monkeypatch.delattr(small_primes, "_exact")
    found = taken(finite_shares, "sum", "sum(p^-k, k=1..)", PrimeRange(101, 101))
    assert is_close_around(found.values[0], Fraction(1, 100))


def test_the_exact_work_ends_at_a_vast_fraction_and_at_many_irrational_terms(monkeypatch):
    """Each sum would come out as 0, but in general nothing cancels and the work only grows."""
    monkeypatch.setattr(small_primes, "_MOST_EXACT_BITS", 100)
    for factor in ("3^100", "(3^100 + pi)", "(pi + euler + catalan + sqrt(2) + sqrt(3) + e)"):
        found = taken(finite_shares, "sum", f"(2p-5)*{factor}", PrimeRange(2, 3))
        assert isinstance(found.values[0], arb), factor
        assert found.values[0].contains(0)
