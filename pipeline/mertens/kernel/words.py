"""Arrays of long numbers as digits in base 2^32, for exact sums and for long division.

words[0] is the integer part, and words[i] counts multiples of 2^(-32 i).
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mertens.cost import thresholds
from mertens.ntheory.primes import Indices

WORD_BITS = 32

_FLOAT_DIVISORS = 1 << 20  # Below this, rest 2^32 + word < 2^52, and floats divide it exactly.


def table_bits(bits: int) -> int:
    """Return the precision of a table whose sums are wanted to `bits`: whole words, and some to
    spare.
    """
    return 32 * (bits // 32 + 1)


def from_fractions(values: Iterable[int], bits: int) -> Indices:
    """Return the numbers value / 2^bits, which lie in [0, 1)."""
    width = bits // 8 + 4
    data = b"".join([value.to_bytes(width) for value in values])
    return np.frombuffer(data, dtype=">u4").reshape(-1, width // 4).T.astype(np.int64, order="C")


def divide(words: Indices, divisors: NDArray[np.integer[Any]]) -> None:
    """Divide in place and rounding down, by divisors from 1 to 2^31."""
    for start in range(0, len(divisors), thresholds.DIVISORS_AT_ONCE):
        some = slice(start, start + thresholds.DIVISORS_AT_ONCE)
        kernel = _divide_floats if divisors[some].max() < _FLOAT_DIVISORS else _divide_integers
        kernel(words[:, some], divisors[some])


def _divide_floats(words: Indices, divisors: NDArray[np.integer[Any]]) -> None:
    """Divide as floats, which many processors do several times faster than integers."""
    rest, floats = np.zeros(len(divisors)), divisors.astype(float)
    for word in words:
        rest *= 2.0**WORD_BITS
        rest += word
        word[:] = rest / floats
        rest -= word * floats


def _divide_integers(words: Indices, divisors: NDArray[np.integer[Any]]) -> None:
    rest = np.zeros(len(divisors), dtype=np.int64)
    for word in words:
        rest <<= WORD_BITS
        rest |= word
        np.divmod(rest, divisors, out=(word, rest))


def reciprocal_powers(
    numbers: NDArray[np.integer[Any]], counts: Iterable[int], bits: int, first: int = 1
) -> Iterator[Indices]:
    """Yield the words of n^-first, n^-(first + 1) and so on, for the first `counts` numbers n.

    They are too small by less than `first` ulps. The counts must not rise.
    Each array is overwritten by the next.
    """
    words, zeros = np.zeros((-(-bits // WORD_BITS) + 1, len(numbers)), dtype=np.int64), 0
    words[0] = 1
    for start in range(0, len(numbers) if first > 1 else 0, thresholds.DIVISORS_AT_ONCE):
        some = slice(start, start + thresholds.DIVISORS_AT_ONCE)
        _divide_ahead(words[:, some], numbers[some], first - 1)
    for count in counts:
        words = words[:, :count]
        zeros = _leading_zeros(words, zeros)
        divide(words[zeros:], numbers[:count])
        yield words


def _divide_ahead(words: Indices, numbers: NDArray[np.integer[Any]], times: int) -> None:
    """Divide so many times, each time without the words that the divisions to come will shift
    out. One more division must follow; after it, each of these has lost less than 1 ulp."""
    least_bits, zeros = int(numbers.min()).bit_length() - 1, 0
    for to_come in range(times, 0, -1):
        end = max(1, len(words) - to_come * least_bits // WORD_BITS)
        divide(words[zeros:end], numbers)
        zeros = _leading_zeros(words[:end], zeros)


def _leading_zeros(words: Indices, known: int) -> int:
    while known < len(words) and not words[known].any():
        known += 1
    return known


class WordTable:
    """This holds positive numbers, which are then summed by residue class for many moduli.

    Two words travel as one complex float, which halves the additions. Each pair's array ends at
    its last nonzero entry, which halves a falling list.
    """

    def __init__(self, words: Indices) -> None:
        self.length = len(words)
        self.run = (1 << 53) // max(1, int(words.max(initial=0)))
        """So many entries add up exactly as floats."""
        self.pairs: list[tuple[int, NDArray[np.complex128]]] = []
        for place in range(0, len(words), 2):
            used = np.flatnonzero(words[place : place + 2].any(axis=0))
            if len(used):
                pair = np.zeros(used[-1] + 1, dtype=complex)
                for part, word in zip((pair.real, pair.imag), words[place:], strict=False):
                    part[:] = word[: len(pair)]
                self.pairs.append((place // 2, pair))


def sums_by_class(tables: Sequence[WordTable], classes: Indices, size: int) -> Indices:
    """Return the sums by class as words, not carried, of the shape (words, tables, size).

    Number i of each table is in classes[i].
    """
    length, run = tables[0].length, min(table.run for table in tables)
    words = np.zeros((length + length % 2, len(tables), size), dtype=np.int64)
    for start in range(0, len(classes), run):
        pairs = np.zeros((len(words) // 2, len(tables), size), dtype=complex)
        for row, table in enumerate(tables):
            for place, pair in table.pairs:
                some = pair[start : start + run]
                np.add.at(pairs[place, row], classes[start : start + len(some)], some)
        words[0::2] += pairs.real.astype(np.int64)
        words[1::2] += pairs.imag.astype(np.int64)
    return words[:length]
