"""From a text to its term: rational functions in lowest terms, far powers and whole numbers."""

from functools import reduce

import pytest
from flint import fmpz_poly

from folded_terms import term_of
from mertens.terms.computed import KnownConstants
from mertens.terms.folding import fold, fold_whole
from mertens.terms.parser import parse_term
from mertens.terms.reals import TooLargeError, UndefinedError
from mertens.terms.syntax import Syntax
from mertens.terms.term import (
    _PRIME_ABOVE_ROOTS,
    Operation,
    P,
    _check_size,
    _reduced,
    add,
    polynomials,
    prime_roots,
    quotients_in,
)

X = fmpz_poly([0, 1])


def test_a_rational_function_is_in_lowest_terms_and_its_denominator_leads_with_a_plus():
    for text, pair in {
        "(p^2-1)/(2p+2)": (X - 1, 2),
        "1/(p-1)-1/(p*(p-1))": (1, X),
        "1/(3-p)": (-1, X - 3),
        "(p/(1-2p))^-3": ((1 - 2 * X) ** 3, X**3),
        "((1-2p)/p)^-3": (-(X**3), (2 * X - 1) ** 3),
        "(p+1)^0": (1, 1),
    }.items():
        assert polynomials(term_of(text)) == pair, text


def test_a_denominator_is_never_0():
    with pytest.raises(UndefinedError, match="divides by zero"):
        _reduced(X, 0 * X)


def test_the_size_of_a_power_is_checked_from_its_base():
    for part, most, cause in [(X**40, 50, "degree"), (2**400 * X, 100, "bits")]:
        for pair in [(part, X + 1), (X + 1, part)]:
            _check_size(*pair, most)
            with pytest.raises(TooLargeError, match=cause):
                _check_size(*pair, most + 1)


def test_the_size_is_checked_before_a_power_and_after_a_product():
    for text in ["p^(10^30)", "p^(-10^30)", "p^2000*p", "2^40001*p"]:
        with pytest.raises(TooLargeError):
            term_of(text)
    assert polynomials(term_of("2^40000*p")) == (2**40000 * X, 1)


def test_a_power_is_far_if_it_holds_an_order_and_has_a_high_degree():
    for text, is_far in {
        "p^order(p,101)": True,
        "p^-order(p,101)": True,
        "(1/(p^20+1))^(order(p,101)/10)": True,
        "log(p)^order(p,101)": True,
        "p^(order(p,101)/50)": False,
        "p^(pi*order(p,101))": False,
        "p^(order(p,101)/p)": False,
        "pi^order(p,101)": False,
        "p^100+order(p,101)": False,
    }.items():
        term = term_of(text, 100)
        assert (isinstance(term, Operation) and term.is_far) == is_far, text


def test_a_long_sum_stays_shallow():
    def depth(x):
        return 1 + max(map(depth, x.operands)) if isinstance(x, Operation) else 0

    assert depth(reduce(add, [Operation("log", (P,))] * 200)) < 20


def test_the_quotients_of_a_term_are_found_at_any_depth():
    found = quotients_in(term_of("pi*log(1+sqrt(p+2))/p^3"))
    assert sorted(map(str, map(polynomials, found))) == ["(1, x^3)", "(x + 2, 1)"]


def test_a_shared_part_is_visited_once():
    doubled = reduce(lambda x, _: Operation("*", (x, x)), range(100), P)
    assert quotients_in(doubled) == {P}


def test_the_prime_roots_below_2_to_the_62_are_found():
    largest, modulus = 2**62 - 57, _PRIME_ABOVE_ROOTS
    for polynomial, roots in [
        (X**0, []),
        (X - 7, [7]),
        ((X - 2) * (X - 9) * (X + 3) * (X - 131) ** 2 * (X - largest), [2, 131, largest]),
        (modulus * (X - 7), [7]),
        (X - 7 - modulus, []),
        (modulus * X - 1, []),
    ]:
        assert sorted(prime_roots(polynomial)) == roots, polynomial


def test_a_symbol_is_replaced_by_its_value():
    tree, symbol = (parse_term(text).tree for text in ("3+kronecker(5,p)/p", "kronecker(5,p)"))
    assert polynomials(fold(tree, KnownConstants(), {symbol: -1})) == (3 * X - 1, X)


def test_a_whole_number_holds_no_variable_and_no_computed_constant():
    assert fold_whole(parse_term("10^6/4").tree, "n") == 250_000
    texts = "1/2", "pi", "p-p", "order(2,7)", "0*M(3,1)", "sum(M(3,1), k=1..0)"
    for tree in [*(parse_term(text).tree for text in texts), Syntax("index", text="k")]:
        with pytest.raises(UndefinedError, match="n must be a whole number"):
            fold_whole(tree, "n")
