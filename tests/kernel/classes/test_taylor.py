"""The steps of the polynomial that finishes a class sum, in exact arithmetic."""

from fractions import Fraction
from math import comb

import numpy as np

from enclosures import assert_encloses
from mertens.kernel.classes import taylor
from mertens.kernel.classes.taylor import TaylorPolynomial, even_powers
from mertens.kernel.classes.zeta import ZetaTable, entries


def test_the_guard_of_a_run_keeps_the_floors_of_its_terms_below_an_ulp(monkeypatch):
    """Each of `count` terms is within 2 finer ulps, and step i takes term j binom(j, i) times."""
    asked = []

    def coefficients(self, k, count, guard):
        asked.append((count, guard))
        return [0] * count

    monkeypatch.setattr(TaylorPolynomial, "_coefficients", coefficients)
    for steps in range(1, 10):
        polynomial = TaylorPolynomial(3, tuple(range(2, 2 + steps)), ZetaTable(4, 32))
        for terms in range(1, 12):
            polynomial.terms = dict.fromkeys(polynomial.ks, terms)
            polynomial.by_running_sums([1])
            count, guard = asked.pop()
            worst = max(sum(2 * comb(j, i) for j in range(count)) for i in range(steps))
            assert worst < 2**guard, (steps, terms)


def test_the_numerators_end_with_the_table():
    table = ZetaTable(4, 32)
    zetas = [*entries(table), 0, 0, 0]
    true = [comb(2 + j, j) * zeta * 4**j * 2**5 for j, zeta in enumerate(zetas[3:])]
    assert taylor._numerators(3, len(true), table, shift=2, guard=5) == true


def test_even_powers_from_the_zeroth_on():
    residues = [0, 1, 7, 16]
    for count in (1, 2, 6):
        true = [[Fraction(r, 32) ** (2 * i) for r in residues] for i in range(count)]
        assert_encloses(even_powers(np.array(residues), 5, count, 32), true, 4)
