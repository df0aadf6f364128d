from fractions import Fraction

import mpmath
import pytest

from definitions import mpf
from mertens.tails.sizes import tail_size


@pytest.mark.parametrize(
    ("cutoff", "s", "j"), [(1000, 2, 0), (1000, Fraction(11, 10), 0), (1000, 2, 1), (10**4, 2, 3)]
)
def test_it_holds_for_all_integers_and_is_not_loose(cutoff, s, j):
    with mpmath.workdps(20):
        true = abs(mpmath.zeta(mpf(s), cutoff + 1, j))
        assert true <= mpf(tail_size(cutoff, s, j)) <= 1.1 * true


@pytest.mark.parametrize("arguments", [(10, 1, 0), (10, 2, 3), (1, 2, 0)])
def test_it_refuses_what_it_does_not_cover(arguments):
    with pytest.raises(ValueError, match="needs"):
        tail_size(*arguments)
