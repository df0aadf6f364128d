"""The table of zeta(m, N) and the bound on the series' remainder, in exact arithmetic."""

from fractions import Fraction
from itertools import product
from math import comb, floor

from mertens.kernel.alternating import ALTERNATING_ERROR
from mertens.kernel.classes import zeta
from mertens.kernel.classes.zeta import TABLE_ERROR, ZetaTable, entries, remainder_bound


def test_the_remainder_is_the_written_formula():
    for q, k, N, J in product((1, 3), (1, 2, 7), (2, 5), (1, 4)):
        size = Fraction((N + 1) * comb(k + J - 1, J), (2 * N) ** J)
        bound = size / (q * (N - Fraction(1, 2))) ** k
        assert remainder_bound(q, k, N, J, 64) == floor(bound * 2**64) + 1, (q, k, N, J)


def test_the_table_ends_only_where_zeta_is_below_an_ulp():
    for N, bits in product((2, 3, 4, 64), range(16, 50)):
        assert (N + 1) << bits < N ** ZetaTable(N, bits).length, (N, bits)


def test_the_finer_table_is_off_by_under_an_ulp_with_no_bits_to_spare(monkeypatch):
    monkeypatch.setattr(zeta, "table_bits", lambda bits: bits)
    for N in range(2, 70):
        assert N + ALTERNATING_ERROR < 2 ** (ZetaTable(N, 32).finer.bits - 32), N


def test_an_entry_may_lose_both_the_error_of_the_finer_table_and_a_floor(monkeypatch):
    table = ZetaTable(4, 60)
    ulp = 2 ** (table.finer.bits - table.bits)
    monkeypatch.setattr(zeta, "_rough_entries", lambda _: [9 * ulp - 1])
    [entry] = entries.__wrapped__(table)
    true = Fraction(9 * ulp - 1 + table.N + ALTERNATING_ERROR, ulp)
    assert 1 < true - int(entry) <= TABLE_ERROR


def test_the_divergent_entries_are_zero():
    assert entries(ZetaTable(4, 32))[:2] == [0, 0]
