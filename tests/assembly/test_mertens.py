"""The small primes' share of M and B, and C from them, against mpmath."""

import mpmath
import pytest

from mertens.assembly import mertens as module
from mertens.assembly.mertens import prime_sums, product_constants
from mertens.cost import thresholds
from mertens.errors import ProofError
from mertens.kernel import exponentials
from mertens.kernel.primes import reciprocals as small_primes
from mertens.ntheory.primes import primes_up_to
from mertens.records.columns import Column


@pytest.fixture(autouse=True)
def ample_precision():
    with mpmath.workprec(200):
        yield


@pytest.fixture(params=["arrays", "Arb"])
def kernel(request, monkeypatch):
    monkeypatch.setattr(thresholds, "FEWEST_FOR_ARRAYS", 10**6 * (request.param == "Arb"))


@pytest.mark.parametrize("errors", [(0, 0), (2**60, 0), (0, 2**60), (2**110, 2**110)])
def test_c_from_m_and_b_at_the_edge_of_their_errors(errors, kernel):
    exponents = [(i << 112) // 7 for i in range(-9, 9)]
    m, b = Column([-x for x in exponents], errors[0], 112), Column([0] * 18, errors[1], 112)
    c = product_constants(m, b)
    true = [mpmath.exp(mpmath.mpf(x + sum(errors)) / 2**112) * 2**112 for x in exponents]
    worst = max(abs(x - y) for x, y in zip(c.values, true, strict=True))
    assert worst <= c.error < 4 * worst + 2**10 + sum(errors)


def test_the_error_of_c_is_the_written_one(monkeypatch):
    """Its single units, and the error of the exponential, hide behind one another."""
    monkeypatch.setattr(
        exponentials, "_of_midpoints", lambda *_, **__: Column([3 << 16], 1 << 15, 16)
    )
    c = product_constants(Column([0], 300, 16), Column([0], 213, 16))
    assert c.error == (513 + 513**2 // 2**16 + 1) * 7 // 2 + 1 + 2**15


def test_arbs_exponentials_are_floors():
    e = exponentials._of_midpoints(Column([1 << 64], 0, 64), 64)
    assert 0 < mpmath.e * 2**64 - e.values[0] <= e.error <= 2


def test_c_is_refused_if_the_exponent_is_unsure_by_more_than_1():
    with pytest.raises(ProofError, match="too coarse"):
        product_constants(Column([0], 2**63, 64), Column([0], 2**63 + 1, 64))


@pytest.mark.parametrize(("cutoff", "by_series"), [(200, 2), (201, 30), (202, 4096)])
@pytest.mark.parametrize("large_error", [0, 2**40])
def test_the_small_primes_with_no_bits_to_spare(cutoff, by_series, large_error, monkeypatch):
    monkeypatch.setattr(thresholds, "LEAST_PRIME_BY_SERIES", by_series)
    monkeypatch.setattr(small_primes, "table_bits", lambda bits: bits)
    monkeypatch.setattr(
        module, "large_primes_by_class", lambda *_: [Column([large_error], large_error, 64)] * 2
    )
    reciprocals = [1 / mpmath.mpf(p) for p in primes_up_to(cutoff).tolist()]
    true = [[sum(reciprocals)], [sum(mpmath.log(1 - x) + x for x in reciprocals)]]
    written = 46 * (64 + 2) + 2
    for column, [value] in zip(prime_sums("MB", (1,), cutoff, 3, 64, []), true, strict=True):
        assert abs(column.values[0] - value * 2**64) <= column.error == written + large_error
