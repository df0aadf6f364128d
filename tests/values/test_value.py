"""Order, equality, the way to other libraries, and pickles."""

import math
import operator
import pickle
import pickletools
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import flint
import gmpy2
import mpmath
import numpy as np
import pytest

import mertens
from mertens import ComplexValue, Constants, Value
from references import DATA, gp_values
from value_samples import SHORT, exact, near, span, stored

ORDERS = [operator.lt, operator.le, operator.gt, operator.ge]
THIRD = near(Fraction(1, 3), 60)


@pytest.mark.parametrize(
    ("x", "y", "answers"),
    [
        (span(1, 2), span(3, 4), (True, True, False, False)),
        (span(1, 2), span(2, 3), (None, True, False, None)),
        (span(1, 3), span(2, 4), (None,) * 4),
        (span(1, 4), span(2, 3), (None,) * 4),
        (span(2, 3), span(1, 4), (None,) * 4),
        (THIRD, THIRD, (None,) * 4),
        (SHORT, Fraction(5, 2), (None,) * 4),
        (2, span(1, 2), (False, None, None, True)),
        (exact(2), 2, (False, True, False, True)),
        (THIRD, math.nan, (False,) * 4),
    ],
    ids=lambda _: "",
)
def test_an_order_is_proven_or_raises(x, y, answers):
    for order, answer in zip(ORDERS, answers, strict=True):
        if answer is None:
            with pytest.raises(mertens.InputError, match="not proven"):
                order(x, y)
        else:
            assert order(x, y) is answer


@pytest.mark.parametrize(
    "kind", [float, Decimal, np.float64, np.longdouble, gmpy2.mpfr, mpmath.mpf]
)
def test_order_with_inexact_types_is_exact(kind):
    third = THIRD
    assert third > kind(1 / 3)  # the float is a little smaller
    assert -third < kind(-1 / 3)
    assert third < kind(math.inf)
    with pytest.raises(mertens.InputError):
        operator.lt(SHORT, kind(2.5))


def test_sorting():
    assert sorted([1, THIRD, np.int64(-1), -THIRD]) == [-1, -THIRD, THIRD, 1]
    with pytest.raises(TypeError):
        sorted([THIRD, "1"])


def test_equality_and_hash_are_of_the_fields():
    x = stored("0.125")
    assert x == stored("0.125")
    assert hash(x) == hash((x.digits, x.interval, True))
    assert len({x, stored("0.125"), stored("0.1250"), Value(x.digits, x.interval, False)}) == 3
    for number in (2, Fraction(2), 2.0, mpmath.mpf(2)):
        assert exact(2) != number
    z = ComplexValue(exact(2), exact(0))
    assert z != mpmath.mpc(2)
    assert {z} == {ComplexValue(exact(2), exact(0))}


@pytest.mark.parametrize("decimals", [5, 15, 55])
def test_mpmath_takes_a_value_at_its_own_precision(decimals):
    with mpmath.workdps(decimals):
        third = mpmath.mpf(1) / 3
        assert mpmath.mpf(THIRD) == third == mpmath.mpmathify(THIRD)
        assert mpmath.sqrt(THIRD) == mpmath.sqrt(third)
        assert mpmath.mpf(2) * THIRD == 2 * third == THIRD * mpmath.mpf(2)
        assert mpmath.exp(ComplexValue(THIRD, -THIRD)) == mpmath.exp(mpmath.mpc(third, -third))


@pytest.mark.parametrize(
    "value",
    [THIRD, -THIRD, span(0, 1), span("-1e40", "1e-40"), exact("-1/3"), exact("1e-50"), exact(0)],
    ids=lambda _: "",
)
def test_the_ball_holds_the_interval_and_little_else(value):
    with flint.ctx.workprec(5):
        ball = value.arb
    with flint.ctx.workprec(1000):
        middle, radius = (
            int(mantissa) * Fraction(2) ** int(power)
            for mantissa, power in (ball.mid().man_exp(), ball.rad().man_exp())
        )
    lower, upper = value.interval
    assert middle - radius <= lower <= upper <= middle + radius
    assert radius <= ((upper - lower) * Fraction(501, 1000) or abs(lower) / 10**20)


def test_an_identity_in_each_arithmetic():
    c, true = mertens.class_constants(5, 2, 50), gp_values(5, "C")[1]
    with flint.ctx.workdps(60), mpmath.workdps(60):
        ball = (c.B - c.M).arb.exp()
        assert ball.contains(flint.arb(true.numerator) / true.denominator)
        assert ball.rad() < 1e-49
        assert abs(mpmath.exp(c.B - c.M) - c.C) < 1e-49


def test_the_import_stays_light():
    program = "import sys, mertens; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    assert "mertens.values" in loaded
    assert not loaded & {"flint", "gmpy2", "mpmath", "numpy"}


@pytest.mark.parametrize("protocol", [2, 5])
def test_pickles_of_release_1_0_0(protocol):
    old = pickle.loads((DATA / "format-1" / f"values-protocol-{protocol}.pickle").read_bytes())

    def value(digits, lower, upper, bits):
        return Value(digits, (Fraction(lower, 2**bits), Fraction(upper, 2**bits)))

    real = 9228027479044524030405971364478018423674317, 9228027479044524030405971365181572379629005
    imag = 6777042492683487155908960571061439505613601, 6777042492683487155908960573875647309923105
    tail = value("0.05172488294052921827", *real, 147), value("0.00949665923766140088", *imag, 149)
    loaded = Constants(5, 2, *map(stored, ["0.3960964763", "-0.2072541594", "0.5469758454"]))
    assert {old["ComplexValue"], old["loaded"]} == {ComplexValue(*tail), loaded}
    assert old["exact"] == mertens.prime_sum("1/p", mod=3, classes=0)
    assert repr(old["short"]) == "<Value about 2.50000000000000000000>"
    assert f"{old['Value'] * 10:.10f}" == "0.5381376357"
    assert old["Constants"].M.digits == mertens.class_constants(5, 2, 30).M.digits
    assert old["Constants"].M.interval[0] < gp_values(5, "M")[1] < old["Constants"].M.interval[1]


def test_new_pickles_name_only_stable_modules():
    x = THIRD ** Fraction(1, 2) * gmpy2.mpz(3) + np.int64(1)
    things = [Constants(5, 2, x, x - x, -x), ComplexValue(x, span(-1, 1) + 0)]
    data = pickle.dumps(things, 2)
    modules = {name.split()[0] for op, name, _ in pickletools.genops(data) if op.name == "GLOBAL"}
    assert modules == {"mertens.values", "fractions"}
    assert pickle.loads(data) == things


def test_a_complex_value_becomes_a_complex():
    assert complex(ComplexValue(exact("1/2"), exact(-3))) == 0.5 - 3j


def test_an_exact_value_keeps_all_its_decimals_as_an_mpf():
    third = Value("0." + "3" * 200, (Fraction(1, 3),) * 2)
    with mpmath.workdps(300):
        assert abs(3 * third.mpf - 1) < mpmath.mpf(10) ** -200
