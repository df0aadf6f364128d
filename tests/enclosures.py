"""Fixed-point arrays beside the true values that they stand for."""

from fractions import Fraction

import numpy as np

from mertens.kernel.fixed import BASE, Fixed


def fixed(held, bits, error=0):
    """From nested lists of counts of units."""
    held = np.array(held, dtype=object)
    return Fixed.from_integers(held.flat, bits, error).reshape(*held.shape)


def at_the_edge(held, bits, error):
    """The array, and true values that are larger by all of its error."""
    return fixed(held, bits, error), (np.array(held, dtype=object) + error) * Fraction(1, 2**bits)


def assert_encloses(x, true, largest_error):
    """Every promise that a Fixed makes. The true values are fractions, or mpmath's numbers."""
    true, held = np.array(true, dtype=object), x.integers()
    assert x.shape == true.shape
    assert np.abs(held - true * 2**x.bits).max() <= x.error, "the true value is outside"
    assert x.error <= largest_error, f"an error of {x.error} is wider than expected"
    assert np.abs(held).max() <= x.top << x.bits
    assert np.abs(x.limbs[0]).max() <= x.top
    assert np.abs(x.limbs[1:]).max() < x.spread * BASE
    assert x.spread > 1 or x.limbs[1:].min() >= 0
