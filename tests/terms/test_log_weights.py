"""The series of terms whose powers of 1/log p grow, against the terms themselves."""

from fractions import Fraction
from functools import reduce
from itertools import product

import mpmath
import pytest
from flint import arb, fmpq

from folded_terms import series_of
from mertens.assembly.truncation import truncation_bound
from mertens.balls.precision import precision
from mertens.balls.scaled import as_ball
from mertens.terms.analytic import polynomial, primitive
from mertens.terms.expansion import Expansion
from mertens.terms.germs import Germ, NoExpansionError
from mertens.terms.log_weights import (
    WEIGHT,
    WeightedExpansion,
    degree_limit,
    first_terms,
    in_one_variable,
)
from mertens.terms.reals import TooLargeError

TERMS = [
    ("sum", "1/(p*log(p)-1)"),
    ("sum", "1000*pi/(p*log(p)+7)"),
    ("sum", "1/(p*log(p+1))"),
    ("sum", "log(p)^3/(p*log(p)^2-3)"),
    ("sum", "log(1+1/(p*log(p+2)))"),
    ("sum", "p*(exp(1/(p*log(p)^3))-1-1/(p*log(p)^3))"),
    ("sum", "p^2*(1/(1-1/(p*log(p)))-1-1/(p*log(p))-1/(p*log(p))^2)"),
    ("sum", "sin(1/(p*log(p)))*atan(1/(p*log(p)))"),
    ("sum", "1/(p^(3/2)*log(p)-sqrt(p))"),
    ("sum", "1/sqrt(p^2*log(p)^2+1)"),
    ("sum", "1/(p^3*log(p)-1)+1/(p^2*log(p))"),
    ("product", "1-1/(p*log(p))"),
    ("product", "1+1/(p*log(p))^2"),
]


@pytest.mark.parametrize(("kind", "text"), TERMS)
def test_the_series_gives_the_term_and_keeps_to_its_bound(kind, text):
    series, p, last = series_of(text, kind), 10007, 14
    with precision(300):
        [value], _ = series.balls([p])
        total, rest = arb(0), arb(0)
        for part in series.expansions():
            sizes = {}
            for j, coefficients in part.by_power(last * part.d).items():
                assert j <= part.j
                for n, c in coefficients.items():
                    total += c * arb(p).log() ** j * p ** (-arb(n) / part.d)
                    sizes[n] = sizes.get(n, 0) + abs(arb(c))
            for n, size in sizes.items():
                assert not size > as_ball(part.A) * part.rho ** (arb(n) / part.d)
            rest += as_ball(part.A) * arb(p).log() ** part.j * (arb(part.rho) / p) ** last
        assert abs(total - (value if kind == "sum" else value.log())) < rest < 1e-30


def test_the_limit_on_the_degrees_is_the_written_one():
    geometric = primitive("inverse", (WEIGHT * WEIGHT).shifted(1))  # Its t^n has the degree 2n.
    assert degree_limit(geometric, 10) == 2 * 10 + 1
    assert degree_limit(geometric.shifted(-3), 10) == 2 * 3 + 2 * (10 + 3) + 1
    assert degree_limit(primitive("exp", WEIGHT.shifted(5)), 20) == 20 // 5 + 1


def test_the_limit_on_the_degrees_holds_after_any_four_steps():
    """With t = y^99 the true degrees stand apart, as the remainders of the exponents."""
    steps = [
        lambda h: h * WEIGHT * WEIGHT,
        lambda h: h.shifted(1),
        lambda h: primitive("inverse", h.shifted(1)),
    ]
    for chain in product(steps, repeat=4):
        h = reduce(lambda h, step: step(h), chain, WEIGHT)
        exponents = in_one_variable(h, 99).exact(5 * 99)
        assert max(e % 99 for e in exponents) < degree_limit(h, 5)


def test_a_pole_in_the_weight_sets_rho():
    assert max(part.rho for part in series_of("1/(p*log(p)-100)").expansions()) > 100


@pytest.mark.parametrize(("j", "d"), [(-1, 1), (-3, 2)])
def test_the_truncation_bound_is_the_written_one(j, d):
    A, rho, X, K = 7, 10, 40, 5
    r, s = mpmath.mpf(rho) / X, K + 1 / d
    written = A * X * mpmath.log(X) ** j * r**s / (1 - r ** (1 / d))
    bound = truncation_bound(Expansion(j, d, Fraction(A), rho, {}, None), X, K)
    assert float(bound) == pytest.approx(written, rel=1e-9)


def test_each_step_of_the_limit_on_the_degrees_is_the_written_one():
    t = polynomial([0, 1])
    for h, a, b in [
        (t, 0, 0),
        (WEIGHT * t, 1, 0),
        (WEIGHT * WEIGHT + WEIGHT, 2, 0),
        (primitive("exp", WEIGHT * t), 0, 1),
        (primitive("exp", WEIGHT * t).shifted(2), 0, 1),
        (primitive("exp", WEIGHT.shifted(2).shifted(3)), 0, Fraction(1, 5)),
        (primitive("exp", WEIGHT.shifted(-2).shifted(5)), 0, Fraction(1, 5)),
        (primitive("exp", WEIGHT.shifted(500) + t), 0, Fraction(1, 500)),
    ]:
        assert degree_limit(h, 1000) == 1 + int(a + b * (1000 + h.dropped)), (a, b)


def test_the_coefficients_are_exact_and_end_at_the_last_exponent():
    """The term is the sum of p^(-1/3 - 3n/2) log(p)^-n over n >= 1, here in sixths."""
    [part] = series_of("p^(-1/3)/(p^(3/2)*log(p)-1)").expansions()
    assert part.by_power(19) == {-1: {11: 1}}
    assert part.by_power(20) == {-1: {11: 1}, -2: {20: 1}}
    [part] = series_of("p^(-1/3)*(1+p^(-1/2))/(p*log(p)-1/3)").expansions()
    assert part.by_power(14) == {-1: {8: 1, 11: 1}, -2: {14: fmpq(1, 3)}}
    with pytest.raises(ValueError, match="by_power"):
        part.coefficients(14)


def test_a_term_in_1_over_p_stands_alone_and_exact():
    first, rest = series_of("1/(3*p*log(p)-1)").expansions()
    assert (first.j, first.coefficients(0), first.coefficients(1)) == (-1, {}, {1: fmpq(1, 3)})
    assert (first.has_log_weights, rest.has_log_weights, rest.germ.v) == (True, True, 2)


def test_a_term_without_a_negative_power_of_log_p_has_no_log_weights():
    assert not series_of("1/p^2").expansions()[0].has_log_weights


def test_a_series_that_begins_late_keeps_its_first_exponent():
    [part] = series_of("1/(p^5*log(p)-1)").expansions()
    assert part.germ.v == 5


def test_a_term_that_falls_too_slowly_gets_no_bound():
    [part] = series_of("sqrt(p)/(p*log(p)-10^9)").expansions()
    assert list(part.slow) == [Fraction(1, 2)]


def test_a_term_with_weights_that_cancels_as_a_whole_keeps_its_rho():
    [part] = series_of("0/(p*log(p)-100)").expansions()
    assert (part.j, part.A, part.by_power(9)) == (0, 0, {})
    assert part.rho > 100


def test_the_leading_term_of_a_germ_is_its_first():
    germ = Germ(2, polynomial([0, 7]) + WEIGHT.shifted(2))
    assert {n: c.rational for n, c in germ.leading(9).items()} == {3: 7}


def test_an_inner_series_beside_weights_is_refused_at_once():
    with pytest.raises(NoExpansionError, match="an inner series beside"):
        series_of("sum(p^-k, k=9..)/(p*log(p)-1)").expansions()


def test_at_most_2000_coefficients_are_worked_out_exactly():
    """Each power of t takes two places with w, and three with its square."""
    assert list(first_terms(Germ(1, WEIGHT), 1000)) == [(1, 1)]
    with pytest.raises(TooLargeError, match="over 2,000 places"):
        first_terms(Germ(1, WEIGHT * WEIGHT), 667)


def test_a_series_has_at_most_a_million_coefficients():
    part = WeightedExpansion(0, 5, Fraction(1), 2, {}, None, Germ(1, WEIGHT), 5)
    assert part.term_count(10**5) == 10**6
    with pytest.raises(TooLargeError, match="1,000,002 coefficients"):
        part.by_power(5 * 10**5 + 1)
