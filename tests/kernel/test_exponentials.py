"""The exponential of a column, against mpmath."""

import mpmath
import pytest

from enclosures import fixed
from mertens.cost import thresholds
from mertens.errors import ProofError
from mertens.kernel import exponentials
from mertens.kernel.elementary import exponential
from mertens.kernel.exponentials import exp
from mertens.records.columns import Column


def test_exponentials_in_several_chunks(monkeypatch):
    monkeypatch.setattr(exponentials, "CHUNK", 2)
    found = exp(Column([n << 64 for n in range(-3, 2)], 0, 64))
    with mpmath.workprec(100):
        for n, value in zip(range(-3, 2), found.values, strict=True):
            assert abs(value - mpmath.exp(n) * 2**64) <= found.error < 10


def test_an_exponent_may_be_unsure_by_1_and_no_more():
    found = exp(Column([0], 2**32, 32))
    assert found.values[0] + found.error >= mpmath.e * 2**32
    with pytest.raises(ProofError, match="too coarse"):
        exp(Column([0], 2**32 + 1, 32))


def test_the_arrays_keep_the_precision_and_the_error_of_their_exponential(monkeypatch):
    monkeypatch.setattr(thresholds, "FEWEST_FOR_ARRAYS", 0)
    x = Column([-(2**111), 2**112], 0, 112)
    found, own = exponentials._of_midpoints(x, 112), exponential(fixed(x.values, 112), 112)
    assert (found.values, found.error) == (own.integers().tolist(), own.error)
    assert exp(x).error < 2**10
