"""Long finite ranges, whose primes come in segments and whose fractions are combined first."""

from fractions import Fraction
from math import prod

import gmpy2
import pytest

import mertens
from mertens.ntheory import sieves


def primes(first, last):
    return [n for n in range(first, last + 1) if gmpy2.is_prime(n)]


@pytest.mark.parametrize(("first", "last"), [(0, 961), (2, 300), (3, 289), (24, 101), (121, 127)])
def test_the_segments_hold_the_primes(first, last, monkeypatch):
    monkeypatch.setattr(sieves, "_SEGMENT", 20)
    found = [p for segment in sieves.primes_between(first, last) for p in segment.tolist()]
    assert found == primes(first, last)


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("1-1/(p(p+1))", lambda p: 1 - Fraction(1, p * (p + 1))),
        ("(p^7-2000^7)/(p^7+1)", lambda p: Fraction(p**7 - 2000**7, p**7 + 1)),
    ],
)
@pytest.mark.parametrize("stop", [3000, 3001])
def test_a_rational_term_is_its_fractions(text, term, stop):
    values = list(map(term, primes(1000, stop)))
    for compute, true in ((mertens.prime_sum, sum(values)), (mertens.prime_product, prod(values))):
        lower, upper = compute(text, start=1000, stop=stop, significant=30).interval
        assert lower <= true <= upper


def test_a_pole_or_a_zero_among_many_primes_is_named(caplog):
    for compute in (mertens.prime_sum, mertens.prime_product):
        with pytest.raises(mertens.InputError, match="pole at the prime p = 1009"):
            compute("1/(p-1009)", stop=3000)
    assert mertens.prime_product("1-1009/p", stop=3000).interval == (0, 0)
    assert caplog.messages == ["the factor at p = 1009 is 0, so the product is exactly 0"]
