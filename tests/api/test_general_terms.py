"""General sums, products and formulas against published digits, PARI/GP and their definitions."""

import logging
from fractions import Fraction
from itertools import groupby
from math import prod

import gmpy2
import mpmath
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

import mertens
import texts
from mertens import InputError, evaluate, prime_product, prime_sum, prime_sum_by_class
from mertens.ntheory.primes import factor, primes_up_to
from mertens.plans import series as series_plans
from mertens.plans.precision import Precision
from mertens.records.decimals import Undecided
from mertens.weights.cases import Cases
from references import gp_values, table

CLASS_SUMS = [
    (key, {int(row["a"]): row["value"] for row in rows})
    for key, rows in groupby(table("gp/class_sums.csv"), lambda r: (int(r["q"]), r["s"], r["j"]))
]

small = st.integers(1, 5)
decays = st.sampled_from(["p^2", "p^(3/2)", "(p^2+p+1)", "(p^(4/3)+1)", "p^3"])
tops = st.one_of(
    st.builds("{}".format, small),
    st.builds("kronecker({}, p)".format, st.sampled_from([-4, 5, -3, 12])),
    st.builds("cos({}/p)".format, small),
    st.builds("sqrt({}+1/p)".format, small),
)
factors = st.builds("{}/(3*{})".format, tops, decays)
terms = st.one_of(factors, st.builds("log(p)^{}*{}".format, st.integers(1, 2), factors))


def agree(one, other, within=Fraction(1, 10**24)):
    return abs(one.interval[0] - other.interval[0]) < within


@pytest.mark.parametrize("row", table("formulas.tsv", "\t"), ids=lambda row: row["source"][:12])
def test_published_formulas(row):
    good = int(row["good_decimals"])
    value = evaluate(row["formula"], good + 3)
    assert value.proven
    assert all(abs(end - Fraction(row["value"])) <= Fraction(1, 10**good) for end in value.interval)


@pytest.mark.parametrize(("key", "expected"), CLASS_SUMS, ids=[str(key) for key, _ in CLASS_SUMS])
def test_class_sums_are_those_of_pari(key, expected):
    q, s, j = key
    term = f"log(p)^{j}/p^({s})"
    found = prime_sum_by_class(term, mod=q, digits=55, finite_part=True)
    assert {a: value.digits for a, value in found.items()} == {
        a: x[:-5] for a, x in expected.items()
    }
    assert (
        prime_sum(term, mod=q, classes=-1, digits=55, finite_part=True).digits
        == found[max(found)].digits
    )


def test_the_mertens_constants_are_finite_parts_like_any_other():
    for name, value in (
        ("M", prime_sum("1/p", mod=5, classes=2, finite_part=True, digits=90)),
        ("B", prime_sum("log(1-1/p)+1/p", mod=5, classes=2, digits=90)),
        ("C", prime_product("1-1/p", mod=5, classes=2, finite_part=True, digits=90)),
    ):
        assert Fraction(value.digits) == Fraction(int(gp_values(5, name)[1] * 10**90), 10**90)
        assert evaluate(f"{name}(5, -3)", 90).digits == value.digits


def test_a_finite_part_is_the_limit_that_the_manual_says():
    x = 10**6
    primes = primes_up_to(x)
    own = primes[(primes % 4 == 3) & (primes >= 7)].tolist()
    partial = sum(mpmath.fp.log(p) / p + 3 / p for p in own)
    limit = partial - (mpmath.fp.log(x) + 3 * mpmath.fp.log(mpmath.fp.log(x))) / 2
    found = prime_sum("(log(p)+3)/p", mod=4, classes=3, start=7, finite_part=True)
    assert float(found) == pytest.approx(limit, abs=3e-3)


@settings(max_examples=15)
@given(terms, st.integers(1, 12), st.sampled_from([2, 3, 30, 31, 257, 1500, 20_000]))
def test_a_sum_is_its_parts_up_to_x_and_from_x_on(term, q, x):
    options = {"mod": q, "classes": [1, 2, q], "digits": 25}
    parts = prime_sum(term, stop=x, **options) + prime_sum(term, start=x + 1, **options)
    assert agree(parts, prime_sum(term, **options))


@settings(max_examples=15)
@given(terms, st.integers(2, 15))
def test_the_classes_add_up_to_the_whole(term, q):
    """The whole goes by real characters, and the classes by all."""
    parts = list(prime_sum_by_class(term, mod=q, digits=26).values())
    parts += [prime_sum(term, start=p, stop=p, digits=26) for p, _ in factor(q)]
    assert agree(sum(parts), prime_sum(term, digits=25))


@settings(max_examples=15)
@given(factors, st.integers(1, 8))
def test_a_product_is_the_exponential_of_the_sum_of_logarithms(term, q):
    by_logs = evaluate(f"exp(sum(log(1+{term}), mod={q}, class=1))", 25)
    assert agree(by_logs, prime_product(f"1+{term}", mod=q, classes=1, digits=25))


@settings(max_examples=10)
@given(terms, st.integers(1, 40))
def test_more_decimals_extend_fewer(term, digits):
    assert prime_sum(term, digits=60).digits.startswith(prime_sum(term, digits=digits).digits)


@settings(max_examples=15)
@given(terms, st.sampled_from([(1, 0), (3, 2), (8, 5), (5, [2, 3]), (24, [1, 7])]))
def test_the_routes_agree(term, classes):
    options = {"mod": classes[0], "classes": classes[1], "digits": 30}
    by_real_characters = prime_sum(term, **options)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(series_plans, "cases_of", Cases)
        patch.setattr("mertens.weights.cases.real_combinations", lambda *_: None)
        assert prime_sum(term, **options).digits == by_real_characters.digits


bounded = texts.terms("1/p", "2", "pi", "(1-2/p)", "p^-2", "1/2p", "kronecker(-4,p)", "exp(1/p)")
falling = st.builds("1{}({})/p^{}".format, st.sampled_from("*/"), bounded, st.sampled_from("369"))


@settings(max_examples=60)
@given(texts.with_a_slip(falling, "p12+-*/^()"), st.booleans())
def test_any_text_ends_in_a_value_or_a_refusal(text, is_sum):
    compute, term = (prime_sum, text) if is_sum else (prime_product, f"1+{text}")
    try:
        value = compute(term, digits=5, finite_part=True, start=3)
    except InputError:
        reject()
    assert value.interval[0] <= value.interval[1] < value.interval[0] + Fraction(1, 10**5)


trees = st.recursive(
    st.sampled_from(["p", "1/p", "2", "pi", "(1-1/p)", "(p-3)", "kronecker(5,p)"]),
    lambda inner: st.one_of(
        st.builds("({}{}{})".format, inner, st.sampled_from("+-*/"), inner),
        st.builds("{}({})".format, st.sampled_from(["log", "sqrt", "exp", "atan", "cos"]), inner),
        st.builds("({})^({})".format, inner, st.sampled_from(["2", "-1", "1/3", "-3/2"])),
    ),
    max_leaves=5,
)


@settings(max_examples=40)
@given(trees)
def test_any_expansion_is_refused_or_agrees_with_the_primes_one_by_one(text):
    term, options = f"({text})/p^5", {"start": 7, "digits": 20, "finite_part": True}
    try:
        whole = prime_sum(term, **options)
    except InputError:
        reject()
    parts = prime_sum(term, start=7, stop=1000) + prime_sum(term, **options | {"start": 1001})
    assert agree(parts, whole, Fraction(1, 10**19))


def test_primes_that_divide_the_modulus_count_once_whatever_the_cutoff():
    q = 2 * 10007
    with_it = prime_sum("1/p^2", mod=q, classes=[1, 10007], digits=25)
    assert agree(with_it - Fraction(1, 10007**2), prime_sum("1/p^2", mod=q, classes=1, digits=25))
    term = "(2+kronecker(-10007,p))/p^2"
    assert agree(
        prime_sum(term, digits=25),
        prime_sum(term, stop=10007, digits=25) + prime_sum(term, start=10008, digits=25),
    )
    twisted = prime_sum("kronecker(-10007,p)/p^2", digits=25)
    assert agree(prime_sum(term, digits=25), twisted + 2 * prime_sum("1/p^2", digits=26))


def test_a_finite_range_in_several_parts(monkeypatch):
    monkeypatch.setattr("mertens.cost.model.BLOCK_SECONDS", 1e-3)
    primes = [p for p in primes_up_to(30_011).tolist() if p >= 101]
    found = mertens.prime_product_by_class("1-1/p", mod=3, start=101, stop=30_011, digits=30)
    for a, value in found.items():
        exact = prod(gmpy2.mpq(p - 1, p) for p in primes if p % 3 == a)
        assert value.interval[0] <= exact <= value.interval[1]
    assert prime_sum("1", stop=10**5, digits=1).interval == (9592, 9592)
    for start, stop in ((0, 0), (2, 0), (2, 1), (3, 2)):
        assert prime_sum("1/p", start=start, stop=stop).interval == (0, 0)
        assert prime_sum("1/p", mod=4, classes=2, start=start, stop=stop).interval == (0, 0)


def test_what_is_exact_stays_exact():
    for formula, value in (
        ("0.1+0.2", Fraction(3, 10)),
        ("sqrt(2)^2 + log(6) - log(2) - log(3) + cos(pi/3)", Fraction(5, 2)),
        ("sum(1/p, to=5) - 1/3", Fraction(7, 10)),
        ("sum((1+kronecker(-4,p))/p^2, mod=4, class=3)", 0),
    ):
        assert evaluate(formula).interval == (value, value)


def test_cancellation_raises_the_precision():
    value = evaluate("10^60 * (product(1/(1-1/p^2)) - pi^2/6 + 10^-60/3)")
    assert (value.digits, value.proven) == ("0." + "3" * 20, True)
    assert not evaluate("product(1/(1-1/p^2)) - zeta(2)").proven


def test_a_function_of_a_huge_or_a_tiny_argument():
    with mpmath.workdps(1100):
        assert abs(evaluate("sin(10^1000)").mpf - mpmath.sin(10**1000)) < 1e-20
        assert abs(evaluate("sin(exp(1/10^5000))").mpf - mpmath.sin(1)) < 1e-20


def test_a_long_series_on_a_fine_grid_goes_by_balls(monkeypatch):
    term = "1+p^(-4/3)-exp(p^(-1/3))/p^2"
    exact = prime_product(term, start=3)
    monkeypatch.setattr("mertens.terms.expansion._LONGEST_EXACT_SERIES", 0)
    assert prime_product(f"0+{term}", start=3).digits == exact.digits


def test_the_sums_of_a_formula_share_their_tails(computed):
    evaluate("sum(1/(p^2-1)) + sum(1/p^2) + sum(1/p^4)", 50)
    indices = [index for block in computed for index in block.ids]
    assert len({block.key["X"] for block in computed}) == 1
    assert len(set(indices)) == len(indices)


def test_a_zero_factor_is_named(caplog):
    with caplog.at_level(logging.WARNING, "mertens"):
        assert prime_product("cos(pi/p)").interval == (0, 0)
        mertens.prime_product_by_class("1-49/p^2", mod=4)
        evaluate("1+product(1-25/p^2)")
    assert [record.message for record in caplog.records] == [
        "the factor at p = 2 is 0, so the product is exactly 0",
        "for a = 3 the factor at p = 7 is 0, so the product is exactly 0",
        "the factor at p = 5 is 0, so product(1-25/p^2) is exactly 0",
    ]


def test_a_retry_asks_for_the_bits_of_the_worst_row():
    with pytest.raises(Undecided) as caught:
        Precision(digits=1).decimals(
            [[(0, 1, 10), (0, 2**9, 10)], [(0, 2**90, 10), (0, 1, 10)]], False
        )
    assert caught.value.missing_bits == 91
    text = "1+p^98/(p-30)^100"
    table = mertens.prime_product_by_class(text, mod=31, digits=5)
    assert table[29].digits == prime_product(text, mod=31, classes=29, digits=5).digits
    assert len(table[29].digits) > 140  # the factor at p = 29 is 29^98 + 1


@pytest.mark.parametrize("digits", [1, 3])
def test_few_decimals_need_no_second_attempt(digits, computed):
    mertens.modulus_constants(2003, digits)
    assert sum(block.ids[0].s == 1 for block in computed) == 1


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("sum(log(p)/p)", r"diverges: .* c log\(p\)/p\. finite_part=true gives"),
        ("sum(kronecker(-4,p)/p, mod=4, class=1)", "diverges"),
        ("sum(sqrt(2)/p - 1.4142135623730950488016887242097/p)", "diverges"),
        ("product(kronecker(5,p))", "do not tend to 1"),
        ("sum(kronecker(5,p)/sqrt(p))", "s = 1/2, which is below 1"),
        ("sum(1/sqrt(p), finite_part=true)", "below 1"),
        ("product(1+log(p)/p^2)", "log p in a factor of an infinite product.* with to=P"),
        ("sum(log(1-3/p)/p)", r"prime p = 2, 3 \(.*logarithm.*from=4"),
        ("sum(log(1-5000/p)/p, mod=4, class=1)", r"p = 5, 13, 17, \.\.\., 4993"),
        ("sum(tan(pi/p)/p)", "prime p = 2"),
        ("sum(atan(1/(p-3)^2))", "pole at the prime p = 3"),
        ("sum((-1)^((p-1)/2)/p)", "prime p = 2 .*not whole"),
        ("sum((-1)^((p-1)/4)/p^2, from=3)", "at p = 3 and at all large p = 3 mod 8"),
        ("sum(sqrt(7-p)/p^3)", "at p = 11 and at all large p"),
        ("sum(1/(p-10007), to=20000)", "pole at the prime p = 10007"),
        ("sum(1/p, to=9, finite_part=true)", "for an infinite sum"),
        ("sum(1/p, to=10^11)", "to must be from"),
        ("sum(1/p^2, mod=4)", "mod= and class= go together"),
        ("sum(kronecker(10007,p)/p, mod=10009, class=1)", "together make the modulus"),
        ("1/(product(1/(1-1/p^2)) - pi^2/6)", "neither told from 0"),
        ("log(-sum(1/p^2))", "logarithm of a negative number"),
        ("sum(kronecker(-3,p)/(p-3))", "pole at the prime p = 3"),
        ("sum((p-3+kronecker(-3,p))/(p-3), to=3)", "pole at the prime p = 3"),
        ("sum((1+kronecker(-4,p))/(p-10007)^2, mod=4, class=3)", "pole at the prime p = 10007"),
        ("sum((-1)^((p^200-1)/4999999)/p^2)", "not whole"),
        ("sum(kronecker(-4,p)^p/p^2)", r"only as \(-1\)"),
        ("sum(log(1-tanh(p)), from=1423, to=1423)", "cannot be shown to be defined"),
        ("product(1+sin(pi*p^-0.0001))", "below 1"),
        ("0*gamma(sin(1)^2+cos(1)^2-1)", "neither told from 0"),
        ("sin(exp(exp(20)))", "working precision"),
        ("zeta(1)", "pole"),
        ("exp(exp(100))", "above 2"),
        ("product(p, to=10^6)", "above 2"),
    ],
)
def test_refusals(formula, cause):
    with pytest.raises(InputError, match=cause):
        evaluate(formula)
