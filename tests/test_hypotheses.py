"""Every bound refuses what its proof does not cover.

Each row gives arguments on the edge of the hypotheses, and then single steps over that edge.
"""

from fractions import Fraction
from functools import partial
from inspect import unwrap
from types import SimpleNamespace

import pytest
from flint import arb, ctx
from gmpy2 import mpfr, mpq

from mertens.assembly.truncation import truncation_bound
from mertens.balls import precision
from mertens.cost.theta_blocks import Block
from mertens.kernel.alternating import alternating_sums, zeta_values
from mertens.kernel.classes import hurwitz, zeta
from mertens.kernel.primes.powers import powers_remainder
from mertens.paper import bounds as paper
from mertens.paper import branch, rounding
from mertens.tails import bounds, integral_bounds
from mertens.tails.l_values import theta, theta_blocks, theta_sums
from mertens.terms.analytic import Majorants
from mertens.terms.expansion import Expansion
from mertens.verify.classical import terms_beyond

BELOW_ONE = Fraction(99, 100)
CHOICE = paper.Choice(q=3, A=1, K=2, N=3, T=2)


def truncation(X, K, **part):
    return truncation_bound(Expansion(**part, slow={}, coefficients=None), X, K)


ROWS = [
    (bounds.tail_size, {"X": 2, "s": 2, "j": 0}, {"X": [1, 0, -3], "s": [1], "j": [1]}),
    (bounds.tail_size, {"X": 2, "s": 2 - BELOW_ONE, "j": -1}, {"X": [1], "s": [1, BELOW_ONE]}),
    (integral_bounds.log_l_size, {"sigma": 2 - BELOW_ONE}, {"sigma": [1]}),
    (
        integral_bounds.taylor_remainder,
        {"size": arb(0), "length": 1},
        {"size": [arb(-1), arb.nan()], "length": [0]},
    ),
    (
        integral_bounds.rest_at_one,
        {"phi": 1, "radius": BELOW_ONE / 2, "length": 1},
        {"phi": [0], "radius": [0, Fraction(1, 2)], "length": [0]},
    ),
    (
        bounds.argument_bound,
        {"q": 3, "X": 2, "least_l_value": arb(1)},
        {"q": [2], "X": [1], "least_l_value": [arb(0), arb(1, 2), arb.nan()]},
    ),
    (
        zeta.remainder_bound,
        {"q": 1, "k": 1, "N": 2, "J": 1, "bits": 0},
        {"q": [0, -1], "k": [0], "N": [1], "J": [0]},
    ),
    (zeta.ZetaTable, {"N": 2, "bits": 16}, {"N": [1]}),
    (
        hurwitz.remainder_bound,
        {"q": 1, "s": 1, "N": 2, "J": 2},
        {"q": [0], "s": [BELOW_ONE], "N": [1], "J": [1]},
    ),
    (powers_remainder, {"bits": 3, "s": 1, "j": 1}, {"bits": [2], "s": [BELOW_ONE], "j": [2]}),
    (powers_remainder, {"bits": 1, "s": 1, "j": -1}, {"bits": [0], "s": [BELOW_ONE]}),
    (
        theta.remainder_bound,
        {"q": 4, "k": 1, "N": 2},
        {"q": [0, 5], "k": [0, 2], "N": [1, -2]},
    ),
    (theta.remainder_bound, {"q": 1, "k": 1, "N": 1}, {"q": [0, 2], "k": [0, 2], "N": [0]}),
    (
        theta_sums.block_bound,
        {"a": 1, "block": Block(1, 4, 1)},
        {"block": [Block(1, 6, 1), Block(0, 1, 1), Block(-9, 2, 1), Block(1, 4, 0)]},
    ),
    (theta_sums.block_bound, {"a": 0, "block": Block(4, 14, 1)}, {"block": [Block(3, 14, 1)]}),
    (
        theta_sums.late_terms_bound,
        {"a": 1, "y": arb(0.2), "N": 2},
        {"y": [arb(0.125)], "N": [1, -2]},
    ),
    (
        theta_blocks.rule_bound,
        {"q": 3, "a": 1, "s": 1, "density": 1},
        {"q": [2], "s": [BELOW_ONE], "density": [0]},
    ),
    (
        theta_blocks.late_nodes_bound,
        {"q": 3, "a": 1, "s": 1, "y": arb(3.5)},
        {"q": [2], "s": [BELOW_ONE, 2], "y": [arb(3)]},
    ),
    (
        truncation,
        {"X": 3, "K": 2, "j": 1, "d": 1, "A": 0, "rho": 1},
        {"X": [2], "K": [1], "j": [2], "d": [0, 2], "A": [-1], "rho": [0, 2]},
    ),
    (
        truncation,
        {"X": 3, "K": 2, "j": -1, "d": 1, "A": 0, "rho": 1},
        {"X": [2], "K": [1], "d": [0, 2], "A": [-1], "rho": [0, 2]},
    ),
    (
        alternating_sums,
        {"step": 1, "exponents": [1, 2], "bits": 16},
        {"step": [0], "exponents": [[0, 1], [2, 1]]},
    ),
    (zeta_values, {"exponents": [2, 3], "bits": 16}, {"exponents": [[1, 2], [3, 2]]}),
    (Majorants, {"r": arb(1) / 2}, {"r": [arb(0), arb(-1) / 2]}),
    (
        paper.Choice,
        {"q": 2, "A": 1, "K": 2, "N": 2, "T": 2},
        {"q": [0, 1], "A": [0], "K": [1], "N": [0, 3], "T": [0, 3]},
    ),
    (paper.Choice, {"q": 1, "A": 2, "K": 2, "N": 1, "T": 2}, {"A": [1], "N": [0]}),
    (terms_beyond, {"K": 1, "X": 2, "bits": 16}, {"K": [0], "X": [1]}),
    (paper.size_bound, {"c": CHOICE, "k": 2}, {"k": [1, 0]}),
    (paper.remainder, {"c": CHOICE, "k": 1}, {"k": [0]}),
    *(
        (bound, {"c": CHOICE, "u": mpq(1)}, {"u": [mpq(0), mpq(-1)]})
        for bound in (paper.e2, paper.e2_prime_powers, paper.error_bounds)
    ),
    (
        branch.argument_bound,
        {"c": CHOICE, "u": mpfr(1)},
        {"c": [paper.Choice(q=2, A=1, K=2, N=2, T=2)], "u": [mpfr(0), mpfr("nan")]},
    ),
    (rounding.l_value_rounding, {"c": CHOICE, "size": mpfr(0)}, {"size": [mpfr(-1)]}),
    (rounding.assembly_rounding, {"c": CHOICE, "tail_error": 0}, {"tail_error": [-1]}),
]


@pytest.mark.parametrize(
    ("bound", "covered", "steps"), ROWS, ids=[f"{f.__module__}.{f.__name__}" for f, *_ in ROWS]
)
def test_a_bound_ends_where_its_proof_does(bound, covered, steps):
    bound(**covered)
    for name, values in steps.items():
        for value in values:
            with pytest.raises(ValueError, match="need"):
                bound(**covered | {name: value})


INEXACT = [
    (bounds.tail_size, (7, Fraction(7, 3), 1)),
    (bounds.argument_bound, (7, 11, arb(0.375))),
    (integral_bounds.log_l_size, (Fraction(4, 3),)),
    (integral_bounds.taylor_remainder, (arb(5), 7)),
    (integral_bounds.rest_at_one, (6, Fraction(1, 7), 5)),
    (hurwitz.remainder_bound, (7, Fraction(7, 3), 3, 5)),
    (powers_remainder, (11, Fraction(7, 3), 2)),
    (theta.remainder_bound, (7, 1, 5)),
    (theta_sums.block_bound, (1, Block(30, 6, 3))),
    (theta_sums.late_terms_bound, (1, arb(0.375), 3)),
    (theta_blocks.rule_bound, (7, 1, Fraction(7, 3), 3)),
    (theta_blocks.late_nodes_bound, (7, 1, Fraction(7, 3), arb(9))),
    (partial(truncation, j=1, d=3, A=Fraction(1, 3), rho=3), (31, 5)),
]


@pytest.mark.parametrize(("bound", "arguments"), INEXACT, ids=range(len(INEXACT)))
def test_a_bound_is_rounded_up(bound, arguments, monkeypatch):
    """Every step works at 12 bits and then at 200, so that the direction of the rounding shows."""
    found = []
    for bits in (12, 200):
        fixed_precision = SimpleNamespace(workprec=lambda _, bits=bits: ctx.workprec(bits))
        monkeypatch.setattr(precision, "ctx", fixed_precision)
        with ctx.workprec(bits):
            found.append(unwrap(bound)(*arguments).upper())  # A cache would hide the change.
    coarse, fine = found
    assert fine < coarse < 1.5 * fine


def test_a_negative_modulus_is_not_made_good_by_a_negative_multiple():
    with pytest.raises(ValueError, match="need"):
        paper.Choice(q=-3, A=-1, K=2, N=3, T=2)
