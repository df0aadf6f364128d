from fractions import Fraction as F
from functools import partial

import mpmath
import pytest
from hypothesis import given, reject

from mertens import InputError, evaluate, prime_sum
from mertens.terms.parser import parse_formula, parse_term
from mertens.terms.readings import remarks_on
from texts import DOUBTFUL_TERMS, with_a_slip


def at_seven(text):
    return prime_sum(text, start=7, stop=7, digits=30)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1/p^2", F(1, 49)),
        ("p**-2", F(1, 49)),
        ("p^(-2)", F(1, 49)),
        ("-p^2", -49),
        ("2^3^2", 512),
        ("2p", 14),
        ("pp", 49),
        ("2^3000", 2**3000),
        ("3p^2", 147),
        ("p(p-1)", 42),
        ("(p-1)(p+1)/p", F(48, 7)),
        ("1/p/p", F(1, 49)),
        ("1-2-p", -8),
        ("2*-p", -14),
        ("0.1 + .5p + 1e-2", F(361, 100)),
        ("1/[p{p-1}]", F(1, 42)),
        ("1 \N{MINUS SIGN} p⁻² \N{MIDDLE DOT} 2", F(47, 49)),
        ("(p-7)/(p^2-49)", F(1, 14)),
        ("1-1/(q(q-1))", F(41, 42)),
        ("\N{SCRIPT SMALL L}^2", 49),
        ("2^p", 128),
        ("(-2)^p", -128),
        ("(p+1)^(2/3)", 4),
        ("sqrt(7p)", 7),
        ("log(p^3)/log(p)", 3),
        ("exp(2 log p)", 49),
        ("kronecker(-4, p) + 10 kronecker(p, 3) + 100 KroneckerSymbol[14, p]", 9),
        ("(-1)^((p^2-1)/8) - (-1)^p", 2),
        ("gamma(5) zeta(-1) p", -14),
        *((f"{letter}^2", 49) for letter in "MBC"),
        ("- -p + +-p^+-+1", 7 - F(1, 7)),
        ("sqrt^1(7p) + sqrt 4 sqrt 9", 13),
        ("(-1)^2 p + (-1)^3", 6),
        ("(p-8)^p + (-1)^(2^p) + 1^p", 1),
        ("(-1)^kronecker(-4, p) + (-1)^(14/p)", 0),
        ("(1-3)^(p-5) + kronecker(3, 5) + kronecker(0, p) + kronecker(p, 0)", 3),
        ("(kronecker(-4, p) - 1)^p", -128),
        ("omega(p+5) + bigomega(p^p) + omega(6^2)", 11),
        ("0^p + 0^pi + 0^0 + p^0", 2),
    ],
    ids=lambda value: str(value)[:30],
)
def test_exact_spellings(text, value):
    assert not remarks_on(parse_term(text))
    assert at_seven(text).interval == (value, value)


@pytest.mark.parametrize(
    ("texts", "true"),
    [
        (["log(p)", "ln(p)", "Log[p]", "log p", "LOG(x)", "log M"], lambda: mpmath.log(7)),
        (["log(p)^2", "log^2 p", "log^2(p)", "log²(p)", "log p log p"], lambda: mpmath.log(7) ** 2),
        (["p log(p)", "plog(p)", "plogp"], lambda: 7 * mpmath.log(7)),
        (["log p/p^2"], lambda: mpmath.log(7) / 49),
        (["pi p", "Pi*p", "πp"], lambda: 7 * mpmath.pi),
        (["euler", "Euler", "EulerGamma", "\N{GREEK SMALL LETTER GAMMA}"], lambda: +mpmath.euler),
        (["e^(1/p)", "E^(1/p)", "exp(1/p)"], lambda: mpmath.exp(mpmath.mpf(1) / 7)),
        (["Catalan"], lambda: +mpmath.catalan),
        (["sqrt(p)", "√p", "p^0.5", "Sqrt[p]"], lambda: mpmath.sqrt(7)),
        (["Gamma[1/3] Zeta[3/2]"], lambda: mpmath.gamma("1/3") * mpmath.zeta(1.5)),
        (["ArcTan[p]", "atan(p)"], lambda: mpmath.atan(7)),
        (["M(1, 1)"], lambda: +mpmath.mertens),
        *(
            ([f"{name}(-3/p)"], lambda name=name: getattr(mpmath, name)(mpmath.mpf(-3) / 7))
            for name in ("sin", "cos", "tan", "asin", "sinh", "cosh", "tanh", "atanh")
        ),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_functions_and_their_spellings(texts, true):
    with mpmath.workdps(50):
        for text in texts:
            assert abs(at_seven(text).mpf - true()) < 1e-30


def test_neighbours_after_a_slash_all_divide():
    assert at_seven("1/p(p-1)").interval[0] == F(1, 42)
    assert evaluate("1/2(3)").interval[0] == F(1, 6)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "found the end"),
        ("1/(p", r"expected '\)'"),
        ("1/p)", "expected an operator"),
        ("0,5/p", "If 0,5 is one number, write 0.5$"),
        ("1/p^(1,5)", "If 1,5 is one number, write 1.5$"),
        ("kronecker(1,009,p)", "If 1,009 is one number, write 1009 or 1.009$"),
        ("2 3", "expected an operator"),
        ("1/p²3", "expected an operator"),
        ("p2", "expected an operator"),
        ("1/(p x)", "one variable, and this has p and x"),
        ("erf(p)", "the name 'erf' is not known"),
        ("log p^2", "argument of log in brackets"),
        ("log p(p-1)", "argument of log in brackets"),
        ("sin^-1(p)", "expected a number"),
        ("log(2, p)", "log takes one value"),
        ("gamma/p", "Euler's constant is `euler`"),
        ("M(p, 1)", "only constant arguments"),
        ("sum(1/p^2)/p^2", "over the integers has a range"),
        ("suminf(1/p^2)", "over the integers has a range"),
        ("omega(p^2)/p^2", "almost-primes"),
        ("p!!", "double factorial"),
        ("sum(1/p^e, e=1..)", "cannot be the index"),
        ("p sum(1/p, p=1..3)", "cannot be the index"),
        ("sum(1/p, p=1..3)", "a letter other than p"),
        ("sum(1/p, p=1..3) p", "the index p stands outside"),
        ("sum(1/2^k, k=1..) k", "the index k stands outside"),
        ("sum(sum(p^k, k=1..2), k=1..2)", "cannot be the index"),
        ("sum(1/p^k, k=2)", "expected a range such as k=2.."),
        ("sum(1/p^k, k=2.., mod=4)", "takes no other option"),
        ("sum(1/p^k, mod=4, k=2..)", "takes no other option"),
        ("bigomega(n)/n^2", "almost-primes"),
        ("kronecker(p, p)", "with whole D and n"),
        ("kronecker(1/2, p)", "must be a whole number"),
        ("kronecker(10^16+1, p)", "period"),
        ("M(4, 2)", "no constants for the class 2 mod 4"),
        ("__import__('os').system('true')", "found '_'"),
        ("1/(p-p)", "divides by zero"),
        ("0^-1", "divides by zero"),
        ("p^2001", "degree is above 2000"),
        ("9^9^9^9", "longer than 1,048,576 bits"),
        ("(p+10^9)^2000", "longer than 40,000 bits"),
        ("(" * 100 + "p" + ")" * 100, "nested"),
        ("semiprimes/p^2", "almost-primes"),
        ("log^p(p)", "power after the argument"),
        ("log^0(p)", "power after the argument"),
        ("log^1.5(p)", "power after the argument"),
        ("zeta^2(3)", "argument of zeta in brackets$"),
        ("zeta 3", "argument of zeta in brackets$"),
        ("log log p", "argument of log in brackets"),
        ("log p pi", "argument of log in brackets"),
        ("binomial(p)", "takes two values, not 1$"),
        ("M(3, p)", "only constant arguments"),
        ("(1|p|3)", r"expected '\)'"),
        ("(1|p]", r"expected '\)'"),
        ("sum(p^k k=1..2)", "expected ','"),
        ("sum(p^k, k=1..2]", r"expected '\)'"),
        ("sum(p^E, E=1..2)", "cannot be the index"),
        ("kronecker(3, 2p)", "with whole D and n"),
        ("kronecker(2p, 3)", "with whole D and n"),
        ("kronecker(M(3, 1), p)", "must be a whole number"),
        ("kronecker(1+M(3, 1), p)", "must be a whole number"),
        ("order(2p, 3)", "with the variable first"),
        ("order(p, p)", "with the variable first"),
        ("(-1)^(p/2)", "is not whole"),
        ("0^-pi", "divides by zero"),
        ("(-2)^pi", "not real"),
        ("log(0)", "logarithm of 0"),
        ("log(-1)", "logarithm of a negative number"),
        ("sqrt(3-pi)", "root of a negative number"),
        ("gamma(0)", "gamma has a pole"),
        ("gamma(-1)", "gamma has a pole"),
        ("gamma(sin(1)^2+cos(1)^2-1)", "neither told from 0"),
        ("zeta(1)", "zeta has a pole"),
        ("p+" * 600 + "p", "longer than 1000"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        at_seven(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1/p", "outside sum"),
        ("order(5, 3)", "belongs inside sum"),
        ("sum(1/p^2, p=2..100)", "a letter other than p"),
        ("sum(1/p^2, modulus=4)", "expected mod=, class="),
        ("sum(1/p^2, from=3, from=5)", "given twice"),
        ("sum(1/p, finite_part=1)", "true or false"),
        ("sum(1/p, to=1,000,000)", "If 1,000,000 is one number, write 1000000$"),
        ("sum 1/p^2", "expected a bracket"),
        ("sum(1/p^2]", r"expected '\)'"),
        ("sum(1/p^2) p", "outside sum"),
        ("sum(1/p^2, mod 4)", "expected mod=, class="),
        ("sum(1/p^2, mod=5, class=[1, 2)", "expected ']'"),
        ("sum(1/p^2, mod=5, class=1, 2)", "expected mod=, class="),
        ("sum(1/p^2, to=[1, 2])", "takes one value"),
        ("sum(1/p^2, to=\N{PLUS-MINUS SIGN}9)", "expected a number"),
        ("sum(sum(2, p=1..2))", "a letter other than p"),
    ],
)
def test_refusals_of_formulas(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_formula(text)


@pytest.mark.parametrize(
    ("text", "standard"),
    [
        ("sum(1/q^n, n = 2..)", "sum(1/p^k, k=2..)"),
        ("sum(1/q^p, p=2..oo)", "sum(1/p^k, k=2..)"),
        ("prod[1-p^-K, K=0..11]", "product(1-p^(-k), k=0..11)"),
        ("sum(sum(k, k=-1..n+1)/p^n, n=1..)", "sum(sum(j, j=-1..k+1)/p^k, k=1..)"),
        ("1/p! + 2(p-1)!^2 + 2^p!", "1/factorial(p)+2*factorial(p-1)^2+2^factorial(p)"),
        ("(-4|p) legendre(5, p) Jacobi(p, 3)", "kronecker(-4, p)*kronecker(5, p)*kronecker(p, 3)"),
        ("psigma(6) Omega(4) omega(4)", "p*sigma(6)*bigomega(4)*omega(4)"),
        ("eulerpi eulerp EulerPhi[4]", "euler*pi*euler*p*eulerphi(4)"),
        ("2.p + 1.e1", "2.*p+1.e1"),
        ("p^order(p, 19)", "p^order(p, 19)"),
    ],
)
def test_standard_spellings(text, standard):
    tree = parse_term(text).tree
    assert str(tree) == standard
    assert parse_term(standard).tree == tree


@pytest.mark.parametrize(
    ("text", "standard"),
    [
        ("sum(p, classes={1, +-2, +3, -4})", "sum(p, class=[1, 2, -2, 3, -4])"),
        ("sum(p, class=\N{PLUS-MINUS SIGN}1, start=+-2)", "sum(p, class=[1, -1], from=-2)"),
        ("sum(p, Finite-Part=false)", "sum(p, finite_part=0)"),
        ("sum(x, stop=3) product(y)", "sum(p, to=3)*product(p)"),
        ("sum(n, n=1..2) sum(n)", "sum(k, k=1..2)*sum(p)"),
        ("sum(p) sum(sum(q, p=1..2))", "sum(p)*sum(sum(p, k=1..2))"),
        ("((1|3) + 2) (4)", "(kronecker(1, 3)+2)*4"),
    ],
)
def test_standard_spellings_of_formulas(text, standard):
    assert str(parse_formula(text).tree) == standard


@given(with_a_slip(DOUBTFUL_TERMS, "p2+-*/^() "))
def test_the_standard_spelling_means_the_same(text):
    try:
        standard, value = str(parse_term(text).tree), at_seven(text)
    except InputError:
        reject()
    assert str(parse_term(standard, is_stored=True).tree) == standard
    assert at_seven(standard).digits == value.digits


def refusal(parse, text):
    with pytest.raises(InputError) as error:
        parse(text)
    return str(error.value)


def test_a_stored_term_alone_has_more_room():
    stored = partial(parse_term, is_stored=True)
    for parse, length, depth in ((parse_term, 1000, 40), (stored, 12_000, 120)):
        longest = "p".ljust(length)
        deepest = "1+2+" + "(" * (depth - 1) + "p" + ")" * (depth - 1)
        assert str(parse(longest).tree) == "p"
        assert str(parse(deepest).tree) == "1+2+p"
        assert "longer than" in refusal(parse, longest + " ")
        assert "nested more than" in refusal(parse, deepest.replace("p", "(p)"))


def test_there_is_no_word_outside_the_text():
    assert list(map(parse_term("p+1").word, range(-1, 4))) == ["", "p", "+", "1", ""]


def test_a_word_is_read_by_its_own_surroundings():
    for text, standard in {
        "2 + M(3, 1)": "2+M(3, 1)",
        "(2)(1|3)": "2*kronecker(1, 3)",
        "--2 + -+-+-3": "2-3",
        "log^1 2 + log^3 2": "log(2)^1+log(2)^3",
        "sum(n) + sum(n, n=1..2)": "sum(p)+sum(k, k=1..2)",
        "sum(sum(q, p=1..2))": "sum(sum(p, k=1..2))",
    }.items():
        assert str(parse_formula(text).tree) == standard


def test_a_word_out_of_its_place_is_refused_with_the_cause():
    for text, cause in {
        "xy": "the name 'xy' is not known",
        "sum(2, p=1..2)": "a letter other than p",
        "SumInf(p)": "has a range",
        "Semiprimes": "almost-primes",
        "sum(2, k=1..2) k": "outside its own sum",
        "gamma^2(p)": "argument of gamma in brackets",
        "log^pi(p)": "power after the argument",
    }.items():
        assert cause in refusal(parse_term, text)
    assert "expected mod=" in refusal(parse_formula, "sum(p, tox 9)")


def test_advice_on_a_comma_is_for_the_one_at_fault():
    assert refusal(parse_term, "binomial(4,2) + log(1,5)").endswith("write 1.5")
    assert refusal(parse_formula, "sum(p, to=1,5)").endswith("write 1.5")
    for text in ("binomial(4,2", "2 3,5", "binomial(binomial(4,2))"):
        assert "one number" not in refusal(parse_term, text)
