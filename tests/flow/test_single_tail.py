import mpmath
import pytest

import mertens
from definitions import DPS, conrey_values, true_tail
from mertens.flow import single_tail
from mertens.records.tails import Tails


def assert_holds(parts, true):
    with mpmath.workdps(DPS):
        for (lower, upper, denominator), x in zip(parts, (true.real, true.imag), strict=True):
            assert lower <= x * denominator <= upper


def test_a_cutoff_far_from_the_tails_own():
    with mpmath.workdps(DPS):
        true = true_tail(conrey_values(5, 2), 2, 0, 5000)
        assert abs(mertens.l_tail(5, 2, 2, 5000, digits=40).mpc - true) < 1e-40


def test_the_error_of_the_tail_is_handed_on(monkeypatch):
    real = single_tail.evaluate

    def at_the_edge(*arguments):
        [one] = real(*arguments)
        return [Tails(one.s, one.error + 2**30, [x + 2**30 for x in one.values], one.bits)]

    monkeypatch.setattr(single_tail, "evaluate", at_the_edge)
    parts = single_tail._parts(5, 2, 2, 30, 100, lambda *_: None)
    assert_holds(parts, true_tail(conrey_values(5, 2), 2, 0, 30))


def test_a_short_sum_takes_in_the_primes_beyond_it():
    parts = single_tail._parts(5, 2, 9, 30, 45, lambda *_: None)
    assert_holds(parts, true_tail(conrey_values(5, 2), 9, 0, 30))


def test_a_long_wait_is_announced_before_it_begins():
    class HeardError(Exception):
        pass

    def before(seconds, _):
        raise HeardError(seconds)

    with pytest.raises(HeardError) as heard:
        single_tail.single_tail(5, 2, 1, 10**7, 10_000, before)
    assert heard.value.args[0] > 30  # 664,579 products of complex numbers of 10,000 digits
