"""Whole tails against PARI/GP and the definition, and the checks on the way."""

from fractions import Fraction
from math import exp, pi

import pytest
from flint import arb
from numpy import euler_gamma

from enclosures import fixed
from mertens import kernel
from mertens.cost import thresholds
from mertens.errors import ProofError
from mertens.kernel.classes.integers import class_sums
from mertens.kernel.groups import unit_groups
from mertens.ntheory.primes import primes_up_to
from mertens.ntheory.units import UnitGroup
from mertens.tails import formula
from mertens.tails.table import _regularised
from references import table
from tail_tasks import table_tails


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
        [tails] = table_tails((q,), bits, 30, first_direct, 900, [k])
        true = (Fraction(row["real"]) + Fraction(row["imag"])) * 2**bits
        assert abs(tails.values[UnitGroup(q).conrey_index(int(row["label"]))] - true) <= tails.error
        beyond_y = (
            2 * 2**bits / ((first_direct - 1) * 900 ** (first_direct - 1))
            if k >= first_direct
            else 0
        )
        assert tails.error < 2**20 + beyond_y


@pytest.mark.parametrize("first_direct", [2, 4])
def test_tails_side_by_side_hold_those_of_pari(first_direct, sieve):
    rows = table("gp/tails.csv")
    moduli = (1, *sorted({int(row["q"]) for row in rows} | {3, 4, 6, 10}))
    found = table_tails(moduli, 128, 30, first_direct, 900, [1, 2, 3])
    starts = dict(zip(moduli, unit_groups(moduli).starts, strict=True))
    for row in rows:
        q, tails = int(row["q"]), found[int(row["k"]) - 1]
        value = tails.values[starts[q] + UnitGroup(q).conrey_index(int(row["label"]))]
        assert abs(value - (Fraction(row["real"]) + Fraction(row["imag"])) * 2**128) <= tails.error
    alone = [table_tails((q,), 128, 30, first_direct, 900, [1]) for q in moduli]
    assert found[0].error < 2 * max(tails.error for [tails] in alone)


@pytest.mark.parametrize(("q", "bits"), [(1, 160), (15, 160), (521, 160), (15, 832)])
def test_a_tail_does_not_depend_on_the_others_asked_for(q, bits):
    parameters = (q,), bits, 64, 9, 1000
    every = table_tails(*parameters, range(1, 15))
    for ks in [(2, 4, 6, 10), (1, 14), (8,), (11, 13)]:
        some = table_tails(*parameters, ks)
        assert [tails.s for tails in some] == list(ks)
        for tails in some:
            same = every[tails.s - 1]
            gaps = [abs(x - y) for x, y in zip(tails.values, same.values, strict=True)]
            assert max(gaps) <= tails.error + same.error


@pytest.mark.parametrize("ks", [(0, 1), (3, 2), (2, 2)])
def test_the_k_must_increase_from_one(ks):
    with pytest.raises(ValueError, match="must increase"):
        table_tails((5,), 64, 64, 9, 1000, ks)


@pytest.mark.parametrize("own_transform", [0, 10**9])
def test_the_rounding_of_a_direct_tail_counts_where_nothing_is_left_out(own_transform, monkeypatch):
    monkeypatch.setattr(thresholds, "OWN_TRANSFORM_LIMBS", own_transform)
    [tails] = table_tails((29,), 128, 30, 14, 900, [14])
    true = sum(Fraction(2**128, p**14) for p in primes_up_to(2000).tolist() if p > 30)
    assert abs(tails.values[0] - true) <= tails.error < 2**10


def test_a_wrong_class_sum_fails_the_cancellation_check(monkeypatch):
    def spoiled(*arguments):
        sums = class_sums(*arguments)
        sums.limbs[5, -1, 0] ^= 1 << 11  # 2^-69, where the tail is below 2^-72
        return sums

    monkeypatch.setattr(kernel, "class_sums", spoiled)
    with pytest.raises(ProofError, match="s = 8 is larger than it can be"):
        table_tails((7,), 128, 1000, 9, 1000, range(1, 9))


def test_an_unproven_branch_is_refused():
    with pytest.raises(ProofError, match="branch"):
        table_tails((2003,), 80, 2, 3, 2, range(1, 2))


def test_the_branch_is_proven_from_the_least_l_value(monkeypatch):
    seen = []
    monkeypatch.setattr(formula, "argument_bound", lambda *given: seen.append(given) or arb(0))
    table_tails((3,), 64, 256, 2, 256, [1])
    [(q, cutoff, least)] = seen
    assert (q, cutoff) == (3, 256)
    assert 0.6 < least <= pi / 27**0.5


def test_the_branch_is_proven_for_the_largest_modulus_and_unsieved_l_values(sieve, monkeypatch):
    """L(1, chi) = pi / sqrt(163) for the real character, which the sieve brings near 1."""
    seen = []
    monkeypatch.setattr(formula, "argument_bound", lambda *given: seen.append(given) or arb(0))
    table_tails((5, 163, 7), 64, 10, 3, 10, [1, 2])
    [(q, _, least)] = seen
    assert q == 163
    assert 0.24 < least <= pi / 163**0.5


def test_both_the_sieved_and_the_unsieved_pole_are_regularised():
    """They are e^gamma phi / q, for the moduli 2 * 5 and 5."""
    L = _regularised(unit_groups((5,)), fixed([[0] * 4] * 2, 64), 2)
    values = [float(value) for value in kernel.principal_values(L)]
    assert values == pytest.approx([exp(euler_gamma) * 4 / 10, exp(euler_gamma) * 4 / 5])
