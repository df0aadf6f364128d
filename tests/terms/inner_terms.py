"""Terms from texts, and their forms and bounds in each of the three uses of an estimate."""

from fractions import Fraction

import pytest
from flint import arb

from mertens.terms.computed import KnownConstants
from mertens.terms.folding import fold
from mertens.terms.inner.bounds import as_ball
from mertens.terms.inner.estimates import Estimate
from mertens.terms.inner.ranges import Range, index_named
from mertens.terms.parser import parse_term


def term_of(text):
    return fold(parse_term(text).tree, KnownConstants())


def in_k(text):
    """Return a term that may hold the index k."""
    return Range.of(term_of(f"sum({text}, k=1..p)")).body


def at_two(N=4):
    return Estimate.at_primes(N, index_named("k"), arb(2), None)


def in_series(N=4, rho=4):
    return Estimate.above(N, index_named("k"), arb(rho))


def form_of(text, estimate=None):
    return (estimate or at_two()).form(in_k(text))


def bound_of(text, estimate=None):
    estimate = estimate or at_two()
    return estimate.bound(form_of(text, estimate))


def at(bound, n):
    growth = (arb(n) / bound.N) ** as_ball(bound.a) * (bound.s * (n - bound.N)).exp()
    return bound.C * growth


def is_bound(bound, C, a=0, s=0):
    """Return whether a bound has these three parameters, but for rounding."""
    return [float(bound.C), float(bound.a), float(bound.s)] == pytest.approx([C, a, s], rel=1e-7)


def exactly(ball):
    """Return a ball of radius 0 as a fraction."""
    mantissa, exponent = map(int, ball.man_exp())
    return mantissa * Fraction(2) ** exponent
