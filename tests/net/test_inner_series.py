"""Random terms with a series inside, or with a part that falls fast, over random classes."""

from dataclasses import replace

import pytest

from net import grammar, inner, knobs
from net.commands import check_command
from net.draws import examples, redrawn
from net.grammar import ONE
from net.primes import FULL_MODULI, divisors
from net.settings import PLAIN
from net.trees import P, call
from net.truth import Series, Shape
from net.verdicts import assert_answered, with_truth


def over_classes(rng, term_of):
    period, kind = rng.choice(FULL_MODULI), rng.choice(("sum", "product"))
    symbols = rng.sample(grammar.symbols_with_period(period), rng.random() < 0.3)
    q = rng.choice(divisors(period))
    classes, start = grammar.classes_mod(rng, q), rng.choice((2, 2, 3, 11, 300))
    return with_truth(Series(kind, term_of(kind, symbols), Shape(period), q, classes, start))


@pytest.mark.long
@examples(10)
def test_series_inside_a_term(rng):
    drawn = redrawn(lambda: over_classes(rng, lambda *both: inner.inner_term(rng, *both)))
    assert_answered(*drawn, digits=rng.randint(5, 30))


@examples(12)
def test_a_fast_part_beside_an_ordinary_term(rng):
    def term_of(kind, symbols):
        fast = inner.fast(rng) * rng.choice([ONE, *symbols])
        ordinary = grammar.small(rng, symbols, 1) / P
        u = rng.choice(
            [fast, ordinary + fast, ordinary * (ONE + fast), call("sin", ordinary + fast)]
        )
        return u if kind == "sum" else ONE + u

    assert_answered(*redrawn(lambda: over_classes(rng, term_of)), digits=rng.randint(5, 30))


@pytest.mark.parametrize(
    ("weak", "one"),
    [
        (
            "reach",
            Series("sum", inner.inner("sum", lambda k: ONE / inner.power(P, k), 2), Shape(20)),
        ),
        ("truncation", Series("sum", P * inner.FALLING)),
    ],
    ids=["inner series", "fast part"],
)
def test_the_interval_holds_the_rest_where_that_sets_its_width(weak, one):
    with knobs.turned(replace(PLAIN, weak=weak)) as seen:
        check_command(seen, one, digits=4, each_class=False)
