"""Rows keep their values and their zeros when a table is cut into runs, sent and joined."""

import pickle
from fractions import Fraction
from itertools import combinations, product
from math import exp, prod

import pytest
from flint import arb

from mertens import InputError
from mertens.assembly.shares import Shares, enclosure, exponential, row_values
from mertens.balls.precision import precision
from mertens.plans.plan import Enclosure
from mertens.records.columns import Column
from mertens.records.decimals import Undecided
from references import holds, width

PRIMES = [2, 3, 5, 7]
LIMIT = 2**20


@pytest.mark.parametrize(("first", "stop"), list(combinations(range(5), 2)))
def test_every_run_of_rows(first, stop):
    by_row, own = dict(enumerate(PRIMES)), dict(enumerate(PRIMES[first:stop]))
    assert Shares(by_row, by_row)[first:stop] == Shares(own, own)
    assert Enclosure([PRIMES], by_row)[first:stop] == Enclosure([PRIMES[first:stop]], own)


@pytest.mark.parametrize("cut", [1, 2, 3])
def test_runs_make_up_the_whole(cut):
    by_row = dict(enumerate(PRIMES))
    whole = Enclosure([PRIMES, PRIMES[::-1]], by_row)
    assert Enclosure.joined([whole[0:cut], whole[cut:4]]) == whole
    shares = Shares(by_row, by_row)
    assert [*shares[:cut].zeros.values(), *shares[cut:].zeros.values()] == PRIMES


def test_a_share_that_is_sent_holds_its_ball():
    with precision(64):
        sent = Shares({0: Fraction(1, 3), 1: arb(-1.5, 0.25), 2: arb.nan()}, {3: 5})
        received = pickle.loads(pickle.dumps(sent))
        assert received.values[1].contains(sent.values[1])
    assert (received.values[0], received.zeros) == (Fraction(1, 3), {3: 5})
    assert not received.values[2].is_finite()


@pytest.mark.parametrize("sign", [1, -1])
def test_a_value_is_refused_only_if_it_is_proven_too_large(sign):
    with precision(64):
        largest = arb((sign, LIMIT))
        assert enclosure(largest, 64) == (sign << LIMIT, sign << LIMIT, 1)
        lower, upper, _ = enclosure(largest * arb(1, 0.5), 64)
        assert lower < sign << LIMIT < upper
        with pytest.raises(InputError, match="limit"):
            enclosure(largest * 1.01, 64)
        for wide in (largest * arb(1, 1.5), arb.nan(), arb(sign * float("inf"))):
            with pytest.raises(Undecided):
                enclosure(wide, 64)


@pytest.mark.parametrize(
    ("middle", "radius", "signs"), [(1, 0, (0, 1)), (-1, 0, (-1, 0)), (0, 1, (-1, 1))]
)
def test_a_value_too_small_to_write_keeps_its_side_of_zero(middle, radius, signs):
    with precision(64):
        lower, upper, denominator = enclosure(arb(middle, radius) * arb((1, -(2**24) - 1)), 64)
    assert (lower, upper) == signs
    assert 2**24 - 9 < denominator.bit_length() <= 2**24 + 1
    assert enclosure(arb(0), 64)[:2] == (0, 0)


def test_only_a_narrow_logarithm_has_an_exponential():
    with precision(64):
        assert exponential(arb(0, 0.99)).contains(2.69)
        assert not exponential(arb(0, 1.01)).is_finite()


def test_a_value_just_above_the_least_that_is_written_is_held():
    with precision(64):
        lower, upper, denominator = enclosure(arb((3, -(2**24) - 1)), 64)
    assert lower << 2**24 + 1 <= 3 * denominator <= upper << 2**24 + 1


def test_a_row_takes_in_every_kind_of_piece():
    """A column holds the sum of f, or of log f."""
    pieces = [Shares({0: Fraction(2, 3)}), Shares({0: arb(5)}), Column([1 << 63], 1, 64)]
    for kind, total, of_column in (("sum", sum, 0.5), ("product", prod, exp(0.5))):
        for present in product((False, True), repeat=3):
            own = [piece for piece, is_in in zip(pieces, present, strict=True) if is_in]
            true = total(
                x for x, is_in in zip((2 / 3, 5, of_column), present, strict=True) if is_in
            )
            with precision(64):
                [interval] = row_values(kind, 1, own, 64)
            assert holds(interval, true, within=1e-14), (kind, present)
            assert width(interval) < 1e-14


def test_a_factor_0_in_one_piece_makes_only_its_own_row_0():
    pieces = [Shares({0: Fraction(2), 1: arb.nan()}), Shares({}, zeros={1: 7})]
    assert [x[:2] for x in row_values("product", 2, pieces, 64)] == [(2, 2), (0, 0)]


def test_the_zeros_of_a_single_column_keep_their_rows_when_runs_are_joined():
    runs = [Enclosure([[2, 3]], {1: 3}), Enclosure([[5, 7]], {0: 5})]
    assert Enclosure.joined(runs) == Enclosure([PRIMES], {1: 3, 2: 5})
