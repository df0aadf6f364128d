"""order(p, q) in terms. The fields' constants are from PARI/GP 2.15, by its `lfun`."""

from fractions import Fraction
from math import gcd

import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

import mertens
from folded_terms import series_of
from mertens.assembly.large_primes import by_all_characters
from mertens.ntheory.orders import order, orders_of_units
from mertens.ntheory.primes import coprime_classes, primes_up_to
from mertens.weights.cases import Cases
from mertens.weights.classes import Classes


def by_definition(n, q):
    q = max(d for d in range(1, q + 1) if q % d == 0 and gcd(d, n) == 1)
    return next(f for f in range(1, q + 1) if pow(n, f, q) == 1 % q)


@given(st.integers(1, 130))
def test_orders_are_those_of_the_definition(q):
    assert [order(n, q) for n in range(1, 60)] == [by_definition(n, q) for n in range(1, 60)]
    units = coprime_classes(3 * q)
    assert orders_of_units(units, q).tolist() == [by_definition(n, q) for n in units.tolist()]


@pytest.mark.parametrize(
    ("q", "true"),
    [
        (3, "0.945497280871680703239750"),
        (19, "4.790409415714283325907039"),
        (107, "5.458274209970245034216802"),
    ],
)
def test_euler_kronecker_constants(q, true):
    formula = f"{q - 2}/{q - 1}*log({q}) - {q - 1}*sum(log(p)/(p^order(p,{q})-1), finite_part=true)"
    assert abs(Fraction(mertens.evaluate(formula, 20).digits) - Fraction(true)) < Fraction(
        1, 10**20
    )


@pytest.mark.parametrize(
    ("q", "true"),
    [
        (3, "0.60459978807807261686"),
        (19, "0.12101780334593517426"),
        (107, "0.10305070042123533408"),
    ],
)
def test_the_residue_of_dedekinds_zeta_function(q, true):
    """The prime q has one ideal above it, and any other prime has (q - 1)/f of norm p^f."""
    factor = f"(1-p^-order(p,{q}))^(-{q - 1}/order(p,{q}))"
    formula = f"exp(-euler)*(1-1/{q})^{q - 2}*product({factor}, finite_part=true)"
    assert abs(Fraction(mertens.evaluate(formula, 15).digits) - Fraction(true)) < Fraction(
        1, 10**15
    )


@pytest.mark.parametrize(
    ("q", "text", "term"),
    [
        (179, "1/p^(9+order(p,179))", lambda p, f: Fraction(1, p ** (9 + f))),
        (20, "(-1)^order(p,20)/order(p,20)/p^11", lambda p, f: Fraction((-1) ** f, f * p**11)),
        (
            83,
            "(p^order(p,83)+3)/(p^order(p,83)-1)/p^11",
            lambda p, f: Fraction(p**f + 3, p**f - 1) / p**11,
        ),
        (83, "1/(p^(order(p,83)/2+6))^2", lambda p, f: Fraction(1, p ** (f + 12))),
    ],
)
def test_terms_that_fall_fast_by_brute_force(q, text, term):
    """The primes above 2000 add less than 10^-29."""
    primes = primes_up_to(2000).tolist()
    for a, value in mertens.prime_sum_by_class(text, mod=3, digits=25).items():
        true = sum(term(p, order(p, q)) * 10**40 // 1 for p in primes if p % 3 == a)
        assert abs(Fraction(value.digits) - Fraction(true, 10**40)) < Fraction(1, 10**25)


def test_a_large_order_is_all_truncation_error():
    """The class 3 mod 7 has the order 6, which is beyond K = 4. Its first prime above X is 17."""
    series = series_of("1/p^order(p,7)")
    [shares] = by_all_characters(Cases(series, Classes.union_of(7, [3])), 8, 4, 64, [])
    assert shares.values[0].contains(arb(17) ** -6)
    assert shares.values[0].rad() < 1e-3


def test_an_order_in_the_millions_is_never_multiplied_out():
    value = mertens.prime_sum("1/(p^order(p,9999991)-1)+1/p", stop=3)
    assert value.digits == "0.83333333333333333333"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1/p^order(p,7)", "diverges"),
        ("1/p^order(7,p)", "with the variable first"),
        ("1/p^order(p,0)", "must be positive"),
        ("1/(order(p,7)-2)/p^2", "divides by zero, at p = 13 and at all large p = 6 mod 7"),
        ("kronecker(order(p,7),p)/p^2", "a symbol is"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(mertens.InputError, match=cause):
        mertens.prime_sum(text)
