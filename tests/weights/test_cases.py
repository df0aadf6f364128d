"""What is decided about a series before any tail is computed."""

import pytest

from mertens import InputError
from mertens.terms.parser import parse_term
from mertens.terms.series import PrimeSeries
from mertens.weights.cases import Cases
from mertens.weights.classes import Classes
from mertens.weights.genera import real_combinations


def cases(text, q=1, union=(0,), finite_part=False):
    series = PrimeSeries("sum", parse_term(text).tree, finite_part=finite_part)
    return Cases(series, Classes(q, union and frozenset(union)))


def test_convergence_is_decided_for_each_row():
    cases("kronecker(-3,p)/p", 4, None)
    for text, union in (("kronecker(-4,p)/p", None), ("log(p)/p-log(p)/(p+1)+1/p", (1, 3))):
        with pytest.raises(InputError, match="diverges"):
            cases(text, 4, union)
    with pytest.raises(InputError, match="below 1"):
        cases("p^(-99/100)", finite_part=True)


def test_a_pole_is_found_even_inside_a_bounded_function():
    for text in ("1/(p-3)^2", "atan(1/(p-3)^2)", "(1/(p-3)+sqrt(2))^0/p^2"):
        with pytest.raises(InputError, match="pole at the prime p = 3"):
            cases(text)


def test_only_classes_modulo_squares_are_sums_of_real_characters():
    assert real_combinations(cases("1/p^2", 5, (2, 3))) == (((1, 0.5), (5, -0.5)),)
    assert real_combinations(cases("1/p^2", 8, (3,))) == (
        ((1, 0.25), (-4, -0.25), (8, -0.25), (-8, 0.25)),
    )
    assert real_combinations(cases("1/p^2", 5, (2,))) is None
