"""The exponential of a real vector, with the error that it inherits."""

from flint import arb

from mertens.balls.precision import CHUNK, FLOOR_ERROR, floors, precision
from mertens.cost import thresholds
from mertens.errors import ProofError
from mertens.kernel.elementary import exponential, suits_arrays
from mertens.kernel.fixed import Fixed
from mertens.records.columns import Column


def exp(x: Column) -> Column:
    """Return exp x. An error e <= 1 in x is a relative error of at most e + e^2."""
    bits, error = x.bits, x.error
    if error > 1 << bits:
        raise ProofError("an exponent is too coarse to give its exponential")
    powers = _of_midpoints(x, accuracy=bits - error.bit_length() + 2)
    largest = max(powers.values) + powers.error
    inherited = ((error + (error**2 >> bits) + 1) * largest >> bits) + 1
    return Column(powers.values, inherited + powers.error, bits)


def _of_midpoints(x: Column, accuracy: int) -> Column:
    """Return exp of the values as they are held, to about 2^-accuracy or better."""
    exponents, bits = x.values, x.bits
    if suits_arrays(len(exponents) // thresholds.EXPONENTIALS_PER_LOGARITHM, bits):
        powers = exponential(Fixed.from_integers(exponents, bits, error=0), accuracy)
        return Column(powers.integers().tolist(), powers.error, bits)
    values: list[int] = []
    with precision(bits):
        scale = arb(2) ** bits
        ulp = 1 / scale
        for start in range(0, len(exponents), CHUNK):
            values += floors([(ulp * y).exp() * scale for y in exponents[start : start + CHUNK]])
    return Column(values, FLOOR_ERROR, bits)
