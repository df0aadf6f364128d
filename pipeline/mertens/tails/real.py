"""The real method: a few real characters, one at a time, at any rational s >= 1.

The Euler factors of p <= X and of p | q are taken off the primitive character's L-value before
the logarithm. The result is positive for s >= 1, so there is no branch to choose.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, groupby

from flint import arb

from mertens import kernel
from mertens.balls.precision import precision
from mertens.balls.scaled import in_ulps
from mertens.cost import real_method
from mertens.cost.model import Outline
from mertens.ntheory.primes import totient
from mertens.records.tails import Demand, TailId, Tails
from mertens.tails import formula
from mertens.tails.l_values.ways import l_value_seconds, taylor_series
from mertens.tails.points import Point, PointsTask, by_point
from mertens.tails.task import TailTask


class RealTask(PointsTask):
    """The points come by character, and then by increasing s."""

    def evaluate(self) -> list[Tails]:
        tails: list[Tails] = []
        with precision(self.bits):
            for d, run in groupby(self.points, key=lambda point: point.character):
                points = list(run)
                tails += self._from_l_values(d, [point for point in points if not point.Y])
                tails += self._direct(d, [point for point in points if point.Y])
        return tails

    def _from_l_values(self, d: int, points: Sequence[Point]) -> Iterator[Tails]:
        [q], X = self.moduli, self.X
        if d == 1 and all(point.bits < real_method.SHORT_BITS for point in points):
            all_logs = [_principal_logs(q, X, point) for point in points]
        else:
            all_logs = _logs(q, X, d, points)
        for point, logs in zip(points, all_logs, strict=True):
            for tail in point.ids:
                T = in_ulps([logs[tail.j]], self.bits)
                formula.check_cancellation(self, tail, T)
                yield Tails.of(tail, T)

    def _direct(self, d: int, points: Sequence[Point]) -> Iterator[Tails]:
        [q], X = self.moduli, self.X
        plain = [point for point in points if isinstance(point.s, int) and point.js == (0,)]
        if plain:
            # Each sum takes its terms from the one before, so no Y may be above an earlier one.
            Y_values = list(accumulate((point.Y for point in reversed(plain)), max))[::-1]
            ks, bits = [int(point.s) for point in plain], max(point.bits for point in plain)
            sums = [
                one.finer(self.bits) for one in kernel.real_direct_sums(q, d, X, Y_values, ks, bits)
            ]
            yield from formula.direct_tails([TailId(k, 0, d) for k in ks], sums, Y_values)
        for point in sorted(set(points) - set(plain)):
            with precision(point.bits):
                balls = kernel.real_power_sums(q, d, X, point.Y, point.s, point.js)
            sums = [in_ulps([ball], self.bits) for ball in balls]
            yield from formula.direct_tails(point.ids, sums, [point.Y] * len(sums))


def covers(tail: TailId) -> bool:
    return bool(tail.character)


def cheapest_cutoff(outline: Outline) -> int:
    characters = tuple((d, totient(abs(d))) for d in outline.discriminants)
    return real_method.cheapest_cutoff(outline, characters, l_value_seconds)


def tasks(moduli: tuple[int, ...], X: int, demand: Demand, rounded_phi: int) -> list[TailTask]:
    [q], wanted, points, costs = moduli, by_point(demand), [], []
    for d, own in groupby(sorted(wanted), key=lambda key: key[0]):
        phi, before = totient(abs(d)), 0.0
        for _, s in own:
            js, accuracy = wanted[d, s]
            length, gap, before = max(js) + 1, float(s) - before, float(s)
            bits = real_method.working_bits(phi, accuracy, length)
            cost, Y = real_method.tail_cost(d, phi, X, float(s), gap, length, bits, l_value_seconds)
            points.append(Point(s, js, d, bits, Y))
            costs.append(cost)
    return RealTask.in_blocks(q, X, points, costs)


def _logs(q: int, X: int, d: int, points: Sequence[Point]) -> list[list[arb]]:
    """Return, for each point, T_j for all j up to its highest."""
    if not points:
        return []
    wanted, all_logs = [(point.s, point.js) for point in points], []
    all_L = taylor_series(d, wanted, max(point.bits for point in points))
    for point, L in zip(points, all_L, strict=True):
        with precision(point.bits):
            L_X = kernel.without_euler_factors(L, q, d, X, point.s)
            all_logs.append([(L_X[0] - 1).log1p(), *kernel.log_derivatives(L_X)])
    return all_logs


@lru_cache(maxsize=4096)
def _principal_logs(q: int, X: int, point: Point) -> list[arb]:
    """Return and remember the principal character's T_j, which every sum over all primes needs."""
    with precision(point.bits):
        return _logs(q, X, 1, [point])[0]
