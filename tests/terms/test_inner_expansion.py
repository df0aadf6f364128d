"""An infinite range as a series in 1/p: its coefficients, where its rest begins, and its limits."""

from fractions import Fraction

import pytest
from flint import arb, ctx, fmpq

from mertens.errors import InputError
from mertens.terms.germs import Expander, NoExpansionError
from mertens.terms.inner import expansion
from mertens.terms.inner.expansion import Rest, _Coefficients, _is_rational
from mertens.terms.reals import DivergentError, TooLargeError
from terms.inner_terms import in_k, in_series, term_of


def rest_of(text):
    return Rest(term_of(f"sum({text})"))


def first_terms(text, count):
    """Return the rational coefficients by the power of log p and the power of 1/p."""
    expander = Expander(term_of(f"sum({text})"), take_log=False)
    return {
        (j, Fraction(germ.v + n, expander.d)): c.rational
        for j, germ in expander.form.items()
        for n, c in germ.h.exact(count).items()
    }


def test_the_first_coefficients_are_those_of_the_first_terms():
    for text, terms in {
        "k/p^k, k=20..": {(0, k): k for k in range(20, 24)},
        "k/p^(k/2), k=21..": {(0, Fraction(k, 2)): k for k in range(21, 25)},
        "1/(log(p)*p^k), k=20..": {(-1, k): 1 for k in range(20, 24)},
        "(2k)^-2*(3k)^3*(-1)^k/p^k, k=20..": {
            (0, k): fmpq(27 * k, 4 * (-1) ** k) for k in range(20, 24)
        },
        "moebius(p^k)/p^k, k=1..": {(0, 1): -1},
    }.items():
        assert first_terms(text, 4) == terms, text


def test_only_the_exponent_minus_one_makes_a_divisor():
    for text, is_divisor in (("-1", True), ("1", False), ("0", False), ("-2", False), ("k", False)):
        assert expansion._is_minus_one(in_k(text)) == is_divisor, text


def test_a_series_without_an_expansion_is_refused_for_its_true_cause():
    """The last converges at every prime above 10^6, so it is not said to diverge."""
    for text, error, cause in (
        ("1/p^k, k=1..p", NoExpansionError, "a range that depends on p"),
        ("1/p^k, k=p..", NoExpansionError, "a range that depends on p"),
        ("1/p^2, k=1..", DivergentError, "diverges"),
        ("(10^6/p)^k, k=1..", NoExpansionError, "has no series in 1/p"),
    ):
        with pytest.raises(error, match=cause):
            first_terms(text, 1)


def test_a_rest_begins_beyond_the_first_power_of_p_wherever_that_is_within_the_limit():
    for exponent, first, beyond in (
        ("k/1200", 1, 1201),
        ("k-13", 1, 15),
        ("k/8", -1900, 9),
        ("k-10000", 10000, 10002),
    ):
        rest = rest_of(f"p^-({exponent}), k={first}..")
        assert beyond <= rest.N <= first + 2000, exponent
        assert rest.order > 1, exponent


def test_a_series_may_start_at_any_index():
    assert rest_of("1/(p^k*(k - 2^61)), k=2^62..").N == 2**62


def test_the_first_terms_may_reach_their_limit_but_not_pass_it(monkeypatch):
    text = "1/p^k, k=3.."
    N = rest_of(text).N
    monkeypatch.setattr(expansion, "MAX_EXPANDED_TERMS", N - 3)
    assert rest_of(text).N == N
    monkeypatch.setattr(expansion, "MAX_EXPANDED_TERMS", N - 4)
    with pytest.raises(TooLargeError, match="does not begin to fall"):
        rest_of(text)


def test_a_rest_stops_at_or_just_after_the_first_term_of_an_order():
    for text, exponent in (
        ("k/2", lambda k: k / 2),
        ("3k", lambda k: 3 * k),
        ("3^k", lambda k: 3**k),
    ):
        rest = rest_of(f"p^-({text}), k=3..")
        for order in (1, 40, 1000):
            least = next(k for k in range(rest.N, 3000) if exponent(k) >= order)
            assert least <= rest.stop(Fraction(order)) <= least + 2, (text, order)


def test_the_coefficients_of_a_rest_follow_the_precision_in_force():
    coefficients = _Coefficients(rest_of("pi/p^k, k=20.."), d=1, v=20)
    for bits in (30, 200):
        with ctx.workprec(bits):
            [c] = coefficients.coefficients("ball", 1).coeffs()
            assert c.overlaps(arb.pi())
            assert c.rel_accuracy_bits() > bits - 5


def test_the_terms_of_a_rest_may_reach_their_limit_but_not_pass_it(monkeypatch):
    coefficients = _Coefficients(rest_of("k/p^k, k=20.."), d=1, v=20)
    monkeypatch.setattr(expansion, "MAX_EXPANDED_TERMS", 3)
    assert coefficients.coefficients("rational", 3).coeffs() == [20, 21, 22]
    with pytest.raises(InputError, match="this far: it needs more than 3 terms"):
        coefficients.coefficients("rational", 4)


def test_a_rational_coefficient_that_is_only_a_ball_is_refused():
    coefficients = _Coefficients(rest_of("1/((k+20000)!*p^k), k=20.."), d=1, v=20)
    with pytest.raises(InputError, match="too long to be kept exact"):
        coefficients.coefficients("rational", 1)


def test_the_coefficients_are_called_rational_only_if_they_are_for_every_index():
    rational = (
        *("1/2", "1/p", "k", "k + 1/p", "numdiv(k)*k", "p^(k/2)", "1/(k+1)", "2^k", "(2 + 1/p)^k"),
        *("exp(1/p)", "sin(p^-k)", "log(1 + p^-k)", "(1 + 1/p)^(k/2)"),
        *("sum(1/j, j=1..k)", "sum(p^-j, j=1..k)"),
    )
    others = (
        *("pi", "k + pi", "2^(k/2)", "sqrt(k)", "(2 + 1/p)^(k/2)", "exp(k)", "exp(1 + 1/p)"),
        *("log(2 + 1/p)", "sin(k/k - 2)", "gamma(1/p)", "zeta(1/p)", "sum(1/p^j, j=1..)"),
        *("sum(pi*j, j=1..k)", "sum(sqrt(j), j=1..k)", "sum(exp(p^(j-j)), j=1..k)"),
    )
    estimate = in_series()
    for text in (*rational, *others):
        assert bool(_is_rational(in_k(text), estimate)) == (text in rational), text
