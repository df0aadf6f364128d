"""Constants: each identity that the program knows is exact, and each rule keeps the value."""

from fractions import Fraction

import mpmath
import pytest

from mertens import evaluate
from mertens.records.decimals import Undecided
from mertens.terms.computed import KnownConstants
from mertens.terms.parser import parse_formula
from mertens.terms.reals import UndecidableError

IDENTITIES = {
    "sqrt(8)/sqrt(2) + (27/8)^(2/3) + 4^(-1/2)": Fraction(19, 4),
    "sqrt(6)*sqrt(10)/sqrt(15) + 2^(7/3)/2^(1/3)": 6,
    "sqrt(2^70+1)^2 - 2^70": 1,
    "(1+sqrt(2))^8*(1-sqrt(2))^8 + (1+pi)^2 - pi^2 - 2pi": 2,
    "(2+2pi)/(1+pi) + sqrt(1+pi)^2 - pi + 1/(1/(1+pi)) - pi": 4,
    "sqrt(pi-3)^2 - pi + sqrt(cos(2)^2)^2/cos(2)^2": -2,
    "log(12/5) - 2log(2) - log(3) + log(5) + log(1)": 0,
    "log(exp(pi))/pi + exp(log(7)) + exp(pi)*exp(-pi) + log(e^3)": 12,
    "log(sqrt(2)*pi^3) - log(2)/2 - 3log(pi) + log(sqrt(1+pi))/log(1+pi)": Fraction(1, 2),
    "2^pi/exp(pi*log(2)) + 1^pi": 2,
    "(atan(1) + 3atan(-1) + 9atan(0))/pi": Fraction(-1, 2),
    "gamma(-1/2)^2/pi + gamma(2001/2)/gamma(1999/2)": Fraction(2007, 2),
    "gamma(-5/3)/gamma(1/3) + gamma(2)": Fraction(19, 10),
    "zeta(-1) + zeta(-3) + zeta(-1000)": Fraction(-3, 40),
    "(-2)^-3 + (-1)^-2 + (-pi)^3/pi^3": Fraction(-1, 8),
}


@pytest.mark.parametrize("formula", IDENTITIES)
def test_an_identity_is_exact(formula):
    assert evaluate(formula).interval == (IDENTITIES[formula],) * 2


@pytest.mark.parametrize("name", ["sin", "cos"])
def test_every_twelfth_of_pi(name):
    for n in range(-25, 26):
        value, true = evaluate(f"{name}({n}pi/12)", 5), getattr(mpmath, name)(n * mpmath.pi / 12)
        assert float(value) == pytest.approx(float(true), abs=1e-5)
        is_rational = abs(2 * true - round(2 * true)) < 1e-9
        assert (value.interval[0] == value.interval[1]) == is_rational


@pytest.mark.parametrize(
    ("formula", "true"),
    [
        ("(1+pi)^8*(1-e)^8", lambda: (1 + mpmath.pi) ** 8 * (1 - mpmath.e) ** 8),
        ("(2-pi)^9 + (2-pi)^-3", lambda: (2 - mpmath.pi) ** 9 + (2 - mpmath.pi) ** -3),
        (
            "log(-cos(2)) + sqrt(-cos(2))",
            lambda: mpmath.log(-mpmath.cos(2)) + (-mpmath.cos(2)) ** 0.5,
        ),
        ("log(cos(2)*cos(3))", lambda: mpmath.log(mpmath.cos(2) * mpmath.cos(3))),
        ("exp(log(2)^2) + exp(log(2)*log(3))", lambda: 2 ** mpmath.log(2) + 2 ** mpmath.log(3)),
        ("(4/7)^(1/2) + (9/2)^(1/2)", lambda: (4 / 7) ** 0.5 + 4.5**0.5),
        ("atan(2) + cos(pi/24)", lambda: mpmath.atan(2) + mpmath.cos(mpmath.pi / 24)),
        ("gamma(-pi) + gamma(-7/4)", lambda: mpmath.gamma(-mpmath.pi) + mpmath.gamma(-1.75)),
        ("gamma(1/2+10^-11)", lambda: mpmath.gamma(0.5 + 1e-11)),
        ("zeta(1/2) + zeta(-1/2)", lambda: mpmath.zeta(0.5) + mpmath.zeta(-0.5)),
        ("log(-zeta(-1001))", lambda: mpmath.log(-mpmath.zeta(-1001))),
        ("(zeta(300)-1)*2^300", lambda: 1),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_beyond_the_identities(formula, true):
    assert float(evaluate(formula, 14)) == pytest.approx(float(true()), rel=1e-12)


@pytest.mark.parametrize("bits", [100, 1024, 4095, 4096])
def test_a_computed_constant_is_refined_up_to_4096_bits_for_its_sign(bits):
    known = KnownConstants((("M(3,1)", (-1, 1, 2**bits)),), bits)
    with pytest.raises(Undecided if bits < 4096 else UndecidableError):
        _ = known(parse_formula("M(3,1)").tree).sign
