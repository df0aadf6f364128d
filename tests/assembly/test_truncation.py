"""What is not computed, and the errors of what is, with parameters poor enough for them to show."""

import pickle
from dataclasses import replace
from fractions import Fraction
from math import exp, log

import mpmath
import pytest
from flint import arb

from definitions import contains, mpf
from folded_terms import series_of
from mertens.assembly import large_primes
from mertens.assembly.shares import Shares, enclosure, row_values
from mertens.assembly.small_primes import PrimeRange, shares
from mertens.assembly.truncation import truncation_bound, truncation_error
from mertens.assembly.weighted_tails import large_primes_total
from mertens.balls.precision import precision
from mertens.errors import ProofError
from mertens.records.decimals import Undecided
from mertens.records.tails import TailId, Tails
from mertens.tails.bounds import tail_size
from mertens.tails.methods import tail_tasks
from mertens.weights.cases import Cases
from mertens.weights.classes import Classes
from mertens.weights.weights import Weight, Weights, for_all_characters, weights_of
from references import holds, published, width


def with_poor_parameters(series, classes, last, is_real=False, most=99):
    """The cutoff is eight times rho, and only the tails up to s = `most` are computed."""
    cases, bits = Cases(series, classes), 96
    cutoff = 8 * cases.rho
    combinations, moduli = cases.combinations if is_real else None, (cases.modulus,)
    weights = weights_of(cases.expansions, combinations, moduli, last, bits)
    wanted = {index: 64 for own in weights for index in own.by_id if index.s <= most}
    tasks = tail_tasks(moduli, cutoff, dict(sorted(wanted.items())), 128)
    large = large_primes.by_real_characters if is_real else large_primes.by_all_characters
    pieces = large(cases, cutoff, last, bits, [x for task in tasks for x in task.tails()])
    pieces.append(shares(series, classes, PrimeRange(2, cutoff), bits))
    with precision(bits):
        return row_values(series.kind, 1, pieces, bits)[0]


@pytest.mark.parametrize("row", published("sum", "product")[::3], ids=lambda row: row["source"])
@pytest.mark.parametrize(("last", "most"), [(7, 7), (30, 7)], ids=["K rules", "small tails rule"])
def test_published_values(row, last, most):
    q, series = int(row["q"]), series_of(row["expression"], row["kind"])
    classes = Classes(q, frozenset([int(row["classes"]) % q]))
    for is_real in (False, True)[: 1 + (24 % q == 0)]:
        interval = with_poor_parameters(series, classes, last, is_real, most)
        assert holds(interval, Fraction(row["value"]), within=Fraction(1, 10**90))
        assert 0 < width(interval) < 1e-3


@pytest.mark.parametrize(("last", "most"), [(4, 4), (30, 4)], ids=["K rules", "small tails rule"])
def test_a_term_with_logarithms(last, most):
    with mpmath.workdps(20):
        true = -mpmath.diff(mpmath.primezeta, 2)
    for is_real in (False, True):
        everything = Classes(1, frozenset([0]))
        interval = with_poor_parameters(series_of("log(p)/p^2"), everything, last, is_real, most)
        assert holds(interval, Fraction(float(true)), within=Fraction(1, 10**14))
        assert 0 < width(interval) < 0.1


def test_the_truncation_bound_is_its_formula():
    [part] = series_of("1/p^2").expansions()
    part = replace(part, j=2, d=3, A=Fraction(7), rho=5)
    s, r = 6 + 1 / 3, 5 / 40
    formula = 7 * 40 * (s * log(40)) ** 2 * r**s / (1 - (r * exp(2 / s)) ** (1 / 3))
    assert float(truncation_bound(part, 40, 6)) == pytest.approx(formula)
    for poor, cutoff, last in ((part, 14, 6), (part, 40, 3), (replace(part, j=0), 40, 2)):
        with pytest.raises(ValueError, match="needs"):
            truncation_bound(poor, cutoff, last)


def test_each_real_character_has_its_own_truncation():
    cases = Cases(series_of("kronecker(-4,p)/p^2 + kronecker(8,p)/p^2"), Classes(1, frozenset([0])))
    [weights] = weights_of(cases.expansions, cases.combinations, (), 4, 64)
    # Each case is one class mod 8: a quarter of each of the four characters.
    assert [share for share, _ in weights.sources] == [1, 1]
    tripled = replace(weights, sources=tuple((3 * share, part) for share, part in weights.sources))
    bounds = (truncation_error(own, 40, frozenset(weights.by_id)) for own in (tripled, weights))
    assert float(next(bounds) / next(bounds)) == pytest.approx(3)


def test_a_real_sum_takes_in_the_errors_of_its_tails_and_weights():
    weights = Weights({TailId(2, 0, 1): Weight({1: 6}, 2, error=1)}, 2, ())
    tails = Tails(2, 1, [4], 2, 0, 1)
    with precision(64):
        assert contains(large_primes_total(weights, 40, [tails]), 3.5 * 1.25, widest=1.4)
        with pytest.raises(ProofError, match="twice"):
            large_primes_total(weights, 40, [tails, tails])


def test_an_irrational_weight_is_within_its_error():
    weights = for_all_characters(series_of("pi/p^2").expansions(), 4, 4, 10)
    weight = weights.by_id[TailId(4)]
    assert 0 < abs(weight.numerators[2] + mpmath.pi / 2 * weight.denominator) <= weight.error
    assert weight.total >= mpmath.pi / 2 * weight.denominator
    weight = weights.by_id[TailId(2)]
    assert weight.total >= mpmath.pi * weight.denominator


def test_pickled_shares_keep_their_balls():
    with precision(300):
        ball = arb(1, 2.0**-200) / 3
    before = Shares({0: ball, 1: arb(0, "inf"), 2: Fraction(1, 3)}, {4: 7})
    after = pickle.loads(pickle.dumps(before))
    assert after.values[0].contains(ball)
    assert after.values[0].rad() < 2.0**-200
    assert not after.values[1].is_finite()
    assert (after.values[2], after.zeros) == (Fraction(1, 3), {4: 7})


def test_extreme_balls():
    with precision(64):
        tiny = arb(2) ** -(2**40)
        assert [enclosure(x, 64)[:2] for x in (tiny, -tiny, arb(0, tiny))] == [
            (0, 1),
            (-1, 0),
            (-1, 1),
        ]
        with pytest.raises(Undecided):
            enclosure(arb(0, 1 / tiny), 64)


def test_the_errors_of_a_union_add_up():
    series = series_of("1/p^2")
    one, three = (
        width(with_poor_parameters(series, Classes(7, frozenset(union)), 3))
        for union in ([1], [1, 2, 3])
    )
    assert float(three / one) == pytest.approx(3)


def test_the_truncation_error_adds_up_the_parts_of_its_formula():
    """They are the terms beyond K, and each absent tail times its weight. Rounding is upward."""
    [part] = series_of("1/p^2").expansions()
    by_id = {TailId(2): Weight({1: 1}, 1), TailId(3): Weight({1: 4, 3: -1}, 7)}
    weights = Weights(by_id, 4, ((Fraction(5, 3), part),))
    with mpmath.workdps(60):
        for X in range(40, 44):
            true = 5 * mpf(truncation_bound(part, X, 4)) / 3 + 5 * mpf(tail_size(X, 3, 0)) / 7
            found = mpf(truncation_error(weights, X, frozenset([TailId(2)])))
            assert true <= found < true * (1 + 1e-12)


def test_the_truncation_bound_is_rounded_up_from_its_formula():
    [part] = series_of("1/p^2").expansions()
    with mpmath.workdps(60):
        s, r, log_x = 6 + mpmath.mpf(1) / 3, mpmath.mpf(5) / 41, mpmath.log(41)
        for j in range(-2, 3):
            factor, ratio = (1, r) if j < 0 else (s**j, r * mpmath.exp(j / s))
            true = 7 * 41 * factor * log_x**j * r**s / (1 - mpmath.cbrt(ratio))
            found = mpf(truncation_bound(replace(part, j=j, d=3, A=Fraction(7), rho=5), 41, 6))
            assert true <= found < true * (1 + 1e-12), j
