"""The weights, against Moebius inversion written out in fractions."""

from collections import Counter
from fractions import Fraction
from itertools import product

from flint import fmpq, fmpz

from mertens.records.tails import TailId
from mertens.terms.expansion import Expansion
from mertens.weights.weights import for_all_characters, group_exponent


def with_coefficients(j, d, by_n):
    def coefficients(last):
        return {n: fmpq(c) for n, c in by_n.items() if n <= last}

    return Expansion(j, d, Fraction(9), 1, {}, coefficients)


def test_each_weight_is_the_sum_of_mu_k_times_k_to_the_j_less_1_times_a_coefficient():
    """The powers k that are equal modulo the group's exponent share a weight."""
    K = 7
    for j, d, exponent in product((-1, 0, 2), (1, 3), (1, 2, 6)):
        by_n, true = {d + 1: 5, d + 2: -3, 6 * d: 7}, Counter()
        for (n, c), k in product(by_n.items(), range(1, K + 1)):
            if (s := Fraction(k * n, d)) <= K:
                weight = int(fmpz(k).moebius_mu()) * Fraction(k) ** (j - 1) * c
                true[TailId(s, j), k % exponent or exponent] += weight
        weights = for_all_characters((with_coefficients(j, d, by_n),), K, exponent, 64)
        assert {
            (tail, k): Fraction(numerator, weight.denominator)
            for tail, weight in weights.by_id.items()
            for k, numerator in weight.numerators.items()
        } == {place: weight for place, weight in true.items() if weight}, (j, d, exponent)
        assert all(isinstance(s, int) == (s.denominator == 1) for s, _, _ in weights.by_id)


def test_only_for_a_power_of_2_is_the_exponent_of_the_group_halved():
    assert [group_exponent(q) for q in (27, 125, 32)] == [18, 100, 8]
