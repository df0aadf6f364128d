"""The moments of a real character on a block of integers, exactly and in bounded memory."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from math import comb, isqrt
from operator import mul

import numpy as np
from flint import fmpz_mat
from numpy.typing import NDArray

from mertens.cost import theta_blocks
from mertens.cost.theta_blocks import Block
from mertens.ntheory.characters import character_values
from mertens.ntheory.primes import primes_up_to

Signs = NDArray[np.int8]

_TABULATED = 2**24  # A process keeps the character's values up to here.
_SEGMENT = 2**22  # So many further values are sieved at once.
_UNKNOWN = 2
_LIMB_BITS = 32
_WIDEST_ROW = 2**20  # Twice so many limbs add up to less than 2^53, which a float holds exactly.


def character_moments(d: int, blocks: Sequence[Block]) -> Iterator[list[int]]:
    """Yield the sums of chi(n) (n - c)^m over each of some consecutive blocks, for its first m."""
    stop = blocks[-1].stop
    known = _tabulated(d, min(_TABULATED, 1 << (stop // 2).bit_length()))
    first, signs = 0, known
    for block in blocks:
        if block.stop > first + len(signs):
            first = block.start
            signs = _sieved(d, first, min(stop, first + max(_SEGMENT, block.length)), known)
        own, offset = signs[block.start - first : block.stop - first], block.start - block.centre
        if width := theta_blocks.row_width(block):
            yield _by_rows(own.reshape(-1, width), offset, block.terms)
        else:
            places = np.flatnonzero(own)
            rows = _powers(own[places].tolist(), (places + offset).tolist(), block.terms)
            yield list(map(sum, rows))


@lru_cache(maxsize=2)
def _tabulated(d: int, count: int) -> Signs:
    """Return chi(n) for 0 <= n < count."""
    known = character_values(d, np.arange(min(count, 256))).astype(np.int8)
    while (first := len(known)) < count:
        stop = min(count, 2 * first, first + _SEGMENT)
        known = np.concatenate([known, _sieved(d, first, stop, known)])
    return known


def _sieved(d: int, first: int, stop: int, known: Signs, least_prime: int = 2) -> Signs:
    """Return chi(n) for first <= n < stop, by chi(p m) = chi(p) chi(m) and a symbol at each prime.

    `known` has the first values of chi, at least up to sqrt(stop). A value may be wrong if its n
    has a prime factor below `least_prime`. That suffices for the values at m, because each n is
    written last by its least prime factor p.
    """
    if stop <= len(known):
        return known[first:stop]
    signs = np.full(stop - first, _UNKNOWN, dtype=np.int8)
    primes = primes_up_to(isqrt(stop))[::-1]
    for p, sign in zip(primes.tolist(), known[primes].tolist(), strict=True):
        least, most = max(p, -(-first // p)), (stop - 1) // p
        if p < least_prime or not sign:
            signs[least * p - first :: p] = 0
        elif least <= most:
            signs[least * p - first :: p] = sign * _sieved(d, least, most + 1, known, p)
    places = np.flatnonzero(signs == _UNKNOWN)
    signs[places] = character_values(d, first + places)
    return signs


def _by_rows(signs: Signs, offset: int, count: int) -> list[int]:
    """Return the moments of a block that is laid out in rows. Its first n - c is `offset`.

    With n - c = u + v, where u belongs to the row and v to the column, the sums of
    chi(n) u^i v^j are two matrix products, and the binomial theorem joins them.
    """
    us = range(offset, offset + signs.size, signs.shape[1])
    powers_of_u = fmpz_mat(list(_powers([1] * len(us), us, count)))
    mixed = (powers_of_u * fmpz_mat(_row_moments(signs, count))).tolist()
    return [int(sum(comb(m, j) * mixed[m - j][j] for j in range(m + 1))) for m in range(count)]


def _row_moments(signs: Signs, count: int) -> list[list[int]]:
    """Return, for each row and each j below `count`, the sum of chi(n) v^j over the columns v."""
    limbs, ends = _limbs_of_powers(signs.shape[1], 1 << (count - 1).bit_length())
    # Adding 1 to each sign keeps all sums positive. A last row of ones takes that off again.
    lifted = np.ones((len(signs) + 1, signs.shape[1]))
    lifted[:-1] += signs
    sums = (lifted @ limbs[: ends[count]].T).astype("<u8")
    spans = [slice(4 * start, 4 * end) for start, end in pairwise(ends[: count + 1])]
    rows = []
    for row in sums.view("<u4"):
        low, high = row[::2].tobytes(), row[1::2].tobytes()
        rows.append([_integer(low[span]) + (_integer(high[span]) << _LIMB_BITS) for span in spans])
    *rows, ones = rows
    return [[total - one for total, one in zip(row, ones, strict=True)] for row in rows]


@lru_cache(maxsize=2)
def _limbs_of_powers(width: int, count: int) -> tuple[NDArray[np.float64], list[int]]:
    """Return the limbs of v^j with a column for each v, and the row at which each j starts."""
    if width > _WIDEST_ROW:
        raise ValueError("the sums along so wide a row would be rounded")
    parts = []
    for powers in _powers([1] * width, range(width), count):
        size = 4 * (powers[-1].bit_length() // _LIMB_BITS + 1)
        data = b"".join(power.to_bytes(size, "little") for power in powers)
        parts.append(np.frombuffer(data, "<u4").reshape(width, -1).T)
    return np.concatenate(parts, dtype=np.float64), [0, *accumulate(map(len, parts))]


def _powers(factors: list[int], bases: Sequence[int], count: int) -> Iterator[list[int]]:
    """Yield the factors times the m-th powers of their bases, for each m below `count`."""
    yield factors
    for _ in range(count - 1):
        yield (factors := list(map(mul, factors, bases)))


def _integer(data: bytes) -> int:
    return int.from_bytes(data, "little")
