"""Weights come first: only the tails that they leave are asked for."""

from fractions import Fraction

import gmpy2
import pytest

import mertens
from mertens.ntheory.primes import factor, totient
from mertens.ntheory.units import UnitGroup
from mertens.weights.weights import group_exponent


def asked(computed):
    return [index for block in computed for index in block.ids]


def is_squarefree(n):
    return all(e == 1 for _, e in factor(n))


def test_the_prime_zeta_function_asks_for_twice_the_squarefree_numbers(computed):
    mertens.prime_sum("1/p^2", digits=200)
    exponents = [index.s for index in asked(computed)]
    assert exponents == [2 * k for k in range(1, exponents[-1] // 2 + 1) if is_squarefree(k)]
    assert len(exponents) > 10


def test_the_landau_ramanujan_product_asks_for_powers_of_two(computed):
    mertens.prime_product("1/(1-1/p^2)", mod=4, classes=3, digits=200)
    for d in (1, -4):
        exponents = sorted(index.s for index in asked(computed) if index.character == d)
        assert exponents == [2**n for n in range(1, len(exponents) + 1)]
        assert len(exponents) >= 5
    assert {index.character for index in asked(computed)} == {1, -4}


def test_a_table_asks_only_for_tails_with_weight(computed):
    mertens.prime_sum_by_class("1/p^3", mod=7, digits=100)
    exponents = [index.s for index in asked(computed)]
    assert exponents == [3 * k for k in range(1, exponents[-1] // 3 + 1) if is_squarefree(k)]


def test_a_sparse_series_stays_sparse(computed):
    mertens.prime_product("1/(1-p^(-21/10))", digits=100)
    assert [index.s for index in asked(computed)] == [Fraction(21, 10)]  # it is zeta(21/10)


def test_a_symbol_asks_only_for_its_character(computed):
    mertens.prime_sum("kronecker(-1155, p)/p")
    assert {(index.s % 2, index.character) for index in asked(computed)} == {(1, -1155), (0, 1)}


def test_a_high_degree_asks_for_no_tail(computed):
    value = mertens.prime_sum("1/(p^512+1)", digits=200)
    assert value.digits == f"0.{gmpy2.mpz(10) ** 200 // (2**512 + 1):0200d}"
    assert not computed


@pytest.mark.parametrize("q", [1, 2, 4, 8, 16, 24, 63, 64, 840])
def test_the_exponent_of_the_group(q):
    units = UnitGroup(q).units.tolist()
    orders = (e for e in range(1, totient(q) + 1) if all(pow(a, e, q) == 1 % q for a in units))
    assert group_exponent(q) == next(orders)
