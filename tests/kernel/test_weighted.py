"""Weighted sums of made-up tails, for several terms at once."""

from fractions import Fraction

from mertens.cost import thresholds
from mertens.kernel.groups import unit_groups
from mertens.kernel.weighted import WeightedSums
from mertens.records.packed import Packed
from mertens.records.tails import TailId, Tails, Weight
from mertens.weights.weights import Weights

ONE = Weight({1: 1}, 1)


def sums_for(terms, q, bits):
    """Each term is given by its weight at each s."""
    weights = [Weights({TailId(s): w for s, w in term.items()}, max(term), ()) for term in terms]
    return WeightedSums(weights, unit_groups((q,)), bits)


def by_class(terms, tails, q=1):
    sums = sums_for(terms, q, tails[0].bits)
    for one in tails:
        sums.add(one)
    return sums.by_class()


def test_tails_of_any_size_are_weighted_at_any_precision():
    for bits in (8, 16, 65, 72, 448):
        for size in (bits - 2, bits + 6, bits + 14, bits + 30, bits + 62):
            [column] = by_class([{2: ONE}], [Tails(2, 0, Packed.of([1 << size]), bits)])
            assert abs(column.values[0] - (1 << size)) <= column.error < 300, (bits, size)


def test_a_large_weight_beside_a_modest_one_keeps_its_accuracy():
    terms = [{2: ONE}, {2: Weight({1: 2**100}, 1)}]
    columns = by_class(terms, [Tails(2, 0, Packed.of([3]), 64)])
    assert [column.values for column in columns] == [[3], [3 << 100]]
    assert columns[0].error < 7


def test_a_term_gets_nothing_from_a_tail_that_it_lacks():
    for kind in (list, Packed.of):
        columns = by_class([{2: ONE}, {3: ONE}], [Tails(2, 0, kind([100 << 64]), 64)])
        assert [column.values for column in columns] == [[100 << 64], [0]]


def test_the_error_of_the_weights_meets_the_largest_tail():
    """Mod 3 the square of each character is principal, and so both sums take its tail."""
    weight = Weight({2: 500}, 1000, error=7)
    [column] = by_class([{2: weight}], [Tails(2, 0, [2**60, 0], 64)], q=3)
    assert abs(column.values[0] - Fraction(507, 1000) * 2**60) <= column.error < 2**60 / 140


def test_the_error_by_a_matrix_is_the_written_one():
    tails = [Tails(s, error, Packed.of([5 << 64]), 64) for s, error in ((2, 1000), (3, 0))]
    column, _ = by_class([{2: ONE}, {3: ONE}], tails)
    inherited, transform, division = 1000 + 1, 1, 2
    # Two exact tails below 6 meet weights within 1 ulp. A number has 5 limbs.
    product = 2 * (6 * 1 + 1) + 1 + 2 * 5 + 1
    assert column.error == inherited + product + transform + division


def test_few_tails_are_held_at_a_time(monkeypatch):
    for limbs, most in ((10**6, 65), (12, 3)):
        monkeypatch.setattr(thresholds, "GATHERED_LIMBS", limbs)
        exponents = range(2, most + 3)
        sums = sums_for([dict.fromkeys(exponents, ONE)], 1, 64)
        for s in exponents:
            sums.add(Tails(s, 0, Packed.of([s]), 64))
            assert len(sums._gathered) <= most
        assert sums.by_class()[0].values == [sum(exponents)]
