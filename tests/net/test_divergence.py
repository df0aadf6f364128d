"""What diverges gets no value. Terms of order 1/p are drawn in test_slow_sums.py too."""

from fractions import Fraction

import pytest

import mertens
from net import grammar
from net.draws import examples
from net.grammar import HALF, ONE
from net.trees import P, call, d_over_p, log_of_p, number
from net.truth import Series
from net.verdicts import asked

ROOT_OF_TWO = call("sqrt", number(2))


def assert_refused(series):
    with pytest.raises(mertens.InputError, match="diverges"):
        asked(series, digits=5)
    with pytest.raises(mertens.InputError, match="diverges"):
        mertens.evaluate(f"1 + {series}", digits=5)


@pytest.mark.parametrize("limit", [number(2), number(-1), number(HALF), ROOT_OF_TWO, ONE * P])
@pytest.mark.parametrize("rest", [ONE / P**2, ROOT_OF_TWO / P**2], ids=str)
def test_factors_that_do_not_tend_to_one(limit, rest):
    for finite_part in (False, True):
        assert_refused(Series("product", limit + rest, finite_part=finite_part))


@pytest.mark.parametrize("s", [-1, 0, HALF, Fraction(9, 10), 1], ids=str)
@pytest.mark.parametrize("sign", [1, -1])
def test_one_slow_part_among_fast_ones(s, sign):
    """It is the coefficient of just one power of log p, in just one half of the classes."""
    half = ONE + d_over_p(5) * sign
    fast = (ONE + log_of_p() + log_of_p() ** 2) / P**2
    for j in range(4):
        slow = half * log_of_p() ** j / P**s
        assert_refused(Series("sum", fast + slow))
        assert_refused(Series("sum", slow + fast, finite_part=s < 1))
    assert_refused(Series("product", ONE + half / P**s + ONE / P**2))


@pytest.mark.parametrize("sign", [1, -1])
def test_a_table_in_which_only_some_classes_diverge(sign):
    series = Series("sum", (ONE + d_over_p(5) * sign) / P + ONE / P**2, mod=5)
    with pytest.raises(mertens.InputError, match="diverges"):
        asked(series, digits=5, by_class=True)


def test_two_powers_of_the_logarithm_do_not_cancel_each_other():
    assert_refused(Series("sum", (log_of_p() - 1) / P))


@examples(10)
def test_random_terms_that_fall_too_slowly(rng):
    kind, q = rng.choice(("sum", "product")), rng.randint(1, 12)
    s = rng.choice((0, Fraction(1, 3), HALF, 1, 1))
    slow = grammar.bounded(rng, [], 1, rng.randint(0, 1)) / P**s
    term = slow + grammar.small(rng, [], 1) / P
    term = term * log_of_p() ** rng.randint(0, 2) if kind == "sum" else call("exp", term)
    classes = grammar.classes_mod(rng, q)
    assert_refused(Series(kind, term, None, q, classes, start=50, finite_part=s < 1))
