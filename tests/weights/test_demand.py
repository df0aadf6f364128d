"""Weights come first: only the tails that they leave are asked for."""

from fractions import Fraction
from itertools import product
from math import inf, log2

import gmpy2
import pytest

import mertens
from mertens.assembly.truncation import truncation_bound
from mertens.ntheory.primes import factor, totient
from mertens.ntheory.units import UnitGroup
from mertens.records.tails import TailId, Weight
from mertens.tails.bounds import tail_size
from mertens.terms.expansion import Expansion
from mertens.weights.demand import demand, last_exponent, size_bits
from mertens.weights.weights import Weights, group_exponent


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


def bounded(j=0, d=1, A=1, rho=1):
    """An expansion of which only the bound on its coefficients is known."""
    return Expansion(j, d, Fraction(A), rho, {}, dict)


def test_the_series_stops_where_its_truncation_bound_first_meets_the_accuracy():
    """K meets the hypotheses of the bound too, also where the term is negligible."""
    sizes = 0, Fraction(1, 2**900), Fraction(3, 2**30), 1, 2**900
    for j, d, A, (rho, X) in product((-9, 0, 1, 16), (1, 2, 100), sizes, ((8, 32), (1, 2**20))):
        part = bounded(j, d, A, rho)
        K = last_exponent((part,), X, 20)
        assert truncation_bound(part, X, K) < 2.0**-20, (j, d, A, X)
        if A and K > max(j, 0) + 2 + (d > 1):
            assert truncation_bound(part, X, K - 1) > 2.0**-30, (j, d, A, X)


def test_several_series_stop_with_the_longest():
    parts = bounded(), bounded(A=2**50)
    assert last_exponent(parts, 32, 20) == last_exponent(parts[1:], 32, 20)


def test_the_size_of_a_tail_in_floats_is_that_of_its_bound():
    for X, s, j in product((32, 1000), (Fraction(5, 2), 7), (-2, 0, 3)):
        assert size_bits(X, float(s), j) == pytest.approx(log2(tail_size(X, s, j)))
    assert size_bits(32, 1, 0) == size_bits(32, 1.5, 2) == inf


def test_the_tails_that_are_left_out_add_up_to_less_than_the_error_allowed():
    for d, weight in product((1, 64), (1, 2**40)):
        by_id = {TailId(Fraction(n, d)): Weight({1: weight}, 1) for n in range(2 * d, 12 * d)}
        weights = Weights(by_id, 12, ((Fraction(1), bounded(d=d)),))
        wanted = demand((weights,), 1024, 40)
        absent = (weight * 1024.0 ** (1 - s) / (s - 1) for s, _, _ in by_id.keys() - wanted)
        assert 0 < sum(absent) < 2.0**-40, (d, weight)


def test_a_tail_is_asked_for_as_finely_as_its_largest_weight_needs():
    sources = ((Fraction(1), bounded()),)
    large, small = (Weights({TailId(2): Weight({1: n}, 1)}, 2, sources) for n in (2**30, 1))
    assert demand((large, small), 32, 40) == demand((small, large), 32, 40) == {TailId(2): 70}
