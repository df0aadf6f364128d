"""Sums and products whose large primes matter, against interpolation and PARI/GP's table."""

from dataclasses import replace
from fractions import Fraction

import pytest

import mertens
from net import grammar
from net.draws import examples, redrawn
from net.grammar import HALF, ONE
from net.primes import units
from net.trees import DelicateError, P, Point, call, d_over_p, log_of_p, mp, named
from net.truth import ACCURACY, Series, Shape
from net.verdicts import asked, assert_answered, assert_right, with_truth
from references import table


def test_the_evaluator_agrees_with_other_values_of_pari():
    for row in grammar.mertens_rows(12):
        m = Series("sum", ONE / P, Shape(24), 12, (int(row["a"]),))
        c = replace(m, kind="product", term=ONE - ONE / P)
        assert abs(m.value - mp.mpf(row["M"])) < ACCURACY
        assert abs(c.value - mp.mpf(row["C"])) < ACCURACY
    [row] = [r for r in table("gp/class_sums.csv") if (r["q"], r["s"]) == ("1", "3/2")]
    series = Series("sum", log_of_p() ** 2 / P ** (3 * HALF), Shape(20, d=2, logs=2))
    assert abs(series.value - mp.mpf(row["value"])) < ACCURACY


BASE = Series("sum", ONE / P**2 + 0, Shape(24, d=2), mod=12, classes=(5,), start=3)
NEARLY_ALIKE = {
    "class": replace(BASE, classes=(7,)),
    "union": replace(BASE, classes=(5, 7)),
    "modulus": replace(BASE, mod=8),
    "start": replace(BASE, start=6),
    "stop": replace(BASE, shape=None, stop=3000),
    "exponent": replace(BASE, term=ONE / P**3 + 0),
    "denominator": replace(BASE, term=ONE / P ** Fraction(5, 2) + 0),
    "kind": replace(BASE, kind="product", shape=None, stop=5),
}


@pytest.mark.parametrize("other", NEARLY_ALIKE.values(), ids=NEARLY_ALIKE)
def test_sums_that_differ_in_one_thing_do_not_cancel(other):
    formula = f"{BASE} - {other}"
    assert_right(mertens.evaluate(formula, 15), BASE.value - other.value, 15, formula)


@pytest.mark.parametrize("exponent", [2, HALF, -1, 3 * HALF, Fraction(1, 3)], ids=str)
def test_powers_of_one_sum_do_not_cancel(exponent):
    x = named(repr(BASE), BASE.value)
    tree = call("sin", x**exponent) - call("sin", x)
    assert_right(mertens.evaluate(tree.text, 15), tree.at(Point()), 15, tree)


def test_mertens_constants_inside_a_term():
    x, y = (named(f"M(5, {row['a']})", mp.mpf(row["M"])) for row in grammar.mertens_rows(5)[:2])
    series = Series("sum", (x - y + x * d_over_p(-4)) / (P**2 + y), Shape(20))
    assert_answered(series, series.value, digits=20)


@pytest.mark.parametrize(
    "draw", [grammar.slow_series, pytest.param(grammar.weighted_series, marks=pytest.mark.long)]
)
@examples(20)
def test_random_series(rng, draw):
    """One that diverges is refused, and has a finite part."""
    series, true = redrawn(lambda: with_truth(draw(rng)))
    if true is not None and series.diverges:
        with pytest.raises(mertens.InputError, match="diverges"):
            asked(series, digits=5)
    is_finite_part = true is None or series.diverges
    assert_answered(replace(series, finite_part=is_finite_part), true, rng.randint(3, 25))


def defined(series):
    if with_truth(series)[1] is None:
        raise DelicateError
    return series


@examples(4)
def test_random_tables(rng):
    def draw():
        series = replace(grammar.slow_series(rng), finite_part=True)
        return {a: defined(series.of_class(a)) for a in units(series.mod)}

    rows, digits = redrawn(draw), rng.randint(3, 25)
    values = asked(rows[1], digits, by_class=True)
    assert list(values) == list(rows)
    for a, series in rows.items():
        assert_right(values[a], series.value, digits, series)


@examples(3)
def test_random_differences_of_series_that_are_nearly_alike(rng):
    def draw():
        x = replace(grammar.slow_series(rng), finite_part=True)
        changes = [
            {"classes": grammar.classes_mod(rng, x.mod)},
            {"start": x.start + rng.randint(1, 30)},
            {"term": x.term / P if x.kind == "sum" else x.term**2},
        ]
        return defined(x), defined(replace(x, **rng.choice(changes)))

    (x, y), digits = redrawn(draw), rng.randint(3, 20)
    formula = f"{x} - {y}"
    assert_right(mertens.evaluate(formula, digits), x.value - y.value, digits, formula)
