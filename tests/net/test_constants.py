"""Formulas without a sum, against mpmath."""

from fractions import Fraction

import pytest

import mertens
from net import grammar
from net.draws import examples, redrawn
from net.trees import PI, Point, UndefinedError, call, moderate, mp, named, number
from net.verdicts import assert_right

ACCURACY = mp.mpf(10) ** -70


def judged(tree):
    try:
        return tree, moderate(tree, Point())
    except UndefinedError:
        return tree, None


def check(tree, true, digits):
    if true is None:
        with pytest.raises(mertens.InputError, match=r"negative|not real"):
            mertens.evaluate(tree.text, digits)
    else:
        assert_right(mertens.evaluate(tree.text, digits), true, digits, tree, ACCURACY)


@pytest.mark.parametrize("name", ["sin", "cos"])
def test_every_special_angle(name):
    for twelfths in range(-26, 27):
        check(*judged(call(name, number(Fraction(twelfths, 12)) * PI)), digits=20)


@pytest.mark.parametrize("name", ["atan", "asin", "sqrt", "sinh", "tanh", "exp"])
def test_every_special_argument(name):
    for x in (-1, 0, 1):
        true = getattr(mp, name)(x)
        check(call(name, number(x)), None if true.imag else true, digits=20)


def test_every_kind_of_base_under_every_kind_of_power():
    negative = call("cos", number(2))
    bases = [*map(number, (-1, 1, -8, Fraction(4, 9))), negative, negative * -2, negative - PI]
    for base in bases:
        for exponent in grammar.EXPONENTS:
            check(*judged(base**exponent), digits=20)
            check(*judged((base**2) ** exponent), digits=20)
        check(*judged(call("log", base**2)), digits=20)


@examples(20)
def test_random_formulas(rng):
    for _ in range(10):
        tree, true = redrawn(lambda: judged(grammar.constant(rng, rng.randint(1, 3))))
        check(tree, true, rng.randint(1, 50))


@examples(9)
def test_mertens_constants_that_are_nearly_alike(rng, number):
    """They differ only in the class, the letter or the modulus."""
    name, other_name = rng.sample("MBC", 2)
    row, other_row = rng.sample(grammar.mertens_rows(rng.choice((5, 12))), 2)
    pairs = [
        [(name, row), (name, other_row)],
        [(name, row), (other_name, row)],
        [(name, grammar.mertens_rows(q)[0]) for q in rng.sample((1, 2, 5, 12), 2)],
    ]
    x, y = (named(f"{n}({r['q']}, {r['a']})", mp.mpf(r[n])) for n, r in pairs[number % 3])
    tree = rng.choice([x - y, x / y, call("exp", x) - call("exp", y)])
    check(*judged(tree), digits=rng.randint(5, 50))
