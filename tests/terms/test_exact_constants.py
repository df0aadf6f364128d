"""The forms of exact constants: which are equal, which signs are proven, and how large they get."""

from fractions import Fraction
from math import inf
from types import SimpleNamespace

import mpmath
import pytest
from flint import arb, ctx, fmpq

from definitions import contains
from folded_terms import term_of
from mertens.terms import functions
from mertens.terms.reals import (
    ONE,
    Atom,
    Real,
    TooLargeError,
    UndecidableError,
    has_positive_factors,
    prime_powers,
)


def needing(bits):
    """The number 1, whose ball is finite only from this precision on."""
    return Real.of(Atom("one", (), lambda: arb(1) if ctx.prec >= bits else arb.nan()))


def test_equal_numbers_have_equal_forms():
    for left, right in {
        "0^0": "1",
        "1^(10^30)": "1",
        "(-1)^(10^30+1)": "-1",
        "(-2/3)^3": "-8/27",
        "sqrt((2^70+1)^2)": "2^70+1",
        "(1/(2^70+1)^3)^(2/3)": "1/(2^70+1)^2",
        "(1+sqrt(2))^8": "577+408sqrt(2)",
        "sqrt(1+pi)^2": "1+pi",
        "sqrt(1+pi)^3": "(1+pi)^(3/2)",
        "(1+pi)^(5/2)": "sqrt(1+pi)^5",
        "(1+pi)*sqrt(1+pi)": "sqrt(1+pi)+pi*sqrt(1+pi)",
        "sqrt(2pi-6)": "sqrt(2)*sqrt(pi-3)",
        "sqrt(8-2pi)": "sqrt(2)*sqrt(4-pi)",
        "cos(pi/6)": "sqrt(3)/2",
        "cos(pi/4)": "sqrt(2)/2",
        "cos(pi/3)": "1/2",
        "(2+2pi)/(1+pi)": "2",
        "gamma(3/2)": "sqrt(pi)/2",
        "gamma(-1/2)": "-2sqrt(pi)",
        "gamma(2001/2)": "1999/2*gamma(1999/2)",
        "zeta(0)": "-1/2",
    }.items():
        assert term_of(left).key == term_of(right).key, left


def test_atoms_are_equal_if_their_names_and_arguments_are():
    atom = Atom("exp", (ONE,), arb.exp)
    others = Atom("exp", (Real.of(1),), arb.exp), Atom("exp", (-ONE,), arb.exp), "exp"
    assert [atom == other for other in others] == [True, False, False]


def test_only_a_form_without_atoms_or_denominator_is_an_integer():
    texts = "6/2", "0", "1/2", "pi"
    assert [functions.as_integer(term_of(text)) for text in texts] == [3, 0, None, None]


def test_a_product_of_long_sums_is_not_multiplied_out():
    x, y = (term_of("+".join(f"{base}^{n}" for n in range(12))) for base in ("pi", "euler"))
    assert len((x * y).terms) == 1


def test_the_factors_are_positive_if_the_rational_and_each_atom_are():
    for text, are_positive in {
        "pi/2": True,
        "pi-3": True,
        "-pi/2": False,
        "-cos(2)": False,
        "pi*cos(2)^2": False,
    }.items():
        assert has_positive_factors(term_of(text)) == are_positive, text


def test_integers_of_up_to_64_bits_are_factored():
    powers = prime_powers(fmpq(2**63, 3**41))  # They have 64 and 65 bits.
    assert [(base.rational, e) for base, e in powers] == [(2, 63), (3**41, -1)]


def test_a_number_is_known_as_well_as_its_coarsest_part():
    coarse, fine = (Real.of(Atom(str(bits), (), arb.pi, bits)) for bits in (10, 99))
    numbers = ONE, fine, coarse + fine, Real.of(Atom("exp", (coarse,), arb.exp))
    assert [x.known_bits for x in numbers] == [inf, 99, 10, 10]


def test_a_sign_is_proven_by_a_ball_of_up_to_4096_bits_that_excludes_0():
    assert (needing(4096).sign, (-needing(4096)).sign) == (1, -1)
    with pytest.raises(TooLargeError):
        _ = needing(4097).sign
    with pytest.raises(UndecidableError):
        _ = Real.of(Atom("zero", (), arb)).sign


def test_a_ball_that_is_not_finite_is_tried_again_with_4096_more_bits():
    for bits in (64, 4096):
        with ctx.workprec(bits):
            assert needing(bits + 4096).ball() == 1


def test_a_rational_has_at_most_2_to_the_20_bits():
    largest = Real.of(2 ** (2**20) - 1)
    with pytest.raises(TooLargeError):
        _ = largest + ONE


def test_the_size_of_a_power_is_checked_from_its_base():
    base = Real.of(2**3000 + 1)
    assert (base ** Fraction(2**20, 3000)).rational is None
    for exponent in (Fraction(2**20 + 1, 3000), Fraction(-(10**30))):
        with pytest.raises(TooLargeError):
            _ = base**exponent


def test_gamma_has_a_value_where_an_exact_product_would_be_too_long():
    with ctx.workprec(64):
        for text, x in {"10^5": 10**5, "999+2^-2000": 999}.items():
            true = mpmath.loggamma(x)
            assert float(term_of(f"gamma({text})").ball().log()) == pytest.approx(true), text


def test_the_bound_on_zeta_of_a_large_argument_holds_where_no_rounding_hides_it(monkeypatch):
    """The bound is chosen for 2 bits, and worked out at 200."""
    monkeypatch.setattr(functions, "ctx", SimpleNamespace(prec=2))
    with ctx.workprec(200), mpmath.workprec(200):
        for x in (3, 4, 4.25, 5, 100):
            assert contains(functions.zeta_of_ball(arb(x)), mpmath.zeta(x), widest=1 / 4), x
