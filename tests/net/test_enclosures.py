"""On every path the interval holds the true value, also where a single bound sets its width."""

from dataclasses import replace

import pytest

import mertens
from net import knobs
from net.commands import CACHE, check_command, check_run
from net.draws import examples
from net.grammar import HALF, ONE, mertens_rows
from net.inner import FALLING, inner, power
from net.primes import FULL_MODULI, MOST_WEIGHTS, PLAIN_MODULI, divisors, tabulated_multiple, units
from net.settings import PLAIN, THETA_PARAMETERS, WEAK_STEPS, setting
from net.stored import assert_true_tails, push_to_the_edge
from net.trees import PI, P, Point, call, d_over_p, log_of_p, mp, named, number
from net.truth import Series, Shape
from net.verdicts import assert_right

STEPS = (*WEAK_STEPS, "stored tail")
MODULI = divisors(*FULL_MODULI, *PLAIN_MODULI)
TINY, LOG, DENSE = number("1e-9"), log_of_p(), ONE / (P - 1)


def series(kind, term, period=0, **shape):
    return Series(kind, term, Shape(period, **shape), finite_part=True)


FAMILIES = {
    # Where one part of a term is tiny, a bound must cover the other, whichever comes first.
    "whole s": [
        series("sum", DENSE),
        series("sum", PI / (P**2 - P / 2)),
        series("product", ONE - DENSE / P),
        series("product", ONE + number(2) / P),
    ],
    "any s and j": [
        series("sum", LOG * DENSE, logs=1),
        series("sum", ONE / (P ** (3 * HALF) - P), d=2),
        series("product", ONE + ONE / P ** (3 * HALF), d=2),
    ],
    "powers of log p": [
        series("sum", (TINY + LOG**2) * DENSE, logs=2),
        series("sum", (LOG**2 * TINY + 1) * DENSE, logs=2),
        series("sum", (LOG * TINY + LOG**2) * DENSE, logs=2),
    ],
    "weights 1/log p": [
        series("sum", DENSE / LOG, 20, weights=1),
        series("sum", (TINY + ONE / LOG**2) * DENSE, 20, weights=2),
        series("sum", ONE / (P ** (3 * HALF) - P) / LOG, 20, d=2, weights=1),
        series("sum", ONE / (P * LOG - 1), 20, weights=MOST_WEIGHTS),
        series("product", ONE - ONE / (P * LOG), 20, weights=MOST_WEIGHTS),
    ],
    "inner series and fast parts": [
        series("sum", inner("sum", lambda k: k * k / power(P, k), first=1)),
        series("product", inner("product", lambda k: ONE / (ONE - ONE / power(P, k)), first=2)),
        series("sum", DENSE + P * FALLING),
        series("product", ONE - ONE / P**2 + FALLING),
    ],
    "cases": [
        series("sum", (ONE + TINY + d_over_p(d) * sign) * DENSE, period)
        for d, period in ((-4, 24), (5, 20), (-7, 21))
        for sign in (1, -1)
    ],
}
COSTLY = ("weights 1/log p", "inner series and fast parts")


def over_classes(rng, family):
    """One of the family, over the squares or over other classes of some modulus."""
    one = rng.choice(FAMILIES[family])
    if one.shape.period:
        q, period = rng.choice(divisors(one.shape.period)), one.shape.period
    else:
        q = rng.choice(MODULI if family == "whole s" else divisors(*FULL_MODULI))
        period = tabulated_multiple(q)
    squares = sorted({a * a % q for a in units(q)})
    classes = rng.choice((squares, units(q), [1], rng.sample(units(q), len(squares))))
    return replace(one, shape=replace(one.shape, period=period), mod=q, classes=tuple(classes))


@pytest.fixture
def drawn(rng, number):
    """The weak steps take turns. A failure prints the whole setting."""
    drawn = setting(rng, STEPS[number % len(STEPS)])
    print(drawn)
    return drawn


def twice(drawn, rng, check):
    """With an empty cache, and then with what that left: at other decimals, or at the edge."""
    digits = rng.randint(2, 12)
    with knobs.turned(drawn) as seen:
        check(seen, digits)
        assert assert_true_tails(CACHE)
        if drawn.weak == "stored tail":
            push_to_the_edge(CACHE, rng)
        else:
            digits = max(1, digits + rng.choice((-3, -1, 2, 6)))
        check(seen, digits)
        assert_true_tails(CACHE)


@pytest.mark.parametrize("one", FAMILIES["powers of log p"][:2] + FAMILIES["cases"][:2], ids=str)
@pytest.mark.parametrize("real_characters", [True, False])
def test_the_larger_part_of_a_term_sets_the_truncation_bound(one, real_characters):
    drawn = replace(PLAIN, weak="truncation", real_characters=real_characters)
    one = replace(one, shape=replace(one.shape, period=24))
    with knobs.turned(drawn) as seen:
        check_command(seen, one, digits=6, each_class=False)


@pytest.mark.parametrize("one", FAMILIES["cases"][3:5], ids=str)
def test_a_theta_series_that_is_cut_short(one):
    with knobs.turned(replace(PLAIN, weak="expansion", real_way="theta")) as seen:
        check_command(seen, one, digits=8, each_class=False)
        assert assert_true_tails(CACHE)


@pytest.mark.parametrize("parameter", THETA_PARAMETERS)
def test_each_bound_of_a_theta_series_in_blocks(parameter):
    drawn = replace(PLAIN, weak="expansion", real_way="theta_blocks", theta_parameter=parameter)
    for one, in_pieces in zip(FAMILIES["cases"][3:5], (False, True), strict=True):
        with knobs.turned(replace(drawn, in_pieces=in_pieces)) as seen:
            check_command(seen, one, digits=8, each_class=False)
            assert assert_true_tails(CACHE)


@examples(8)
def test_runs_of_several_moduli(drawn, rng):
    moduli = sorted(rng.sample(MODULI, rng.randint(2, 4)))
    twice(drawn, rng, lambda seen, digits: check_run(seen, moduli, digits))


@pytest.mark.parametrize(
    "family", [pytest.param(f, marks=[pytest.mark.long] * (f in COSTLY)) for f in FAMILIES]
)
@examples(8)
def test_sums_and_products(drawn, rng, family):
    rng.seed(f"{rng.random()} {family}")
    one, each_class = over_classes(rng, family), rng.random() < 0.4
    twice(drawn, rng, lambda seen, digits: check_command(seen, one, digits, each_class))


@examples(7)
def test_formulas(drawn, rng):
    x, row = over_classes(rng, rng.choice(list(FAMILIES))), rng.choice(mertens_rows(5))
    name, digits = rng.choice("MBC"), rng.randint(2, 12)
    leaves = named(repr(x), x.value), named(f"{name}(5, {row['a']})", mp.mpf(row[name]))
    with knobs.turned(drawn):
        for leaf in leaves:
            tree = rng.choice([leaf * PI, call("exp", leaf), call("sqrt", leaf**2 + 1)])
            assert_right(mertens.evaluate(tree.text, digits), tree.at(Point()), digits, tree)


@examples(7)
def test_many_digits(drawn, rng):
    q, digits = rng.choice((5, 12, 23, 84)), rng.randint(40, 85)
    with knobs.turned(drawn):
        found = mertens.modulus_constants(q, digits)
    for row in mertens_rows(q):
        for name in "MBC":
            value, true = getattr(found[int(row["a"])], name), mp.mpf(row[name])
            assert_right(value, true, digits, (q, row["a"], name), accuracy=mp.mpf(10) ** -100)


@examples(3)
def test_the_papers_method(rng, number):
    drawn = setting(rng, ("truncation", "expansion", "rounding of tails")[number % 3])
    moduli = [rng.choice((3, 4, 5, 7, 8, 9, 12))]
    with knobs.turned(drawn) as seen:
        for digits in rng.sample(range(2, 10), 2):
            check_run(seen, moduli, digits, method="paper")
