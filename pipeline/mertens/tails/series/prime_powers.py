"""The terms n^(j-1) log(p)^j p^-(ns) of the tails, added up by a label of p^n such as its class."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache

import numpy as np
from flint import arb, ctx

from mertens.balls.precision import CHUNK
from mertens.ntheory.primes import Indices, primes_up_to
from mertens.ntheory.sieves import prime_powers
from mertens.records.tails import Exponent
from mertens.tails.series.hurwitz import Balls, exponentials
from mertens.tails.sizes import as_ball, tail_size

Labels = Callable[[Indices], Indices]
"""From residues mod q to their columns. The column after the last is thrown away."""


class PrimePowerSums:
    """At the precision in force. Each result has a row for each j, and a bound on what it omits."""

    def __init__(self, q: int, labels: Labels, columns: int) -> None:
        self._q, self._labels, self._columns = q, labels, columns

    def below(self, cutoff: int, s: Exponent, orders: Sequence[int]) -> tuple[Balls, list[arb]]:
        """Over p <= X, as far as p^(ns) <= 2^prec, and a little further for safety."""
        primes, bits = primes_up_to(cutoff), max(ctx.prec, 3 * max(orders))
        depths = (bits / (float(s) * np.log2(primes))).astype(np.int64) + 1
        runs = ((n, primes[: np.count_nonzero(depths >= n)]) for n in range(1, depths[0] + 1))
        omitted = [len(primes) * powers_left_out(bits, s, j) for j in orders]
        return self._sums(runs, s, orders), omitted

    def above(
        self, cutoff: int, reach: int, s: Exponent, orders: Sequence[int]
    ) -> tuple[Balls, list[arb]]:
        """Over p > X and p^n <= Y."""
        omitted = [tail_size(reach, s, j) for j in orders]
        return self._sums(prime_powers(cutoff, reach), s, orders), omitted

    def _sums(
        self, runs: Iterable[tuple[int, Indices]], s: Exponent, orders: Sequence[int]
    ) -> Balls:
        """Run n holds the first so many of the primes in run 1."""
        sums = np.full((len(orders), self._columns + 1), arb(0), dtype=object)
        listed = list(runs)
        for start in range(0, len(listed[0][1]) if listed else 0, CHUNK):
            primes = listed[0][1][start : start + CHUNK]
            logs = _logs(primes.tobytes(), ctx.prec)
            first = exponentials(logs, -as_ball(s))
            terms, residues = [first * logs**j if j else first for j in orders], primes % self._q
            for n, run in listed:
                if not (count := len(run[start : start + CHUNK])):
                    break
                if n > 1:
                    terms = [own[:count] * first[:count] for own in terms]
                    residues = residues[:count] * primes[:count] % self._q
                columns = self._labels(residues)
                for row, j, own in zip(sums, orders, terms, strict=True):
                    np.add.at(row, columns, own if n == 1 or j == 1 else own * arb(n) ** (j - 1))
        return sums[:, :-1]


def powers_left_out(bits: int, s: Exponent, j: int) -> arb:
    """The powers m of one prime above M = 2^(bits/s) give under 4 log(M)^j M^-s."""
    if s < 1 or j < 0:
        raise ValueError("the bound needs s >= 1 and j >= 0")
    if bits < 3 * j:
        raise ValueError("the bound needs 3 j <= bits")
    return (4 * (bits * arb.const_log2() / as_ball(s)) ** j * arb(2) ** -bits).upper()


@lru_cache(maxsize=32)
def _logs(primes: bytes, bits: int) -> Balls:
    """`bits` is the precision in force."""
    return np.array([arb(p).log() for p in np.frombuffer(primes, np.int64).tolist()], dtype=object)
