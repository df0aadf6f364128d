"""The theta function at the nodes, against its series term by term."""

from itertools import product
from math import exp, factorial

import pytest
from flint import arb, fmpz_poly
from gmpy2 import kronecker

from mertens.balls.precision import precision
from mertens.balls.scaled import as_balls
from mertens.cost.model import Cost
from mertens.cost.theta_blocks import Grid
from mertens.records.tails import TailId
from mertens.tails.l_values import theta_sums
from mertens.tails.l_values.theta_sums import PartialSum

GRIDS = [Grid(d, density=2, last=7, N=12, bits=20, depth=12) for d in (-7, 8)]


def terms(d, y, numbers):
    return sum(int(kronecker(d, n)) * n ** (d < 0) * (-y * n**2).exp() for n in numbers)


def test_theta_is_enclosed_even_at_a_node_that_no_term_reaches():
    for grid in GRIDS:
        assert grid.nodes_reached(1) <= grid.last
        with precision(200):
            for y, ball in zip(theta_sums.nodes(grid), theta_sums.in_one_go(grid), strict=True):
                assert ball.overlaps(terms(grid.d, y, range(1, 20))), (grid.d, y)


def test_a_partial_sum_is_stored_by_node_with_the_sum_of_its_terms():
    for grid in GRIDS:
        part = PartialSum.of(grid, 3, 4, Cost())
        assert part.ids == tuple(TailId(k, 0, grid.d) for k in range(grid.nodes_reached(3)))
        for y, tails in zip(theta_sums.nodes(grid), part.tails(), strict=False):
            [ball] = as_balls(tails.column)
            assert ball.overlaps(terms(grid.d, y, [3]))
            assert not ball.contains(0)


def test_nothing_is_added_at_a_node_once_a_bound_stands_for_all_later_terms():
    ys = [arb(1), arb(2)]
    first, second = theta_sums._added(GRIDS[1], ys, [(1, [arb(5)]), (2, [arb(7), arb(9)])])
    assert first == 12
    assert second.mid() == 0


def test_the_late_terms_of_an_even_character_are_bounded_by_their_formula():
    bound = theta_sums.late_terms_bound(0, arb(0.25), 3)
    assert float(bound) == pytest.approx(exp(-9 / 4) * (1 + 2 / 3))


def test_the_polynomial_of_a_block_drops_just_the_powers_beyond_its_moments():
    """The block has one term, at n = c + v."""
    c, v = 5, 3
    for a, M in product((0, 1), range(1, 6)):
        found = theta_sums._polynomial(a, c, [v**i for i in range(M)])
        for m in range(M + 1):
            whole = fmpz_poly([c, 1]) ** a * fmpz_poly([0, -2 * c, -1]) ** m
            kept = sum(whole[i] * v**i for i in range(M))
            assert float(found[m]) == pytest.approx(int(kept) / factorial(m), rel=1e-12), (a, M, m)
