"""The series method: all characters at any rational s >= 1, with any derivative.

It takes the steps of the table method with power series in h, at s + h.
"""

from mertens import kernel
from mertens.balls.precision import precision
from mertens.cost import series_method
from mertens.ntheory.primes import totient
from mertens.records.tails import Demand, TailId, Tails
from mertens.tails import formula
from mertens.tails.points import Point, PointsTask, by_point
from mertens.tails.task import TailTask

seconds_at, cheapest_cutoff = series_method.seconds_at, series_method.cheapest_cutoff


class SeriesTask(PointsTask):
    def evaluate(self) -> list[Tails]:
        groups, X, bits = kernel.unit_groups(self.moduli), self.X, self.bits
        [group], tails = groups.each, []
        with precision(bits):
            wanted = [(point.s, point.js) for point in self.points if not point.Y]
            class_sums = kernel.class_series(group, wanted, bits)
            for point in self.points:
                sums = kernel.prime_power_sums(group, X, point.Y, point.s, point.js, bits)
                if point.Y:
                    tails += formula.direct_tails(point.ids, sums, [point.Y] * len(sums))
                else:
                    L = kernel.transform(groups, class_sums.pop(0))
                    if point.s == 1:
                        L = _regularised(groups, L)
                    log_L, least_l_value = kernel.derivatives_of_log(groups, L, point.js)
                    tails += formula.tails(self, point.ids, log_L, sums, least_l_value)
        return tails


def covers(tail: TailId) -> bool:
    return not tail.character


def tasks(moduli: tuple[int, ...], X: int, demand: Demand, rounded_phi: int) -> list[TailTask]:
    """Return tasks for these tails. Integers s get their own, since only they go on arrays."""
    [q] = moduli
    integers = {tail: bits for tail, bits in demand.items() if isinstance(tail.s, int)}
    others = {tail: bits for tail, bits in demand.items() if tail not in integers}
    return [task for own in (integers, others) if own for task in _tasks(q, X, own)]


def _tasks(q: int, X: int, demand: Demand) -> list[TailTask]:
    phi, wanted = totient(q), by_point(demand)
    length = max(tail.j for tail in demand) + 1
    bits = series_method.working_bits(phi, max(demand.values()), length)
    # Exponents that differ by an integer share their zeta values, so they go into one block.
    exponents = sorted((s for _, s in wanted), key=lambda s: (s % 1, s))
    sharing = len(exponents) / len({s % 1 for s in exponents})
    points, costs = [], []
    for s in exponents:
        js, accuracy = wanted[0, s]
        cost, Y = series_method.tail_cost(phi, X, float(s), max(js) + 1, accuracy, bits, sharing)
        points.append(Point(s, js, 0, bits, Y))
        costs.append(cost)
    return SeriesTask.in_blocks(q, X, points, costs)


def _regularised(groups: kernel.Groups, L: kernel.Vectors) -> kernel.Vectors:
    """Return the Taylor coefficients of L(1 + h), with regularised ones at the pole."""
    [group] = groups.each
    for m, coefficient in enumerate(formula.regularised(group.q, kernel.principal_values(L)[:-1])):
        L = kernel.with_principal(groups, L, m, [coefficient])
    return L
