"""Arrays of long numbers as digits in base 2^32, for exact sums and for long division.

words[0] is the integer part, and words[i] counts units of 2^(-32 i).
"""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mertens.arithmetic.primes import Indices


def table_bits(bits: int) -> int:
    """The precision of a table whose sums are wanted to `bits`: whole words, and some to spare."""
    return 32 * (bits // 32 + 1)


def from_fractions(values: Iterable[int], bits: int) -> Indices:
    """The numbers value / 2^bits, which lie in [0, 1)."""
    width = bits // 8 + 4
    data = b"".join([value.to_bytes(width) for value in values])
    return np.frombuffer(data, dtype=">u4").reshape(-1, width // 4).T.astype(np.int64, order="C")


def divide(words: Indices, divisors: NDArray[np.integer[Any]]) -> None:
    """In place and rounding down, by divisors from 1 to 2^31."""
    rest = np.zeros(divisors.shape, dtype=np.int64)
    for word in words:
        rest <<= 32
        rest |= word
        np.divmod(rest, divisors, out=(word, rest))


def reciprocal_powers(
    numbers: NDArray[np.integer[Any]], counts: Iterable[int], bits: int
) -> Iterator[Indices]:
    """n^-1, n^-2 and so on, rounded down, each for the first so many of the positive numbers n.

    The counts must not rise. Each array is overwritten by the next.
    """
    words, zeros = np.zeros((-(-bits // 32) + 1, len(numbers)), dtype=np.int64), 0
    words[0] = 1
    for count in counts:
        words = words[:, :count]
        divide(words[zeros:], numbers[:count])
        yield words
        while zeros < len(words) and not words[zeros].any():
            zeros += 1


class WordTable:
    """Numbers in [0, 1), tabulated once and then summed by residue class for many moduli.

    Each digit's array ends at its last nonzero entry, which halves a falling list.
    """

    def __init__(self, words: Indices) -> None:
        self._digits = {
            place: words[place, : np.flatnonzero(words[place])[-1] + 1].copy()
            for place in np.flatnonzero(words.any(axis=1)).tolist()
        }

    def add_by_class(self, classes: Indices, sums: Indices) -> None:
        """Add number i to the words sums[:, classes[i]], without carrying."""
        for place, digit in self._digits.items():
            np.add.at(sums[place], classes[: len(digit)], digit)
