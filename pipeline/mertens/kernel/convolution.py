"""Cyclic convolution as one product of long integers (Kronecker substitution).

A vector x becomes the integer sum_i x[i] S^i, where the slot size S has room for an entry of the
result. The product of two such integers, modulo S^n - 1, holds their cyclic convolution exactly.
"""

import numpy as np
from gmpy2 import mpz
from numpy.typing import NDArray

from mertens.errors import ProofError
from mertens.kernel.fixed import BASE, LIMB_BITS, Fixed

_BIAS = 1 << 31  # Added to a signed integer part, this gives two unsigned limbs.


def convolve(kernel: Fixed, columns: Fixed) -> Fixed:
    """Return, at [k, c], the sum over i of kernel[(k - i) mod n] columns[i, c]."""
    n, places = kernel.shape[0], kernel.bits // LIMB_BITS
    if n * kernel.top * columns.top >= _BIAS - 1:
        raise ProofError("a convolution is too large for fixed-point arithmetic")
    slot = 2 * places + 2  # A slot has so many limbs.
    length = n * slot * LIMB_BITS
    mask = (mpz(1) << length) - 1
    bias = _pack(np.zeros((places + 1, n), dtype=np.int32), slot)
    product_bias = bias << kernel.bits

    factor = _pack(kernel.carried().limbs, slot) - bias
    limbs = columns.carried().limbs
    result = np.empty_like(limbs)
    for c in range(columns.shape[1]):
        product = factor * (_pack(limbs[:, :, c], slot) - bias) + product_bias
        # With its bias, each entry lies within its slot, both before and after this fold.
        cyclic = (product & mask) + (product >> length)
        slots = np.frombuffer(cyclic.to_bytes(length // 8, "little"), "<u2").reshape(n, slot)
        result[1:, :, c] = slots[:, places : 2 * places].T[::-1]
        result[0, :, c] = slots[:, -1].astype(np.int64) * BASE + slots[:, -2] - _BIAS
    return Fixed.from_limbs(result, kernel.product_error(columns, n))


def _pack(limbs: NDArray[np.int32], slot: int) -> mpz:
    """Return the long integer of a vector, with _BIAS added to each entry."""
    places = len(limbs) - 1
    slots = np.zeros((limbs.shape[1], slot), dtype="<u2")
    slots[:, :places] = limbs[:0:-1].T
    slots[:, places + 1], slots[:, places] = np.divmod(limbs[0].astype(np.int64) + _BIAS, BASE)
    return mpz.from_bytes(slots.tobytes(), "little")
