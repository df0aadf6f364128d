"""Complex products and quotients against rationals, with inputs at the edge of their error."""

import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from mertens.errors import ProofError
from mertens.kernel.complexes import Complexes
from mertens.kernel.fixed import Fixed

BITS = 160


def held(numbers, error=0):
    parts = [int(z[i] * 2**BITS) for i in (0, 1) for z in numbers]
    return Complexes(Fixed.from_integers(parts, BITS, error).reshape(2, -1))


def assert_encloses(found, true, widest):
    for z, *parts in zip(true, *found.parts.integers(), strict=True):
        assert all(abs(x - y * 2**BITS) <= found.parts.error for x, y in zip(parts, z, strict=True))
    assert found.parts.error <= widest


def quotient(z, w):
    size = w[0] ** 2 + w[1] ** 2
    return (z[0] * w[0] + z[1] * w[1]) / size, (z[1] * w[0] - z[0] * w[1]) / size


@pytest.mark.parametrize("error", [0, 2**40])
def test_quotients(error):
    rng, edge = random.Random(1), Fraction(error, 2**BITS)
    zs, ws = (
        [
            tuple(Fraction(rng.choice([-1, 1]) * rng.randint(60, 9000), 1024) for _ in "xy")
            for _ in range(40)
        ]
        for _ in "zw"
    )
    true = [
        quotient((3 * z[0], 3 * z[1]), (w[0] + edge, w[1] - edge))
        for z, w in zip(zs, ws, strict=True)
    ]
    assert_encloses(held(zs) * 3 / held(ws, error), true, 2**18 * (error + 2**8))


def test_an_integer_factor_is_exact_and_no_better():
    z = held([(Fraction(7, 4), -5)], error=9)
    by_integer, by_number = (z * 3).parts, (z * held([(3, 0)])).parts
    assert by_integer.integers().tolist() == by_number.integers().tolist()
    assert by_integer.error == by_number.error


@pytest.mark.parametrize("e", [(1, 0), (-1, 0), (0, 1), (0, -1), (0.72, 0.72), (-0.72, 0.72)])
def test_a_residual_above_one_half_is_refused(e):
    """With z = 1 the residual is 1 - r, which is just past the hypothesis |e| <= 1/2."""
    r = (1 - Fraction(e[0]) * 51 / 100, -Fraction(e[1]) * 51 / 100)
    with pytest.raises(ProofError, match="told from zero"):
        held([(1, 0)]).reciprocal_near(held([r]))


def test_the_residual_bounds_any_reciprocal():
    """Here r and e lie on diagonals and all but fill their bounds."""
    z, off = (Fraction(17, 64), Fraction(-17, 64)), Fraction(1, 4) - Fraction(1, 2**30)
    true = quotient((1, 0), z)
    near = (true[0] * (1 - off) + true[1] * off, true[1] * (1 - off) - true[0] * off)
    found = held([z]).reciprocal_near(held([near]))
    assert_encloses(found, [true], 2 ** (BITS + 2))
    assert found.parts.error >= 4 * found.parts.top * 2 ** (BITS - 2)  # the written bound
    with pytest.raises(ProofError, match="told from zero"):
        held([z]).reciprocal_near(held([(true[0] / 3, true[1] / 3)]))


def test_the_error_of_a_number_counts_toward_its_residual():
    """A part of the residual sums two products by r, whose top is 2: it has 4 times the error.

    Parts of 0.32 give |e| <= 0.46, and parts of 0.36 allow |e| > 1/2.
    """
    one = held([(1, 0)])
    found = held([(1, 0)], error=8 * 2**BITS // 100).reciprocal_near(one)
    assert_encloses(found, [quotient((1, 0), (Fraction(92, 100), 0))], 2 ** (BITS + 2))
    with pytest.raises(ProofError, match="told from zero"):
        held([(1, 0)], error=9 * 2**BITS // 100).reciprocal_near(one)


def test_a_reciprocal_is_good_to_its_last_limb_by_its_residual_alone():
    for bits in (48, 96, 320, 960):
        z = Complexes(Fixed.from_integers([3 << bits, -2 << bits], bits, 0).reshape(2, 1))
        r = z.reciprocal.parts
        true = np.array([[Fraction(3, 13)], [Fraction(2, 13)]]) * 2**bits
        assert np.abs(r.integers() - true).max() <= r.error < 2**16, bits
        assert r.error == z.reciprocal_near(Complexes(replace(r, error=0))).parts.error, bits
