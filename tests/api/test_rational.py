"""Sums and products over primes against published digits, closed forms and direct sums."""

from fractions import Fraction
from functools import partial
from math import prod

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mertens
from mertens import InputError, prime_product, prime_sum
from mertens.ntheory.primes import factor, primes_up_to
from references import published

EVALUATE = {"sum": prime_sum, "product": prime_product}

# Terms of size at most 18/p^2 from p = 30 on, with no pole at a prime.
terms = st.builds(
    "({}p + {})/(p^3 + {}p + 1)".format, st.integers(-9, 9), st.integers(-30, 30), st.integers(0, 9)
)


def at(text, p):
    """By Python's own arithmetic, for the texts that these tests make."""
    return eval(text.replace("p^3", "p**3").replace("p +", "*p +"), {"p": Fraction(p)})


@pytest.mark.parametrize("row", published("sum", "product"), ids=lambda row: row["source"])
def test_published(row):
    good, classes = int(row["good_decimals"]), map(int, row["classes"].split(","))
    value = EVALUATE[row["kind"]](
        row["expression"],
        mod=int(row["q"]),
        classes=classes,
        start=int(row["from_prime"]),
        digits=good + 3,
    )
    assert value.proven
    assert all(abs(end - Fraction(row["value"])) <= Fraction(1, 10**good) for end in value.interval)


@settings(max_examples=20)
@given(terms, st.integers(2, 40), st.sampled_from(["sum", "product"]))
def test_classes_recombine(term, q, kind):
    text, combine = (term, sum) if kind == "sum" else (f"1 + {term}", prod)
    by_class = getattr(mertens, f"prime_{kind}_by_class")(text, mod=q, digits=30)
    parts = [value.interval[0] for value in by_class.values()]
    parts += [at(text, p) for p, _ in factor(q)]
    whole = EVALUATE[kind](text, digits=30)
    assert abs(combine(parts) - whole.interval[0]) < Fraction(q, 10**28)
    assert EVALUATE[kind](text, mod=q, classes=range(q), digits=30).digits == whole.digits


@settings(max_examples=20)
@given(terms, st.integers(1, 20), st.integers(0, 20), st.integers(0, 50))
def test_a_direct_sum_agrees_within_its_tail(term, q, a, start):
    x, f = 30_000, partial(at, term)
    direct = sum(float(f(p)) for p in primes_up_to(x).tolist() if p >= start and (p - a) % q == 0)
    assert abs(float(prime_sum(term, mod=q, classes=a, start=start)) - direct) <= 18 / x


def test_closed_forms():
    with mpmath.workdps(320):
        assert abs(prime_product("1/(1-p^-2)", digits=300).mpf - mpmath.pi**2 / 6) < 1e-300
        assert abs(prime_sum("10^40/p^3", digits=30).mpf - 10**40 * mpmath.primezeta(3)) < 1e-30
        tail = mpmath.primezeta(2) - sum(mpmath.mpf(p) ** -2 for p in primes_up_to(50_020).tolist())
        assert abs(prime_sum("1/p^2", start=50_021).mpf - tail) < 1e-20  # which is a prime


def test_large_zeros_raise_the_cutoff():
    """Most factors below 1000 are negative or large, and the product has many digits."""
    text, primes = "1 - 10^6/p^2", primes_up_to(5000).tolist()
    with mpmath.workdps(400):
        head = mpmath.fprod(1 - mpmath.mpf(10**6) / p**2 for p in primes)
        log_tail = -sum(
            (mpmath.primezeta(2 * m) - mpmath.fsum(mpmath.mpf(p) ** (-2 * m) for p in primes))
            * mpmath.mpf(10) ** (6 * m)
            / m
            for m in range(1, 12)
        )
        assert abs(prime_product(text).mpf / (head * mpmath.exp(log_tail)) - 1) < 1e-14


def test_a_pole_next_to_a_prime():
    value = prime_sum("1/(p-3-1e-100)^2", digits=5)
    rest = prime_sum("1/(p-3)^2", start=5, digits=10)  # p = 2 adds 1, and p = 3 adds 10^200
    assert value.digits == f"{10**200 + 1}{rest.digits[1:7]}"


def test_negative_and_zero_factors():
    negative, rest = prime_product("1-5/p^2"), prime_product("1-5/p^2", start=3)
    assert negative.digits.startswith("-")
    assert float(negative) == pytest.approx(-float(rest) / 4, rel=1e-15)
    zero = prime_product("1-9/p^2", digits=3)
    assert (zero.digits, zero.interval, zero.proven) == ("0.000", (0, 0), True)


def test_finite_and_constant_cases_are_exact():
    assert prime_sum("1/p", mod=10, classes=[5, 2, 4], digits=3).digits == "0.700"
    assert prime_product("p", mod=7, classes=0, digits=1).digits == "7.0"
    assert prime_product("1-1/p^2", mod=6, classes=4).interval == (1, 1)
    assert prime_sum("0").interval == (0, 0)
    assert prime_product("p/p").interval == (1, 1)


def test_a_short_decimal_is_marked():
    value = prime_product("(p^2+1)/(p^2-1)", digits=10)
    assert (value.digits, value.proven) == ("2.5000000000", False)
    assert (
        value.interval[0]
        < Fraction(5, 2)
        < value.interval[1]
        < value.interval[0] + Fraction(1, 10**70)
    )


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        ("sum", "1/(p+1)", r"diverges.*M\(q,a\)"),
        ("sum", "p", "do not tend to 0"),
        ("product", "1-1/p", r"diverges.*C\(q,a\)"),
        ("product", "1/p^2", "do not tend to 1"),
        ("product", "0", "do not tend to 1"),
        ("sum", "1/((p-2)(p-11))", "p = 2, 11; start above it with start=12"),
        ("sum", "1/(p-10^9)^2", "too large"),
    ],
)
def test_refusals(kind, text, cause):
    with pytest.raises(InputError, match=cause):
        EVALUATE[kind](text)


def test_a_pole_outside_the_classes_does_no_harm():
    direct = sum(1 / (p - 3) ** 2 for p in primes_up_to(10**6).tolist() if p % 4 == 1)
    assert float(prime_sum("1/(p-3)^2", mod=4, classes=1)) == pytest.approx(direct, abs=1e-6)
