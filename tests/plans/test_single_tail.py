import mpmath

import mertens
from definitions import DPS, conrey_values, true_tail
from mertens.assembly.single_tail import single_tail
from mertens.plans.precision import Precision
from mertens.plans.single_tail import TailRequest
from mertens.records.tails import TailId, Tails
from mertens.tails.methods import tail_tasks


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
