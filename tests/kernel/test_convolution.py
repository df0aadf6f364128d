"""Cyclic convolution against Python's integers."""

from dataclasses import replace
from itertools import product

import pytest

from enclosures import fixed
from mertens.errors import ProofError
from mertens.kernel.convolution import convolve


def assert_rounded_once(kernel, columns):
    n, found = len(kernel), convolve(fixed(kernel, 16), fixed(columns, 16).transposed())
    true = [
        [sum(kernel[k - i] * column[i] for i in range(n)) >> 16 for column in columns]
        for k in range(n)
    ]
    assert found.integers().tolist() == true, kernel


def test_a_convolution_is_exact_until_it_is_rounded_down():
    """Many sums are whole ulps, where the loss of the very last bit would show."""
    for n in (1, 2, 3):
        vectors = list(product((-1, 1, 1 << 16), repeat=n))
        for kernel in vectors:
            assert_rounded_once(kernel, vectors)


def test_a_convolution_is_taken_while_its_bound_fits_a_slot():
    """The bound on the result is 2 (2^15 - 1) (2^15 + 1) = 2^31 - 2. The products cancel."""
    h, x = ((top << 16) - 1 for top in (2**15 - 1, 2**15 + 1))
    for kernel in ([h, h - 1], [-h, 1 - h]):
        assert_rounded_once(kernel, [[x, -x], [-x, x]])
    with pytest.raises(ProofError, match="convolution is too large"):
        convolve(replace(fixed([0], 16), top=2**31 - 1), fixed([[0]], 16))
