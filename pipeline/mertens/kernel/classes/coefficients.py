"""The coefficients c(k, j) of `taylor` as a matrix. With m = k + j,

    c(k, j) = binom(m - 1, j) / 2^(shift k)   times   zeta(m, N) (2^shift / q)^m.

The first factor is the same for all q of one shift, and the second for all k. So the first factors
of one m stand side by side in a long integer, and one product gives all the c of that m. This is
Kronecker substitution.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from gmpy2 import comb, mpz

from mertens.errors import ProofError
from mertens.kernel.fixed import Fixed
from mertens.records.packed import Packed

MATRIX_ERROR = 2
"""The floor of the second factor loses under 1 ulp, and so does the truncation of the product."""


class Coefficients:
    def __init__(self, ks: tuple[int, ...], terms: tuple[int, ...], shift: int, bits: int) -> None:
        """Pack the first factors. The row of ks[i] has the j below terms[i]."""
        numerators = {
            # The denominator is 2^(shift ks[-1]).
            (row, k, j): comb(k + j - 1, j) << shift * (ks[-1] - k)
            for row, k in enumerate(ks)
            for j in range(terms[row])
        }
        self._shift, self._bits, self._rows = shift, bits, len(ks)
        self._spare_bytes = -(-max(max(numerators.values()).bit_length(), shift * ks[-1]) // 8)
        self._guard = 8 * self._spare_bytes - shift * ks[-1]  # No first factor exceeds 2^guard.
        self._width = 4 + bits // 8 + self._spare_bytes

        count = max(k + j for _, k, j in numerators) + 1
        self._packed, self._largest = [mpz(0)] * count, [mpz(0)] * count
        self._places = np.zeros((2, len(ks), (max(terms) + 1) // 2), dtype=np.int64)
        for (row, k, j), numerator in numerators.items():
            self._packed[k + j] += numerator << 8 * self._width * (len(ks) - 1 - row)
            self._largest[k + j] = max(self._largest[k + j], numerator)
            # Place 0 has m = 0, so is 0.
            self._places[j % 2, row, j // 2] = (k + j) * len(ks) + row

    def matrix(self, q: int, zetas: Sequence[mpz]) -> Fixed:
        """Return c(k, 2i), with a row for each k, above c(k, 2i + 1). Absent zetas are 0."""
        products, power = [], mpz(1)
        for m, (packed, largest) in enumerate(zip(self._packed, self._largest, strict=True)):
            zeta = max(zetas[m], 0) if m < len(zetas) else 0  # The true one is not negative.
            factor = (zeta << self._shift * m + self._guard) // power
            if (largest * factor).bit_length() >= 8 * self._width:
                raise ProofError("a coefficient is too large for fixed-point arithmetic")
            products.append((packed * factor).to_bytes(self._width * self._rows))
            power *= q
        slots = np.frombuffer(b"".join(products), dtype=np.uint8).reshape(-1, self._width)
        cut = slots[self._places.ravel(), : self._width - self._spare_bytes]
        entries = Fixed.from_integers(Packed(cut.tobytes(), cut.shape[1]), self._bits, MATRIX_ERROR)
        return entries.reshape(2 * self._rows, -1)


shared_coefficients = lru_cache(maxsize=32)(Coefficients)
