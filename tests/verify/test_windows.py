"""The windows and the counts of the checks, on numbers small enough to follow by hand."""

from dataclasses import fields
from decimal import Decimal
from itertools import product
from math import factorial

import numpy as np
import pytest

from handling import shift
from mertens.verify.checks import verify
from mertens.verify.counts import Counts
from mertens.verify.windows import Windows


def window(printed, below, above):
    return Windows(*np.array([[printed], [below], [above]]))


def ends(x):
    return tuple(end.item() for end in x.ends())


def test_a_window_excludes_zero_only_if_both_its_ends_do():
    for printed, below, above in product(range(-3, 4), range(3), range(3)):
        inside = range(printed - below, printed + above + 1)
        assert window(printed, below, above).excludes_zero().item() == (0 not in inside)


def test_sums_and_differences_of_lopsided_windows():
    x, y = window(1000, 1, 2), window(100, 10, 40)  # These are [999, 1002] and [90, 140].
    assert ends(x + y) == (999 + 90, 1002 + 140)
    assert ends(x - y) == (999 - 140, 1002 - 90)


def test_a_product_takes_each_factor_once():
    for n in range(1, 12):
        lower, upper = ends(Windows.of([(k, k + 1, 1) for k in range(2, n + 2)]).product())
        assert (lower, upper) == (factorial(n + 1), factorial(n + 2) // 2)


def test_all_counts_add_up():
    names = [field.name for field in fields(Counts) if field.type is int]
    total = Counts()
    for n, residual in ((1, 5), (10, 9), (100, 2)):
        more = Counts(**dict.fromkeys(names, n), largest_residual=Decimal(residual))
        more.absent_divisors.add(n)
        more.remark("the same", n)
        total.add(more)
    assert {getattr(total, name) for name in names} == {111}
    assert (total.largest_residual, total.absent_divisors) == (9, {1, 10, 100})
    assert total.remarks == {"the same": [1, 10, 100]}


@pytest.mark.parametrize("units", [-5000, 5000])
def test_the_report_gives_the_size_of_an_error_of_either_sign(bare, units):
    shift(bare / "digits-50" / "q11.csv", 2, 2, units)
    report = verify(bare, only=lambda file: (file.q, file.digits) == (11, 50))
    assert abs(report.tiers[0].largest_residual.scaleb(50) - 5000) < 11
    assert [failure[-11:] for failure in report.failures] == [" by 5.0e-47"] * 2
