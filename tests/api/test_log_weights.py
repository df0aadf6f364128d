"""Weights 1/log p as users meet them."""

import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import mertens
from handling import command, rows_of
from references import table

PUBLISHED = table("log-weights.tsv", "\t")


@pytest.mark.parametrize("row", PUBLISHED, ids=lambda row: row["formula"])
def test_published_values(row):
    assert mertens.evaluate(row["formula"], 30).digits == row["value"][:32]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1/log(p)", "s = 0, which is below 1"),
        ("1/(sqrt(p)*log(p))", "s = 1/2, which is below 1"),
        ("sqrt(p)/(p*log(p)-1)", "s = 1/2, which is below 1"),
        ("p/log(p)", "do not tend to 0"),
        ("1/log(p)+1", "do not tend to 0"),
        ("log(p)/(p*log(p)-1)", "behave like c/p"),
        ("(1+log(p))/(p*log(p))", "behave like c/p"),
        ("1/(p*log(p)*log(log(p)))", "log log p"),
        ("log(p*log(p))/p^2", "log log p"),
        ("1/(p*log(2*p))", "smaller by a power of p"),
        ("1/(p^2+log(p))", "no higher power of log p"),
        ("exp(1/log(p))/p^2", "smaller by a power of p"),
        ("1/(p^2*sqrt(log(p)))", "log p in a root"),
        ("1/(p*log(p)^17)", "above 16"),
        ("(1/log(p))^17/p", "above 16"),
        ("1/(p*log(p)-3*log(3))", "at the prime p = 3"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(mertens.InputError, match=cause):
        mertens.prime_sum(text)


def test_too_long_a_series_is_refused_before_any_work():
    with pytest.raises(mertens.InputError, match="the limit is 1,000,000"):
        mertens.prime_sum("1/(p*log(p)-1)", digits=5000)


def test_an_inner_series_and_a_fast_term_take_a_weight():
    inner = mertens.evaluate("sum(sum(1/(k*p^k*log(p)), k=1..))")
    assert inner.digits == PUBLISHED[3]["value"][:22]
    fast = mertens.evaluate("sum(1/(2^p*log(p))+1/(p*log(p))) - sum(1/(2^p*log(p)), to=100)")
    assert fast.digits == PUBLISHED[0]["value"][:22]


def test_slow_terms_cancel_between_a_series_and_a_plain_weight():
    """Both are p / (x (x - 1) (x + 1)) with x = p log p."""
    apart = "p*(1/(p*log(p)-1)+1/(p*log(p)+1))/2-1/log(p)"
    together = "1/(log(p)*((p*log(p))^2-1))"
    assert mertens.prime_sum(apart).digits == mertens.prime_sum(together).digits


def test_a_run_is_verified_and_its_tails_are_kept(computed):
    Path("run.yaml").write_text("tiers: [{digits: 12, q: [3, 5], sums: {erdos: 1/(p*log(p))}}]")
    mertens.run("run.yaml", output="results", cache="cache", jobs=1)
    assert "All checks passed" in command("verify", "results").stdout
    [path] = Path("results").rglob("q5.erdos.csv")
    total = sum(Fraction(row[2]) for row in rows_of(path)[1:])
    at_five = Fraction(mertens.evaluate("1/(5*log(5))").digits)
    assert abs(total + at_five - Fraction(PUBLISHED[0]["value"])) < 1e-11
    computed.clear()
    mertens.run("run.yaml", output="again", cache="cache", jobs=1)
    assert not computed


def test_other_work_loads_none_of_it():
    program = (
        "import sys, mertens\n"
        "def loaded(): print(any('integral' in m or 'log_weights' in m for m in sys.modules"
        " if m.startswith('mertens')))\n"
        "mertens.run(q=[3, 5], digits=10, output='results', cache='cache', jobs=1)\n"
        "mertens.prime_sum('log(p)/p^2'); loaded()\n"
        "mertens.prime_sum('1/(p*log(p))'); loaded()\n"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "False\nTrue\n"
