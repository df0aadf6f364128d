"""The assembly's own errors and checks."""

from dataclasses import replace

import mpmath
import pytest
from gmpy2 import context, log, mpfr, mpq

from mertens.errors import ProofError
from mertens.paper.bounds import Choice
from mertens.paper.constants import _check_sizes, constants, exponentials, least_l_value
from mertens.paper.tails import l_tails
from mertens.records.tails import Tails

C, BITS = Choice(q=7, A=100, K=8, N=700, T=12), 40


@pytest.fixture(scope="module")
def tails():
    return l_tails(C, range(1, C.K + 1), BITS)


def changed(tails, k, place, change):
    values = list(tails[k - 1].values)
    values[place] += change
    return [replace(one, values=values) if one.s == k else one for one in tails]


def test_u_is_the_least_over_all_k(tails):
    tails = changed(tails, 5, -1, 2**BITS // 100 - tails[4].values[-1])
    assert float(least_l_value(tails, BITS)) == pytest.approx(0.01)


def test_the_errors_where_only_rounding_is_left(tails):
    m, b, c = constants(C, tails, BITS)
    assert (m.error, b.error, c.error) == (4 * C.K + 3, 4 * C.K + 3, 4 * (4 * C.K + 3) + 2)


def test_the_assembly_itself_costs_under_a_unit(tails):
    finer = [replace(t, values=[v << 99 for v in t.values], error=2 << 99, bits=139) for t in tails]
    for column, exact in zip(constants(C, tails, BITS), constants(C, finer, 139), strict=True):
        for value, reference in zip(column.values, exact.values, strict=True):
            assert abs((value << 99) - reference) < 0.51 * 2**99


@pytest.mark.parametrize("error", [0, 2**20, 2**BITS])
def test_the_error_of_c_at_the_edge_of_its_hypotheses(error):
    with context(precision=100), mpmath.workprec(100):
        column = exponentials(7, [mpfr("0.693")], error, BITS)  # just under log 2
        [(lower, upper, one)] = column.intervals()
        for sign in (1, -1):
            assert lower < mpmath.exp(mpmath.mpf("0.693") + sign * error / one) * one < upper


@pytest.mark.parametrize(("logarithm", "error"), [(0.694, 0), (0, 2**BITS + 1)])
def test_c_is_refused_outside_them(logarithm, error):
    with pytest.raises(ProofError, match="bound for C does not apply"):
        exponentials(7, [mpfr(0), mpfr(logarithm)], error, BITS)


def test_the_tails_must_be_those_asked_for(tails):
    for given in (tails[:-1], tails[::-1], [*tails[:-1], replace(tails[-1], bits=BITS + 1)]):
        with pytest.raises(ProofError, match="incomplete"):
            constants(C, given, BITS)


@pytest.mark.parametrize("place", [0, 1, 10, 11])
@pytest.mark.parametrize(("k", "change"), [(2, 2**BITS // 500), (3, 2**BITS // 10**5), (8, -4)])
def test_a_tail_larger_than_a_true_one_is_caught(tails, k, change, place):
    """The true sizes are at most 1/700, 1e-6 and 1e-21."""
    with pytest.raises(ProofError, match=f"tail at k = {k} is larger"):
        constants(C, changed(tails, k, place, change), BITS)


def test_the_size_check_allows_for_a_tails_error(tails):
    assert constants(C, changed(tails, 8, 0, 2), BITS)
    poor = replace(C, N=7, T=2)
    assert constants(poor, l_tails(poor, range(1, C.K + 1), BITS), BITS)


def test_the_rounding_is_that_of_the_worst_tail(tails):
    m, _, _ = constants(C, [*tails[:-1], replace(tails[-1], error=100)], BITS)
    assert m.error == 2 * C.K * 100 + 3


def test_the_assembly_keeps_its_guard_bits_at_any_precision():
    """With tails of 0, only the primes 2 and 3 are left, and B(1, 1) is log(1/3) + 5/6."""
    bits = 200
    tails = [Tails(k, 2, [0, 0, 2**bits], bits) for k in (1, 2)]
    _, b, _ = constants(Choice(1, 3, 2, 10, 2), tails, bits)
    with mpmath.workprec(2 * bits):
        assert abs(b.values[0] - (mpmath.mpf(5) / 6 - mpmath.log(3)) * 2**bits) < 0.51


def test_c_must_be_strictly_below_two():
    with pytest.raises(ProofError, match="bound for C does not apply"):
        exponentials(7, [log(mpfr(2))], 0, BITS)


def test_the_size_check_ends_at_the_size_bound_and_the_tails_error():
    """At k = 3 these are 1/8, and (1/64) / U + 5 units. So the limit is 32 + 8 + 5 = |27 + 36i|."""
    c, u = Choice(q=1, A=2, K=3, N=2, T=2), mpq(1, 2)
    _check_sizes(c, Tails(3, 5, [27, 36, 128], 8), u)
    with pytest.raises(ProofError, match="larger than any true one"):
        _check_sizes(c, Tails(3, 5, [45, 1, 128], 8), u)


def test_a_tail_without_its_imaginary_part_is_refused(tails):
    with pytest.raises(ValueError, match="shorter"):
        _check_sizes(C, replace(tails[1], values=[0, 0, 0, 2**BITS]), mpq(1))
