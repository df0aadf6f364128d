"""Class sums and their parts against Hurwitz's zeta function in mpmath."""

from contextlib import suppress
from fractions import Fraction
from itertools import product
from math import comb

import mpmath
import numpy as np
import pytest
from flint import arb, ctx

from enclosures import assert_encloses
from mertens.cost import thresholds
from mertens.errors import ProofError
from mertens.kernel.classes import taylor
from mertens.kernel.classes.coefficients import Coefficients
from mertens.kernel.classes.integers import (
    _first_terms,
    class_sums,
    real_character_sums,
    zeta_needed,
)
from mertens.kernel.classes.taylor import TaylorPolynomial
from mertens.kernel.classes.zeta import (
    TABLE_ERROR,
    ZetaTable,
    _rough_entries,
    entries,
    remainder_bound,
)
from mertens.kernel.groups import Groups
from mertens.ntheory.units import UnitGroup
from mertens.records.columns import Column


@pytest.fixture(params=["arrays", "long integers"])
def kernel(request, monkeypatch):
    monkeypatch.setattr(thresholds, "LONGEST_MATRIX_BITS", 10**6 * (request.param == "arrays"))


def assert_class_sums(q, ks, bits, largest_error):
    group = UnitGroup(q)
    some = np.array(sorted({0, group.size // 3, group.size - 1}))
    sums = class_sums(Groups([group]), ks, bits).take(some, axis=1)
    with mpmath.workprec(bits + 40):
        xs = [mpmath.mpf(a or q) / q for a in group.units[some].tolist()]
        for row, k in enumerate(ks):
            if k > 1:
                assert_encloses(sums[row], [mpmath.zeta(k, x) / q**k for x in xs], largest_error)
            else:  # up to a constant
                offsets = sums[row].integers() + [mpmath.digamma(x) / q * 2**bits for x in xs]
                assert max(offsets) - min(offsets) <= 2 * sums.error


@pytest.mark.parametrize("bits", [32, 240])
@pytest.mark.parametrize("q", [1, 2, 3, 8, 35, 1031])
def test_class_sums(q, bits, kernel, monkeypatch):
    monkeypatch.setattr(thresholds, "RESIDUES_AT_ONCE", 200)
    assert_class_sums(q, (1, 2, 5, 19), bits, 2**12)


def test_a_long_run_of_k(monkeypatch):
    monkeypatch.setattr(thresholds, "LONGEST_MATRIX_BITS", 0)
    assert_class_sums(2, range(2, 42, 8), 208, 16)


def test_class_sums_at_high_precision():
    assert_class_sums(12, (2, 3, 9), 1216, 30)


@pytest.mark.parametrize(("q", "ks"), [(3, (2, 20)), (5, (14,))])
def test_a_series_cut_short_is_covered(q, ks, kernel, monkeypatch):
    def cut_short(q, k, N, bits):
        return 2, remainder_bound(q, k, N, 2, bits)

    monkeypatch.setattr(taylor, "terms_and_remainder", cut_short)
    assert_class_sums(q, ks, 160, 2**160 // (3 * q) ** ks[0])


def test_a_table_at_the_edge_of_its_error_is_covered(kernel, monkeypatch):
    monkeypatch.setattr(taylor, "TABLE_ERROR", 2**20)
    monkeypatch.setattr(taylor, "entries", lambda table: [x + 2**20 for x in entries(table)])
    monkeypatch.setattr(taylor, "_numerators", taylor._numerators.__wrapped__)  # not remembered
    assert_class_sums(1, (2, 3), 64, 2**21)


@pytest.mark.parametrize(
    ("k", "N", "terms"), [(2, 2, 1), (2, 4, 5), (9, 2, 3), (5, 16, 12), (2, 64, 1), (40, 2, 1)]
)
def test_the_taylor_remainder_holds_and_is_not_loose(k, N, terms):
    with mpmath.workprec(300):
        kept = sum(comb(k + j - 1, j) * mpmath.zeta(k + j, N) / 2**j for j in range(terms))
        worst = (mpmath.zeta(k, N - 0.5) - kept) / 3**k * 2**200
        assert worst <= remainder_bound(3, k, N, terms, 200) <= 200 * worst
    assert remainder_bound(3, k, N, terms, 0) >= 1


@pytest.mark.parametrize(("k", "N", "terms"), [(0, 4, 1), (1, 1, 1), (1, 4, 0)])
def test_the_taylor_remainder_refuses_what_it_does_not_cover(k, N, terms):
    with pytest.raises(ValueError, match="needs"):
        remainder_bound(3, k, N, terms, 64)


@pytest.mark.parametrize(("N", "bits"), [(2, 40), (64, 95)])
def test_the_table_of_zeta_also_past_its_end(N, bits):
    table = [*entries(ZetaTable(N, bits)), 0]
    with mpmath.workprec(bits + 40):
        offsets = [mpmath.zeta(m, N) * 2**bits - int(table[m]) for m in range(2, len(table))]
        assert max(map(abs, offsets)) <= TABLE_ERROR


def known_zetas(stop, bits, error):
    with mpmath.workprec(bits + 40):
        return {m: Column([int(mpmath.zeta(m) * 2**bits)], error, bits) for m in range(2, stop)}


@pytest.mark.parametrize("more_bits", [0, 1, 7])
def test_the_table_from_known_values(more_bits):
    finer = ZetaTable(8, 77 + more_bits * 32).finer  # Each case has a table of its own.
    known = known_zetas(finer.length, finer.bits + more_bits, 2)
    table = ZetaTable(8, 77 + more_bits * 32, known)
    with mpmath.workprec(finer.bits + 40):
        for m in (2, 3, 20):
            true = mpmath.zeta(m, 8) * 2**table.bits
            assert abs(true - int(entries(table)[m])) <= TABLE_ERROR


@pytest.mark.parametrize(("fewer_bits", "error"), [(1, 2), (0, 3)])
def test_known_values_that_are_too_coarse_are_refused(fewer_bits, error):
    finer = ZetaTable(16, 45).finer
    known = known_zetas(finer.length, finer.bits - fewer_bits, error)
    with pytest.raises(ValueError, match="at least as accurately"):
        entries(ZetaTable(16, 45, known))


def coefficient(own, k, j):
    """Of (-r)^j, exactly, from the table as it is."""
    table = entries(own.zetas)
    zeta = int(table[k + j]) if k + j < len(table) else 0
    return Fraction(comb(k + j - 1, j) * zeta, own.q ** (k + j) << own.bits)


def test_running_sums_add_only_their_own_two_units():
    own = TaylorPolynomial(3, tuple(range(1, 13)), ZetaTable(4, 96))
    count = max(k + terms for k, terms in own.terms.items())
    true = [
        [sum(coefficient(own, k, j) * (-r) ** j for j in range(count - k)) for r in (1, -1)]
        for k in own.ks
    ]
    assert_encloses(own.by_running_sums([1, -1]), true, 2)


@pytest.mark.parametrize(("q", "ks"), [(1, (2, 9)), (3, (2,)), (3, (1, 2, 7)), (65, (1, 3))])
def test_the_matrix_of_coefficients(q, ks):
    own = TaylorPolynomial(q, ks, ZetaTable(4, 160))
    js = [[2 * i + odd for i in range(own._matrix.shape[1])] for odd in (0, 1)]
    true = [
        [coefficient(own, k, j) * 2 ** (own.shift * j) * (j < own.terms[k]) for j in row]
        for row in js
        for k in ks
    ]
    assert_encloses(own._matrix, true, 2)
    assert own._matrix.error == 2


def test_a_coefficient_cannot_reach_into_its_neighbour():
    """At m = 2 stand c(1, 1) and c(2, 0), which are both zeta for q = 1."""
    both = Coefficients((1, 2), (2, 1), 0, 16)
    assert both.matrix(1, [0, 0, 5]).integers().ravel().tolist() == [0, 5, 5, 0]
    assert not both.matrix(1, [0, 0, -1]).integers().any()
    with pytest.raises(ProofError, match="too large"):
        Coefficients((1, 2), (1, 1), 0, 16).matrix(1, [0, 0, 2**48])


def test_coefficients_of_any_size_are_right_or_refused():
    """At m = 6 stand 10, 10, 5 and 1 times zeta. Each in turn just fills a power of 2."""
    coefficients, right = Coefficients((3, 4, 5, 6), (4, 3, 2, 1), 0, 16), 0
    for zeta in ((2**e - 1) // c for e in range(38, 54) for c in (1, 5, 10)):
        with suppress(ProofError):
            found = coefficients.matrix(1, [0] * 6 + [zeta]).integers().ravel().tolist()
            assert sorted(filter(None, found)) == [zeta, 5 * zeta, 10 * zeta, 10 * zeta]
            right += 1
    assert right > 9


@pytest.mark.parametrize("bits", [16, 48])
def test_a_coefficient_may_be_as_large_as_any_fixed_point_number(bits):
    """For q = 1, c(2, 0) is zeta itself."""
    largest = (2**27 - 1 << bits) - 1
    found = Coefficients((1, 2), (1, 1), 0, bits).matrix(1, [0, 0, largest])
    assert found.integers().ravel().tolist() == [0, largest, 0, 0]


def test_the_running_sums_may_lose_more_than_one_unit():
    """The polynomial is summed exactly, on the same table of zeta. Here the floors add up."""
    q, bits, residues = 61, 32, list(range(-30, 0)) + list(range(1, 31))
    polynomial, zetas = TaylorPolynomial(q, (2,), ZetaTable(4, bits)), entries(ZetaTable(4, bits))
    true = [
        sum(
            Fraction((j + 1) * int(zetas[2 + j]) * (-r) ** j, q ** (2 + j) << bits)
            for j in range(polynomial.terms[2])
        )
        for r in residues
    ]
    assert_encloses(polynomial.by_running_sums(residues), [true], 2)


@pytest.mark.parametrize("q", [3, 1031])
def test_each_first_term_may_lose_a_unit(q):
    found = _first_terms(np.array([1, -1]), TaylorPolynomial(q, (2,), ZetaTable(32, 64)))
    true = [sum(Fraction(1, n**2) for n in range(r, r + 32 * q, q) if n > 0) for r in (1, -1)]
    assert_encloses(found, [true], 34)


def test_each_long_first_term_may_lose_a_unit(monkeypatch):
    monkeypatch.setattr(thresholds, "LONGEST_MATRIX_BITS", 0)
    monkeypatch.setattr(thresholds, "BITS_PER_FIRST_TERM", 1)
    assert_class_sums(3, (2,), 64, 70)


@pytest.mark.parametrize("m", [8, 12, 16])
def test_a_zeta_of_any_size_gives_exact_coefficients_or_is_refused(m):
    """The largest binomial at m stands in the middle, so no other one may stand in for it."""
    ks, verdicts = tuple(range(1, m + 1)), set()
    shared = Coefficients(ks, tuple(m + 1 - k for k in ks), 0, 16)
    for size in range(24, 50):
        try:
            matrix = shared.matrix(1, [0] * m + [1 << size]).integers()
        except ProofError:
            verdicts.add("refused")
        else:
            verdicts.add("exact")
            found = [matrix[(m - k) % 2 * m + k - 1, (m - k) // 2] for k in ks]
            assert found == [comb(m - 1, m - k) << size for k in ks]
    assert verdicts == {"exact", "refused"}


def hurwitz_sums(group, ks):
    """S(a, k) from Arb, to 2^-100."""
    with ctx.workprec(128):
        q, units = group.q, group.units.tolist()
        balls = [[arb(k).zeta(arb(a or q) / q) / q**k for a in units] for k in ks]
        return [
            [Fraction(int((x * 2**100).mid().floor().fmpz()), 2**100) for x in own] for own in balls
        ]


@pytest.mark.parametrize("shared", [0, 1024])
def test_every_class_finds_its_place_among_several_chunks(shared, kernel, monkeypatch):
    monkeypatch.setattr(thresholds, "RESIDUES_AT_ONCE", 3)
    monkeypatch.setattr(thresholds, "LARGEST_SHARED_MODULUS", shared)
    group, ks = UnitGroup(17), (2, 11, 12)
    with np.errstate(all="raise"):
        sums = class_sums(Groups([group]), ks, 80)
    assert_encloses(sums, hurwitz_sums(group, ks), 2**10)


def test_the_class_sums_take_the_values_of_zeta_that_they_are_given():
    length, bits = zeta_needed(3, 176)
    too_coarse = dict.fromkeys(range(length), Column([1 << bits], 3, bits))
    entries.cache_clear()
    _rough_entries.cache_clear()
    with pytest.raises(ValueError, match="at least as accurately"):
        class_sums(Groups([UnitGroup(3)]), (2,), 176, too_coarse)


def test_l_values_of_a_real_character_have_the_bits_that_were_asked_for():
    for bits in (33, 47):
        column = real_character_sums(-4, (1, 2), bits)
        assert column.bits >= bits
        with mpmath.workprec(120):
            for value, true in zip(column.values, (mpmath.pi / 4, mpmath.catalan), strict=True):
                assert abs(value - true * 2**column.bits) <= column.error < 2**10


def test_a_coefficient_just_below_any_power_of_two_is_right_or_refused():
    """At m = 8 the binomials rise to 35 in the middle. What overflows could pass as small."""
    m, bits, verdicts = 8, 112, set()
    ks = tuple(range(1, m + 1))
    shared = Coefficients(ks, tuple(m + 1 - k for k in ks), 0, bits)
    for size, divisor in product(range(bits + 25, bits + 52), (1, 7, 21, 35)):
        zeta = (2**size - 1) // divisor
        try:
            matrix = shared.matrix(1, [0] * m + [zeta]).integers()
        except ProofError:
            verdicts.add("refused")
        else:
            verdicts.add("exact")
            found = sorted(filter(None, matrix.flat))
            assert found == sorted(comb(m - 1, j) * zeta for j in range(m)), (size, divisor)
    assert verdicts == {"exact", "refused"}


def test_a_coefficient_is_refused_as_soon_as_it_reaches_the_sign_bit():
    """At m = 6, k = 3 has the largest binomial, 10. A slot has 32 bits before the point."""
    for ks in [(3,), (3, 5), (1, 3, 6)]:
        shared = Coefficients(ks, tuple(7 - k for k in ks), 0, 16)
        with pytest.raises(ProofError, match="a coefficient is too large"):
            shared.matrix(1, [0] * 6 + [2 ** (16 + 31) // 10 + 1])


def test_the_coefficients_past_the_end_of_the_table_are_zero():
    matrix = Coefficients((2,), (4,), 0, 16).matrix(1, [0, 0, 5, 3])
    assert matrix.integers().tolist() == [[5, 0], [2 * 3, 0]]
