"""The weighting of tails, with made-up tails and weights at the edge of their errors."""

from fractions import Fraction
from itertools import product

import pytest
from flint import arb

from mertens.assembly import weighted_tails as module
from mertens.assembly.weighted_tails import large_primes_by_class
from mertens.balls.scaled import ulps_above
from mertens.errors import ProofError
from mertens.kernel.groups import unit_groups
from mertens.kernel.vectors import transform
from mertens.kernel.weighted import WeightedSums
from mertens.records.columns import Column
from mertens.records.packed import Packed
from mertens.records.tails import TailId, Tails
from mertens.weights.weights import Weight, Weights

KINDS = {"one by one": [list], "by a matrix": [Packed.of], "mixed": [list, Packed.of]}


def weights(by_s):
    return Weights({TailId(s): weight for s, weight in by_s.items()}, max(by_s), ())


def weighted(by_s, all_tails, bits):
    """For q = 1, where the transform changes nothing."""
    sums = WeightedSums([weights(by_s)], unit_groups((1,)), bits)
    for tails in all_tails:
        sums.add(tails)
    [column] = sums.by_class()
    return column.values[0], column.error


@pytest.mark.parametrize("kinds", KINDS.values(), ids=KINDS)
@pytest.mark.parametrize("own_bits", [48, 64, 96])
def test_the_errors_of_tails_of_any_precision_are_weighted(kinds, own_bits):
    """Mod 3, the square of each character is principal."""
    held, error = [5 << own_bits - 4, -3 << own_bits - 4], 1 << own_bits - 20
    tails = [Tails(s, error, kinds[s % len(kinds)](held), own_bits) for s in (2, 3)]
    own = weights({2: Weight({1: 2, 2: 5}, 3), 3: Weight({1: 7}, 3)})
    columns = large_primes_by_class(
        [own, weights({3: Weight({2: -1}, 1)})], unit_groups((3,)), 100, 64, tails
    )
    principal, odd = (Fraction(x + error, 2**own_bits) * 2**64 for x in held)
    sums = [(14 * principal / 3, (9 * odd + 5 * principal) / 3), (-principal, -principal)]
    for column, (even_part, odd_part) in zip(columns, sums, strict=True):
        true = [(even_part + odd_part) / 2, (even_part - odd_part) / 2]
        gaps = [abs(x - y) for x, y in zip(column.values, true, strict=True)]
        assert max(gaps) <= column.error < 4.7 * 2**44


@pytest.mark.parametrize("kind", [list, Packed.of])
def test_the_error_of_a_weight_meets_the_size_of_its_tail(kind):
    weight, tails = Weight({1: 100, 2: 100}, 1000, error=1), Tails(2, 0, kind([-(2**60)]), 64)
    value, error = weighted({2: weight}, [tails], 64)
    assert abs(value + Fraction(202, 1000) * 2**60) <= error < 2**60 / 499


@pytest.mark.parametrize("kinds", KINDS.values(), ids=KINDS)
def test_each_weight_is_rounded(kinds):
    """2^64 / 3 loses a third of a unit, which a tail of size 100 magnifies."""
    held, exponents = (100 << 64) + 1, range(2, 102)
    tails = [Tails(s, 0, kinds[s % len(kinds)]([held]), 64) for s in exponents]
    value, error = weighted({s: Weight({1: 1}, 3) for s in exponents}, tails, 64)
    assert abs(value - Fraction(100 * held, 3)) <= error < 11_000


@pytest.mark.parametrize("kind", [list, Packed.of])
def test_every_mixture_of_small_numerators(kind):
    """A tiny weight rounds to 0, and the factors 1 and -1 take paths of their own."""
    for numerators in product(range(-2, 3), repeat=3):
        if any(numerators):
            weight = Weight(dict(enumerate(numerators, 1)), 1)
            value, error = weighted({2: weight}, [Tails(2, 0, kind([1000]), 64)], 64)
            assert abs(value - 1000 * sum(numerators)) <= error < 100


def test_the_units_of_rounding_are_the_written_ones():
    """One for each floor of a sum or of an error. They hide behind one another."""
    by_s, tails = {2: Weight({1: 1}, 3)}, [Tails(2, 10, [1, 1], 64)]
    [column] = large_primes_by_class([weights(by_s)], unit_groups((3,)), 100, 64, tails)
    by_character = 10 // 3 + 1 + 1
    assert column.error == by_character + 2 + ulps_above(arb(0), 64)


def test_side_by_side_the_rounding_of_a_transform_is_shared_by_the_fewest_classes():
    groups, tails = unit_groups((3, 29)), Tails(2, 0, [0] * 30, 64)
    rounding = transform(groups, [Column([0] * 30, 0, 64)])[0].error
    [column] = large_primes_by_class([weights({2: Weight({1: 1}, 1)})], groups, 100, 64, [tails])
    assert rounding > 28
    assert column.error == 2 + rounding // 2 + 2 + ulps_above(arb(0), 64)


@pytest.mark.parametrize(("weight", "held"), [(2**40, 1), (1, 2**110)])
def test_large_weights_and_tails_keep_their_accuracy(weight, held):
    value, error = weighted({2: Weight({1: weight}, 1)}, [Tails(2, 0, Packed.of([held]), 64)], 64)
    assert abs(value - weight * held) <= error < 7  # two of them are for the division by phi


def test_what_is_left_out_is_added(monkeypatch):
    monkeypatch.setattr(module, "truncation_error", lambda *_: arb(0.5))
    [column] = large_primes_by_class(
        [weights({2: Weight({1: 1}, 1)})], unit_groups((1,)), 100, 64, []
    )
    assert 2**63 <= column.error < 2**63 + 9


def test_a_tail_given_twice_is_refused():
    with pytest.raises(ProofError, match="twice"):
        large_primes_by_class(
            [weights({2: Weight({1: 1}, 1)})],
            unit_groups((1,)),
            100,
            64,
            [Tails(2, 0, [1], 64)] * 2,
        )
