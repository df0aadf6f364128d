"""U and the rounding terms. Guard bits keep them from ever ruling, so they are tested apart."""

from fractions import Fraction

import mpmath
import pytest
from gmpy2 import context, mpc, mpfr

from mertens.errors import ProofError
from mertens.paper import tails as tails_module
from mertens.paper.bounds import Choice
from mertens.paper.rounding import assembly_rounding, l_value_rounding, least_size
from mertens.paper.tails import l_tails

EXACT = Choice(q=5, A=2, K=2, N=5000, T=40)
"""Its remainder is below 10^-100. A term passes through n = 1000 + 5 + 40 + 16 roundings."""
FOUR_N = 4 * 1061


@pytest.fixture(autouse=True)
def many_bits():
    with context(precision=200):
        yield


def test_the_written_formulas():
    assert l_value_rounding(EXACT, mpfr(3)) == FOUR_N * 3
    assert assembly_rounding(Choice(5, 2, 26, 5, 2), tail_error=2) == 4 * 26 + 3


def test_u_is_the_least_value_less_the_remainder():
    c, remainder = Choice(5, 2, 2, 5, 2), 1 / 12  # 25 B_2 / (2 * 25)
    u = least_size(c, 1, [mpc(2), mpc(0.3, -0.4), mpc(1)], mpfr(0), 50)
    assert u < 0.5 - remainder  # the true L-value may be that small
    assert float(u) == pytest.approx((0.5 - 2 * remainder) * 63 / 64, rel=1e-12)


def test_u_is_less_the_rounding():
    size = mpfr(2) ** 61 / FOUR_N  # at 0 + 64 bits, the L-value may be off by 1/8
    assert float(least_size(EXACT, 1, [mpc(1)], size, 0)) == pytest.approx(7 / 8 * 63 / 64)


@pytest.mark.parametrize(
    ("a", "l_value", "rounding", "allowed"),
    [
        (2, 1 / 250, 0, True),
        (2, 1 / 256, 0, False),
        (2, 1 / 8, 0.9 * 2**60, True),
        (2, 1 / 8, 2**60, False),
        (2**58 // 6, 1, 0, True),
        (2**58 // 4, 1, 0, False),
    ],
)
def test_the_guard_bits_must_suffice(a, l_value, rounding, allowed):
    """U > 2^-8, and 4nS / U + 32 X < 2^63."""
    arguments = Choice(5, a, 2, 5000, 40), 1, [mpc(l_value)], mpfr(rounding) / FOUR_N, 100
    if allowed:
        assert least_size(*arguments) > 0
    else:
        with pytest.raises(ProofError, match="do not determine the L-values"):
            least_size(*arguments)


@pytest.mark.parametrize("bits", range(28, 32))
def test_the_stored_u_is_rounded_down(bits):
    [one] = l_tails(Choice(4, 1, 2, 400, 20), range(1, 2), bits)
    u = mpmath.pi / 4 * 63 / 64  # L(1, chi) = pi / 4
    assert 0 < u * 2**bits - one.values[-1] < 2


def test_s_counts_every_term_of_an_l_value(monkeypatch):
    seen = []
    monkeypatch.setattr(tails_module, "least_size", lambda *given: seen.append(given) or mpfr(1))
    l_tails(Choice(q=3, A=1, K=2, N=6, T=2), range(2, 3), 50)
    first_terms = sum(Fraction(1, r**2) for r in (1, 2, 4, 5))
    # |q^(j-1) B_j(a/q)| is 1/3, 1/6 and 1/6 for j = 0, 1, 2, and the weights are 6^(-1-j).
    bernoulli_terms = 2 * (Fraction(1, 3 * 6) + Fraction(1, 6 * 6**2) + Fraction(1, 6 * 6**3))
    [(_, _, _, size, _)] = seen
    assert float(size) == pytest.approx(float(first_terms + bernoulli_terms), rel=1e-12)


def test_both_conditions_on_the_guard_bits_are_strict():
    def u(A, l_value):
        return least_size(Choice(4, A, 2, 4000, 40), 1, [mpc(l_value)], mpfr(0), 100)

    assert u(2**56 - 1, 1) == 63 / 64
    for at_the_limit in ((2**56, 1), (1, mpfr(64) / 63 / 2**8)):
        with pytest.raises(ProofError, match="do not determine the L-values"):
            u(*at_the_limit)
