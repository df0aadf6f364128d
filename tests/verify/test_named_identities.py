"""Errors are planted in named files under a fresh checksum, as a fault in the code would be."""

import itertools
import math
from fractions import Fraction

import mpmath
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from folded_terms import series_of
from handling import as_csv, command, rows_of, shifted
from mertens.balls.precision import precision, to_interval
from mertens.driver import context
from mertens.errors import InputError
from mertens.machine.progress import Observer
from mertens.store.finding import find_files
from mertens.store.results import ResultFile
from mertens.verify import definitions
from mertens.verify.admission import admit
from mertens.verify.checks import verify
from mertens.verify.windows import Windows
from references import holds, width


def rewrite(path, values, **more):
    """`values` maps a row to a new text, or to a number of units to add."""
    file, rows = ResultFile(path), rows_of(path)
    old = file.provenance()
    for row, new in values.items():
        rows[row][2] = new if isinstance(new, str) else shifted(rows[row][2], new)
    path.unlink()
    file.write([as_csv(rows).encode()], old.quantity, "fast", old.computations["fast"] | more)


def failures(*paths):
    return command("verify", *paths, status=1).stderr


def test_true_files_pass(named):
    shown = command("verify", named).stdout
    for name in ("zeta_2", "a", "euler", "ratio", "sign-s", "zero"):
        assert f"for {name}: 5 sums over a, 4 relations between moduli" in shown
    for name in ("pole", "first", "twisted", "third"):
        assert f"for {name}: 3 sums over a, 4 relations" in shown
    assert "a product with a factor that prints as 0 (q = 1, 4-5)" in shown
    assert "not compared with 20 decimals: no common definition (q = 1, 4)" in shown


@pytest.mark.parametrize("units", [-8, 8])
@pytest.mark.parametrize(
    ("name", "kind"), [("zeta_2", "sum"), ("a", "sum"), ("euler", "product"), ("sign-s", "product")]
)
def test_a_few_units_in_the_last_place(named, name, kind, units):
    path = named / "digits-20" / f"q4.{name}.csv"
    rewrite(path, {1: units})
    found = failures(path)
    assert f"q4.{name}.csv: the {kind} over a of {name} fails" in found
    assert f"the relation 4 | 12 for {name} (with q4.{name}.csv) fails at a = 1" in found


@pytest.mark.parametrize("name", ["first", "twisted", "third"])
def test_finite_parts_and_characters(named, name):
    path = named / "digits-10" / f"q12.{name}.csv"
    rewrite(path, {2: 15})
    found = failures(path)
    assert f" over a of {name} fails" in found
    assert f"the relation 4 | 12 for {name} (with q4.{name}.csv) fails at a = 1" in found


def test_a_wrong_sign(named):
    path = named / "digits-20" / "q4.sign-s.csv"
    rewrite(path, {1: rows_of(path)[1][2].removeprefix("-")})
    assert "the product over a of sign-s fails" in failures(path)


def test_swapped_classes_keep_the_sum_and_break_a_relation(named):
    path = named / "digits-20" / "q12.zeta_2.csv"
    rows = rows_of(path)
    rewrite(path, {1: rows[2][2], 2: rows[1][2]})
    [found] = failures(path).splitlines()
    assert "the relation 3 | 12 for zeta_2" in found


@pytest.mark.parametrize("file", ["digits-20/q3.zero.csv", "digits-10/q4.pole.csv"])
def test_a_zero_or_a_pole_at_a_prime_dividing_q_hides_nothing(named, file):
    rewrite(named / file, {1: 30})
    assert " over a of " in failures(named / file)


def test_a_product_that_should_be_zero(named):
    path = named / "digits-20" / "q4.zero.csv"
    rewrite(path, {2: 2})
    assert "the relation 4 | 12 for zero (with q4.zero.csv) fails at a = 3" in failures(path)


def test_one_unit_between_tiers(named):
    coarse, fine = (named / f"digits-{digits}" / "q4.zeta_2.csv" for digits in (5, 20))
    rewrite(coarse, {1: -1})
    assert "agreement between tiers fails: zeta_2(4,1)" in failures(named)
    assert "agreement between tiers fails: zeta_2(4,1)" not in command("verify", fine).stdout


def test_a_short_decimal_may_lie_on_either_side(named):
    """The product is 5/2, which is at the upper end of 2.4999... too."""
    fine = named / "digits-20" / "q1.ratio.csv"
    rewrite(fine, {1: -1}, short_decimals={})
    command("verify", named)
    rewrite(fine, {1: -1})
    assert "agreement between tiers fails: ratio(1,1)" in failures(named)


def test_a_short_decimal_has_both_sides_and_no_more(named):
    """The sum is 0.452247...: just below 0.45225, and not within 10^-6 of it."""
    path = named / "digits-5" / "q1.zeta_2.csv"
    rewrite(path, {1: "0.45225"}, short_decimals={"1": "within 10^-5"})
    command("verify", path)
    rewrite(path, {1: "0.45224"}, short_decimals={"1": "within 10^-6"})
    assert "the sum over a of zeta_2 fails" in failures(path)


def test_a_file_left_from_another_definition_is_no_failure(named):
    for ending in ("{}.csv", "provenance/{}.json"):
        tier = named / "digits-20"
        (tier / ending.format("q4.ratio")).replace(tier / ending.format("q4.euler"))
    shown = command("verify", named / "digits-20" / "q12.euler.csv").stdout
    assert "not checked: 4 relations that need q = 4, 6" in shown


@pytest.mark.parametrize(
    ("file", "q", "expected"),
    [
        ("20/q1.zeta_2", 12, lambda: mpmath.primezeta(2) - mpmath.mpf(13) / 36),
        ("20/q1.euler", 10, lambda: mpmath.zeta(2) * 18 / 25),
    ],
)
def test_the_value_over_all_units(named, file, q, expected):
    quantity = ResultFile(named / f"digits-{file}.csv").provenance().quantity
    interval = definitions.over_all_units(definitions.series_of(quantity), q, 120)
    with mpmath.workdps(110):
        assert holds(interval, Fraction(str(expected())))
    assert width(interval) < 2**-110


@pytest.mark.parametrize(
    "data",
    [{"term": "1/(p", "from": 2}, {"term": "1/p^2"}, {"term": 5, "from": 2}, {"later": 1}, "1/p"],
    ids=str,
)
def test_a_definition_that_cannot_be_read_is_none(data):
    assert definitions.series_of({"sum": {"term": "1/p^2", "from": 2}})
    assert definitions.series_of({"sum": data}) is None


@pytest.mark.parametrize(
    ("kind", "term", "start", "true"),
    [
        # A prime of q = 30 lies at the start, or below it.
        ("sum", "1/p^2", 3, lambda: mpmath.primezeta(2) - mpmath.mpf(361) / 900),
        ("sum", "1/p^2", 8, lambda: mpmath.primezeta(2) - mpmath.mpf(361) / 900 - 1 / 49),
        ("product", "1-1/p^2", 5, lambda: 25 / 16 / mpmath.zeta(2)),
    ],
)
def test_the_value_over_all_units_from_a_start(kind, term, start, true):
    series = definitions.series_of({kind: {"term": term, "from": start}})
    lower, _, denominator = definitions.over_all_units(series, 30, 64)
    assert lower / denominator == pytest.approx(float(true()), rel=1e-12)


def test_a_term_gets_the_values_of_its_constants():
    series = definitions.series_of({"sum": {"term": "M(1,1)/p^2", "from": 2}})
    with precision(64):
        [value], _ = definitions.with_its_constants(series, 1).balls([2])
    assert float(value) == pytest.approx(float(mpmath.mertens) / 4, rel=1e-12)


def test_what_a_finite_part_leaves_out():
    """By Mertens, the sums of 1/p, log(p)/p and log(p)^2/p grow like log log x, log x and half
    of log(x)^2. Each class mod 4 has half of that."""
    data = {"term": "(4 + 6 log(p) + 20 log(p)^2)/p", "from": 2, "finite_part": True}
    assert definitions.divergence(definitions.series_of({"sum": data}), 4, 3) == [2, 3, 5]
    data["term"] = "(1 + kronecker(-4, p)) log(p)/p"
    series = definitions.series_of({"sum": data})
    assert [definitions.divergence(series, 4, a) for a in (1, 3)] == [[0, 1], []]


intervals = st.tuples(st.integers(-9, 9), st.integers(0, 3), st.integers(1, 7)).map(
    lambda drawn: (drawn[0], drawn[0] + drawn[1], drawn[2])
)


@example([(-1, 2, 1), (3, 4, 1)])
@given(st.lists(intervals, min_size=1, max_size=5))
def test_windows_hold_every_corner_and_no_more(parts):
    ends = [(Fraction(low, scale), Fraction(high, scale)) for low, high, scale in parts]
    for combined, exact in ((Windows.sum, sum), (Windows.product, math.prod)):
        corners = list(map(exact, itertools.product(*ends)))
        with precision(64):
            lower, upper = (to_interval(end[0]) for end in combined(Windows.of(parts)).ends())
        assert Fraction(lower[0], lower[2]) <= min(corners)
        assert max(corners) <= Fraction(upper[1], upper[2])
        assert holds(lower, min(corners))
        assert holds(upper, max(corners))


def test_every_divisor_but_1_is_a_neighbour(named):
    """The first has files for q = 2, 4 and 12, and the second for q = 1, 3, 4, 5 and 12."""
    for name in ("pole", "euler"):
        report = verify(named, only=lambda file, name=name: (file.name, file.q) == (name, 12))
        assert report.tiers[0].of(name).neighbours == 2


@pytest.mark.parametrize("place", range(3))
def test_another_definition_is_noticed_in_any_place(named, place):
    files = [file for file in find_files(named) if file.name == "zero" and file.q != 4]
    [other] = [file for file in files if file.digits == 5]
    files = [file for file in files if file.digits == 20][:2]
    files.insert(place, other)
    with pytest.raises(InputError, match="one definition"):
        admit(named, files, Observer())


def test_no_estimate_of_memory_turns_the_check_of_a_total_away(monkeypatch):
    monkeypatch.setattr(context, "check_fits", lambda *_: pytest.fail("it might be refused"))
    lower, upper, denominator = definitions._over_all_primes(series_of("1/p^2"), 30)
    assert (
        lower < Fraction("0.452247420041065498506543364832") * int(denominator) < upper
    )  # OEIS A085548
