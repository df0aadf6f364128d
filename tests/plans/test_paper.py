"""The parameters of the paper's method: by hand, from the cache, or chosen."""

from dataclasses import replace
from itertools import product

import pytest
from gmpy2 import mpq

from mertens import InputError
from mertens.errors import RunError
from mertens.paper.bounds import ASSUMED_U, Choice, e1_prime_powers, guaranteed_decimals, remainder
from mertens.plans import paper
from mertens.plans.by_hand import HandParameters
from mertens.plans.paper import PaperRequest
from mertens.plans.precision import Precision
from mertens.records.tails import CachedBlock, TailId, Tails

BY_HAND = HandParameters(A=20, Aq=0, K=5, N=100, T=10)


def test_parameters_by_hand_must_guarantee_the_decimals():
    request = PaperRequest(5, HandParameters(A=20, Aq=0, K=5, N=100, T=10))  # E1 is about 8e-11.
    assert request.plan(Precision(10)).K == 5
    with pytest.raises(InputError, match="only 10 of the 11 decimals"):
        request.plan(Precision(11))


def choice_of(plan):
    return plan.parts[0].subject


def block(bits, A, N, T, ks):
    key = {"method": "paper", "q": 5, "A": A, "N": N, "T": T, "bits": bits}
    return CachedBlock(str(ks), key, dict.fromkeys(map(TailId, ks), 2))


def test_aq_and_n_by_hand_are_rounded_up_to_multiples_of_q():
    """The Euler product must reach the prime 2."""
    rows = [(5, 0, 100, 100), (5, 0, 101, 105), (5, 7, 0, 35), (5, 1, 0, 5), (2, 1, 0, 2)]
    for q, A, cutoff, X in [*rows, (1, 1, 0, 2), (1, 0, 3, 3)]:
        hand = HandParameters(A, Aq=cutoff, K=20, N=30 * q - q // 2, T=10)
        plan = PaperRequest(q, hand).plan(Precision(1))
        assert (plan.X, choice_of(plan)) == (X, Choice(q, X // q, 20, 30 * q, 10)), (q, A, cutoff)


def test_parameters_by_hand_are_first_judged_with_u_1():
    """Here the remainder of Euler and Maclaurin rules, so that U matters."""
    for N in range(20, 60, 5):
        request = PaperRequest(5, HandParameters(A=20, Aq=0, K=9, N=N, T=4))
        decimals = guaranteed_decimals(Choice(5, 20, 9, N, 4), mpq(1))
        request.plan(Precision(decimals))
        with pytest.raises(InputError, match="guarantee only"):
            request.plan(Precision(decimals + 1))


def test_parameters_by_hand_are_judged_again_with_the_true_u(monkeypatch):
    """A retry and a plain request have chosen their own, and answer by more bits."""
    monkeypatch.setattr(paper, "constants", lambda *_: "assembled")

    def with_a_tiny_u(hand, attempt):
        plan = PaperRequest(5, hand).plan(Precision(10, attempt=attempt))
        return plan.request.assemble(plan, plan.parts[0], [Tails(1, 0, [1], plan.bits)])

    with pytest.raises(RunError, match="guarantee only"):
        with_a_tiny_u(BY_HAND, 1)
    assert with_a_tiny_u(BY_HAND, 2) == with_a_tiny_u(None, 1) == "assembled"


def test_a_retry_leaves_the_parameters_by_hand():
    by_hand, plain = (PaperRequest(5, x).plan(Precision(10, attempt=2)) for x in (BY_HAND, None))
    assert choice_of(by_hand) == choice_of(plain)


def test_rounding_costs_no_decimal_that_is_asked_for_or_guaranteed():
    """It adds at most 4K + 5 ulps."""
    generous = HandParameters(A=20, Aq=0, K=30, N=1000, T=40)
    for hand, precision in product(
        (None, BY_HAND, generous), (Precision(1), Precision(10, extra_bits=40))
    ):
        plan = PaperRequest(5, hand).plan(precision)
        rounding = mpq(4 * plan.K + 5, 2**plan.bits)
        assert rounding * 2**precision.accuracy < 1
        assert rounding * 10 ** guaranteed_decimals(choice_of(plan), mpq(1)) < mpq(1, 1000)


def test_the_provenance_has_the_parameters_by_hand_only_if_there_are_any():
    for hand in (BY_HAND, None):
        plan = PaperRequest(5, hand).plan(Precision(10))
        assert plan.request.provenance(plan).get("by_hand") == (hand and vars(hand))


def test_cached_parameters_are_adopted_only_if_they_meet_the_bounds_of_chosen_ones():
    c = Choice(5, 20, 2, 100, 10)
    finest = int(ASSUMED_U / (2 * remainder(c, 1))).bit_length() - 1
    for accuracy in range(finest - 8, finest + 1):
        found, _ = paper._adopted(5, accuracy, [block(accuracy + 32, 20, 100, 10, [1])])
        assert replace(found, K=2) == c
        assert e1_prime_powers(found) * 2**accuracy <= 1
    assert not paper._adopted(5, finest + 1, [block(999, 20, 100, 10, [1])])
    assert not paper._adopted(5, finest, [block(finest + 31, 20, 100, 10, [1])])


def test_a_plan_computes_only_the_tails_that_the_cache_lacks():
    early, late = (block(200, 20, 100, 10, ks) for ks in ([1, 2], [90]))
    plan = PaperRequest(5).plan(Precision(3), [early, late])
    assert plan.cached == {early: {TailId(1), TailId(2)}}
    assert [tail.s for task in plan.tasks for tail in task.ids] == list(range(3, plan.K + 1))
