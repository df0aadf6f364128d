"""Class sums as Taylor series, in balls and on arrays, against Arb's Hurwitz zeta function."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import arb, arb_series

from enclosures import assert_encloses
from mertens.balls.precision import precision
from mertens.balls.scaled import as_ball, as_balls
from mertens.cost import series_method, thresholds
from mertens.kernel.classes import arrays, hurwitz, rational
from mertens.kernel.classes.hurwitz import ManyClasses
from mertens.kernel.classes.rational import class_series, class_series_by_balls
from mertens.ntheory.units import UnitGroup

BITS = 64


@pytest.fixture(autouse=True)
def working_precision():
    with precision(BITS):
        yield


def assert_class_series(columns, group, s, length):
    """Column m has the coefficients of h^m in q^-(s+h) zeta(s + h, a/q)."""
    assert len(columns) == length
    with precision(BITS + 16):
        q, w = group.q, arb_series([as_ball(s), 1], prec=length)
        true = [(-w * arb(q).log()).exp() * w.zeta(arb(a or q) / q) for a in group.units.tolist()]
        for m, column in enumerate(columns):
            assert column.error < 2**12
            for ball, series in zip(as_balls(column), true, strict=True):
                assert ball.contains(series[m]), (q, s, m)


def test_in_balls_every_class_finds_its_place_among_several_chunks(monkeypatch):
    monkeypatch.setattr(rational, "first_terms", lambda *_: 8)
    monkeypatch.setattr(rational, "CHUNK", 2)
    for group in map(UnitGroup, (1, 2, 3, 11)):
        [columns] = class_series_by_balls(group, [(Fraction(5, 2), (0, 1))], BITS)
        assert_class_series(columns, group, Fraction(5, 2), 2)


def test_on_arrays_every_class_finds_its_place_among_several_chunks(monkeypatch):
    monkeypatch.setattr(series_method, "FEWEST_ARRAY_CLASSES", 0)
    monkeypatch.setattr(thresholds, "RESIDUES_AT_ONCE", 3)
    group = UnitGroup(11)
    [sums] = class_series(group, [(9, (1,))], BITS)
    assert_class_series(sums.columns(), group, 9, 2)


def test_the_error_of_an_early_sum_outlasts_the_later_ones(monkeypatch):
    def sums(q, units, s, length):
        return np.array([[arb(0, 1 if s == 2 else 0)]])

    monkeypatch.setattr(rational, "sums_one_by_one", sums)
    [early], _ = class_series_by_balls(UnitGroup(1), [(2, (0,)), (3, (0,))], BITS)
    assert early.error >= 2**BITS


def test_at_a_large_s_the_first_terms_are_nearly_all():
    [[plus, minus]] = ManyClasses(3, np.array([1]), 2).sums(80, 1)
    for ball, first in ((plus, 1), (minus, 2)):
        assert abs(ball - sum(arb(n) ** -80 for n in range(first, 20, 3))) < 2.0**-BITS


def test_the_series_takes_a_chunk_of_residues_up_to_half_the_modulus(monkeypatch):
    monkeypatch.setattr(hurwitz, "CHUNK", 2)
    assert ManyClasses(8, np.array([1, 4]), 2).sums(60, 1).shape == (1, 4)
    for residues, N in [([1, 2, 3], 2), ([1, 4], 1), ([0, 4], 2), ([1, 5], 2)]:
        with pytest.raises(ValueError, match="needs"):
            ManyClasses(8, np.array(residues), N)


def test_logarithms_of_integers_of_every_length():
    numbers = [1, 2, *(2**length - 1 for length in range(2, 48))]
    with mpmath.workprec(BITS + 40):
        true = [mpmath.log(n) for n in numbers]
        assert_encloses(arrays._logarithms(np.array(numbers), BITS), true, 2**10)


def test_the_error_of_the_first_terms_is_the_written_one():
    """Each of N terms has its floor and the 2 ulps of a truncation, and their sum has 1 more."""
    q, N = 7, 5
    sums = arrays._FirstTerms(q, np.array([2]), N, BITS).sums(3, 1)
    true = [sum(Fraction(1, n**3) for n in range(r, r + N * q, q) if n > 0) for r in (2, -2)]
    assert_encloses(sums, [true], 3 * N + 1)
    assert sums.error == 3 * N + 1
