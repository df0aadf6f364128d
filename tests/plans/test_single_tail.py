from fractions import Fraction
from itertools import product

import mpmath
import pytest
from flint import arb

import mertens
from definitions import DPS, conrey_values, true_tail
from mertens.assembly.single_tail import single_tail
from mertens.plans.precision import Precision
from mertens.plans.single_tail import TailRequest
from mertens.records.decimals import Undecided
from mertens.records.tails import TailId, Tails
from mertens.tails.bounds import argument_bound
from mertens.tails.methods import tail_tasks
from references import width


def assert_holds(parts, true):
    with mpmath.workdps(DPS):
        for (lower, upper, denominator), x in zip(parts, (true.real, true.imag), strict=True):
            assert lower <= x * denominator <= upper


def test_a_cutoff_far_from_the_tails_own():
    with mpmath.workdps(DPS):
        true = true_tail(conrey_values(5, 2), 2, 0, 5000)
        assert abs(mertens.l_tail(5, 2, 2, 5000, digits=40).mpc - true) < 1e-40


def test_the_error_of_the_tail_is_handed_on():
    [task] = tail_tasks((5,), 2, {TailId(2): 100}, 5)
    [one] = task.tails()
    at_the_edge = Tails(one.s, one.error + 2**30, [x + 2**30 for x in one.values], one.bits)
    parts = single_tail(5, 2, 2, 30, 2, one.bits, at_the_edge)
    assert_holds(parts, true_tail(conrey_values(5, 2), 2, 0, 30))


def test_a_short_sum_takes_in_the_primes_beyond_it():
    parts = single_tail(5, 2, 9, 30, 50, 64, None)
    assert_holds(parts, true_tail(conrey_values(5, 2), 9, 0, 30))


def test_a_long_wait_is_foreseen():
    plan = TailRequest(5, 2, 1, 10**7).plan(Precision(10_000))
    assert plan.cost.seconds > 30  # It takes 664,579 products of complex numbers of 10,000 digits.


def real_part(request, precision):
    plan = request.plan(precision)
    tails = [one for task in plan.tasks for one in task.tails()]
    [[interval], _] = request.assemble(plan, plan.parts[0], tails)
    return interval


def test_without_tails_the_radius_is_the_written_one():
    """It is X^(1-k) / (k-1) in each part."""
    for k, X in ((2, 2), (3, 50)):
        for interval in single_tail(5, 2, k, X, X, 64, None):
            assert float(width(interval)) == pytest.approx(2 * X ** (1 - k) / (k - 1))


def test_the_first_attempt_has_the_accuracy_and_the_sign_however_small_the_tail():
    for (k, cutoff), digits in product([(2, 0), (9, 0), (9, 30), (40, 2), (300, 113)], (1, 40)):
        precision = Precision(digits)
        interval = real_part(TailRequest(1, 1, k, cutoff), precision)
        assert interval[0] > 0, (k, cutoff, digits)
        assert width(interval) < Fraction(1, 2**precision.accuracy), (k, cutoff, digits)


def test_a_retry_narrows_a_tiny_tail_by_the_bits_that_it_adds():
    request, first = TailRequest(1, 1, 100, 30), Precision(5)
    second = first.refined(Undecided(100))
    assert width(real_part(request, second)) * 2**100 < width(real_part(request, first))


def test_a_retry_looks_below_the_first_term_even_where_the_first_attempt_did_not():
    """The bound on this tail is 10^-5, but its first term is 10^-10."""
    request = TailRequest(5, 2, 2, 10**5)
    assert request._accuracy(Precision(1)) < 40 < request._accuracy(Precision(1, attempt=2))


def test_at_k_1_the_cutoff_leaves_room_to_prove_the_branch():
    """The bound must stay below 2 pi, also with an L-value as small as 1/10."""
    for q, cutoff in ((5, 10**7), (999_983, 2)):
        plan = TailRequest(q, 1, 1, cutoff).plan(Precision(1))
        assert argument_bound(q, plan.X, arb(0.1)) < 6


def test_a_retry_keeps_the_bits_of_its_decimals_at_any_cutoff():
    precision = Precision(100, attempt=2)
    for cutoff in (0, 1, 30):
        assert TailRequest(5, 2, 2, cutoff).plan(precision).bits > precision.accuracy


def test_at_the_largest_cutoff_one_decimal_at_k_2_needs_no_tails():
    assert not TailRequest(5, 2, 2, 10**7).plan(Precision(1)).tasks
