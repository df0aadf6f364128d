"""What both forms of vectors must do alike."""

import pytest
from flint import arb

from enclosures import fixed
from mertens import kernel
from mertens.balls.precision import precision
from mertens.records.columns import Column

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
