"""The Hartley transform of integers of any size."""

from typing import Any

from numpy.typing import NDArray

from mertens.kernel.fixed import LIMB_BITS, Fixed
from mertens.kernel.groups import Groups


def bits_to_hold(largest: int, bits: int) -> int:
    """Whole limbs, at least `bits`, after the point: so read, the integers are below 1 in size."""
    return LIMB_BITS * -(-max(bits, largest.bit_length()) // LIMB_BITS)


def transformed(
    groups: Groups, rows: NDArray[Any], error: int, bits: int
) -> tuple[NDArray[Any], int]:
    """The transform of each row and its error, in the rows' own units."""
    wide = bits_to_hold(max(map(abs, rows.flat)), bits)
    result = groups.hartley(Fixed.from_integers(rows.T.flat, wide, error).reshape(-1, len(rows)))
    return result.integers().T, result.error
