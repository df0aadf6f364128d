"""The terms n^(j-1) log(p)^j p^-(ns) of the tails, added up by a label of p^n such as its class."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache

import numpy as np
from flint import arb, ctx

from mertens.balls.precision import CHUNK
from mertens.balls.scaled import as_ball, in_ulps, ulps_above
from mertens.kernel.classes.hurwitz import Balls, exponentials
from mertens.kernel.conjugates import BOTH_PARTS
from mertens.kernel.fixed import Fixed
from mertens.kernel.hartley import hartley
from mertens.kernel.vectors import bits_to_hold
from mertens.ntheory.primes import Indices, primes_up_to
from mertens.ntheory.sieves import prime_powers
from mertens.ntheory.units import UnitGroup
from mertens.records.columns import Column
from mertens.records.tails import Exponent

Labels = Callable[[Indices], Indices]
"""This takes residues mod q to their columns. The column after the last is thrown away."""


def prime_power_sums(
    group: UnitGroup, X: int, Y: int, s: Exponent, js: Sequence[int], bits: int
) -> list[Column]:
    """Return, by character and for each j, the terms with p > X and p^n <= Y.

    If Y is 0, return instead all terms with p <= X, which are the Euler factors.
    """
    by_class = PrimePowerSums(group.q, group.index.take, group.size)
    if Y:
        rows, remainders = by_class.above(X, Y, s, js), [arb(0)] * len(js)
    else:
        rows, remainders = by_class.below(X, s, js)
    columns = []
    for row, remainder in zip(rows, remainders, strict=True):
        is_filled = ~np.fromiter(map(arb.is_zero, row), bool)  # Often only a few classes are.
        filled = in_ulps(row[is_filled].tolist(), bits)
        wide = bits_to_hold(max(filled.values, default=0), bits)
        listed = Fixed.from_integers([0, *filled.values], wide, filled.error)
        sums = hartley(group.orders, listed.take(np.cumsum(is_filled) * is_filled)[:, None])
        error = sums.error + ulps_above(remainder * BOTH_PARTS, bits)
        columns.append(Column(sums.transposed().packed()[0], error, bits))
    return columns


class PrimePowerSums:
    """This gives sums in balls of the shape (js, columns), at the precision in force."""

    def __init__(self, q: int, labels: Labels, columns: int) -> None:
        self._q, self._labels, self._columns = q, labels, columns

    def below(self, X: int, s: Exponent, js: Sequence[int]) -> tuple[Balls, list[arb]]:
        """Return the sums over p <= X and p^(ns) up to about 2^prec, and bounds on the rest."""
        primes, bits = primes_up_to(X), max(ctx.prec, 3 * max(js))
        depths = (bits / (float(s) * np.log2(primes))).astype(np.int64) + 1
        runs = ((n, primes[: np.count_nonzero(depths >= n)]) for n in range(1, depths[0] + 1))
        remainders = [len(primes) * powers_remainder(bits, s, j) for j in js]
        return self._sums(runs, s, js), remainders

    def above(self, X: int, Y: int, s: Exponent, js: Sequence[int]) -> Balls:
        """Return the sums over p > X and p^n <= Y."""
        return self._sums(prime_powers(X, Y), s, js)

    def _sums(self, runs: Iterable[tuple[int, Indices]], s: Exponent, js: Sequence[int]) -> Balls:
        """Return the sums over these runs. Run n holds the first so many primes of run 1."""
        sums = np.full((len(js), self._columns + 1), arb(0), dtype=object)
        listed = list(runs)
        for start in range(0, len(listed[0][1]) if listed else 0, CHUNK):
            primes = listed[0][1][start : start + CHUNK]
            logs = _logs(primes.tobytes(), ctx.prec)
            first = exponentials(logs, -as_ball(s))
            terms, residues = [first * logs**j if j else first for j in js], primes % self._q
            for n, run in listed:
                if not (count := len(run[start : start + CHUNK])):
                    break
                if n > 1:
                    terms = [own[:count] * first[:count] for own in terms]
                    residues = residues[:count] * primes[:count] % self._q
                columns = self._labels(residues)
                for row, j, own in zip(sums, js, terms, strict=True):
                    np.add.at(row, columns, own if n == 1 or j == 1 else own * arb(n) ** (j - 1))
        return sums[:, :-1]


def powers_remainder(bits: int, s: Exponent, j: int) -> arb:
    """Bound the terms of one prime's powers above M = 2^(bits/s) by 4 log(M)^j M^-s."""
    if s < 1 or bits < 1:
        raise ValueError("the bound needs s >= 1 and bits >= 1")
    if bits < 3 * j:
        raise ValueError("the bound needs 3 j <= bits")
    return (4 * (bits * arb.const_log2() / as_ball(s)) ** j * arb(2) ** -bits).upper()


@lru_cache(maxsize=32)
def _logs(primes: bytes, bits: int) -> Balls:
    """Return log p for these primes. `bits` is the precision in force."""
    return np.array([arb(p).log() for p in np.frombuffer(primes, np.int64).tolist()], dtype=object)
