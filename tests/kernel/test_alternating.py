"""Accelerated alternating sums against mpmath."""

from itertools import product
from math import ceil

import mpmath
import pytest
from flint import fmpz_poly

from mertens.kernel import alternating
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


def test_the_accelerated_sum_is_the_written_formula(monkeypatch):
    """With few terms and many bits, the floor of every term shows."""
    for n in (1, 2, 3, 6, 11):
        monkeypatch.setattr(alternating, "ceil", lambda _, n=n: n)
        b = [int(x) for x in fmpz_poly.chebyshev_t(n)(fmpz_poly([1, 2])).coeffs()]
        for step, s in product((1, 2, 3), range(1, 32)):
            total = sum((-1) ** k * (sum(b[k + 1 :]) // (1 + step * k) ** s) for k in range(n))
            assert alternating_sums(step, [s], 64) == [(total << 64) // sum(b)], (n, step, s)


def test_the_terms_are_so_many_that_the_acceleration_loses_under_an_ulp(monkeypatch):
    counts = []
    monkeypatch.setattr(alternating, "ceil", lambda x: counts.append(ceil(x)) or 1)
    for bits in (*range(1, 130), 255, 1023, 4095):
        alternating_sums(1, [2], bits)
        n = counts.pop()
        assert (n + 1) << bits < fmpz_poly.chebyshev_t(n)(3), bits
