"""The bounds on the functions of integers, and on a series that stands inside another."""

from math import exp, log, pi, sqrt

import pytest
from flint import arb

from mertens.terms.inner.bounds import Bound, NoBoundError
from mertens.terms.inner.estimates import Estimate
from mertens.terms.inner.forms import Factor, Form
from mertens.terms.inner.sequences import _summed
from mertens.terms.inner.values import Values
from mertens.terms.term import P
from terms.inner_terms import at, at_two, bound_of, form_of, in_series, is_bound

PHI = (1 + sqrt(5)) / 2

UNKNOWN_LEAST = "numdiv(k)!"
"""This is an integer whose lower bound is only 0."""


def test_the_bounds_on_the_functions_of_integers_have_their_formula():
    """They are those of the table in docs/internals/inner-series.md, from k = 4 on."""
    for text, parameters in {
        "numdiv(k)": (2 * sqrt(4), 1 / 2),
        "numdiv(k-3)": (2 * sqrt(4 + 3), 1 / 2),
        "sigma(k)": (16, 2),
        "omega(k)": (2, 1),
        "fibonacci(k)": (PHI**4 * 2 / 3, 0, log(PHI)),
        "1/fibonacci(k)": (PHI**-4 * 3, 0, -log(PHI)),
        "k!*exp(k)/k^(k+1/2)": (sqrt(2 * pi) * exp(1 / 48),),
        "k^(k+1/2)/(k!*exp(k))": (1 / sqrt(2 * pi),),
        "zeta(k-2) - 1": (3 / 4, 0, -log(2)),
        "binomial(-1, k+1)": (6, 1),
        "binomial(-3/2, k)": (25, 2),
        "binomial(k-3, k)": (25, 2),
        "binomial(2k, moebius(k))": (4**4, 0, log(4)),
        "binomial(k-3, moebius(k))": (2, 0, log(2)),
    }.items():
        assert is_bound(bound_of(text), *parameters), text


def test_the_bound_on_the_partitions_is_just_above_the_written_one():
    rate = float(bound_of("numbpart(k)").C.log()) / sqrt(4)
    assert pi * sqrt(2 / 3) < rate < 2.61


def test_what_has_a_closed_form_cancels_against_it():
    for text, closed in {
        "moebius(p^(k-2))": "0",
        "numdiv(k-k+6)": "4",
        "binomial(k, 0)": "1",
        "binomial(k+2, k)": "(k+1)*(k+2)/2",
        "sum(j, j=k..k+2)": "3k + 3",
        "sum(1, j=1..k)": "k",
        "sum(j, j=-1..k)": "k*(k+1)/2 - 1",
        "sum(j, j=3..k)": "k*(k+1)/2 - 3",
        "sum(j, j=k..2k)": "3k*(k+1)/2",
        "product(3, j=1..k)": "3^k",
    }.items():
        for N in (4, 12):
            assert form_of(f"{text} - ({closed})", at_two(N)) == Form(), (text, N)


def test_a_range_may_be_followed_from_the_least_start():
    assert form_of("sum(1, j=1..k) - k", at_two(3)) == Form()


def test_gamma_of_a_constant_is_bounded_near_its_value():
    assert 24 < bound_of("gamma(k-k+5)").greatest() < 24.01


def test_a_binomial_with_a_fraction_to_spare_keeps_clear_of_zero():
    true = 1 / (4.5 * 3.5 * 2.5 * 1.5 / 24)
    assert at(bound_of("1/binomial(k+1/2, k)"), 4) > true


def test_a_binomial_whose_parts_may_not_be_positive_is_bounded_by_a_power_of_two():
    for upper, lower in (
        ("k", "-1"),
        ("k", UNKNOWN_LEAST),
        ("3", UNKNOWN_LEAST),
        (f"k + {UNKNOWN_LEAST}", "k"),
    ):
        estimate = at_two()
        [(monomial, _)] = form_of(f"binomial({upper}, {lower})", estimate)
        [factor] = monomial.factors()
        assert factor.is_positive, (upper, lower)
        assert not factor.inverse.C.is_finite(), (upper, lower)


def test_an_argument_must_be_shown_to_be_large_enough():
    for text in (
        "moebius(p^(k-3))",
        f"moebius({UNKNOWN_LEAST})",
        f"binomial({UNKNOWN_LEAST}, moebius(k))",
        "gamma(1 + 1/k)",
    ):
        with pytest.raises(NoBoundError, match="large enough"):
            form_of(text)


def test_in_series_no_argument_of_a_function_of_integers_may_hold_p():
    with pytest.raises(NoBoundError, match="binomial of an expression in p"):
        form_of("binomial(p, k)", in_series())


def test_a_range_must_be_shown_to_have_two_terms():
    """The lower bound on this Fibonacci number is about 1/2."""
    with pytest.raises(NoBoundError, match="have terms"):
        form_of("sum(j, j=0..fibonacci(k-3))")


def test_a_long_range_of_constant_length_is_not_followed_term_by_term():
    assert form_of("sum(1, j=k..k+10^9)").rational == 10**9 + 1


def test_a_later_start_follows_more_of_the_first_terms():
    """Only from j = 3 on does the divisor keep one sign."""
    true = sum(1 / (j - 2.5) for j in range(1, 17))
    assert at(bound_of("sum(1/(j - 5/2), j=1..k)", at_two(16)), 16) > true


def test_a_sum_that_is_not_geometric_has_the_written_formula():
    """After the first term, it is the number of terms times the greatest, which is at j = 2."""
    assert is_bound(bound_of("sum(2^(-j^2), j=1..k) - 1/2"), (4 + 1) * 2**-4, 1)


def test_a_sum_is_at_least_one_term_only_if_all_are_positive_scalars():
    for is_positive, is_scalar in ((True, True), (True, False), (False, True)):
        estimate = in_series()
        i = Factor(estimate.n.upper, Bound(4, arb(1)), is_positive=True)
        term = Factor(Bound(4, arb(3)), Bound(4, arb(2)), is_positive, is_scalar)
        [(monomial, _)] = _summed(estimate, Form.of(term), i, Form.of(5), Form.of(9))
        [total] = monomial.factors()
        assert is_bound(total.upper, 5 * 3)
        assert total.is_scalar == is_scalar
        assert total.is_positive == total.inverse.C.is_finite() == (is_positive and is_scalar)
        assert not total.inverse.C < 2


def test_an_infinite_series_in_p_is_its_first_term_and_a_rest_near_its_majorant():
    """The rests are taken at p = 4."""
    for text, first, rest, order in (
        ("sum(j/p^j, j=2..)", "2/p^2", 4 / 9 - 1 / 4 - 2 / 4**2, 3),
        ("sum(1/p^(j/2), j=1..)", "1/sqrt(p)", 1 / 4 / (1 - 1 / 2), 1),
    ):
        bound = bound_of(f"{text} - {first}", in_series(N=100))
        assert rest < bound.C < 1.2 * rest, text
        assert bound.order == order, text


def test_an_infinite_series_whose_first_term_is_zero_is_only_a_rest():
    bound = bound_of("sum((j-10)/p^j, j=10..)", in_series())
    assert bound.C > 4**-11 / (1 - 1 / 4) ** 2
    assert bound.order == 11


def test_an_infinite_series_in_the_prime_keeps_its_value():
    slow, rest = form_of("sum(3/p^j, j=2..)", Estimate(4, n_is_p=True)).slow_and_rest()
    assert not rest
    assert float(Values().of(slow.term(), {P: 5})) == pytest.approx(3 / 20)


def test_an_infinite_series_in_p_needs_an_expansion_that_converges():
    for text, estimate, cause in (
        ("sum(1/p^j, j=1..)", at_two(), "inside another"),
        ("sum(log(p)/p^j, j=1..)", in_series(), "log p"),
        ("sum(exp(1/(p*log(p)))/p^j, j=1..)", in_series(), "log p"),
        ("sum(5^j/p^j, j=1..)", in_series(), "converge"),
    ):
        with pytest.raises(NoBoundError, match=cause):
            form_of(text, estimate)
