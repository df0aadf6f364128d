"""What is decided about a series before any tail is computed."""

from itertools import islice
from math import gcd

import numpy as np
import pytest
from gmpy2 import kronecker
from hypothesis import given
from hypothesis import strategies as st

from folded_terms import series_of
from mertens import InputError
from mertens.ntheory.primes import primes_up_to
from mertens.weights import cases as module
from mertens.weights import residues
from mertens.weights.cases import Cases
from mertens.weights.classes import NO_ROW, Classes
from mertens.weights.genera import real_combinations


def cases(text, q=1, union=(0,), finite_part=False):
    series = series_of(text, finite_part=finite_part)
    return Cases(series, Classes(q, union and frozenset(union)))


def test_convergence_is_decided_for_each_row():
    cases("kronecker(-3,p)/p", 4, None)
    for text, union in (("kronecker(-4,p)/p", None), ("log(p)/p-log(p)/(p+1)+1/p", (1, 3))):
        with pytest.raises(InputError, match="diverges"):
            cases(text, 4, union)
    with pytest.raises(InputError, match="below 1"):
        cases("p^(-99/100)", finite_part=True)


@pytest.mark.parametrize(
    ("text", "q", "union", "mean"),
    [
        # The orders mod 8 are 1, 2, 2, 2, those mod 24 are 1 and seven times 2, and those mod 5
        # are 1, 4, 4, 2.
        ("order(p, 8)/p", 1, (0,), "7/4"),
        ("order(p, 24)/p", 1, (0,), "15/8"),
        ("order(p, 8)/p", 4, (3,), "1"),
        ("order(p, 8)/p", 3, (1,), "7/8"),
        ("(4 order(p, 8) - 7)/p", 1, (0,), "0"),
        ("(order(p, 8) + 8 kronecker(-4, p))/p", 1, (0,), "7/4"),
        ("order(p, 5)/p", 1, (0,), "11/4"),
        ("order(p, 5)/p", 5, (1, 2), "5/4"),
        ("order(p, 8)/p", 4, None, "3/4"),
        ("(order(p, 8) - 1)/p + 1/p^2", 1, (0,), "3/4"),
    ],
)
def test_cases_of_unlike_densities_count_by_them(text, q, union, mean):
    assert str(cases(text, q, union, finite_part=True).divergence(0)[0].rational) == mean


@pytest.mark.parametrize("pole", ["1/(p-7)^2", "log((p-7)^2/p^2)/p"])
def test_a_pole_counts_only_in_the_range_and_the_classes(pole):
    def checked(start, q, union):
        return Cases(series_of(pole, start=start), Classes(q, union))

    for outside in ((8, 1, None), (2, 4, frozenset([1])), (2, 7, None)):
        checked(*outside)
    for inside in ((7, 1, None), (2, 4, frozenset([3])), (2, 7, frozenset([0, 1]))):
        with pytest.raises(InputError, match="at the prime p = 7"):
            checked(*inside)


@pytest.mark.parametrize("q", [1, 2, 9, 12])
def test_every_number_finds_its_row(q):
    numbers, units = range(1, 3 * q), [a % q for a in range(1, q + 1) if gcd(a, q) == 1]
    rows = Classes(q).rows_of(np.array(numbers)).tolist()
    assert rows == [units.index(n % q) if n % q in units else NO_ROW for n in numbers]
    rows = Classes.union_of(q, [-1, 3]).rows_of(np.array(numbers)).tolist()
    assert rows == [NO_ROW if (n + 1) % q and (n - 3) % q else 0 for n in numbers]


def test_a_pole_is_found_even_inside_a_bounded_function():
    for text in ("1/(p-3)^2", "atan(1/(p-3)^2)", "(1/(p-3)+sqrt(2))^0/p^2"):
        with pytest.raises(InputError, match="pole at the prime p = 3"):
            cases(text)


def test_only_classes_modulo_squares_are_sums_of_real_characters():
    assert cases("1/p^2", 5, (2, 3)).combinations == (((1, 0.5), (5, -0.5)),)
    assert cases("1/p^2", 8, (3,)).combinations == (
        ((1, 0.25), (-4, -0.25), (8, -0.25), (-8, 0.25)),
    )
    assert cases("1/p^2", 5, (2,)).combinations is None


small = st.integers(-20, 20)
symbols = st.one_of(
    st.builds("kronecker({}, p)".format, small),
    st.builds("kronecker(p, {})".format, small),
    st.sampled_from(["(-1)^((p-1)/2)", "(-1)^((p^2-1)/8)", "order(p, 24)"]),
)


@pytest.mark.long
@given(st.lists(symbols, max_size=3), st.sampled_from([(2, [1]), (8, [3, 5]), (10, [3, 7, 5])]))
def test_each_combination_is_1_on_its_case_and_0_elsewhere(texts, classes):
    series = series_of("+".join([*texts, "p"]))
    q, union = classes
    by_case = real_combinations(series.symbols, Classes.union_of(q, union))
    primes = [p for p in primes_up_to(1500).tolist() if p > 20]
    for p in primes:
        values = {case: sum(c * kronecker(d, p) for d, c in own) for case, own in by_case.items()}
        assert {case: x for case, x in values.items() if x} == (
            {series.case_at(p): 1} if p % q in union else {}
        )
    assert set(by_case) == {series.case_at(p) for p in primes if p % q in union}


def test_a_long_period_lists_no_residues(monkeypatch):
    listed = []
    monkeypatch.setattr(residues, "coprime_classes", lambda q: listed.append(q) or np.array([1]))
    residues.residues_of.cache_clear()
    found = cases("kronecker(-531497118115723, p)/p")
    assert set(found.combinations) == {((1, 0.5), (-531497118115723, x)) for x in (0.5, -0.5)}
    assert listed == [1]


@pytest.mark.parametrize(
    ("text", "q", "union", "cause"),
    [
        ("kronecker(10^16+1, p)/p", 1, (0,), "period of .* is above 10,000,000,000,000,000"),
        ("kronecker(10^9+9, p)/p", 4, None, "limit is 10,000,000, but for a single value"),
        ("kronecker(10^9+9, p)/p", 5, (2,), "limit is 10,000,000, but for a single value"),
        ("1/p^order(p, 10^7+1)", 1, (0,), "period of .* is above 10,000,000"),
    ],
)
def test_the_limits_on_periods(text, q, union, cause):
    with pytest.raises(InputError, match=cause):
        cases(text, q, union)


def test_a_series_that_is_too_slow_is_refused_for_its_slowest_term():
    for kind, text, cause in (
        ("sum", "1 + log(p)/p", "its terms do not tend to 0"),
        ("sum", "p/log(p)", "its terms do not tend to 0"),
        ("product", "2", "its factors do not tend to 1"),
        ("sum", "1/log(p)", "s = 0, which is below 1"),
        ("sum", "log(p)/p + 1/sqrt(p)", "s = 1/2, which is below 1"),
        ("sum", "(1 + log(p))/p", r"like c log\(p\)/p"),
        ("sum", "(1 + log(p)^2)/p", r"like c log\(p\)\^2/p"),
    ):
        with pytest.raises(InputError, match=cause):
            Cases(series_of(text, kind), Classes(1))


def test_a_term_that_is_undefined_on_a_class_is_refused_with_a_prime_of_it(monkeypatch):
    """The first units are tried apart from the others, to the same effect."""
    for units_tried in (8, 0):
        monkeypatch.setattr(module, "_UNITS_TRIED", units_tried)
        for text, start, q, a, place in (
            ("1/(1+kronecker(-4,p))", 2, 1, 0, "at p = 3 and at all large p = 3 mod 4"),
            ("1/(1+kronecker(-4,p))", 8, 3, 1, "at p = 19 and at all large p = 7 mod 12"),
            ("sqrt(-p)", 2, 1, 0, "at p = 2 and at all large p"),
            ("sqrt(-p)", 2, 2, 1, "at p = 3 and at all large p = 1 mod 2"),
            ("sqrt(10^4-p)", 2, 1, 0, ", at all large p"),
        ):
            series = series_of(f"{text}/p^2", start=start)
            with pytest.raises(InputError, match=f"{place}$"):
                Cases(series, Classes.union_of(q, [a]))


def test_an_undefined_case_is_refused_before_a_long_period_is_gone_through(monkeypatch):
    monkeypatch.delattr(module, "real_combinations")
    with pytest.raises(InputError, match="at all large p = 1 mod 9999991"):
        cases("1/(order(p, 9999991) - 1)/p^2")


def test_the_units_of_the_rows_come_in_order():
    for q, union, first in ((1, (0,), [1, 2, 3]), (4, None, [1, 3, 5]), (6, (3, 5), [5, 11, 17])):
        assert list(islice(cases("1/p^2", q, union)._units(), 3)) == first


def test_rho_serves_every_case():
    """One case has a pole at 100, and the other has none but 0."""
    assert cases("1/(p - 50 - 50 kronecker(-4,p))^2").rho > 100


def test_a_fast_part_belongs_to_the_rows_of_its_case():
    """The part is three times as large in the classes 1 and 5."""
    for union, expected in ((None, [[1, 3], [0, 2]]), ((3, 5), [[0], [0]])):
        parts = cases("(2 + kronecker(-4,p))/2^p", 8, union).fast_parts
        assert [rows for _, rows in sorted(parts, key=lambda x: x[0].rest(10))] == expected


def test_classes_are_finite_only_if_none_is_coprime_to_the_modulus():
    for union, is_finite in (([2], True), ([0, 2, 3], True), ([1], False), ([2, 5], False)):
        assert Classes.union_of(6, union).is_finite == is_finite, union


def test_each_unit_has_the_case_of_its_primes():
    primes = primes_up_to(400).tolist()[4:]
    for text in (
        "kronecker(-4,p) + kronecker(-3,p) + order(p,5)",
        "order(p,7) + order(p,3) + order(p,4)",
        "kronecker(0,p)",
    ):
        series = series_of(text)
        found = residues.Residues(series.symbols, Classes(1))
        by_place, units = list(found.examples), (found.units % found.modulus).tolist()
        for p in primes:
            assert by_place[found.case_of[units.index(p % found.modulus)]] == series.case_at(p)


def test_a_class_mod_3_is_a_sum_of_real_characters():
    assert cases("1/p^2", 3, (2,)).combinations == (((1, 0.5), (-3, -0.5)),)


def test_a_period_may_reach_its_limit():
    assert residues.common_period((), Classes(12), 12) == 12
    with pytest.raises(InputError, match="the limit is 11"):
        residues.common_period((), Classes(12), 11)


def test_a_term_without_a_series_leaves_every_prime_to_the_full_precision():
    """At 64 bits the argument at p = 2 could not be told from 0."""
    assert cases("2^(-p) log(p - 2 + cosh(exp(-3000)) - 1)").rho == 1
