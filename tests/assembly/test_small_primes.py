"""The primes below the start come off the tails with the values that they have in the tails."""

from fractions import Fraction

import pytest
from gmpy2 import is_prime

from mertens import InputError, prime_product, prime_sum, prime_sum_by_class

HIDDEN_POLE = "(1+kronecker(-4,p))/(p-10007)^2"
ABOVE_IT = {"mod": 4, "classes": 3, "start": 10008}


def test_a_hidden_pole_below_the_start_is_no_obstacle():
    assert prime_sum(f"{HIDDEN_POLE}+1/p^2", **ABOVE_IT).digits == "0.00000493749254203759"


def test_nor_is_it_in_a_table():
    table = prime_sum_by_class("(1+kronecker(-4,p))/(p-1019)^2+1/p^2", mod=4, start=10008)
    assert table[3].digits == "0.00000493749254203759"


@pytest.mark.parametrize(
    "factor",
    [
        f"1-1/p^2+{HIDDEN_POLE}",
        "(1-1/p^2) (1-10007/p)^(1+kronecker(-4,p))",
        "(1-1/p^2) (p/(p-10007))^(1+kronecker(-4,p))",
    ],
)
def test_nor_is_a_hidden_pole_or_zero_of_a_product(factor):
    # From PARI/GP: the product of 1 - 1/p^2 over these primes.
    assert prime_product(factor, **ABOVE_IT, digits=12).digits == "0.999995062519"


def test_a_zero_below_the_start_does_not_make_the_product_zero():
    # From PARI/GP: prodeulerrat(1 - 101^2/p^2, 1, 102).
    assert prime_product("1-101^2/p^2", start=102).digits == "0.00000000000787899239"


def test_a_hidden_pole_at_the_start_is_refused():
    with pytest.raises(InputError, match="pole at the prime p = 10007"):
        prime_sum(f"{HIDDEN_POLE}+1/p^2", **ABOVE_IT | {"start": 10007})


def test_a_rational_value_over_200_primes_is_exact():
    primes = [n for n in range(1224) if is_prime(n)]
    assert len(primes) == 200
    true = sum(Fraction(1, p) for p in primes)
    assert prime_sum("1/p", stop=1223).interval == (true, true)
    assert prime_sum("1/2^(30000p)", stop=3).interval == (Fraction(2**30000 + 1, 2**90000),) * 2
    assert prime_sum("(2p-5)*pi + p", stop=3).interval == (5, 5)
