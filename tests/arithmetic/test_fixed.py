"""Fixed-point arithmetic against exact rationals."""

import random
from fractions import Fraction

import numpy as np
import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from mertens.arithmetic.balls import floors, precision
from mertens.arithmetic.convolution import convolve
from mertens.arithmetic.fixed import Fixed
from mertens.arithmetic.words import WordTable, reciprocal_powers
from mertens.errors import ProofError

seeds, sizes, precisions = st.integers(0, 999), st.integers(1, 9), st.sampled_from([16, 48, 160])


def sample(rng, shape, bits):
    """An array, and true values at the very edge of its error. Extreme limbs are frequent."""
    one, error = 1 << bits, rng.choice([0, 1, 500])
    held = [rng.choice([one - 1, -1, 0, rng.randint(-9 * one, 9 * one)]) for _ in np.ndindex(shape)]
    true = [Fraction(x + rng.choice([-error, error]), one) for x in held]
    return Fixed.from_integers(held, bits, error).reshape(*shape), np.reshape(true, shape)


def assert_encloses(fixed, true, largest_error):
    assert fixed.shape == true.shape
    assert np.abs(fixed.integers() - true * 2**fixed.bits).max() <= fixed.error <= largest_error


@given(seeds, sizes, sizes, sizes, precisions)
def test_matrix_product(seed, rows, terms, columns, bits):
    rng = random.Random(seed)
    (a, x), (b, y), (c, z) = (
        sample(rng, shape, bits) for shape in ((rows, terms), (terms, columns), (terms, columns))
    )
    assert_encloses(a @ (b - c), x @ (y - z), terms * 25_000)


@given(seeds, sizes, precisions)
def test_entrywise_operations(seed, n, bits):
    rng = random.Random(seed)
    (a, x), (b, y) = sample(rng, (n, 3), bits), sample(rng, (n, 3), bits)
    factors = np.array([-512, 3, 512])
    assert_encloses(a.sum_of_products(b), (x * y).sum(axis=0), n * 12_000)
    assert_encloses((a + b).scaled(factors, 10), (x + y) * factors / 1024, 502)
    assert_encloses(a.total(), x.sum(axis=0, keepdims=True), 500 * n + 1)
    assert_encloses(sum([a] * 20, b), 20 * x + y, 21 * 500)
    assert_encloses(a.truncated(16), x, 502)


@given(seeds, sizes, precisions)
def test_convolution(seed, n, bits):
    rng = random.Random(seed)
    (kernel, h), (columns, x) = sample(rng, (n,), bits), sample(rng, (n, 2), bits)
    true = np.array([sum(h[(k - i) % n] * x[i] for i in range(n)) for k in range(n)])
    assert_encloses(convolve(kernel, columns), true, n * 12_000)


def test_sums_of_reciprocal_powers():
    numbers, classes = np.array([2, 3, 65537, 2**31 - 1]), np.array([0, 1, 1, 0])
    for k, words in enumerate(reciprocal_powers(numbers, [4] * 9, 128), 1):
        sums = np.zeros((5, 2), dtype=np.int64)
        WordTable(words).add_by_class(classes, sums)
        true = [sum(Fraction(1, int(n) ** k) for n in numbers[classes == c]) for c in (0, 1)]
        assert_encloses(Fixed.from_words(sums, 112, error=2), np.array(true), 2)


def test_what_would_not_be_exact_is_refused():
    large = Fixed.from_integers([2**26 << 16] * 4, 16, 0)
    with pytest.raises(ProofError, match="exact in float64"):
        large.reshape(1, 4) @ large.reshape(4, 1)
    with pytest.raises(ProofError, match="too large"):
        Fixed.from_integers([2**28 << 16], 16, 0)
    with pytest.raises(ProofError, match="too large"):
        large.scaled(3, shift=2)


def test_only_narrow_balls_become_integers():
    with precision(64):
        assert floors([arb(7.5), arb(-7.5), arb(3, 0.25)]) == [7, -8, 3]
        for ball in (arb(3, 2), arb("nan"), arb("inf")):
            with pytest.raises(ProofError):
                floors([ball])
