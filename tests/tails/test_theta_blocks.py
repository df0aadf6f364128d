"""The theta series in blocks against PARI/GP, with each of its errors in turn made to rule."""

import csv
from dataclasses import replace
from fractions import Fraction as F
from itertools import pairwise
from math import cos, exp, expm1, gamma, log, pi
from pathlib import Path

import mpmath
import pytest
from flint import arb
from gmpy2 import kronecker

import mertens
from definitions import DPS, contains
from handling import command
from mertens.balls.precision import precision
from mertens.cost import model
from mertens.cost.model import Cost
from mertens.cost.theta_blocks import Block, grid_for
from mertens.errors import ProofError
from mertens.ntheory.primes import primes_up_to
from mertens.tails.l_values import theta_blocks, theta_sums
from mertens.tails.l_values.theta_sums import PartialSum
from processes import PATIENCE, before_tails, cli, start
from references import DATA

with (DATA / "gp" / "real_l_values.csv").open() as file:
    ROWS = list(csv.DictReader(file))
DISCRIMINANTS = sorted({int(row["d"]) for row in ROWS})
ODD_AND_EVEN = -40003, 40001

# These digits are from benchmarks/peers/hardy_littlewood.gp.
PRODUCT = "product", "1-kronecker(-1000000007,p)/(p-1)", "--from", 3, "--digits", 17
DIGITS = "0.57592314417422290\n"


def assert_true(grid, widest, thetas=None):
    rows = [row for row in ROWS if int(row["d"]) == grid.d]
    wanted = [(F(row["s"]), [int(row["j"])]) for row in rows]
    with precision(110), mpmath.workdps(DPS):
        all_series = theta_blocks.from_thetas(grid, thetas or theta_sums.in_one_go(grid), wanted)
        for row, series in zip(rows, all_series, strict=True):
            loss = log(abs(grid.d)) ** int(row["j"])  # Each derivative brings a factor log q.
            assert contains(series[-1], mpmath.mpf(row["value"]), widest * loss), row


def in_parts(grid, *ends):
    parts = [PartialSum.of(grid, *pair, Cost()) for pair in pairwise(ends)]
    return [(part, part.tails()) for part in parts]


@pytest.mark.parametrize("d", DISCRIMINANTS)
def test_values_and_derivatives_at_any_s(d):
    assert_true(grid_for(d, 7, 100), 2.0**-100)


@pytest.mark.parametrize("d", ODD_AND_EVEN)
@pytest.mark.parametrize(
    ("weak", "widest"),
    [
        ({"density": 5, "last": 70}, 1e-7),
        ({"N": 500}, 1e-6),
        ({"depth": 25}, 1e-4),
        ({"bits": 42}, 2.0**-30),
    ],
    ids=["the rule", "the last term", "the terms left out", "the polynomials"],
)
def test_each_error_in_turn(d, weak, widest):
    assert_true(grid_for(d, 7, 100)._replace(**weak), widest)


@pytest.mark.parametrize("d", ODD_AND_EVEN)
def test_the_late_nodes_rule(d):
    grid = grid_for(d, 7, 100)
    assert_true(grid._replace(last=int(grid.density * log(25 * abs(d) / pi))), 0.1)


def test_the_bounds_are_those_that_are_written():
    with precision(64):
        bounds = [
            theta_sums.block_bound(1, Block(16, 4, 3)),
            theta_sums.late_terms_bound(1, arb(0.25), 3),
            theta_blocks.rule_bound(7, 1, 3, 1),
            theta_blocks.late_nodes_bound(7, 1, 3, arb(6)),
        ]
    u = 2 / (0.7 * 18)
    written = [
        4 * 36 * u**3 / (1 - u),
        3 * exp(-9 / 4) * (1 + 2 / 3),
        16 * 7 * gamma(2.5) * cos(1.5) ** -2.5 / expm1(3 * pi),
        8 * 7 * 6**1.5 * exp(-6),
    ]
    assert list(map(float, bounds)) == pytest.approx(written, rel=1e-12)


@pytest.mark.parametrize("d", ODD_AND_EVEN)
def test_partial_sums_add_up_with_their_errors(d):
    for weak, widest in (({}, 2.0**-100), ({"bits": 42}, 2.0**-30), ({"N": 500}, 1e-6)):
        grid = grid_for(d, 7, 100)._replace(**weak)
        with precision(110):
            thetas = theta_sums.from_records(grid, in_parts(grid, 1, 7, 333, grid.N))
        assert_true(grid, widest, thetas)


def test_partial_sums_that_do_not_fit_are_refused():
    grid = grid_for(40001, 7, 20)
    first, second, third = in_parts(grid, 1, 7, 50, grid.N)
    other = replace(second[0], grid=grid._replace(density=3)), second[1]
    for parts in ([first, third], [first, first], [first, other], [(first[0], second[1])]):
        with pytest.raises(ProofError, match="do not fit"):
            theta_sums.from_records(grid, parts)


def test_a_discriminant_that_is_not_fundamental():
    """It loses only the factors at the primes of its square part, here 3 and 1009."""
    plain, other = (
        mertens.prime_product(f"1-kronecker({D},p)/(p-1)", start=3, digits=25)
        for D in (-40003, -40003 * (3 * 1009) ** 2)
    )
    lost = [1 - F(kronecker(-40003, p), p - 1) for p in (3, 1009)]
    assert abs(F(plain.digits) - F(other.digits) * lost[0] * lost[1]) < 1e-24


def test_direct_sums_near_the_limit_of_the_period():
    D = -9999999999999937 + 2  # It is 1 mod 4, so that it is its own period.
    found = mertens.prime_sum(f"kronecker({D},p)*(1/p^9+log(p)/p^(19/2))", digits=20)
    with mpmath.workdps(40):
        primes = map(mpmath.mpf, primes_up_to(2000).tolist())
        true = sum(kronecker(D, int(p)) * (p**-9 + mpmath.log(p) * p**-9.5) for p in primes)
        assert abs(mpmath.mpf(found.digits) - true) < 1e-20


def test_two_characters_in_many_tasks_give_the_same_digits(monkeypatch):
    term = "kronecker(-40003,p)/p + kronecker(40001,p)*log(p)/p^(3/2)"
    alone = mertens.prime_sum(term, digits=8)
    monkeypatch.setattr(model, "BLOCK_SECONDS", 0.003)
    assert (
        command("sum", term, "--digits", 8, "--cache", "cache", "--jobs", 1).stdout.strip()
        == alone.digits
    )
    assert {path.name.split("-")[0] for path in Path("cache/theta").iterdir()} == {
        "q40003",
        "q40001",
    }


def test_a_killed_sum_resumes_from_its_partial_sums():
    count = "open('log', 'a').write('x' * (ks[0] == 0))"  # Only the nodes are numbered from 0.
    kill = "if os.path.getsize('log') == 4 and once('kill'): os.killpg(0, signal.SIGKILL)"
    env = before_tails(f"{count}\n{kill}", block_seconds=0.05)
    arguments = *PRODUCT, "--cache", "cache"
    with start(*arguments, "--jobs", 1, env=env) as process:
        process.communicate(timeout=PATIENCE)
    assert process.returncode == -9
    kept = {path: path.stat().st_mtime_ns for path in Path("cache/theta").glob("*.tails")}
    assert 1 <= len(kept) <= 3

    Path("log").write_text("")
    assert cli(*arguments, "--jobs", 2, env=env).stdout == DIGITS
    assert len(Path("log").read_text()) == len(list(Path("cache/theta").iterdir())) - len(kept) > 0
    assert kept == {path: path.stat().st_mtime_ns for path in kept}

    command("clean", "--cache", "cache")
    assert not list(Path("cache").rglob("*.tails"))
