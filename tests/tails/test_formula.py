"""The steps that all methods share: the difference, the pole, the branch and the checks."""

from fractions import Fraction

import mpmath
import pytest
from flint import arb

from definitions import contains
from enclosures import fixed
from mertens.balls.precision import precision
from mertens.errors import ProofError
from mertens.records.columns import Column
from mertens.records.packed import Packed
from mertens.records.tails import TailId
from mertens.tails import formula
from tail_tasks import table_task

KINDS = pytest.mark.parametrize("kind", [list, Packed.of])
FORMS = {
    "array": lambda value, error: fixed([[value]], 64, error),
    "columns": lambda value, error: [Column([value], error, 64)],
}


@pytest.mark.parametrize("errors", [(2**40, 0), (0, 2**40)], ids=["logarithm", "Euler factors"])
@pytest.mark.parametrize("second", FORMS)
@pytest.mark.parametrize("first", FORMS)
def test_a_tail_inherits_both_errors(first, second, errors):
    """Each part is 0, and is held at the edge of its error."""
    parts = FORMS[first](errors[0], errors[0]), FORMS[second](errors[1], errors[1])
    [tails] = formula.tails(table_task((1,), 64, 2**50, 3, 2**50), [TailId(2)], *parts, arb(1))
    assert tails.values[0] == errors[0] - errors[1]
    assert tails.error == 2**40


@pytest.mark.parametrize(("character", "least", "most"), [(0, 2**0.5, 1.51), (-4, 1, 1.01)])
def test_a_direct_tail_adds_the_size_of_a_tail_at_y(character, least, most):
    """The primes are too sparse to come near the bound, so only the formula shows a lost factor."""
    [tails] = formula.direct_tails([TailId(3, 0, character)], [Column([5], 2**60, 64)], [900])
    assert least <= (tails.error - 2**60) / (2**64 / (2 * 900**2)) < most


def test_the_size_of_a_tail_is_rounded_up():
    assert formula.size_in_ulps(1000, TailId(5), 16) == 1


def test_the_regularised_value():
    """For q = 2, L(1 + h) = (1 - 2^(-1-h)) zeta(1 + h), whose series starts from Stieltjes's."""
    with mpmath.workdps(40), precision(100):
        gamma, log_2 = mpmath.euler, mpmath.log(2)
        third = -mpmath.stieltjes(1) + gamma * log_2 - log_2**2 / 2
        true = [mpmath.mpf(1) / 2, (gamma + log_2) / 2, third / 2]
        regular = [true[1] + log_2 / 2, true[2] - log_2**2 / 4]
        balls = formula.regularised(2, [arb(str(x), 1e-35) for x in regular])
        for ball, coefficient in zip(balls, true, strict=True):
            assert contains(ball, mpmath.exp(gamma) * coefficient, 1e-30)


@KINDS
@pytest.mark.parametrize(
    ("computed", "error", "true", "is_proven"),
    [
        (-1, 1, 4.28, True),
        (-1, 1, 4.29, False),
        (2, 0, 4.29, False),
        (0, 0, 6.29, False),
    ],
)
def test_the_sizes_of_both_arguments_must_stay_below_two_pi(
    computed, error, true, is_proven, kind, monkeypatch
):
    monkeypatch.setattr(formula, "argument_bound", lambda *_: arb(true))
    T = Column(kind([9 << 64, computed << 64]), error << 64, 64)  # The principal tail is real.
    arguments = table_task((3,), 64, 256, 2, 256), TailId(1), T, arb(1)
    if is_proven:
        formula.prove_branch(*arguments)
    else:
        with pytest.raises(ProofError, match="branch"):
            formula.prove_branch(*arguments)


@KINDS
@pytest.mark.parametrize("place", [1, 3])
def test_the_branch_is_proven_for_each_modulus(place, kind, monkeypatch):
    monkeypatch.setattr(formula, "argument_bound", lambda *_: arb(4))
    task, held = table_task((3, 4), 64, 256, 2, 256), [9 << 64, 0, 9 << 64, 0]
    formula.prove_branch(task, TailId(1), Column(kind(held), 0, 64), arb(1))
    held[place] = 3 << 64
    with pytest.raises(ProofError, match="branch"):
        formula.prove_branch(task, TailId(1), Column(kind(held), 0, 64), arb(1))


def test_the_branch_needs_l_values_that_are_not_zero():
    task, T = table_task((5,), 64, 256, 2, 256), Column([0] * 4, 0, 64)
    with pytest.raises(ProofError, match="branch"):
        formula.prove_branch(task, TailId(Fraction(101, 100)), T, arb(0))


def test_the_pole_alone_gives_the_series_of_a_power_of_q():
    """Without a regular part, h L(1 + h) is phi q^-(1+h)."""
    with mpmath.workdps(40), precision(100):
        for m, ball in enumerate(formula.regularised(12, [arb(0)] * 4)):
            true = (-mpmath.log(12)) ** m / mpmath.factorial(m) / 3
            assert contains(ball, mpmath.exp(mpmath.euler) * true, 1e-30), m


def test_no_branch_needs_a_proof_where_the_only_character_is_principal():
    for moduli in ((1,), (2,), (1, 2)):
        task, T = table_task(moduli, 64, 256, 2, 256), Column([9 << 64] * len(moduli), 0, 64)
        assert formula.prove_branch(task, TailId(1), T, arb(0)) is None


def test_the_proof_of_the_branch_gives_no_ulp_away(monkeypatch):
    monkeypatch.setattr(formula, "argument_bound", lambda *_: arb(4.28))
    task = table_task((3,), 0, 256, 2, 256)
    formula.prove_branch(task, TailId(1), Column([0, 1], 1, 0), arb(1))
    with pytest.raises(ProofError, match="branch"):
        formula.prove_branch(task, TailId(1), Column([0, 2], 1, 0), arb(1))


def test_a_tail_is_checked_against_its_size_and_its_error_from_s_equal_to_two_plus_j():
    task = table_task((1,), 64, 256, 2, 256)
    for j in (0, 1, 3):
        tail = TailId(2 + j, j)
        limit = formula.size_in_ulps(256, tail, 64) + 7
        formula.check_cancellation(task, tail, Column([-limit], 7, 64))
        formula.check_cancellation(task, TailId(1 + j, j), Column([2**99], 7, 64))
        with pytest.raises(ProofError, match="larger than it can be"):
            formula.check_cancellation(task, tail, Column([-limit - 1], 7, 64))


def test_each_id_needs_its_own_column():
    ids, one = [TailId(2), TailId(3)], [Column([0], 0, 64)]
    with pytest.raises(ValueError, match="shorter"):
        formula.tails(table_task((1,), 64, 256, 4, 256), ids, one, one, arb(1))
    with pytest.raises(ValueError, match="shorter"):
        formula.direct_tails(ids, one, [900, 900])
