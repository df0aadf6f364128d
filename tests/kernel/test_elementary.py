"""Logarithms and exponentials on arrays, and each of their steps, against mpmath."""

import random
from fractions import Fraction
from math import factorial

import mpmath
import numpy as np
import pytest

from enclosures import assert_encloses, at_the_edge, fixed
from mertens.errors import ProofError
from mertens.kernel import elementary
from mertens.kernel.elementary import exponential, logarithm, suits_arrays
from mertens.kernel.reduction import Factor, choose, multiplied, sum_of_logarithms

# The least precision, floats after each stage of factors, and short and long series.
PRECISIONS = [(64, 64), (112, 90), (192, 98), (192, 130), (256, 210), (224, 224), (640, 640)]


@pytest.fixture(autouse=True)
def ample_precision():
    with mpmath.workprec(700):
        yield


def parts(numbers):
    return [[z.real for z in numbers], [z.imag for z in numbers]]


def factor(shift, turns, *ts):
    return Factor(shift, turns, np.array(ts, dtype=np.int32))


@pytest.mark.parametrize(("bits", "accuracy"), PRECISIONS)
def test_logarithms(bits, accuracy):
    rng = random.Random(bits)
    logs = [mpmath.mpc(rng.uniform(-3, 3), rng.uniform(-3.14, 3.14)) for _ in range(60)]
    held = [[int(x * 2**bits) for x in row] for row in parts([1, 1j, *map(mpmath.exp, logs)])]
    true = [mpmath.log(mpmath.mpc(x, y) / 2**bits) for x, y in zip(*held, strict=True)]
    found = logarithm(fixed(held, bits), accuracy)
    assert_encloses(found, parts(true), 2 ** (bits - accuracy) + 2**20)


@pytest.mark.parametrize(("bits", "accuracy"), PRECISIONS)
def test_exponentials(bits, accuracy):
    rng = random.Random(bits)
    held = [0, -1, *(rng.randrange(-3 << bits, 1 << bits) for _ in range(60))]
    true = [mpmath.exp(mpmath.mpf(x) / 2**bits) for x in held]
    assert_encloses(
        exponential(fixed(held, bits), accuracy), true, 8 * 2 ** (bits - accuracy) + 2**12
    )


def test_the_error_of_an_argument_is_passed_on():
    x, [true] = at_the_edge([1 << 112], 112, 2**40)
    true = mpmath.mpf(true.numerator) / true.denominator
    assert_encloses(exponential(x, 112), [mpmath.exp(true)], 2**42)


@pytest.mark.parametrize("turns", [False, True])
@pytest.mark.parametrize("shift", [8, 16, 24, 48])
@pytest.mark.parametrize("error", [0, 10**6])
def test_short_factors_on_full_limbs(shift, turns, error):
    """Many in a row, so that the limbs spread and have to be carried."""
    z, (x, y) = at_the_edge([[2**64 - 1] * 2] * 2, 64, error)
    step = np.array([Fraction(t, 2**shift) for t in (192, -191)])
    for count in range(1, 13):
        x, y = (x - y * step, y + x * step) if turns else (x + x * step, y + y * step)
        found = multiplied(z, [factor(shift, turns, 192, -191)] * count)
        assert_encloses(found, [x, y], (error + 9) * (1 + 200 / 2**shift) ** count + 30 * count)


def test_the_error_of_a_short_factor_is_the_written_one():
    x = fixed([[1]], 64, 50)
    spread_by_four = x + x + x + x
    found = multiplied(spread_by_four, [factor(24, False, 192), factor(8, False, -128)])
    first = 200 + 1 + (4 * 192 // 256 + 2)
    assert found.error == first + first // 2 + 1 + ((4 + 5) // 2 + 2)


def test_sums_of_tabulated_logarithms():
    factors = [factor(8, False, -192, 192, 5), factor(16, True, -192, 0, 77)] * 9
    true = [
        9 * mpmath.log(mpmath.mpf(256 + a) / 256) + 9 * mpmath.log(mpmath.mpc(1, b / 2**16))
        for a, b in zip(factors[0].t.tolist(), factors[1].t.tolist(), strict=True)
    ]
    assert_encloses(sum_of_logarithms(factors, 2, 64), parts(true), 36)


@pytest.mark.parametrize(("bits", "error"), [(192, 0), (96, 2**40), (64, 0)])
def test_the_terms_that_floats_supply(bits, error):
    """Their rounding dominates, then the error of u, then the last cut."""
    held = [int(0.9 * 2 ** (bits - 24)) + 3**i for i in range(20)]
    u = fixed([held], bits, error)
    true = [-mpmath.log1p(-x) - x for x in (mpmath.mpf(n + error) / 2**bits for n in held)]
    found = elementary._rest_by_floats(u.floats()[0], u, lambda n: n, 24)
    assert_encloses(found, [true], 2 ** max(0, bits - 98) + error // 2**22 + 2)
    assert found.error == 2 ** max(0, bits - 98) + error // 2**22 + 2
    written = 4.21 * 2.0 ** (bits - 53 - 48) + error / 2**24 + 1  # the table in the docs
    assert np.abs(found.integers()[0] - np.array(true) * 2**bits).max() <= written


def test_horners_rule_allows_for_the_terms_after_its_last(monkeypatch):
    monkeypatch.setattr(elementary, "_multiplier", lambda v: lambda x: fixed([[0]], x.bits))
    assert elementary._rest_by_horner(fixed([[1]], 256), factorial, 80).error == 1


def test_a_coefficient_of_the_series_carries_its_floor():
    assert_encloses(elementary._reciprocal(-3, 2, 32), [[Fraction(-1, 3)], [0]], 1)


@pytest.mark.parametrize(("held", "error"), [(2**88, 0), (0, 2**87)])
def test_an_argument_that_is_not_small_is_refused(held, error):
    with pytest.raises(ProofError, match="did not reduce"):
        elementary._series(fixed([[held]], 112, error), factorial, 24, 90)


def test_factors_that_go_round_the_origin_are_refused(monkeypatch):
    monkeypatch.setattr(elementary, "choose", lambda w, shifts: choose(w + 2j * np.pi, shifts))
    with pytest.raises(ProofError, match="round the origin"):
        logarithm(fixed([[1 << 112], [0]], 112), 90)


def test_what_the_short_factors_do_not_cover_is_refused():
    for cause, call in [
        ("too large", lambda: multiplied(fixed([[1]], 64), [factor(8, False, 193)])),
        ("too large", lambda: multiplied(fixed([[2**26 << 64]], 64), [factor(8, False, 1)])),
        ("too large", lambda: multiplied(fixed([[60_000 << 64]], 64), [factor(8, False, 99)] * 2)),
        ("beyond the reach", lambda: choose(np.array([50.0]), [8])),
    ]:
        with pytest.raises(ProofError, match=cause):
            call()
    assert [suits_arrays(10**6, bits) for bits in (48, 64, 72)] == [False, True, False]


def test_exponentials_in_several_parts(monkeypatch):
    monkeypatch.setattr("mertens.cost.thresholds.FUNCTION_LIMBS_AT_ONCE", 12)
    x = fixed([n << 60 for n in range(-3, 4)], 64)
    with mpmath.workprec(120):
        true = [mpmath.exp(mpmath.mpf(n) / 16) for n in range(-3, 4)]
        assert_encloses(exponential(x, 64), true, 2**12)


def assert_both_functions(bits, accuracy):
    held = [n * 2**bits // 7 for n in (3, 5, 8, 13)]
    xs, widest = [mpmath.mpf(n) / 2**bits for n in held], 2 ** max(0, bits - accuracy + 4) + 2**14
    logs = [mpmath.log(mpmath.mpc(x, y)) for x, y in zip(xs, xs[::-1], strict=True)]
    assert_encloses(logarithm(fixed([held, held[::-1]], bits), accuracy), parts(logs), widest)
    assert_encloses(exponential(fixed(held, bits), accuracy), [*map(mpmath.exp, xs)], widest)


def test_the_accuracies_on_both_sides_of_each_further_factor():
    for reduction in (24, 32, 40, 48, 72, 80):
        assert_both_functions(224, 2 * reduction + 50)
        assert_both_functions(224, 2 * reduction + 51)


def test_an_accuracy_beyond_the_precision_gives_what_the_precision_allows():
    assert_both_functions(64, 1000)


def test_a_logarithm_is_refused_once_its_imaginary_part_is_beyond_4(monkeypatch):
    """The factors go round once, which takes 2 pi off the argument."""
    monkeypatch.setattr(elementary, "choose", lambda w, shifts: choose(w + 2j * np.pi, shifts))

    def argument(angle):
        held = [[int(part(angle) * 2**64)] for part in (mpmath.cos, mpmath.sin)]
        return logarithm(fixed(held, 64), 64).floats()[1, 0]

    assert argument(2.3) == pytest.approx(2.3 - 2 * np.pi)
    with pytest.raises(ProofError, match="round the origin"):
        argument(2.28)


def test_adding_an_integer_keeps_every_promise():
    for x, n in [(-5, -1), (5, 1)]:
        found = elementary._plus(fixed([[(2 * x + n) << 31]], 32), n)
        assert_encloses(found, [[x + Fraction(3 * n, 2)]], 0)


def test_the_largest_entry_and_twice_the_error_decide_whether_an_argument_is_small():
    assert elementary._series(fixed([[0]], 112, 2**88 * 4 // 10), factorial, 24, 90).error < 2**88
    with pytest.raises(ProofError, match="did not reduce"):
        elementary._series(fixed([[0, 2**88]], 112), factorial, 24, 90)


def test_floats_supply_the_terms_up_to_the_fourth_power():
    """This u is so large that each term shows."""
    u, exact = fixed([[2**55]], 64), Fraction(1, 2**9)
    found = elementary._rest_by_floats(u.floats()[0], u, factorial, 8)
    assert_encloses(found, [[sum(exact**n / factorial(n) for n in (2, 3, 4))]], 3)


def test_horners_rule_passes_on_the_error_of_its_argument():
    u, [[edge]] = at_the_edge([[2**159]], 240, 2**120)
    true = sum(edge**n / factorial(n) for n in range(2, 6))
    assert_encloses(elementary._rest_by_horner(u, factorial, 80), [[true]], 2**44)


def test_a_coefficient_of_the_series_has_an_error_only_if_it_is_rounded():
    for denominator, error in [(2, 0), (-4, 0), (3, 1), (-641, 1)]:  # 641 divides 2^32 + 1.
        found = elementary._reciprocal(denominator, 2, 32)
        assert_encloses(found, [[Fraction(1, denominator)], [0]], error)
