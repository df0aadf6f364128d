"""The values that the checks work out from a definition, mostly without the driver."""

from fractions import Fraction
from itertools import product
from math import floor, prod
from types import SimpleNamespace

import mpmath
import pytest

from mertens.errors import InputError
from mertens.plans.precision import Precision
from mertens.records.decimals import Undecided
from mertens.verify import definitions
from references import holds, width

PRIMES = (2, 3, 5, 7, 11)
"""The made-up series below end here."""


def series_from(start, kind="sum", term="1/p^2"):
    return definitions.series_of({kind: {"term": term, "from": start}})


def as_wide_as_allowed(x, bits):
    lower = floor(x * 2**bits)
    return lower, lower + 1, 2**bits


def make_up_the_term(monkeypatch, f):
    """Let every series have the term f, and give each value to just the bits that are asked for."""

    def term_at(series, p, bits):
        assert p >= series.start
        if f(p) is None:
            raise InputError("a pole")
        return as_wide_as_allowed(f(p), bits)

    def over_all_primes(series, bits):
        terms = [f(p) for p in PRIMES if p >= series.start]
        return as_wide_as_allowed(sum(terms) if series.kind == "sum" else prod(terms), bits)

    monkeypatch.setattr(definitions, "term_at", term_at)
    monkeypatch.setattr(definitions, "_over_all_primes", over_all_primes)


def test_a_sum_over_the_units_steps_over_a_pole_and_keeps_its_accuracy(monkeypatch):
    for size, start, q in product(
        (Fraction(1, 7), Fraction(-(2**200), 7)), (2, 3, 4), (5, 10, 105)
    ):
        terms = {2: Fraction(1, 3), 3: Fraction(2, 3), 7: Fraction(1, 9), 11: size}
        make_up_the_term(monkeypatch, terms.get)
        interval = definitions.over_all_units(series_from(start), q, 100)
        true = sum(term for p, term in terms.items() if p >= start and q % p)
        assert holds(interval, true, within=0), (size, start, q)
        assert width(interval) < 1.01 * 2**-100, (size, start, q)


def test_a_product_over_the_units_steps_over_a_factor_0(monkeypatch):
    make_up_the_term(monkeypatch, lambda p: Fraction(p - 5, 3))
    for start, q in product((2, 3), (5, 10, 105)):
        interval = definitions.over_all_units(series_from(start, "product"), q, 100)
        true = prod(Fraction(p - 5, 3) for p in PRIMES if p >= start and q % p)
        assert holds(interval, true, within=0), (start, q)
        assert width(interval) < 2**-98, (start, q)


def test_a_term_can_be_taken_out_unless_it_is_a_factor_that_may_be_0(monkeypatch):
    of_a_sum, of_a_product = series_from(2), series_from(2, "product")
    for lower in range(-3, 3):
        monkeypatch.setattr(definitions, "term_at", lambda *_, x=lower: (x, x + 1, 10))
        assert definitions._is_removable(of_a_sum, 2)
        assert definitions._is_removable(of_a_product, 2) == (lower not in (-1, 0))


def test_an_irrational_term_has_the_bits_that_are_asked_for():
    interval = definitions.term_at(series_from(2, term="log(p)/p^2"), 3, 300)
    with mpmath.workdps(150):
        assert holds(interval, Fraction(str(mpmath.log(3) / 9)), within=Fraction(1, 10**140))
    assert width(interval) <= 2**-300


def test_only_an_interval_narrower_than_an_ulp_is_taken():
    def taken(interval):
        return definitions._if_narrow(None, Precision(3), SimpleNamespace(columns=[[interval]]))

    assert taken((5, 1004, 10**6)) == (5, 1004, 10**6)
    with pytest.raises(Undecided):
        taken((5, 1005, 10**6))


def test_the_constants_of_a_term_are_asked_for_as_finely_as_a_float(monkeypatch):
    def within(request, bits):
        assert bits >= 53
        return SimpleNamespace(plan=SimpleNamespace(request=planned or request))

    monkeypatch.setattr(definitions, "_within", within)
    series, planned = series_from(2, term="M(1,1)/p^2"), None
    assert definitions.with_its_constants(series, 1) == series
    planned = "a request of another kind"
    with pytest.raises(AssertionError):
        definitions.with_its_constants(series, 1)


def test_a_definition_is_read_just_if_all_its_keys_are_known():
    data = {"term": "p", "numerator": [0, 1], "denominator": [1], "from": 2, "finite_part": False}
    assert definitions.series_of({"sum": data})
    assert definitions.series_of({"sum": data | {"to": 100}}) is None
