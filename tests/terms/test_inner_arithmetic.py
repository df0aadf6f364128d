"""The functions of integers and the finite ranges, against their definitions at every edge."""

from fractions import Fraction
from math import factorial, gcd, prod

import mpmath
import pytest
from flint import fmpq

from mertens import InputError, evaluate, prime_sum
from mertens.terms.inner import arithmetic
from mertens.terms.inner.values import exact_value
from mertens.terms.reals import TooLargeError
from mertens.terms.term import P
from terms.inner_terms import term_of


def divisors(n):
    return [d for d in range(1, n + 1) if n % d == 0]


def primes_of(n):
    return [d for d in divisors(n) if len(divisors(d)) == 2]


def multiplicity(n):
    return sum(n % p**e == 0 for p in primes_of(n) for e in range(1, 8))


DEFINITIONS = {
    "numdiv": lambda n: len(divisors(n)),
    "sigma": lambda n: sum(divisors(n)),
    "eulerphi": lambda n: sum(gcd(n, m) == 1 for m in range(n)),
    "omega": lambda n: len(primes_of(n)),
    "bigomega": multiplicity,
    "moebius": lambda n: (-1) ** multiplicity(n) * (prod(primes_of(n)) == n),
}


def exactly(value):
    lower, upper = value.interval
    assert lower == upper
    return lower


def at_three(text):
    return prime_sum(text, start=3, stop=3, digits=10)


@pytest.mark.parametrize("name", DEFINITIONS)
def test_a_function_of_the_factors(name):
    """The weights 1000^k keep the values apart. The powers of p have closed forms."""
    f = DEFINITIONS[name]
    found = evaluate(f"sum({name}(k)*1000^k, k=1..18)")
    assert exactly(found) == sum(f(k) * 1000**k for k in range(1, 19))
    found = at_three(f"sum({name}(p^k)*1000^k, k=0..3) + {name}(2p^2)/7 + {name}(p^2+1)/11")
    true = sum(f(3**k) * 1000**k for k in range(4)) + Fraction(f(18), 7) + Fraction(f(10), 11)
    assert exactly(found) == true


@pytest.mark.parametrize("x", ["-3", "-1", "0", "1", "4", "1/2", "-7/3"])
def test_a_row_of_binomials(x):
    x = Fraction(x)
    true = [prod(x - i for i in range(m)) / Fraction(factorial(m)) for m in range(6)]
    found = evaluate(f"sum(binomial({x}, k)*10^(9k), k=0..5)")
    assert exactly(found) == sum(c * 10 ** (9 * m) for m, c in enumerate(true))


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("0! + fibonacci(0) + 10 fibonacci(1) + 100 numbpart(0)", 111),
        ("binomial(0, -1) + binomial(-1/2, -1)", 0),
        ("binomial(10^9, 10^9-1)", 10**9),
        ("20000!/19999!", 20000),
        ("gamma(1) + gamma(1000)/gamma(999)", 1000),
        ("zeta(0) + zeta(-2)", Fraction(-1, 2)),
        ("sum(M(3, 1)^0*sum(p^k, to=3), k=1..2) + product(sum(p^k, to=2), k=1..3)", 18 + 64),
        ("sum(sum(p^k, to=3), k=2..1) + product(sum(p^k, to=3), k=2..1)", 1),
    ],
)
def test_exact_values_at_an_edge(formula, value):
    assert exactly(evaluate(formula)) == value


@pytest.mark.parametrize(
    ("formula", "true"),
    [
        ("log(20001!)", lambda: mpmath.loggamma(20002)),
        ("log(fibonacci(20001))", lambda: mpmath.log(mpmath.fib(20001))),
        ("log(binomial(50000, 20001))", lambda: mpmath.log(mpmath.binomial(50000, 20001))),
        ("log(gamma(1001))", lambda: mpmath.loggamma(1001)),
    ],
)
def test_the_first_values_that_are_only_balls(formula, true):
    assert float(evaluate(formula, 10)) == pytest.approx(float(true()), rel=1e-13)


@pytest.mark.parametrize("first", range(-5, 4))
def test_every_short_range_has_each_index_once(first):
    for last in range(first - 2, 6):
        indices = range(first, last + 1)
        both = f"sum(2^k, k={first}..{last}) + 1000 product(2k+1, k={first}..{last})"
        true = sum(Fraction(2) ** k for k in indices) + 1000 * prod(2 * k + 1 for k in indices)
        assert exactly(evaluate(both)) == true


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("sum(2^k, k=p..5)", 56),
        ("sum(2^k, k=p..3)", 8),
        ("sum(2^k, k=p..2) + product(2^k, k=p..2)", 1),
        ("sum(sum(j, j=1..4-k), k=1..p)", 6 + 3 + 1),
        ("sum(sum(j, j=k..3), k=1..p)", 6 + 5 + 3),
        ("sum(sum(j*k, j=1..k), k=1..p)", 1 + 6 + 18),
        ("sum((-1)^k*10^k + 0^k + 1^k, k=0..p)", 1 - 10 + 100 - 1000 + 1 + 4),
        ("product(k-p, k=1..p)", 0),
        ("sum(k^p, k=-1..2)", 8),
        ("sum((-1)^(10^30+k), k=1..p)", -1),
        ("sum((p^50)^k, k=50..50)/p^1500/p^1000", 1),
    ],
)
def test_a_range_that_ends_at_the_prime(text, value):
    assert exactly(at_three(text)) == value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("(-1)!", "from 0 on"),
        ("fibonacci(-1)", "from 0 on"),
        ("numbpart(2-p)", "from 0 on"),
        ("moebius(p-3)", "from 1 on"),
        ("numdiv(1/p)", "takes an integer"),
        ("numdiv(p/2)", "takes an integer"),
        ("numdiv(p^(3/2))", "not known to be an integer"),
        ("binomial(pi, 2)", "not known to be an integer"),
        ("binomial(2, 1/2)", "takes an integer"),
        ("binomial(-1, -1)", "no agreed value"),
        ("binomial(1/2, 20001)", "20,000 factors"),
        ("sum(kronecker(k/2, 3), k=1..2)", "takes an integer"),
        ("sum(k, k=1..p/2)", "must be integers"),
        ("sum(k, k=p/2..2)", "must be integers"),
        ("sum(1/k, k=0..p)", "divides by zero at the index 0"),
        ("sum(k/(p-3), k=1..p)", "p = 3"),
        ("sum(sqrt(2-k), k=1..p)", "negative number at the index 3"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        at_three(text)


def test_an_infinite_range_may_start_late():
    """The term of the prime 2 is 1, and that of 3 is below 10^-190."""
    assert evaluate("sum(sum(2^1099/p^k, k=1100..)) + 1/3", 5).digits == "1.33333"


def test_a_high_power_beside_a_fast_term_stays_in_the_slow_part():
    whole, slow, fast = (
        float(evaluate(f"sum({term})", 8)) for term in ("sin(1/p)^5 + 2^-p", "sin(1/p)^5", "2^-p")
    )
    assert whole == pytest.approx(slow + fast, abs=1e-7)


def test_each_function_of_the_factors_has_its_definition():
    for name, f in DEFINITIONS.items():
        for n in (1, 2, 6, 9, 20, 30):
            assert arithmetic.value(name, [fmpq(n)]) == f(n), (name, n)


def test_a_function_at_a_power_of_p_becomes_a_constant():
    for text, value in (("numdiv(p)", 2), ("numdiv(p^2)", 3), ("moebius(p)", -1)):
        assert term_of(text).rational == value, text


def test_the_exponent_of_a_power_of_a_power_of_p():
    assert exact_value(arithmetic.exponent_of_p(term_of("(p^2)^(p+1)")), {P: 3}).rational == 8
    assert arithmetic.exponent_of_p(term_of("2^p")) is None


def test_a_long_number_is_factored_only_by_the_primes_below_2_to_the_15():
    """These are the primes on either side of 2^15. Their ninth powers have over 128 bits."""
    assert arithmetic.value("numdiv", [fmpq(32749**9)]) == 10
    with pytest.raises(TooLargeError, match="over 128 bits"):
        arithmetic.value("numdiv", [fmpq(32771**9)])


def test_the_argument_of_numbpart_may_reach_its_limit_but_not_pass_it(monkeypatch):
    monkeypatch.setattr(arithmetic, "MAX_PARTITIONS", 5)
    assert arithmetic.value("numbpart", [fmpq(5)]) == 7
    with pytest.raises(TooLargeError, match="numbpart"):
        arithmetic.value("numbpart", [fmpq(6)])


def test_a_binomial_of_integers_is_exact_if_either_side_is_short():
    for x, m, true in ((0, 10**6, 0), (10**9, 1, 10**9)):
        found = arithmetic.value("binomial", [fmpq(x), fmpq(m)])
        assert (type(found), found) == (fmpq, true), x


def test_the_factors_of_a_binomial_may_have_twice_the_bits_of_a_number(monkeypatch):
    """The fraction has 10 bits."""
    monkeypatch.setattr(arithmetic, "MAX_NUMBER_BITS", 30)
    x = fmpq(1, 1000)
    assert arithmetic.value("binomial", [x, fmpq(6)]) == prod(x - i for i in range(6)) / 720
    with pytest.raises(TooLargeError, match="too long"):
        arithmetic.value("binomial", [x, fmpq(7)])
