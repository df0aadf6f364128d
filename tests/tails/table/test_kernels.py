"""Each step of a tail against its definition, in mpmath."""

import random
from fractions import Fraction

import mpmath
import pytest
from flint import arb

from mertens.arithmetic.fixed import Fixed
from mertens.arithmetic.primes import primes_up_to
from mertens.arithmetic.units import UnitGroup
from mertens.errors import ProofError
from mertens.tails.bounds import argument_bound, size_bound
from mertens.tails.parameters import Parameters
from mertens.tails.table import evaluate as evaluation
from mertens.tails.table.class_sums import class_sums
from mertens.tails.table.euler_factors import small_prime_sums
from mertens.tails.table.evaluate import evaluate
from mertens.tails.table.hurwitz import remainder_bound
from mertens.tails.table.logarithm import logarithms
from references import table


@pytest.mark.parametrize("bits", [32, 240, 1616])
@pytest.mark.parametrize("q", [1, 2, 3, 8, 35])
def test_class_sums(q, bits):
    group, ks = UnitGroup(q), range(1, 4)
    sums = class_sums(group, ks, bits)
    assert sums.error < 2**14
    with mpmath.workprec(bits + 40):
        for row, k in enumerate(ks):
            differences = []
            for i in {0, group.size // 3, group.size - 1}:
                x = mpmath.mpf(int(group.units[i]) or q) / q
                true = (mpmath.zeta(k, x) if k > 1 else -mpmath.digamma(x)) / q**k
                differences.append(sums[row, i : i + 1].integers()[0] - true * 2**bits)
            if k == 1:  # up to a constant
                assert max(differences) - min(differences) <= 2 * sums.error
            else:
                assert max(map(abs, differences)) <= sums.error


@pytest.mark.parametrize(("k", "first", "terms"), [(2, 2, 1), (2, 4, 5), (9, 2, 3), (5, 16, 12)])
def test_the_taylor_remainder_holds_and_is_not_loose(k, first, terms):
    with mpmath.workprec(300):
        series = sum(
            mpmath.binomial(k + j - 1, j) * mpmath.zeta(k + j, first) / 2**j for j in range(terms)
        )
        worst = (mpmath.zeta(k, first - 0.5) - series) / 3**k * 2**200
        assert worst <= remainder_bound(3, k, first, terms, 200) <= 100 * worst


@pytest.mark.parametrize("q", [1, 12, 37])
@pytest.mark.parametrize("ks", [range(1, 5), range(3, 9)])
def test_euler_factors_by_both_kernels(q, ks, monkeypatch):
    group, primes = UnitGroup(q), primes_up_to(60)
    for many_bits in (800, 0):
        monkeypatch.setattr("mertens.tuning.thresholds.MANY_BITS", many_bits)
        sums = small_prime_sums(group, ks, 60, 48)
        assert sums.error <= 3
        for k, row in zip(ks, sums.integers(), strict=True):
            true = dict.fromkeys(range(q), Fraction(0))
            for p in primes.tolist():
                for n in range(1, 80 // k):
                    true[pow(p, n, q)] += Fraction(2**48, n * p ** (n * k))
            assert all(
                abs(x - true[a]) <= sums.error for a, x in zip(group.units, row, strict=True)
            )


@pytest.mark.parametrize(
    ("bits", "accuracy", "reach"), [(64, 40, 1.9), (144, 98, 1.9), (144, 98, 3), (144, 130, 3)]
)
def test_logarithms_by_tables_and_by_arb(bits, accuracy, reach):
    rng = random.Random(bits)
    with mpmath.workprec(bits + 40):
        logs = [mpmath.mpc(rng.uniform(-1.9, 1.9), rng.uniform(-reach, reach)) for _ in range(1500)]
        turned = [mpmath.exp(w) * (1 + 1j) * 2**bits for w in logs]
        parts = [int(z.real) for z in turned] + [int(z.imag) for z in turned]
        found = logarithms(Fixed.from_integers(parts, bits, 1).reshape(2, -1))
        assert 0.9 < found.least_size / mpmath.exp(min(w.real for w in logs)) <= 1
        for w, x, y in zip(logs, *found.turned.integers(), strict=True):
            off = w * (1 + 1j) * 2**bits - mpmath.mpc(x, y)
            assert max(abs(off.real), abs(off.imag)) <= found.turned.error


@pytest.mark.parametrize("first_direct", [2, 3, 4])
@pytest.mark.parametrize("bits", [48, 128])
def test_tails_hold_those_of_pari(bits, first_direct):
    for row in table("gp/tails.csv"):
        q, k = int(row["q"]), int(row["k"])
        tails = evaluate(Parameters(q, bits, bits, 30, 3, first_direct, 900), range(1, 4))[k - 1]
        true = (Fraction(row["real"]) + Fraction(row["imag"])) * 2**bits
        assert abs(tails.values[UnitGroup(q).conrey_index(int(row["label"]))] - true) <= tails.error
        assert tails.error < 2**20 + (
            2 * size_bound(900, first_direct, bits) if k >= first_direct else 0
        )


def test_a_wrong_class_sum_fails_the_cancellation_check(monkeypatch):
    def spoiled(group, ks, bits):
        sums = class_sums(group, ks, bits)
        sums.limbs[3, -1, 0] ^= 1
        return sums

    monkeypatch.setattr(evaluation, "class_sums", spoiled)
    with pytest.raises(ProofError, match="k = 8 is larger than it can be"):
        evaluate(Parameters(7, 100, 128, 1000, 8, 9, 1000), range(1, 9))


def test_an_unproven_branch_is_refused():
    with pytest.raises(ProofError, match="branch"):
        evaluate(Parameters(20011, 40, 80, 2, 2, 3, 2), range(1, 2))


def test_the_argument_bound_leaves_room_at_the_limits():
    assert 3 < argument_bound(10**7, 10**6, arb(0.07)) < 6.2


def test_bounds_refuse_what_they_do_not_cover():
    for call in (
        lambda: size_bound(10, 1, 64),
        lambda: remainder_bound(3, 1, 4, 0, 64),
        lambda: argument_bound(5, 100, arb(0, 1)),
        lambda: evaluate(Parameters(5, 40, 64, 10, 4, 3, 101), range(3, 5)),
    ):
        with pytest.raises(ValueError, match="need"):
            call()


@pytest.mark.parametrize("bits", [160, 832])
@pytest.mark.parametrize("q", [1, 15, 521])
def test_a_tail_does_not_depend_on_the_others_asked_for(q, bits):
    parameters = Parameters(q, bits - 30, bits, 64, 14, 9, 1000)
    every = evaluate(parameters, range(1, 15))
    for ks in [(2, 4, 6, 10), (1, 14), (8,), (11, 13), ()]:
        some = evaluate(parameters, ks)
        assert [tails.s for tails in some] == list(ks)
        for tails in some:
            same = every[tails.s - 1]
            gaps = [abs(x - y) for x, y in zip(tails.values, same.values, strict=True)]
            assert max(gaps) <= tails.error + same.error
    for ks in [(0, 1), (3, 2), (2, 2), (15,)]:
        with pytest.raises(ValueError, match="must increase"):
            evaluate(parameters, ks)
