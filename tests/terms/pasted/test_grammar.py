"""Each rule of a notation, beside the nearest text to which it does not apply."""

import re

import pytest

from mertens import InputError
from mertens.terms.parser import parse_formula
from mertens.terms.readings import read_formula


def check_reading(text, standard, *notes):
    """Check how a text is read, and that it gets one note for each of these phrases."""
    parsed = read_formula(text)
    _, *remarks = parsed.rewriting
    assert parsed.tree == parse_formula(standard).tree, text
    assert len(remarks) == len(notes), text
    assert all(note in remark for note, remark in zip(notes, remarks, strict=True)), text


def check_refusal(text, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        read_formula(text)


def test_factors_side_by_side():
    check_reading("1/2 PrimeZetaP[2]", "1/2*sum(1/p^2)")
    check_reading("Sum_{p} 1/2 p 3^p", "sum(1/(2*p*3^p))", "all divide")
    check_reading("Sum_{p} pe", "sum(p*e)")
    check_refusal("Sum_{p} px", "the name px is not known")
    check_reading(r"{\pi \over 2}", "pi/2")
    check_reading(r"2\binom{4}{2}", "2*binomial(4, 2)")
    check_reading(r"(2)\frac12", "2*(1/2)")
    check_refusal("Sum_{p} 2.5 3^-p", "put an operator before 3")


def test_the_body_of_a_prefix():
    check_reading(r"\sum p^{-2}", "sum(p^-2)")
    check_reading("Product_{p < 9} 2", "product(2, to=8)")
    check_reading("Product_{p < 9} 2 * 3 * p", "product(2*3*p, to=8)")
    check_reading("Product_{p < 9} p * p * 2", "product(p*p*2, to=8)", "2 is taken inside")
    check_reading("Sum_{p < 9} log(log(p))", "sum(log(log(p)), to=8)")


def test_only_latex_has_the_rules_of_tex_for_exponents_and_braces():
    check_reading("Sum_{p} p^{2}^3", "sum(p^(2^3))")
    check_reading("Sum_{p} 2^-p!", "sum(2^-factorial(p))")
    check_reading("Sum_{p} {p+1}^2", "sum((p+1)^2)")
    check_reading(r"2^\pi", "2^pi")
    check_reading(r"{1+\pi}^2", "(1+pi)^2", "TeX prints none")


def test_a_program_has_one_reading():
    check_reading("sumeulerrat(1/p^3/2)", "sum(1/p^3/2)")
    check_reading("sumeulerrat(p(2))", "sum(p*2)")
    check_refusal("sumeulerrat(pp)", "the name pp is not known")


def test_names_with_two_meanings():
    check_reading("Equals gamma * 2", "euler*2")
    check_reading("Equals gamma(3)", "gamma(3)", "Gamma function")
    check_reading("E PrimeZetaP[2]", "e*sum(1/p^2)")
    check_refusal("Equals E", "no sum or product runs over E")
    check_reading("Equals Omega(4) + omega(4)", "bigomega(4) + omega(4)")
    check_reading("Sum_{d=1..3} d(d+1)", "sum(k*(k+1), k=1..3)")
    check_reading("Sum_{d prime} d + Sum_{M prime} 2M", "sum(p) + sum(2*p)")
    check_reading("sumeulerrat(1/d^2)", "sum(1/p^2)")
    check_reading(r"\sum_{k \ge 1} p_k", "sum(p)", "k-th prime")
    check_reading("Equals 1e-3", "1e-3")


def test_mod_is_read_only_in_znorder():
    check_reading("sum(znorder(Mod(p, 7)))", "sum(order(p, 7))")
    check_refusal("sum(znorder(p))", "as order(p, q)")
    check_refusal("sumeulerrat(Mod(p, 7))", "Mod is not read in a term")


def test_a_letter_before_a_bracket():
    for term in ("p (2)", "p[2]", "p(p)", "p(p-1)", "p(1+p)"):
        check_reading(f"Sum_{{p}} {term}", f"sum({term})")
    check_reading("Sum_{p} p(1+e)", "sum(p*(1+e))", "not for a function")
    check_refusal("Sum_{p} p(2)", "the function or sequence p")
    check_refusal("Sum[f[k], {k, 3}]", "the function or sequence f")


def test_only_round_brackets_with_a_letter_and_an_integer_may_be_a_symbol():
    for term in ("[p/7]", "(2/3)", "(p/pi)", "(2.5/p)"):
        check_reading(f"Sum_{{p}} {term}", f"sum({term})")
    check_refusal("Sum_{p} [p|7]", "expected ']'")


def test_the_power_and_the_base_of_a_function():
    check_reading(r"\log^1 3 + \log^2 3", "log(3)^1 + log(3)^2")
    check_reading("Equals log_10(3)", "log(3)/log(10)", "to the base 10")
    check_refusal(r"\log^0 3", "as in log(x)^2")
    check_refusal(r"\log^\pi 3", "as in log(x)^2")


def test_the_argument_of_a_function():
    check_reading(r"\log(2)", "log(2)")
    check_reading(r"\log{1+2}", "log(1+2)")
    check_reading(r"\log 2 \sum_p p", "log(2)*sum(p)")
    check_refusal(r"\log{2}^3", "put the argument of log in brackets")
    check_refusal(r"\sqrt 2.5", "expected an argument in braces")
    check_refusal(r"\sqrt ?", "expected an argument in braces")
    check_refusal("Equals ?", "expected a number")
    with pytest.raises(InputError, match=r"put the argument of zeta in brackets$"):
        read_formula(r"\zeta 3")


def test_the_variable_of_a_call_is_its_one_free_letter_or_none():
    check_reading("sumeulerrat(e/x^2)", "sum(e/p^2)")
    check_reading(r"sum(\pi, to=9)", "sum(pi, to=9)")


def test_a_call_takes_no_argument_that_its_program_lacks():
    check_refusal("suminf(k=1, 2^-k, 5)", "expected ')'")


def test_a_range_of_mathematica_does_not_start_at_infinity():
    check_refusal("Sum[1/Prime[k]^2, {k, Infinity, 1}]", "say where k starts")
