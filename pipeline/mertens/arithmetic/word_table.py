"""A list of long numbers, tabulated once and then summed by residue class for many moduli."""

from collections.abc import Iterable

import numpy as np

from mertens.arithmetic.primes import Indices


def table_bits(bits: int) -> int:
    """The precision of a table whose sums are wanted to `bits`: whole words, and some to spare."""
    return 32 * (bits // 32 + 1)


class WordTable:
    """The numbers value / 2^bits in [0, 1), as digits in base 2^32.

    Each digit's array ends at its last nonzero entry, which halves a falling list.
    """

    def __init__(self, values: Iterable[int], bits: int) -> None:
        width = bits // 8
        data = b"".join([value.to_bytes(width) for value in values])
        digits = np.frombuffer(data, dtype=">u4").reshape(-1, bits // 32).T
        self.length = digits.shape[1]
        self._digits = [np.trim_zeros(row.astype(np.int64), "b").copy() for row in digits]

    def add_by_class(self, classes: Indices, words: Indices) -> None:
        """Add number i to sum_j words[j, classes[i]] / 2^(32 j), exactly."""
        for digit, sums in zip(self._digits, words[1:], strict=True):
            np.add.at(sums, classes[: len(digit)], digit)
