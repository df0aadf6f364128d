"""Accelerated alternating sums against mpmath."""

import mpmath
import pytest

from mertens.kernel.alternating import ALTERNATING_ERROR, alternating_sums, zeta_values


@pytest.mark.parametrize("bits", [1, 9, 64, 301])
@pytest.mark.parametrize(
    "exponents", [(2,), (2, 3, 4, 5, 9), (7, 64, 65, 400), tuple(range(2, 40))]
)
def test_within_their_error(exponents, bits):
    with mpmath.workprec(bits + 40):
        for found, true in (
            (zeta_values(exponents, bits), mpmath.zeta),
            (alternating_sums(1, exponents, bits), mpmath.altzeta),
            (alternating_sums(2, exponents, bits), lambda s: mpmath.dirichlet(s, [0, 1, 0, -1])),
        ):
            for s, value in zip(exponents, found, strict=True):
                assert abs(value - true(s) * 2**bits) <= ALTERNATING_ERROR


def test_at_one():
    with mpmath.workprec(600):
        for step, true in ((1, mpmath.log(2)), (2, mpmath.pi / 4)):
            assert abs(alternating_sums(step, [1], 500)[0] - true * 2**500) <= ALTERNATING_ERROR
