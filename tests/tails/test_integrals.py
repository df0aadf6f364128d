"""The tails with j < 0 against PARI/GP, with each bound in turn made to set the error."""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from types import SimpleNamespace

import mpmath
import pytest
from flint import acb, arb

from definitions import mpf
from mertens import kernel
from mertens.balls.precision import precision
from mertens.errors import InputError, ProofError
from mertens.kernel.primes import powers
from mertens.records.columns import Column
from mertens.records.tails import TailId
from mertens.tails import formula, integrals
from mertens.tails.bounds import tail_size
from mertens.tails.integral_bounds import has_no_zero, log_l_size, rest_at_one, taylor_remainder
from mertens.tails.integral_characters import AllCharacters, RealCharacter
from mertens.tails.methods import tail_tasks
from net.primes import SCALE
from net.stored import true_tails

X = 32
POINTS = [(1, -1), (1, -2), (1, -5), (Fraction(3, 2), -2), (2, -1), (3, -4)]
CHARACTERS = [(1, 1), (20, 1), (20, -4), (5, 5), (1, 0), (5, 0), (20, 0)]


def task_for(q, d, accuracy, points=POINTS):
    [task] = tail_tasks((q,), X, {TailId(s, j, d): accuracy for s, j in points}, 128)
    return task


def errors_of(task):
    """Check that each tail is within its error of the truth, and return those errors."""
    errors = []
    for tails in task.tails():
        truth = true_tails(task.moduli[0], X, tails.s, tails.j, tails.character)
        errors.append(Fraction(tails.error, 2**tails.bits))
        for value, true in zip(tails.values, truth, strict=True):
            assert abs(Fraction(value, 2**tails.bits) - Fraction(true, SCALE)) <= errors[-1]
    return errors


@pytest.mark.long
@pytest.mark.parametrize(("q", "d"), CHARACTERS)
def test_the_tails_are_true_and_as_accurate_as_asked(q, d):
    assert max(errors_of(task_for(q, d, 130))) < 2**-130


def test_long_pieces_keep_their_accuracy():
    [tails] = task_for(1, 1, 350, [(2, -1)]).tails()
    assert tails.error < 2 ** (tails.bits - 350)


@pytest.mark.long
@pytest.mark.parametrize("points", [[(2, -1)], [(Fraction(3, 2), -1)], [(1, -13)]], ids=str)
def test_a_single_tail(points):
    assert max(errors_of(task_for(5, 0, 60, points))) < 2**-60


@pytest.mark.long
@pytest.mark.parametrize(("q", "d"), [(1, 1), (5, 0)])
@pytest.mark.parametrize("poor", [{"length": 20}, {"end": 4}], ids=str)
def test_the_errors_cover_short_series_and_an_early_end(q, d, poor):
    assert 2**-50 < max(errors_of(replace(task_for(q, d, 80), **poor))) < 2**-8


def test_the_end_must_lie_to_the_right_of_every_s():
    with pytest.raises(ProofError, match="right of every s"):
        replace(task_for(1, 1, 60), end=2).evaluate()


def test_the_primes_of_the_modulus_above_the_cutoff_are_in_no_tail():
    q, s, j = 37 * 4, 1, -2
    [with_37], [without] = (task_for(m, -4, 60, [(s, j)]).tails() for m in (4, q))
    terms = sum(n ** (j - 1) * mpmath.log(37) ** j / 37.0 ** (n * s) for n in range(1, 20))
    assert (with_37.values[0] - without.values[0]) / 2**without.bits == pytest.approx(terms, 1e-12)


def test_the_high_powers_of_the_small_primes_are_bounded(monkeypatch):
    monkeypatch.setattr(powers, "powers_remainder", lambda *_: arb(1))
    with precision(32):
        [total] = kernel.real_euler_sums(1, 1, 10, 2, [-1])
    assert total.rad() >= 4


@pytest.mark.parametrize("j", [-1, -6])
@pytest.mark.parametrize("s", [Fraction(11, 10), 3])
def test_the_size_of_a_tail_is_the_written_one(s, j):
    written = mpmath.log(1000) ** j * 1000 ** (1 - mpf(s)) / (mpf(s) - 1)
    assert float(tail_size(1000, s, j)) == pytest.approx(written, rel=1e-9)


@pytest.mark.parametrize("sigma", [Fraction(1001, 1000), Fraction(3, 2), Fraction(4)])
def test_the_size_of_log_l_holds_for_zeta(sigma):
    assert 0 < float(log_l_size(sigma)) - mpmath.log(mpmath.zeta(mpf(sigma))) < 0.25


def test_the_rests_of_the_series_are_the_sums_of_cauchys_estimates():
    assert float(taylor_remainder(arb(5), 7)) == pytest.approx(sum(5 / 3**n for n in range(7, 60)))
    rest = sum(3 * 6 * 2**n / 8**n for n in range(5, 60))
    assert float(rest_at_one(6, Fraction(1, 8), 5)) == pytest.approx(rest)


@pytest.mark.parametrize(
    ("series", "phi", "is_proven"),
    [
        ([1, 1.9, 0, 0, 0, 0, 0, 0, 0, 0], 1, True),
        ([1, 2.1, 0, 0, 0, 0, 0, 0, 0, 0], 1, False),
        ([1, 1.1j, -4.4, 0, 0, 0, 0, 0, 0, 0], 1, False),
        ([1, 1.9, 0, 0, 0, 0, 0, 0, 0, 0], 10, False),
        ([0.9, 1.9, 0, 0, 0, 0, 0, 0, 0, 0], 1, False),
    ],
)
def test_a_disc_is_free_of_zeros_only_if_g_moves_by_less_than_half(series, phi, is_proven):
    assert has_no_zero(list(map(acb, series)), phi, Fraction(1, 4)) == is_proven


def with_series(*all_series):
    padded = [[acb(c) for c in (*series, *[0] * 20)] for series in all_series]
    return SimpleNamespace(phi=2, series_at_one=lambda _: padded)


def test_the_last_disc_keeps_clear_of_the_nearest_zero():
    characters = with_series([1, 0], [0.001, 1], [1, 1])
    *_, last = integrals.pieces(characters, 3, [1, 2])
    assert last.right - last.width == 1
    assert 0.00025 < 4 * last.width < 0.0005
    assert float(last.size) == pytest.approx(mpmath.log(2))
    with pytest.raises(ProofError, match="no zero"):
        integrals.zero_free_radius(with_series([0, 1]))


def test_the_pieces_join_and_their_discs_lie_where_their_sizes_hold():
    *pieces, last = integrals.pieces(with_series([1]), 9, [1, Fraction(101, 100)])
    assert (pieces[0].right, last.right) == (9, Fraction(101, 100))
    for piece, following in pairwise([*pieces, last]):
        assert piece.right - piece.width == following.right
        assert piece.size >= log_l_size(piece.right - 3 * piece.width)


@pytest.mark.parametrize("characters", [RealCharacter(1, 1), AllCharacters(6)], ids=["1", "6"])
def test_the_series_at_one_is_that_of_h_times_the_principal_l(characters):
    with precision(64):
        series = next(characters.series_at_one(12))
    h = 0.125
    removed = (1 - 2 ** (-1 - h)) * (1 - 3 ** (-1 - h)) if characters.phi > 1 else 1
    value = sum(float(c.real) * h**n for n, c in enumerate(series))
    assert value == pytest.approx(h * mpmath.zeta(1 + h) * removed, rel=1e-10)


def test_a_conductor_past_the_limit_is_refused():
    with pytest.raises(InputError, match="at most 10,000,000"):
        task_for(100000007, -100000007, 60)


def test_a_conductor_at_the_limit_is_accepted(monkeypatch):
    monkeypatch.setattr(integrals, "MAX_MODULUS", 4)
    assert task_for(4, -4, 10, [(2, -1)]).ids == (TailId(2, -1, -4),)


def test_only_the_principal_character_has_a_pole():
    for q, d in ((4, -4), (4, 0)):
        assert max(errors_of(task_for(q, d, 12, [(1, -1)]))) < 2**-12, d


def test_the_piece_at_the_pole_holds_no_other_s():
    near = Fraction(101, 100), -1
    [alone], [beside_one, _] = (task_for(1, 1, 12, x).tails() for x in ([near], [near, (1, -1)]))
    assert abs(beside_one.values[0] - alone.values[0]) <= beside_one.error + alone.error < 2**5


def test_the_end_may_not_be_the_last_s():
    with pytest.raises(ProofError, match="right of every s"):
        replace(task_for(1, 1, 12, [(2, -1)]), end=2).evaluate()


def test_the_cancellation_is_checked_from_s_equal_to_two(monkeypatch):
    monkeypatch.setattr(formula, "size_in_ulps", lambda *_: 0)
    assert task_for(1, 1, 12, [(Fraction(3, 2), -1)]).tails()
    with pytest.raises(ProofError, match="larger than it can be"):
        task_for(1, 1, 12, [(2, -1)]).tails()


def test_g_must_move_by_strictly_less_than_half():
    """At the radius 1/4, the rest of three terms is 3/4, and these move by 1/4 + 1/16."""
    for first, is_proven in ((2.126, True), (2.125, False)):
        assert has_no_zero([acb(first), acb(1), acb(1)], 1, Fraction(1, 4)) == is_proven


def test_a_zero_is_sought_only_so_near_to_one():
    assert 2**-53 < integrals.zero_free_radius(with_series([2.0**-50, 1])) < 2**-51
    with pytest.raises(ProofError, match="no zero"):
        integrals.zero_free_radius(with_series([2.0**-70, 1]))


def test_the_change_of_the_logarithm_needs_no_slope():
    """It is log(1 + t^2) for L = 2 + 2 t^2."""
    characters = SimpleNamespace(has_principal=False, series=lambda *_: [[2, 0, 2, 0, 0]])
    [change] = integrals.changes_of_log(characters, integrals.Piece(3, 1, arb(0)), 5)
    assert change.coeffs() == [0, 0, 1, 0, -0.5]


def test_at_one_the_series_of_a_non_principal_character_is_that_of_l():
    """L(1) is pi/4 for the character mod 4, and 2 log((1 + sqrt 5) / 2) / sqrt 5 for (5 | .)."""
    for characters, true in (
        (RealCharacter(4, -4), mpmath.pi / 4),
        (AllCharacters(4), mpmath.pi / 4),
        (RealCharacter(5, 5), 2 * mpmath.log(mpmath.phi) / 5**0.5),
    ):
        with precision(64):
            *_, [value, _] = characters.series_at_one(2)
        assert complex(value) == pytest.approx(true)


def test_each_part_of_a_complex_value_has_the_whole_error_of_its_column():
    """Re z and Im z are the mean and half the difference of two values that may both be off."""
    for z in AllCharacters(5)._complex(Column([0] * 4, 100, 0)):
        assert z.contains(acb(100, 100))


def test_each_pair_of_characters_needs_its_value():
    with pytest.raises(ValueError, match="shorter"):
        AllCharacters(5).stored([acb(1)], 16)
