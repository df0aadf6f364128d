"""Each limit of the manual lets the last case through, and refuses the first one beyond it."""

import sys

import pytest

from folded_terms import series_of
from mertens import InputError, evaluate, prime_sum
from mertens.plans.formula import FormulaRequest
from mertens.plans.precision import Precision
from mertens.terms.parser import parse_formula, parse_term
from mertens.terms.readings import read_formula
from processes import cli


def folded(text):
    series_of(text).check()


def expanded(text):
    series_of(text).expansions()


def expanded_factor(text):
    series_of(text, "product").expansions()


def far_power(text):
    series_of(text).expansions((1,))


def symbols(text):
    assert series_of(text).symbols


def requests(text):
    assert FormulaRequest(parse_formula(text).tree).constants()


def stored(text):
    parse_term(text, is_stored=True)


def nested(depth, innermost="p"):
    return "(" * (depth - 1) + innermost + ")" * (depth - 1)


def ranges(letters):
    return "sum(" * len(letters) + "p" + "".join(f", {k}=1..2)" for k in letters)


def characters(count):
    return "+".join(f"kronecker({d}, p)" for d in range(2, 2 + count))


ROWS = [
    (parse_term, "p".ljust(1000), "p".ljust(1001), "longer than 1000"),
    (stored, "p".ljust(12_000), "p".ljust(12_001), "longer than"),
    (read_formula, r"\pi".ljust(1000), r"\pi".ljust(1001), "longer than 1000"),
    (parse_term, nested(40), nested(41), "40 deep"),
    (parse_term, f"{nested(40)}+{nested(40)}", f"p+{nested(41)}", "40 deep"),
    (stored, nested(120), nested(121), "deep"),
    (read_formula, nested(40, r"\pi"), nested(41, r"\pi"), "40 deep"),
    (read_formula, "+".join([r"\pi"] * 50), nested(41, r"\pi"), "40 deep"),
    (parse_term, ranges("abcd"), ranges("abcdf"), "more than 4 ranges"),
    (read_formula, "Sum_{p < 10^18} p", "Sum_{p < 10^18+1} p", r"at most 10\^18"),
    (read_formula, "Sum_{p > -10^18} p", "Sum_{p > -10^18-1} p", r"at most 10\^18"),
    (folded, "p^2000", "p^2001", "degree is above 2000"),
    (folded, "p^-2000", "p^-2001", "degree is above 2000"),
    (folded, "(1/p)^2000", "(1/p)^2001", "degree is above 2000"),
    (folded, "p^1999*p", "p^2000*p", "degree is above 2000"),
    (folded, "1/p^1999/p", "1/p^2000/p", "degree is above 2000"),
    (folded, "p^1999+1/p", "p^2000+1/p", "degree is above 2000"),
    (folded, "2^40000*p", "2^40001*p", "40,000 bits"),
    (folded, "p/2^40000", "p/2^40001", "40,000 bits"),
    (folded, "(2^400*p)^100", "(2^400*p)^101", "40,000 bits"),
    (folded, "2^1048575", "2^1048576", "1,048,576 bits"),
    (folded, "2^-1048575", "2^-1048576", "1,048,576 bits"),
    (folded, "2^1048574*2", "2^1048575*2", "1,048,576 bits"),
    (folded, "numdiv(2^128-159)", "numdiv(2^128+51)", "128 bits"),
    (folded, "numdiv(32749^9)", "numdiv(32771^9)", "128 bits"),
    (folded, "binomial(-1, 20000)", "binomial(-1, 20001)", "20,000 factors"),
    (expanded, "p^(-3999/2)", "p^(-4001/2)", "degree is above 2000"),
    (far_power, "1/p^(order(p, 1)*10^15)", "1/p^(order(p, 1)*10^15+1)", "degree is above"),
    (expanded, "p^(-2-1/10000)", "p^(-2-1/10001)", "denominator is above 10,000"),
    (expanded, "log(p)^16/p^2", "log(p)^17/p^2", "log p is above 16"),
    (expanded, "log(p)^8/p^2*log(p)^8", "log(p)^8/p^2*log(p)^9", "log p is above 16"),
    (expanded, "log(p)^-16/p^2", "log(p)^-17/p^2", "1/log p is above 16"),
    (expanded, "log(p)^-8/p^2*log(p)^-8", "log(p)^-8/p^2*log(p)^-9", "1/log p is above 16"),
    # The bound on a single root is twice its size.
    (expanded, "1/(p-131072)", "1/(p-131073)", "above 262,144"),
    (expanded_factor, "1-131072/p", "1-131073/p", "above 262,144"),
    (expanded, "log(1-262143/p)", "log(1-262145/p)", "above 262,144"),
    (symbols, characters(6), characters(7), "more than 6 different symbols"),
    (symbols, f"{characters(6)}+{characters(6)}", characters(7), "more than 6 different symbols"),
    (symbols, "kronecker(10^16, p)", "kronecker(10^16+1, p)", "period"),
    (symbols, "kronecker(p, -10^16)", "kronecker(p, -10^16-1)", "period"),
    (symbols, "order(p, 10^7)", "order(p, 10^7+1)", "period"),
    (symbols, "order(p, 1)", "order(p, 0)", "must be positive"),
    (symbols, "(-1)^(p/5000000)", "(-1)^(p/5000001)", "period"),
    (requests, "sum(1/p^2, from=10^7)", "sum(1/p^2, from=10^7+1)", "from must be"),
    (requests, "sum(1/p^2, from=0)", "sum(1/p^2, from=-1)", "from must be"),
    (requests, "sum(p, to=10^10)", "sum(p, to=10^10+1)", "to must be"),
    (requests, "sum(p, to=0)", "sum(p, to=-1)", "to must be"),
    (requests, "sum(p, from=10^10, to=9)", "sum(p, from=10^10+1, to=9)", "from must be"),
    (requests, "sum(p, mod=10^7, class=1)", "sum(p, mod=10^7+1, class=1)", "mod must be"),
    (requests, "sum(p, mod=1)", "sum(p, mod=0, class=0)", "mod must be"),
    (requests, "sum(p, mod=1)", "sum(p, mod=2)", "go together"),
    (requests, "sum(p, mod=2, class=1)", "sum(p, class=1)", "go together"),
    (requests, "M(10^7, 1)", "M(10^7+1, 1)", "q must be"),
    (requests, "M(1, 1)", "M(0, 1)", "q must be"),
    (requests, "sum(M(k, 1), k=1..100)", "sum(M(k, 1), k=1..101)", "over 100 terms"),
    (
        requests,
        "sum(M(3, 1)*M(k, 1), k=1..60) + sum(M(k, 1), k=9..1) + sum(M(k, 1), k=1..40)",
        "sum(M(3, 1)*M(k, 1), k=1..60) + sum(M(k, 1), k=9..1) + sum(M(k, 1), k=1..41)",
        "over 100 terms",
    ),
]


@pytest.mark.parametrize(
    ("step", "last", "beyond", "cause"), ROWS, ids=[row[2].strip()[:30] for row in ROWS]
)
def test_both_sides_of_a_limit(step, last, beyond, cause):
    step(last)
    with pytest.raises(InputError, match=cause):
        step(beyond)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("sum(k, k=1..10001)", "more than 10,000 terms"),
        ("sum(sum(p*k, k=0..2000), to=2)", "over 2,000 terms"),
        ("sum(sum(1/k, k=1..p+99999), to=2)", "more than 100,000 terms"),
        ("sum(2^-k, k=-100001..)", "more than 100,000 terms"),
        ("numbpart(10^7+1)", "above 10,000,000"),
        ("exp(726818)", r"above 2\^1,048,576"),
        ("-exp(726818)", r"above 2\^1,048,576"),
        ("sum(exp(10^6+1/p)/p^2)", "1,048,576 bits"),
        ("sum(((1/(p^1500+sqrt(2)))^1999)^1999)", "degree"),
        ("sum(p^(-2-1/9999)+1/(p^200+1))", "is above 1,000,000"),
    ],
)
def test_just_beyond_a_limit_that_takes_long_to_reach(formula, cause):
    with pytest.raises(InputError, match=cause):
        evaluate(formula)


def test_the_working_precision_has_100000_bits_more_than_twice_those_of_the_decimals():
    Precision(3).check_bits(100_020)
    with pytest.raises(InputError, match="the limit is 100,020"):
        Precision(3).check_bits(100_021)


def test_the_weights_of_a_far_pole_count_toward_the_working_precision():
    """Its weights grow like rho^k, and the cutoff cannot be far above so large a rho."""
    request = FormulaRequest(parse_formula("sum(1/(p*(p-130000)))").tree)
    [far_pole] = request.constants()
    with pytest.raises(InputError, match="bits of working precision"):
        far_pole.plan(Precision(100_000))


def test_a_term_whose_standard_spelling_is_far_longer_can_be_read_back():
    tree = parse_term("p!" * 500).tree
    assert len(str(tree)) > 6000
    assert parse_term(str(tree), is_stored=True).tree == tree


@pytest.mark.long
@pytest.mark.skipif(sys.version_info >= (3, 12), reason="a later Python may find room for it")
def test_a_tree_that_can_be_read_but_is_too_tall_to_expand_is_refused():
    """Each of these brackets holds seven levels of the tree."""
    term = "(" + "2-1/-2atan(" * 28 + "1/p" + ")^2" * 28 + ")/p^2"
    with pytest.raises(InputError, match="nested too deeply"):
        prime_sum(term, digits=3)
    assert cli("sum", term, status=2).stderr.endswith("nested too deeply\n")
