"""The stored tails, against the finite formula that they round."""

import mpmath

from mertens.paper.bounds import Choice
from mertens.paper.tails import l_tails


def test_a_tail_is_the_nearest_integer_to_its_formula():
    """Mod 3, with N = 3 and T = 2, B_j(chi) is 2/3, 0, -1/3 and 0, -1/3, 0 for j = 0, 1, 2."""
    with mpmath.workprec(300):
        one = mpmath.mpf(1)
        principal = (1 + one / 4 + one * 2 / 3 / 3 - one / 3 / 27) * (1 - one / 4)
        other = (1 - one / 4 + one / 3 / 9) * (1 + one / 4)
        for bits in range(100, 140):
            [tails] = l_tails(Choice(q=3, A=1, K=2, N=3, T=2), [2], bits)
            first, second = (mpmath.nint(mpmath.log(x) * 2**bits) for x in (principal, other))
            assert tails.values[:-1] == [first, 0, second, 0], bits


def test_zeros_stand_for_the_pole_and_alone_they_have_a_u_below_one():
    for q in (1, 2, 3):
        [tails] = l_tails(Choice(q, 4, 2, 10 * q, 4), [1], 40)
        assert tails.values[:2] == [0, 0], q
        assert 0 < tails.values[-1] < 2**40, q
