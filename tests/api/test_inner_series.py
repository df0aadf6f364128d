"""Series inside a term, terms that fall fast, and the functions of integers."""

import json
import subprocess
import sys
from fractions import Fraction

import pytest

from handling import command
from mertens import InputError, evaluate, prime_product, prime_sum, prime_sum_by_class
from references import table


@pytest.mark.parametrize(
    "row", table("inner-formulas.tsv", "\t"), ids=lambda row: row["source"][:12]
)
def test_published_formulas(row):
    good = int(row["good_decimals"])
    value = evaluate(row["formula"], good + 3)
    assert value.proven
    assert all(abs(end - Fraction(row["value"])) <= Fraction(1, 10**good) for end in value.interval)


@pytest.mark.parametrize("row", table("gp/inner.tsv", "\t"), ids=lambda row: row["formula"])
def test_formulas_against_pari(row):
    lower, upper = evaluate(row["formula"], 24).interval
    assert lower - Fraction(1, 10**40) < Fraction(row["value"]) < upper + Fraction(1, 10**40)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("10! + binomial(10, 3)", 3628920),
        ("binomial(-3, 2) + binomial(2, 5) + binomial(5, -1) + binomial(1/2, 2)", Fraction(47, 8)),
        ("fibonacci(30) + numbpart(100)", 832040 + 190569292),
        ("numdiv(72) + 100 sigma(72) + 10^5 eulerphi(72)", 12 + 19500 + 2400000),
        ("moebius(30) + moebius(12) + 10 omega(72) + 100 bigomega(72)", 519),
        ("numdiv(30!) + kronecker(5, 3)", 2332800 - 1),
        ("gamma(7/3)/gamma(-2/3) + gamma(1/2)^2/pi", 1 - Fraction(8, 27)),
        ("sum(1/k, k=1..4) + sum(k, k=3..2) + product(k, k=3..2)", Fraction(37, 12)),
        ("sum(k^3, k=-3..5) + product(sum(j, j=1..k), k=1..3)", 189 + 18),
        ("sum(sum(1/k, k=1..p), to=3) + sum(moebius(p^2) + moebius(p), to=3)", Fraction(4, 3)),
        ("product(product(1-9/p^k, k=2..))", 0),
    ],
)
def test_exact_values(formula, value):
    assert evaluate(formula).interval == (value, value)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("sum(sum(2^k/p^k, k=2..))", r"no value at the prime p = 2 \(.* diverges\).*from=3"),
        ("sum(sum(4^k/p^k, k=2..), mod=4, class=3)", r"prime p = 3 \(.*diverges\)"),
        ("sum(sum(2^k/(k*p^k), k=2..))", "p = 2 .*diverges, or has no bound"),
        ("sum(sum(2^k/(k^2*p^k), k=2..))", "cannot be shown to have a value at the prime p = 2 "),
        ("sum(sum(k!/p^k, k=2..))", "diverges, at the primes p = 2, 3, 5 and more"),
        ("product(product(2-1/p^k, k=2..))", "diverges, at the primes p = 2"),
        ("product(product(1+1/p+1/p^k, k=2..), to=5)", "p = 2, 3, 5 .*diverges"),
        ("sum(sum(1/(p^k-1024), k=2..))", "p = 2 .*divides by zero at the index 10"),
        ("sum(sum(1/((k-30)*p^k), k=2..))", "divides by zero at the index 30"),
        ("sum(sum(1/(p+k)^k, k=2..))", "has no series in 1/p"),
        ("sum(sum(1/(2^k*(p^2+1/k)), k=2..))", "power of 1/p in its terms must grow"),
        ("sum(sum(1/p^(k+1/k), k=2..))", "one denominator"),
        ("sum(sum(exp(p/k)/p^k, k=2..))", "grows with p"),
        ("sum(sum(log(p^k)/p^k, k=2..))", "log p is supported only as a factor"),
        ("sum(sum(sum(1/p^(j*k), j=1..), k=2..))", "outer index"),
        ("sum(sum(1/k, k=1..p)/p^3)", "a range that depends on p"),
        ("sum(sum(1/p^k, k=1/2..))", "must be integers"),
        ("sum(sum(1/p^k, k=2..10^9))", "over 2,000 terms"),
        ("sum(k, k=1..10^9)", "more than 10,000 terms"),
        ("sum(1.00001^-k, k=0..)", "more than 100,000 terms"),
        ("sum(sum(1/(j+k), j=1..k)/1.01^k, k=1..)", "more than 300,000 terms"),
        ("sum(sum(1/((k-5000)*p^k), k=2..))", "within 2,000 terms"),
        ("sum(sum(1/p^k), k=2..)", "must be finite"),
        ("sum(sum(1/p^k), k=2..200)", "over 100 terms"),
        ("sum(1/k^2, k=1..)", "cannot be shown to fall geometrically"),
        ("sum(2^p)", "diverges, since its terms do not tend to 0"),
        ("sum(1/p+1/2^p)", "diverges"),
        ("product(1/2^p)", "diverges"),
        ("sum(1/2^sqrt(p))", "not shown to fall geometrically"),
        ("sum(numdiv(p-1)/p^2)", "numdiv of an expression in p has no series"),
        ("sum(gamma(1+1/p)/p^2)", "gamma of an expression in p has no series"),
        ("sum(1.0000001^-p)", "primes beyond 10,000,000"),
        ("sum(1/((p-10^9)*2^p))", "its bound starts so late"),
        ("sum(1/(2^p-2^211))", "p = 211"),
        ("sum(zeta(p-1), to=10)", "p = 2 .*pole"),
        ("sum(omega(p)/p^2, to=10)", "almost-primes"),
        ("(1/2)!", "takes an integer"),
        ("numdiv(0)", "from 1 on"),
        ("sigma(10^50+7)", "128 bits"),
        ("numbpart(10^8)", "above 10,000,000"),
    ],
)
def test_refusals(formula, cause):
    with pytest.raises(InputError, match=cause):
        evaluate(formula)


@pytest.mark.parametrize(
    ("inner", "value"),
    [("sum(1, i=1..j)", 4), ("sum(1, i=1..j-1)", 2), ("product(2, i=1..j-1)/2^j", 1)],
)
def test_a_range_may_end_at_the_index_of_a_finite_one(inner, value):
    """The terms are k(k + 1)/2, k(k - 1)/2 and k/2, over 2^k."""
    lower, upper = evaluate(f"sum(sum({inner}, j=1..k)/2^k, k=1..) + 1/3", 10).interval
    assert lower < value + Fraction(1, 3) < upper


def test_a_tiny_value_of_a_class_shows_its_sign():
    values = prime_sum_by_class("1/2^p", mod=101, digits=5)
    assert all(value.interval[0] > 0 for value in values.values())
    assert prime_sum("1/2^p", start=1000, significant=4).digits == "1.938e-304"


def test_a_class_without_a_fast_part_stays_exact():
    values = prime_sum_by_class("(1+kronecker(-4,p))/2^p", mod=4)
    assert values[3].interval == (0, 0)
    assert values[1].digits.startswith("0.0627")


def test_large_primes_share_a_bound():
    one = prime_product("sum(100^k/p^k, k=0..)", start=251, stop=900, digits=25)
    assert one.digits == prime_product("1/(1-100/p)", start=251, stop=900, digits=25).digits


def test_a_config_with_both_kinds_is_run_verified_and_plotted(tmp_path, monkeypatch):
    pytest.importorskip("matplotlib")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "both.yaml").write_text(CONFIG)
    command("run", "both.yaml", "--jobs", 1)
    stored = [json.loads(path.read_text()) for path in tmp_path.glob("results/**/*.json")]
    assert "product(1/(1-1/p^k), k=2..)" in json.dumps(stored)
    assert "not checked" not in command("verify", "results").stdout
    for name in ("abelian", "mixed"):
        command(
            "plot",
            "results",
            "--kind",
            "convergence",
            "--up-to",
            1000,
            "--constant",
            name,
            "--q",
            4,
            "--out",
            f"{name}.png",
        )
        assert (tmp_path / f"{name}.png").stat().st_size


CONFIG = """
tiers:
  - digits: 12
    q: [4, 8]
    products:
      abelian: product(1/(1-1/q^n), n=2..)
    sums:
      mixed: 1/p^2 + 1/p!
"""


def test_the_papers_tables_load_none_of_it(tmp_path):
    program = (
        "import sys, mertens; mertens.run(q=[3, 4], digits=10, jobs=1); "
        "mertens.evaluate('sum(log(p)/p^2)'); print(*sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert "mertens.terms.germs" in done.stdout
    assert "mertens.terms.inner" not in done.stdout
