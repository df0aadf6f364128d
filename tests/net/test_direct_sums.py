"""Sums and products that can be checked prime by prime: finite ones, and those that fall fast."""

from dataclasses import replace
from fractions import Fraction

import pytest

from net import grammar, knobs
from net.draws import examples, redrawn
from net.grammar import ONE
from net.settings import PLAIN
from net.trees import FUNCTIONS, P, call, log_of_p, number
from net.truth import Series
from net.verdicts import assert_answered, with_truth


@examples(12)
def test_polynomials_at_the_border_of_a_machine_word(rng, number):
    """The largest value has about 58, 59, ... 69 bits."""
    degree, bits = rng.randint(1, 4), 58 + number % 12
    lead = rng.choice((-1, 1)) * (2 ** (bits - 7 * degree) - rng.randint(1, 99))
    polynomial = P**degree * lead + P * rng.randint(-9, 9) + 1
    term = rng.choice([polynomial / P**degree / lead, ONE * lead / polynomial])
    series = Series("sum", call("sin", term), start=3, stop=127)
    assert_answered(series, series.value, digits=30)


@pytest.mark.long
@pytest.mark.parametrize("real_characters", [True, False])
def test_every_symbol_has_its_period(real_characters):
    """A wrong class shows at the primes above the cutoff of 32: 101^-14 is 10^-28."""
    with knobs.turned(replace(PLAIN, real_characters=real_characters)):
        for symbol in grammar.SYMBOLS:
            start = 3 if "^" in symbol.text else 2
            assert_answered(*with_truth(Series("sum", symbol / P**14, start=start)), digits=34)


def any_term(rng, depth):
    """Also with log p in a denominator, an irrational power or a growing exponent."""
    if depth == 0:
        leaves = [P, P, log_of_p(), rng.choice(grammar.SYMBOLS), grammar.coefficient(rng)]
        return rng.choice([*leaves, ONE / P, P + grammar.rational(rng), number(2) ** -P])
    x, y = any_term(rng, depth - 1), any_term(rng, rng.randrange(depth))
    power = rng.choice([x ** rng.choice(grammar.EXPONENTS), P ** grammar.coefficient(rng) * x])
    return rng.choice([x + y, x - y, x * y, x / y, power, call(rng.choice(FUNCTIONS), x)])


@examples(40)
def test_finite_ranges(rng):
    def draw():
        kind, q = rng.choice(("sum", "product")), rng.choice((1, rng.randint(2, 30)))
        term, start = any_term(rng, rng.randint(1, 3)), rng.choice((0, 2, 3, 4, 13))
        term = term if kind == "sum" else call("atan", term) + grammar.rational(rng)
        stop = rng.choice((13, 29, rng.randint(30, 150)))
        return with_truth(Series(kind, term, None, q, grammar.classes_mod(rng, q), start, stop))

    assert_answered(*redrawn(draw), digits=rng.randint(1, 30))


@examples(12)
def test_terms_that_fall_fast(rng):
    """Any modulus, symbol, exponent and power of log p. The primes above 1000 add under 10^-39."""

    def draw():
        kind, q = rng.choice(("sum", "product")), rng.choice((1, 4, 37, 82, rng.randint(2, 30)))
        logs = rng.choice((0, 1, 3, 4)) * (kind == "sum")
        symbols = rng.sample(grammar.SYMBOLS, q <= 4)
        s = 15 + logs + Fraction(rng.randint(0, 5), rng.choice((1, 1, 2, 3, 5)))
        term = grammar.bounded(rng, symbols, 1, rng.randint(0, 2)) / P**s
        if logs:
            term *= (log_of_p() + grammar.rational(rng)) ** logs
        term = term if kind == "sum" else ONE + term
        classes = grammar.classes_mod(rng, q)
        return with_truth(Series(kind, term, None, q, classes, rng.choice((2, 3, 5, 38))))

    assert_answered(*redrawn(draw), digits=rng.randint(30, 36))
