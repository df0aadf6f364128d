"""The real method: a few real characters, one at a time, at any rational s >= 1.

The Euler factors of p <= X and of p | q are taken off the primitive character's L-value before
the logarithm. The result is positive for s >= 1, so there is no branch to choose.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate, groupby

from flint import arb

from mertens import kernel
from mertens.balls.precision import precision
from mertens.balls.scaled import in_ulps
from mertens.cost import model, real_method
from mertens.cost.model import Cost, Outline
from mertens.cost.theta_blocks import grid_for
from mertens.ntheory.primes import totient
from mertens.records.tails import Demand, Exponent, TailId, Tails
from mertens.tails import formula
from mertens.tails.l_values import theta_blocks, theta_sums
from mertens.tails.l_values.theta_sums import PartialSum
from mertens.tails.l_values.ways import goes_by_theta_blocks, l_value_seconds, taylor_series
from mertens.tails.points import Point, PointsTask, by_point
from mertens.tails.task import TailTask


class RealTask(PointsTask):
    """Tails of real characters. The points come by character, and then by increasing s."""

    def evaluate(self) -> list[Tails]:
        tails: list[Tails] = []
        for d, run in groupby(self.points, key=lambda point: point.character):
            points, [q] = list(run), self.moduli
            if real_method.is_standard(d, self.X, self.bits):
                for point in points:
                    shared = _standard_tails(q, self.X, point)
                    tails += (Tails.of(T.id, T.column.finer(self.bits)) for T in shared)
            else:
                tails += self.of_character(d, points)
        return tails

    def of_character(self, d: int, points: Sequence[Point]) -> list[Tails]:
        """Return the tails at these points, which all have the character d."""
        with precision(self.bits):
            return [
                *self._from_l_values(d, [point for point in points if not point.Y]),
                *self._direct(d, [point for point in points if point.Y]),
            ]

    def _from_l_values(self, d: int, points: Sequence[Point]) -> Iterator[Tails]:
        """Yield the tails at these points, from L without its Euler factors of p <= X."""
        [q] = self.moduli
        for point, L in zip(points, self._l_series(d, points) if points else [], strict=True):
            with precision(point.bits):
                L_X = kernel.without_euler_factors(L, q, d, self.X, point.s)
                logs = [(L_X[0] - 1).log1p(), *kernel.log_derivatives(L_X)]
            for tail in point.ids:
                T = in_ulps([logs[tail.j]], self.bits)
                formula.check_cancellation(self, tail, T)
                yield Tails.of(tail, T)

    def _l_series(self, d: int, points: Sequence[Point]) -> list[list[arb]]:
        """Return the Taylor coefficients of L at each point, from the inputs if they hold them."""
        wanted = [(point.s, point.js) for point in points]
        parts = [one for one in self.inputs if isinstance(one, PartialSum) and one.grid.d == d]
        if not parts:
            return taylor_series(d, wanted, max(point.bits for point in points))
        grid = parts[0].grid
        thetas = theta_sums.from_records(grid, [(part, self.records[part]) for part in parts])
        return theta_blocks.from_thetas(grid, thetas, wanted)

    def _direct(self, d: int, points: Sequence[Point]) -> Iterator[Tails]:
        """Yield the tails at these points, as direct sums from X to Y."""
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


def seconds_at(outline: Outline, X: int) -> float:
    return real_method.seconds_at(outline, X, _characters(outline), l_value_seconds)


def cheapest_cutoff(outline: Outline) -> int:
    return real_method.cheapest_cutoff(outline, _characters(outline), l_value_seconds)


def _characters(outline: Outline) -> real_method.Characters:
    return tuple((d, totient(abs(d))) for d in outline.discriminants)


def tasks(moduli: tuple[int, ...], X: int, demand: Demand, rounded_phi: int) -> list[TailTask]:
    [q], wanted, points, costs, inputs = moduli, by_point(demand), [], [], {}
    for d, keys in groupby(sorted(wanted), key=lambda key: key[0]):
        own = {s: wanted[d, s] for _, s in keys}
        own_points, own_costs, once = _points(d, X, own)
        from_l_values = [point for point in own_points if not point.Y]
        inputs[d] = _partial_sums(d, from_l_values)
        if from_l_values and not inputs[d]:
            first = own_points.index(from_l_values[0])
            own_costs[first] = model.total([own_costs[first], Cost(once)])
        points += own_points
        costs += own_costs

    def with_inputs(task: RealTask) -> RealTask:
        characters = dict.fromkeys(point.character for point in task.points if not point.Y)
        return replace(task, inputs=tuple(one for d in characters for one in inputs[d]))

    return [with_inputs(RealTask.at(q, X, points[run], costs[run])) for run in model.blocks(costs)]


def _points(
    d: int, X: int, wanted: dict[Exponent, tuple[tuple[int, ...], int]]
) -> tuple[list[Point], list[Cost], float]:
    """Return one character's points, their own costs, and the time that its L-values take once."""
    phi, before, once = totient(abs(d)), 0.0, 0.0
    points: list[Point] = []
    costs, is_first = [], True
    for s, (js, accuracy) in wanted.items():
        length, gap, before = max(js) + 1, float(s) - before, float(s)
        bits = real_method.working_bits(phi, accuracy, length)
        bits = real_method.standard_bits(bits) if real_method.is_standard(d, X, bits) else bits
        tail = d, phi, X, float(s), gap, length, bits, l_value_seconds
        cost, Y = real_method.tail_cost(*tail, is_first)
        if is_first and not Y:
            alone, _ = real_method.tail_cost(*tail, False)
            once = cost.seconds - alone.seconds
            cost, is_first = alone, False
        points.append(Point(s, js, d, bits, Y))
        costs.append(cost)
    return points, costs, once


def _partial_sums(d: int, points: Sequence[Point]) -> tuple[PartialSum, ...]:
    """Return the parts of the theta series for these L-values, if it is too long for one task."""
    bits = max((point.bits for point in points), default=0)
    if not goes_by_theta_blocks(d, [(point.s, point.js) for point in points], bits):
        return ()
    parts = theta_sums.tasks(grid_for(d, float(points[-1].s), bits))
    return parts if len(parts) > 1 else ()


@lru_cache(maxsize=4096)
def _standard_tails(q: int, X: int, point: Point) -> list[Tails]:
    """Return and remember tails of the principal character, which many short sums share."""
    return RealTask.at(q, X, [point]).of_character(1, [point])
