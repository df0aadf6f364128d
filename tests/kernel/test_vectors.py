"""What both forms of vectors must do alike."""

import numpy as np
import pytest
from flint import arb

from enclosures import assert_encloses, fixed
from mertens import kernel
from mertens.balls.precision import precision
from mertens.kernel.conjugates import turn
from mertens.kernel.vectors import bits_to_hold
from mertens.records.columns import Column
from mertens.records.packed import Packed

FORMS = pytest.mark.parametrize(
    "form",
    [fixed, lambda rows, bits, error: [Column(row, error, bits) for row in rows]],
    ids=["array", "columns"],
)


@FORMS
def test_the_principal_values_keep_their_error(form):
    with precision(64):
        balls = kernel.principal_values(form([[1 << 64, 0], [3 << 64, 0]], 64, 1 << 20))
    assert [(ball.mid(), ball.rad() >= 2.0**-44) for ball in balls] == [(1, True), (3, True)]


@FORMS
@pytest.mark.parametrize(("old", "new"), [(1 << 40, 0), (0, 1 << 40)])
def test_new_principal_values_bring_their_error(form, old, new):
    x, balls = form([[1, 2, 3, 4]], 64, old), [arb(n, new * 2.0**-64) for n in (5, 6)]
    with precision(64):
        x = kernel.with_principal(kernel.unit_groups((3, 4)), x, 0, balls)
    [column] = kernel.difference(x, [Column([0] * 4, 0, 64)])
    assert list(column.values) == [5 << 64, 2, 6 << 64, 4]
    assert 1 << 40 <= column.error < 1 << 41


def test_the_transform_of_columns_keeps_the_largest_error():
    columns = [Column([5, 3], 0, 16), Column([2**90, 1], 1000, 16)]
    small, large = kernel.transform(kernel.unit_groups((3,)), columns)
    assert (list(small.values), list(large.values)) == ([8, 2], [2**90 + 1, 2**90 - 1])
    assert large.bits == 16
    assert 2000 <= large.error < 2010


def test_lists_of_unlike_lengths_are_refused():
    column = Column([1, 2, 3, 4], 0, 64)
    with pytest.raises(ValueError, match="shorter"):
        kernel.difference([column, column], [column])
    with pytest.raises(ValueError, match="shorter"):
        kernel.with_principal(kernel.unit_groups((3, 4)), [column], 0, [arb(1)])


def test_a_column_with_leading_zero_bytes_is_transformed_in_full():
    """Its leading 32 bits are 1, which says little of its size."""
    held = Packed((1 << 200).to_bytes(29) + (5).to_bytes(29), 29)
    [column] = kernel.transform(kernel.unit_groups((3,)), [Column(held, 0, 16)])
    assert list(column.values) == [2**200 + 5, 2**200 - 5]


def test_the_precision_that_holds_a_number_is_the_least_in_full_limbs():
    cases = {(0, 16): 16, (0, 17): 32, (2**32 - 1, 16): 32, (2**32, 16): 48}
    assert {case: bits_to_hold(*case) for case in cases} == cases


def test_parts_are_transformed_together_even_if_the_first_is_empty():
    nothing, x = kernel.Fixed.no_vectors(2, 32), fixed([[5, 3]], 32)
    first, second, [small] = kernel.transform_together(kernel.unit_groups((3,)), nothing, x, x)
    assert first.shape == (0, 2)
    assert_encloses(second, np.array([[8, 2]]) / 2**32, 1)
    assert list(small.values) == [8, 2]


def test_both_parts_of_a_number_on_the_diagonal_are_covered():
    _, both = turn(fixed([1 << 16, 1 << 16], 16)).floats()
    assert 2 == both <= kernel.BOTH_PARTS * abs(1 + 1j)
