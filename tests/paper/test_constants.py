"""The assembly's own errors and checks."""

from dataclasses import replace

import mpmath
import pytest
from gmpy2 import context, mpfr

from mertens.errors import ProofError
from mertens.paper.bounds import Choice
from mertens.paper.constants import constants, exponentials, least_l_value
from mertens.paper.tails import l_tails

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
