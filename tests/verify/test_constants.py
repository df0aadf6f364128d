"""M, B and log C as the checks read and compare them."""

from decimal import Decimal
from fractions import Fraction
from math import ceil

import mpmath
import numpy as np
import pytest

from handling import shift
from mertens.balls.precision import FLOOR_ERROR
from mertens.store import forms
from mertens.store.forms import BadFileError
from mertens.verify.constants import Constants, _terms, _ulps
from mertens.verify.counts import Counts
from mertens.verify.windows import Windows
from verify.samples import file_of, true_file

TICKS = 2**32
"""So many make an ulp."""


def constants(file):
    return Constants(file, Counts(), classical=None)


def read(file):
    return constants(file).read(file)


@pytest.fixture
def in_runs_of_two_rows(monkeypatch):
    monkeypatch.setattr(forms, "_ROWS_AT_ONCE", 2)


@pytest.mark.usefixtures("in_runs_of_two_rows")
def test_m_and_b_have_one_ulp_on_the_side_away_from_zero():
    texts = ["0.12", "-0.12", "0.00", "-0.00", "1.50", "-2.07"]
    ulps = [(12, 13), (-13, -12), (0, 1), (-1, 0), (150, 151), (-208, -207)]
    lower, upper = read(file_of(7, texts, texts[::-1], ["1.00"] * 6)).ends()
    expected = [(low * TICKS, high * TICKS) for low, high in ulps]
    assert list(zip(lower[0], upper[0], strict=True)) == expected
    assert list(zip(lower[1], upper[1], strict=True)) == expected[::-1]


def test_the_window_of_log_c_is_the_written_one():
    """It has 1/C ulps, and on each side the error of the logarithm."""
    texts = ["0.03", "0.70", "1.30", "2.99"]
    logs = read(file_of(5, texts, texts, texts))[2]
    for text, below, above in zip(texts, logs.below, logs.above, strict=True):
        assert below == FLOOR_ERROR
        assert 0 <= above - FLOOR_ERROR - ceil(TICKS / Fraction(text)) <= 2


def test_the_least_c_is_one_64th():
    zeros = ["0.000000"] * 2
    assert read(file_of(3, zeros, zeros, ["1.000000", "0.015625"])).printed[2, 1] < 0
    with pytest.raises(BadFileError, match="below 1/64"):
        read(file_of(3, zeros, zeros, ["1.000000", "0.015624"]))


def test_more_decimals_are_read_than_python_reads():
    assert _ulps(["0." + "9" * 5000, "-1." + "0" * 5000], 5000).tolist() == [
        10**5000 - 1,
        -(10**5000),
    ]


def test_the_terms_of_a_prime_are_right_to_the_tick_at_many_decimals():
    terms = _terms(3, 1000)
    with mpmath.workdps(1030):
        x = mpmath.mpf(1) / 3
        true = x, mpmath.log(1 - x) + x, mpmath.log(1 - x)
        for [ticks], value in zip(terms.printed, true, strict=True):
            assert abs(value * 10**1000 * TICKS - ticks) < FLOOR_ERROR


def test_a_divisor_on_the_disk_is_read_as_it_is_now():
    file = true_file(1)
    before = constants(file).read_divisor(file)
    shift(file.path, 1, 2, 1)
    assert constants(file).read_divisor(file).printed[0, 0] == before.printed[0, 0] + TICKS


def test_the_largest_residual_is_that_of_all_the_identities():
    F = constants(true_file(1, 2))
    for ulps in (3, -7, 5):
        assert len(
            list(F.failures(["it"], 1, Windows(*np.array([[[ulps * TICKS]], [[0]], [[0]]]))))
        )
    assert F.counts.largest_residual == Decimal("0.07")


@pytest.mark.usefixtures("in_runs_of_two_rows")
def test_a_disagreement_between_tiers_names_its_constant_and_class():
    F, finer = constants(true_file(23, 5)), true_file(23, 8)
    assert F.first_disagreement(finer) is None
    for a, column, name in ((22, 2, "M"), (6, 4, "C"), (1, 3, "B")):
        shift(F.file.path, a, column, 1)
        assert F.first_disagreement(finer) == (name, a)
    assert F.counts.agreements == 4
