"""The series of terms whose powers of 1/log p grow, against the terms themselves."""

from fractions import Fraction
from functools import reduce
from itertools import product

import mpmath
import pytest
from flint import arb

from mertens.assembly.truncation import truncation_bound
from mertens.balls.precision import precision
from mertens.balls.scaled import as_ball
from mertens.terms.analytic import primitive
from mertens.terms.expansion import Expansion
from mertens.terms.log_weights import WEIGHT, degree_limit, in_one_variable
from mertens.terms.parser import parse_term
from mertens.terms.series import PrimeSeries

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


def series_of(kind, text):
    return PrimeSeries(kind, parse_term(text).tree)


@pytest.mark.parametrize(("kind", "text"), TERMS)
def test_the_series_gives_the_term_and_keeps_to_its_bound(kind, text):
    series, p, last = series_of(kind, text), 10007, 14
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
    assert max(part.rho for part in series_of("sum", "1/(p*log(p)-100)").expansions()) > 100


@pytest.mark.parametrize(("j", "d"), [(-1, 1), (-3, 2)])
def test_the_truncation_bound_is_the_written_one(j, d):
    A, rho, X, K = 7, 10, 40, 5
    r, s = mpmath.mpf(rho) / X, K + 1 / d
    written = A * X * mpmath.log(X) ** j * r**s / (1 - r ** (1 / d))
    bound = truncation_bound(Expansion(j, d, Fraction(A), rho, {}, None), X, K)
    assert float(bound) == pytest.approx(written, rel=1e-9)
