"""Inside the limits, a request is answered, refused or announced before any long step begins."""

from fractions import Fraction
from math import factorial

import pytest

import mertens
from mertens.cost import rehearsal
from mertens.driver.context import Context
from mertens.driver.questions import digits_of
from mertens.machine import resources
from mertens.machine.progress import Observer
from mertens.plans.formula import FormulaRequest
from mertens.plans.precision import Precision
from mertens.terms.parser import parse_formula


class AnnouncedError(Exception):
    pass


class Impatient(Observer):
    def warn(self, message):
        raise AnnouncedError(message)


def ask(formula, digits):
    request = FormulaRequest(parse_formula(formula).tree)
    return digits_of(request, Precision(digits), Context(observer=Impatient()))


@pytest.mark.long
@pytest.mark.parametrize(
    ("formula", "digits"),
    [
        ("sum(sin(1/p)/p)", 100_000),
        ("sum(exp(p^(-1/10000))/p^2)", 1000),
        ("product(sqrt(p(p-1)) log(1/(1-1/p)))", 200_000),
        ("sum(M(9999991,1)/p^2)", 20),
    ],
)
def test_what_does_not_fit_the_memory_is_refused(formula, digits, monkeypatch, computed):
    monkeypatch.setattr(resources, "available_memory", lambda: 10**9)
    with pytest.raises(mertens.InputError, match=r"needs about .* of memory"):
        ask(formula, digits)
    assert not computed


@pytest.mark.long
@pytest.mark.parametrize("formula", ["zeta(1/2)", "sum(zeta(1/2)/p, to=5)", "sum(sin(1/p)/p)"])
def test_long_work_is_announced(formula, monkeypatch, computed):
    monkeypatch.setattr(resources, "available_memory", lambda: 10**15)
    with pytest.raises(AnnouncedError, match="this will take about"):
        ask(formula, 200_000)
    assert not computed


@pytest.mark.long
def test_a_rehearsal_begins_where_the_series_does():
    """Up to s = 2 this series is empty, and at 100 decimals it has about 600,000 terms."""
    request = FormulaRequest(parse_formula("sum(exp(p^(-1/10000))/p^2)").tree)
    [inner] = request.constants()
    assert 10**8 < inner.foreseen_cost(Precision(100)).memory < 10**10


@pytest.mark.long
def test_a_slow_plan_announces_the_time_of_its_tails_too():
    """The twin-prime constant takes seconds at 3000 decimals, and about an hour at 50,000."""
    with pytest.raises(AnnouncedError, match=r"about (\d\d\d?\.\d min|[\d.]+ h) "):
        ask("product(1-1/(p-1)^2, from=3)", 50_000)


def test_a_quick_function_is_not_announced():
    assert ask("zeta(3)", 100_000).columns[0].texts[0].startswith("1.2020569031595942853997")


@pytest.mark.parametrize(
    ("term", "cause"),
    [
        ("kronecker(-3,p)/((p+2)^1000+3^20000)", "poles or branch points are too large"),
        ("(((3sqrt(p)/sqrt(p))^2000)^2000)^2000/p^2", "longer than 1,048,576 bits"),
    ],
)
def test_vast_numbers_in_a_term_are_refused(term, cause):
    with pytest.raises(mertens.InputError, match=cause):
        mertens.prime_sum(term)


def test_zeta_of_a_vast_number():
    lower, upper = mertens.evaluate("zeta(10^300000)").interval
    assert 1 - Fraction(1, 10**30) < lower <= 1 < upper < 1 + Fraction(1, 10**30)
    assert mertens.evaluate("(zeta(1000)-1)*2^1000", 5).digits == "1.00000"


def test_a_fine_power_of_p_does_not_lengthen_the_series_beside_it():
    """The sum of log(p)^j / p^(1+x) is (j-1)! / x^j and a bounded rest."""
    value = mertens.prime_sum("log(p+1)^6/p^(10001/10000)", digits=1)
    assert abs(Fraction(value.digits) - factorial(5) * 10**24) < 10**4


@pytest.mark.parametrize("exponent", [1, 1.6, 2.4])
def test_a_rehearsal_finds_the_power_law(exponent, monkeypatch):
    clock = [0.0]

    def step(n):
        clock[0] += 1000 * (n / 10**6) ** exponent
        return 3 * n**2

    monkeypatch.setattr(rehearsal, "process_time", lambda: clock[0])
    monkeypatch.setattr(rehearsal, "_FIRST_SHARE", 2**-20)
    assert rehearsal.rehearsed(step, 10**6, least=1)[:2] == pytest.approx((1000, 3e12))
    assert clock[0] < 1
