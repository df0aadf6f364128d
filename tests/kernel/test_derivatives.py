"""The derivatives of log L, on series whose logarithm is known."""

from fractions import Fraction
from math import factorial

import pytest
from flint import arb

from enclosures import assert_encloses, fixed
from mertens.balls.precision import precision
from mertens.balls.scaled import as_balls, from_ulps
from mertens.kernel import derivatives
from mertens.kernel.derivatives import derivatives_of_log, log_derivatives
from mertens.kernel.groups import unit_groups
from mertens.records.columns import Column

BITS = 64


@pytest.fixture(autouse=True)
def working_precision():
    with precision(BITS):
        yield


def test_the_derivatives_of_a_geometric_series():
    """The logarithm of 3 / (1 + h/2) has (-d/dh)^j = (j - 1)! / 2^j."""
    series = [3 * Fraction(-1, 2) ** m for m in range(6)]
    assert log_derivatives(series) == [Fraction(factorial(j - 1), 2**j) for j in range(1, 6)]


def test_each_chunk_of_characters_gets_its_logarithms_and_its_error(monkeypatch):
    """Mod 24 all characters are real. The first has so small a value that each ulp of it shows."""
    monkeypatch.setattr(derivatives, "CHUNK", 2)
    values = [2**40, *(n << BITS for n in range(2, 9))]
    for error in (0, 5):
        L = [Column(values, error, BITS), Column([1 << BITS] * 8, 0, BITS)]
        (logs, slopes), least = derivatives_of_log(unit_groups((24,)), L, (0, 1))
        assert 0 < least <= from_ulps(values[0] - error, 0, BITS)
        for offset in (-error, error):
            true = [from_ulps(value + offset, 0, BITS) for value in values]
            for log, slope, z in zip(as_balls(logs), as_balls(slopes), true, strict=True):
                assert log.contains(z.log())
                assert slope.contains(-1 / z)


def test_the_arrays_give_no_logarithm_and_claim_no_size():
    groups, L = unit_groups((1,)), fixed([[1 << BITS - 1], [1 << BITS]], BITS)
    slopes, least = derivatives_of_log(groups, L, (1,))
    assert_encloses(slopes, [[-2]], 2**12)
    assert least == arb(0)
    with pytest.raises(ValueError, match="need j >= 1"):
        derivatives_of_log(groups, L, (0, 1))
