"""Series against the terms themselves in mpmath, and their coefficients against the bound."""

from fractions import Fraction
from itertools import count, product
from types import SimpleNamespace

import mpmath
import pytest
from flint import arb, fmpq, fmpz_poly

from definitions import mpf
from folded_terms import series_of
from mertens import InputError
from mertens.balls.precision import precision
from mertens.terms.analytic import PRIMITIVES, Analytic, Majorants, Taylor, polynomial, primitive
from mertens.terms.expansion import (
    PILOT_EXPONENT,
    _largest_root,
    fraction_above,
    majorant_bounds,
)
from mertens.terms.functions import PI
from mertens.terms.germs import Germ
from mertens.terms.reals import TooLargeError

CASES = [
    ("sum", "1/(p-30)^2"),
    ("sum", "(5*p+1)/(p^3-4*p^2)"),
    ("sum", "1/p^2"),
    ("sum", "sqrt(2)/p^3+1/p^2+1/(pi+p)^2"),
    ("product", "1-100/p^2"),
    ("product", "p^2/(p^2-100)"),
    ("product", "1+p^8/(p-3)^10"),
    ("sum", "log(1-7/p)/p"),
    ("sum", "log(p)^2/(p^(3/2)-9)+log(2*p+1)/p^2"),
    ("sum", "exp(-9/p)-1+9/p"),
    ("sum", "-pi*sin(1-9/p)/p^2+cos(2+9/p)/p^2"),
    ("sum", "atan(3-9/p)/p^2+atan(-p)/p^2"),
    ("sum", "tan(1/p)*asin(1/2+1/p)+tanh(3/p)*atanh(1/3-1/p)+sinh(1/p)*cosh(1/p)"),
    ("sum", "p^3*(log(1+1/p)-1/p+1/(2*p^2)-1/(3*p^3)+1/(4*p^4))"),
    ("sum", "(2*p+3)^(-5/3)+(3-1/p)^pi/p^2"),
    ("product", "(1-1/p)^sqrt(2)*(1+sqrt(2)/p)"),
    ("product", "sqrt(2*p+1)/sqrt(2*p)"),
    ("product", "((1+sqrt(2))*p+1)/((1+sqrt(2))*p)"),
    ("product", "1/(1-p^(-21/10))"),
]


def expanded(kind, text):
    return series_of(text, kind).expansions()


def in_mpmath(text, p):
    exact = text.replace("^", "**").replace("/", "*mpf(1)/").replace("**mpf(1)", "**")
    return eval(exact, {**vars(mpmath), "p": mpmath.mpf(p)})


@pytest.mark.parametrize(("kind", "text"), CASES)
def test_the_series_is_the_term_and_obeys_its_bound(kind, text):
    parts, last = expanded(kind, text), 40
    p = 16 * max(part.rho for part in parts)
    with precision(400), mpmath.workprec(400):
        total = allowed = 0
        for part in parts:
            for n, c in part.coefficients(last * part.d).items():
                s, value = mpf(Fraction(n, part.d)), mpf(arb(c).mid())
                assert abs(value) <= mpf(part.A) * part.rho**s
                total += value * mpmath.log(p) ** part.j / p**s
            allowed += mpf(part.A) * mpmath.log(p) ** part.j * part.d / 16**last
        true = in_mpmath(text, p)
        assert abs(total - (true if kind == "sum" else mpmath.log(true))) <= allowed < 1e-40


def test_the_bounds_of_rational_terms_are_their_formulas():
    [part] = expanded("sum", "(p-3)/(2p^3-5p^2+1)")
    assert (part.rho, part.A) == (6, Fraction(2 * (6 + 3), 2 * 6**3))  # 2 r^3 >= 10 r^2 + 2
    [part] = expanded("product", "(p^2-50)/(p^2+1)")
    assert (part.rho, part.A) == (10, 4)
    assert expanded("product", "(p^2+1)/(p^2-50)")[0].rho == 10


def test_the_bound_on_the_roots_of_a_high_degree_is_close():
    [part] = expanded("product", "(p^2+1)^50/(p-30)^100")
    assert 30 < part.rho <= 60


def test_a_long_cancellation():
    [part] = expanded("sum", "1/(sqrt(p^1000+1)-p^500)/p^502")
    assert part.coefficients(3) == {2: 2}


@pytest.mark.parametrize("sign", [1, -1])
def test_a_divisor_whose_first_term_cancels_may_go_on_with_either_sign(sign):
    [part] = expanded("sum", f"1/({sign}*exp(1/p)-({sign}))/p^3")
    assert part.coefficients(2) == {2: sign}


def test_the_bound_of_a_general_term_is_its_majorant():
    [part] = expanded("sum", "p log(1-3/p)/p^3")
    r = 1 / part.rho
    assert float(part.A) == pytest.approx(-mpmath.log(1 - 3 * r) * r**2)
    [part] = expanded("sum", "p^3 (exp(1/p^5)-1)")
    assert float(part.A) == pytest.approx((mpmath.exp(part.rho**-5.0) + 1) * part.rho**3)


@pytest.mark.parametrize("name", PRIMITIVES)
def test_each_majorant_is_the_series_of_sizes(name):
    with precision(100):
        h = primitive(name, polynomial([0, -1]).scaled(-PI))
        own, majorant = (Taylor(ring).of(h, 60) for ring in ("ball", "majorant"))
        assert all(abs(own[n]).overlaps(majorant[n]) for n in range(60))
        assert abs(Majorants(arb(0.0625)).of(h) - majorant(0.0625)) < 1e-25
        assert Majorants(arb(0.5)).of(h).is_finite() == (name in ("exp", "sin", "cos"))


def test_a_part_that_cancels_must_still_be_defined():
    [part] = expanded("sum", "1/p^2 + 0*log(1-100/p)")
    assert part.rho > 100


@pytest.mark.long
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1/(p (1+log(p)))", "log p in a divisor"),
        ("sqrt(log(p))/p^2", "log p in a root"),
        ("log(log(p))/p^2", "log log p"),
        ("log(1+log(p)/p)/p", "log p in the argument of a function"),
        ("p^(1/p)/p^2", "an exponent that depends on p is not supported on a base"),
        ("1/p^sqrt(p)", "not shown to fall geometrically"),
        ("2^log(p)/p^2", "log p in an exponent"),
        ("p^-pi", "must be rational"),
        ("2^-sqrt(p)", "grows with p"),
        ("sin(p)/p^2", "argument of sin grows"),
        ("1/(sin(1/p)^2+cos(1/p)^2-1)", "cannot be told from 0"),
        ("(sin(1)^2+cos(1)^2-1)/p", "neither told from 0 nor proven 0"),
        ("log(p)^17/p^2", "above 16"),
        ("p^(-98/97)+p^(-100/99)+p^(-101/100)", "denominator is above 10,000"),
        ("p^(-4003/2)", "degree is above 2000"),
        ("log(1+10^9/p^1)/p", "too large"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        expanded("sum", text)


def test_only_the_term_0_and_the_factor_1_have_no_expansion():
    lengths = [len(expanded(kind, text)) for kind in ("sum", "product") for text in "01"]
    assert lengths == [0, 1, 1, 0]


def test_a_term_that_cancels_as_a_whole_keeps_its_rho():
    [part] = expanded("sum", "0*log(1-100/p)")
    assert (part.j, part.A, part.coefficients(9)) == (0, 0, {})
    assert part.rho > 100


def test_a_rational_term_that_does_not_fall_is_marked_for_refusal():
    for text in ["p/(p+1)", "p^3/(p^2+1)"]:
        [part] = expanded("sum", text)
        assert min(part.slow) == 0, text


def test_the_coefficients_are_exact_and_leave_out_the_zeros():
    [part] = expanded("sum", "p^(-4/3)*cos(p^(-1/2))")
    assert (part.d, part.coefficients(20)) == (6, {8: 1, 14: fmpq(-1, 2), 20: fmpq(1, 24)})
    assert part.first_exponents == list(range(8, 6 * PILOT_EXPONENT + 1, 6))


def test_a_constant_term_that_cancels_only_exactly_is_left_out():
    [part] = expanded("sum", "pi*exp(1/p^2)-pi")
    assert list(part.coefficients(4)) == [2, 4]


def test_the_bound_of_a_rational_factor_is_the_written_one():
    [part] = expanded("product", "1+1/p^5")
    assert part.A == 2 * 5


def test_the_bound_on_the_roots_is_the_written_one():
    """Above degree 4 it is taken for the polynomial of the eighth powers of the roots."""
    x = fmpz_poly([0, 1])
    for degree, root, constant in product(range(1, 7), (0, 1, 30), (1, 3)):
        power = 8 if degree > 4 else 1
        *lower, leading = ((constant**power * x - root**power) ** degree).coeffs()
        others = fmpz_poly(list(map(abs, lower)))
        rho = next(r for r in count(1) if leading * r ** (power * degree) >= 2 * others(r**power))
        assert _largest_root((constant * x - root) ** degree) == rho, (degree, root, constant)


def test_the_bound_from_a_majorant_is_rounded_up_from_the_written_one():
    """A is H(r) r^v, with r = rho^(-1/d). A term in 1/p needs it too."""
    with mpmath.workprec(200):
        for text, written in {
            "exp(1/p)/p": lambda rho: mpmath.exp(1 / rho) / rho,
            "p^(-3/2)": lambda rho: rho**-1.5,
            "(1+p^(-1/2))/p^2": lambda rho: (1 + rho**-0.5) / rho**2,
        }.items():
            [part] = expanded("sum", text)
            assert part.rho >= 2, text
            assert 1 <= mpf(part.A) / written(mpmath.mpf(part.rho)) < 1 + 1e-6, text


def test_rho_grows_until_a_is_of_a_size_that_can_be_held():
    [part] = expanded("sum", "exp(10^6/p)/p^2")
    assert part.A < 2**1000


def test_a_majorant_whose_logarithm_no_float_holds_does_not_end_the_search_for_rho():
    sizes = SimpleNamespace(size=lambda r: arb((1, 2**1100)) if r > 0.3 else arb(1))
    form = {0: Germ(0, Analytic("given", data=sizes))}
    assert majorant_bounds(SimpleNamespace(d=1, primitives=[]), form) == (4, {0: 1})


def test_a_bound_is_held_as_a_fraction_of_up_to_2_to_the_20_bits():
    largest = 2**20
    assert fraction_above(arb(2) ** largest) == 2**largest
    assert fraction_above(arb(2) ** (-largest - 1)) == Fraction(1, 2**largest)
    with pytest.raises(TooLargeError):
        fraction_above(arb(2) ** (largest + 1))


def test_a_polynomial_too_long_to_square_has_only_the_plain_bound_on_its_roots():
    """That bound is about 2.5 times the degree times the root."""
    with pytest.raises(TooLargeError, match="262,144"):
        _largest_root(fmpz_poly([300, 1]) ** 400)
