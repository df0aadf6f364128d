"""Logarithms in Hartley form, with the error of their arguments."""

import random

import mpmath
import pytest

from enclosures import assert_encloses, fixed
from mertens.cost import thresholds
from mertens.errors import ProofError
from mertens.kernel.logarithms import _by_arrays, _least_size, logarithms


@pytest.fixture(params=["arrays", "Arb"], autouse=True)
def kernel(request, monkeypatch):
    monkeypatch.setattr(thresholds, "FEWEST_FOR_ARRAYS", 10**6 * (request.param == "Arb"))
    with mpmath.workprec(300):
        yield


def turned_logs(xs, ys, bits):
    logs = [mpmath.log(mpmath.mpc(x, y) / (1 + 1j) / 2**bits) for x, y in zip(xs, ys, strict=True)]
    return [[w.real - w.imag for w in logs], [w.real + w.imag for w in logs]]


@pytest.mark.parametrize("bits", [64, 240])
def test_exact_arguments(bits):
    rng = random.Random(bits)
    held = [[rng.randrange(-3 << bits, 3 << bits) for _ in range(50)] for _ in "xy"]
    logs, least_size = logarithms(fixed(held, bits))
    assert_encloses(logs, turned_logs(*held, bits), 2**18)
    least = min(abs(mpmath.mpc(x, y) / (1 + 1j)) for x, y in zip(*held, strict=True)) / 2**bits
    assert 0.99 * least < least_size <= least


@pytest.mark.parametrize("error", [2**40, 2**103])
def test_an_argument_at_the_edge_of_its_error(error):
    """There one part of (1 + i) log z moves by sqrt(2) times the error over |z|."""
    x = 2**109
    logs, least_size = logarithms(fixed([[x], [0]], 112, error))
    for dx, dy in [(-error, error), (-error, -error)]:
        assert_encloses(logs, turned_logs([x + dx], [dy], 112), 19 * error)
        assert least_size <= abs(mpmath.mpc(x + dx, dy) / (1 + 1j)) / 2**112


def test_the_error_of_a_logarithm_is_the_written_one(monkeypatch):
    monkeypatch.setattr(thresholds, "FEWEST_FOR_ARRAYS", 10**6)
    logs, _ = logarithms(fixed([[2**64], [2**64]], 64, 1))  # 3/2 rounded up, and Arb's 2
    assert logs.error == 2 + 2


def test_the_least_size_allows_for_the_limbs_that_it_does_not_read():
    x, error = -(2**63) - 1, 2**48 - 1  # just past a multiple of 2^-16
    assert logarithms(fixed([[x], [x]], 64, error))[1] * 2**64 <= -x - error


@pytest.mark.parametrize(("held", "error"), [(0, 0), (2**60, 2**60), (2**80 + 2**70, 0)])
def test_a_size_that_cannot_be_bounded_is_refused(held, error):
    with pytest.raises(ProofError, match="cannot be told from zero"):
        logarithms(fixed([[held], [held]], 64, error))


def test_logarithms_in_several_chunks(monkeypatch):
    monkeypatch.setattr(thresholds, "BALLS_AT_ONCE", 2)
    monkeypatch.setattr(thresholds, "FUNCTION_LIMBS_AT_ONCE", 20)
    held = [[n << 62 for n in range(1, 6)], [n << 62 for n in range(9, 4, -1)]]
    assert_encloses(logarithms(fixed(held, 64))[0], turned_logs(*held, 64), 2**12)


def test_the_error_on_arrays_is_the_written_one(monkeypatch):
    """An exact argument hands on 1 ulp, from rounding its share up."""
    monkeypatch.setattr(thresholds, "FEWEST_FOR_ARRAYS", 0)
    turned = fixed([[2**64], [2**65]], 64)
    assert logarithms(turned)[0].error == _by_arrays(turned, 64).error + 1


def test_sizes_are_bounded_from_three_units_of_the_first_limb_up_to_2_to_the_14():
    """Here z is real, and `size` counts multiples of 2^-16."""
    largest = 2**30 - 2**16 - 1
    for size in (3, 2**29, largest):
        assert _least_size(fixed([[largest << 48, size << 48]] * 2, 64)) == size - 2
    for size in (1, 2, largest + 1, 2**31, 3 * 2**30, -(2**31), 2**42):
        with pytest.raises(ProofError, match="cannot be told from zero"):
            _least_size(fixed([[size << 48]] * 2, 64))
