"""The factors of the argument reduction: their choice, their sizes and their logarithms."""

import numpy as np
import pytest

from enclosures import assert_encloses, fixed
from mertens.errors import ProofError
from mertens.kernel.fixed import BASE
from mertens.kernel.reduction import Factor, choose, multiplied, sum_of_logarithms


def factor(shift, *ts):
    return Factor(shift, False, np.array(ts, dtype=np.int32))


def test_each_factor_of_the_table_is_chosen_for_its_own_logarithm():
    ts = np.arange(-192, 193)
    [chosen] = choose(np.log1p(ts / 2**24), [24])
    assert chosen.t.tolist() == ts.tolist()


def test_a_multiplicand_may_be_as_large_as_a_limb():
    assert_encloses(multiplied(fixed([[-BASE << 64]], 64), [factor(8, 192)]), [[-1.75 * BASE]], 3)
    with pytest.raises(ProofError, match="too large"):
        multiplied(fixed([[BASE << 64]], 64), [factor(8, 192)])


def test_the_size_between_two_factors_is_the_written_one():
    """A factor 7/4 takes a size s to floor(7s/4) + 2: one for the floor, and one for rounding."""
    factors = [factor(8, 192), factor(8, 0)]
    assert [7 * size // 4 + 2 - BASE for size in (37_448, 37_449)] == [0, 1]
    assert_encloses(multiplied(fixed([[-37_448 << 64]], 64), factors), [[-65_534]], 6)
    with pytest.raises(ProofError, match="too large"):
        multiplied(fixed([[-37_449 << 64]], 64), factors)


def test_the_bounds_on_a_sum_of_logarithms_follow_their_formula():
    """Each is within 2 ulps, and log(1/4) has the integer part -2."""
    for count in (1, 5):
        total = sum_of_logarithms([factor(8, -192, 0)] * count, 2, 64)
        real, imag = total.integers()
        assert real / 2**64 == pytest.approx([count * np.log(1 / 4), 0])
        assert imag.tolist() == [0, 0]
        assert total.error == 2 * count
        assert total.top >= -total.limbs[0].min() == 2 * count
