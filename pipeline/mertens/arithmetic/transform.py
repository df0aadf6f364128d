"""The Hartley transform of integers of any size."""

from typing import Any

from numpy.typing import NDArray

from mertens.arithmetic.fixed import LIMB_BITS, Fixed
from mertens.arithmetic.hartley import hartley
from mertens.arithmetic.units import Orders


def transformed(
    orders: Orders, rows: NDArray[Any], error: int, bits: int
) -> tuple[NDArray[Any], int]:
    """The transform of each row and its error, in the rows' own units."""
    # Read the integers with enough bits after the point for all to be below 1 in size.
    wide = LIMB_BITS * -(-max(bits, max(map(abs, rows.flat)).bit_length()) // LIMB_BITS)
    result = hartley(orders, Fixed.from_integers(rows.T.flat, wide, error).reshape(-1, len(rows)))
    return result.integers().T, result.error
