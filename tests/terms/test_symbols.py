"""Which parts of a term are symbols, and their periods and values."""

from math import gcd

import numpy as np
import pytest
from gmpy2 import kronecker

from mertens.terms.parser import parse_term
from mertens.terms.reals import TooLargeError
from mertens.terms.symbols import symbols_in


def symbols(text):
    """The search for symbols may not ask for the value of a computed constant."""
    return symbols_in(parse_term(text).tree, lambda tree: pytest.fail(f"it asks for {tree}"))


def assert_is(symbol, period, true):
    """Check the values on the units of two periods."""
    units = [a for a in range(1, 2 * period + 1) if gcd(a, period) == 1]
    values = list(map(true, units))
    assert symbol.period == period, symbol.tree
    assert values[: len(values) // 2] * 2 == values, symbol.tree
    assert list(map(symbol.at, units)) == values, symbol.tree
    assert symbol.on_units(np.array(units)).tolist() == values, symbol.tree


def test_a_kronecker_symbol_is_a_character_with_the_classical_period():
    for n in [*range(-8, 0), *range(1, 9), -12, 12]:
        upper, lower = symbols(f"kronecker({n},p)+kronecker(p,{n})")
        assert_is(upper, abs(n) * (4 if n % 4 in (2, 3) else 1), lambda a, n=n: kronecker(n, a))
        assert_is(lower, abs(n) * (4 if n % 4 == 2 else 1), lambda a, n=n: kronecker(a, n))


def test_a_kronecker_symbol_of_0_is_0_at_all_primes():
    for symbol in symbols("kronecker(0,p)+kronecker(p,0)"):
        assert (symbol.period, symbol.at(2), symbol.at(3)) == (1, 0, 0)


def test_a_power_of_minus_1_is_a_symbol():
    [sign] = symbols("(-1)^((p^2-1)/8)")
    assert_is(sign, 16, lambda a: kronecker(2, a))


def test_only_the_innermost_parts_that_depend_on_the_class_of_p_are_symbols():
    for text, found in {
        "kronecker(2,7)/p": [],
        "2^p": [],
        "(-1)^(1/p)": [],
        "M(3,1)^2/p": [],
        "(M(3,1)*p)^p": [],
        "(-1)^order(p,7)": ["order(p, 7)"],
    }.items():
        assert [str(symbol.tree) for symbol in symbols(text)] == found, text


def test_a_term_has_at_most_six_different_symbols():
    six = "+".join(f"order(p,{q})" for q in range(1, 7))
    assert len(symbols(f"{six}+order(p,1)")) == 6
    with pytest.raises(TooLargeError, match="more than 6"):
        symbols(f"{six}+order(p,7)")
