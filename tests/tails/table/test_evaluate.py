"""Whole tails against PARI/GP and the definition, and the checks on the way."""

from fractions import Fraction
from math import pi

import mpmath
import pytest
from flint import arb

from enclosures import assert_encloses, fixed
from mertens.cost import thresholds
from mertens.errors import ProofError
from mertens.kernel.groups import unit_groups
from mertens.ntheory.primes import primes_up_to
from mertens.ntheory.units import UnitGroup
from mertens.tails.bounds import size_bound
from mertens.tails.parameters import Parameters
from mertens.tails.table import evaluate as evaluation
from mertens.tails.table.class_sums import class_sums
from mertens.tails.table.evaluate import evaluate
from references import table


@pytest.fixture(params=[1, 7, 100], ids="sieved up to {}".format)
def sieve(request, monkeypatch):
    monkeypatch.setattr(thresholds, "FEWEST_SIEVED_BITS", 0)
    monkeypatch.setattr(thresholds, "LEAST_SIEVED_K", 0)
    monkeypatch.setattr(thresholds, "SIEVE_LIMIT", request.param)


@pytest.mark.parametrize("first_direct", [2, 3, 4])
@pytest.mark.parametrize("bits", [48, 128])
def test_tails_hold_those_of_pari(bits, first_direct, sieve):
    for row in table("gp/tails.csv"):
        q, k = int(row["q"]), int(row["k"])
        [tails] = evaluate(Parameters((q,), bits, bits, 30, 3, first_direct, 900), [k])
        true = (Fraction(row["real"]) + Fraction(row["imag"])) * 2**bits
        assert abs(tails.values[UnitGroup(q).conrey_index(int(row["label"]))] - true) <= tails.error
        left_out = 2 * size_bound(900, first_direct, bits) if k >= first_direct else 0
        assert tails.error < 2**20 + left_out


@pytest.mark.parametrize("first_direct", [2, 4])
def test_tails_side_by_side_hold_those_of_pari(first_direct, sieve):
    rows = table("gp/tails.csv")
    moduli = (1, *sorted({int(row["q"]) for row in rows} | {3, 4, 6, 10}))
    found = evaluate(Parameters(moduli, 128, 128, 30, 3, first_direct, 900), [1, 2, 3])
    starts = dict(zip(moduli, unit_groups(moduli).starts, strict=True))
    for row in rows:
        q, tails = int(row["q"]), found[int(row["k"]) - 1]
        value = tails.values[starts[q] + UnitGroup(q).conrey_index(int(row["label"]))]
        assert abs(value - (Fraction(row["real"]) + Fraction(row["imag"])) * 2**128) <= tails.error
    alone = [evaluate(Parameters((q,), 128, 128, 30, 3, first_direct, 900), [1]) for q in moduli]
    assert found[0].error < 2 * max(tails.error for [tails] in alone)


@pytest.mark.parametrize(("q", "bits"), [(1, 160), (15, 160), (521, 160), (15, 832)])
def test_a_tail_does_not_depend_on_the_others_asked_for(q, bits):
    parameters = Parameters((q,), bits - 30, bits, 64, 14, 9, 1000)
    every = evaluate(parameters, range(1, 15))
    for ks in [(2, 4, 6, 10), (1, 14), (8,), (11, 13), ()]:
        some = evaluate(parameters, ks)
        assert [tails.s for tails in some] == list(ks)
        for tails in some:
            same = every[tails.s - 1]
            gaps = [abs(x - y) for x, y in zip(tails.values, same.values, strict=True)]
            assert max(gaps) <= tails.error + same.error


@pytest.mark.parametrize("ks", [(0, 1), (3, 2), (2, 2), (15,)])
def test_the_k_must_increase_within_their_limits(ks):
    with pytest.raises(ValueError, match="must increase"):
        evaluate(Parameters((5,), 40, 64, 64, 14, 9, 1000), ks)


@pytest.mark.parametrize("own_transform", [0, 10**9])
def test_the_rounding_of_a_direct_tail_counts_where_nothing_is_left_out(own_transform, monkeypatch):
    monkeypatch.setattr(thresholds, "OWN_TRANSFORM_LIMBS", own_transform)
    [tails] = evaluate(Parameters((29,), 128, 128, 30, 14, 14, 900), [14])
    true = sum(Fraction(2**128, p**14) for p in primes_up_to(2000).tolist() if p > 30)
    assert abs(tails.values[0] - true) <= tails.error < 2**10


def test_both_parts_of_what_a_direct_tail_leaves_out():
    """The primes are too sparse to come near the bound, so only the formula shows a lost factor."""
    [tails] = evaluate(Parameters((5,), 64, 64, 30, 3, 3, 900), [3])
    assert 2**0.5 < tails.error / (2**64 / (2 * 900**2)) < 1.51
    assert evaluation._both_parts(1) > 2**0.5


def test_the_stand_in_for_the_principal_l_value():
    with mpmath.workprec(120):
        true = mpmath.exp(mpmath.euler) * 12 / 13
        assert_encloses(evaluation._stand_ins(unit_groups((13,)), 1, 64), [true], 3)
    assert evaluation._stand_ins(unit_groups((13,)), 1, 64).error == 3


@pytest.mark.parametrize("errors", [(2**40, 0), (0, 2**40)], ids=["L-value", "Euler factors"])
def test_a_tail_inherits_both_errors(errors):
    """L = 1 and no Euler factor, each held at the edge of its error, so that T = 0."""
    parts = (fixed([[x + error]], 64, error) for x, error in zip((2**64, 0), errors, strict=True))
    [tails] = evaluation._from_l_values(
        Parameters((1,), 64, 64, 2**50, 2, 3, 2**50), [2], 1, *parts
    )
    assert 2**39 < abs(tails.values[0]) <= tails.error < 2**41


def test_a_wrong_class_sum_fails_the_cancellation_check(monkeypatch):
    def spoiled(group, ks, bits):
        sums = class_sums(group, ks, bits)
        sums.limbs[5, -1, 0] ^= 1 << 11  # 2^-69, where the tail is below 2^-72
        return sums

    monkeypatch.setattr(evaluation, "class_sums", spoiled)
    with pytest.raises(ProofError, match="k = 8 is larger than it can be"):
        evaluate(Parameters((7,), 100, 128, 1000, 8, 9, 1000), range(1, 9))


def test_an_unproven_branch_is_refused():
    with pytest.raises(ProofError, match="branch"):
        evaluate(Parameters((2003,), 40, 80, 2, 2, 3, 2), range(1, 2))


@pytest.mark.parametrize(
    ("computed", "error", "true", "is_proven"),
    [
        (-1, 1, 4.28, True),
        (-1, 1, 4.29, False),
        (2, 0, 4.29, False),
        (0, 0, 6.29, False),
        (1, 0, 2 * pi - 1 - 2.0**-45, False),  # the computed one was read as a float
    ],
)
def test_the_sizes_of_both_arguments_must_stay_below_two_pi(
    computed, error, true, is_proven, monkeypatch
):
    monkeypatch.setattr(evaluation, "argument_bound", lambda *_: arb(true))
    tails = fixed([9 << 64, computed << 64], 64, error << 64)  # the principal tail is real
    arguments = Parameters((3,), 64, 64, 256, 1, 2, 256), tails, arb(1)
    if is_proven:
        evaluation._prove_branch(*arguments)
    else:
        with pytest.raises(ProofError, match="branch"):
            evaluation._prove_branch(*arguments)


def test_the_branch_is_proven_from_the_least_l_value(monkeypatch):
    seen = []
    monkeypatch.setattr(evaluation, "argument_bound", lambda *given: seen.append(given) or arb(0))
    evaluate(Parameters((3,), 40, 64, 256, 1, 2, 256), [1])
    [(q, cutoff, least)] = seen
    assert (q, cutoff) == (3, 256)
    assert 0.6 < least <= pi / 27**0.5


def test_the_branch_is_proven_for_the_largest_modulus_and_unsieved_l_values(sieve, monkeypatch):
    """L(1, chi) = pi / sqrt(163) for the real character, which the sieve brings near 1."""
    seen = []
    monkeypatch.setattr(evaluation, "argument_bound", lambda *given: seen.append(given) or arb(0))
    evaluate(Parameters((5, 163, 7), 40, 64, 10, 2, 3, 10), [1, 2])
    [(q, _, least)] = seen
    assert q == 163
    assert 0.24 < least <= pi / 163**0.5


@pytest.mark.parametrize("place", [1, 3])
def test_the_branch_is_proven_for_each_modulus(place, monkeypatch):
    monkeypatch.setattr(evaluation, "argument_bound", lambda *_: arb(4))
    parameters, held = Parameters((3, 4), 64, 64, 256, 1, 2, 256), [9 << 64, 0, 9 << 64, 0]
    evaluation._prove_branch(parameters, fixed(held, 64), arb(1))
    held[place] = 3 << 64
    with pytest.raises(ProofError, match="branch"):
        evaluation._prove_branch(parameters, fixed(held, 64), arb(1))
