"""T_j(chi, s) = (-d/ds)^j log L_X(chi, s) for all characters, at any rational s >= 1.

The values are stored as in the route for tables, Re T + Im T at the index of chi. The steps are the
same too: class sums, a transform, logarithms, and the small primes taken off. They are in Arb's
balls, or for the first derivatives of a large modulus in `arrays`.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from operator import attrgetter, sub
from typing import Any

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from mertens.balls.precision import CHUNK, precision
from mertens.balls.scaled import from_ulps, in_ulps, ulps_above
from mertens.cost import series_method
from mertens.errors import ProofError
from mertens.kernel.fixed import Fixed
from mertens.kernel.groups import Groups
from mertens.kernel.hartley import hartley
from mertens.kernel.transform import bits_to_hold, transformed
from mertens.ntheory.units import UnitGroup, power_map, unit_group
from mertens.records.tails import Request, Tails
from mertens.tails.bounds import argument_bound
from mertens.tails.series import arrays
from mertens.tails.series.class_sums import class_series
from mertens.tails.series.logarithm import log_derivatives, without_pole
from mertens.tails.series.prime_powers import PrimePowerSums
from mertens.tails.sizes import tail_size

PRINCIPAL_BRANCH_FROM = Fraction(21, 20)
"""From here on |log L(s, chi)| <= log zeta(s) < pi."""


def evaluate(q: int, cutoff: int, requests: Sequence[Request]) -> list[Tails]:
    group, bits = unit_group(q), max(request.bits for request in requests)
    from_l_values = [request for request in requests if not request.reach]
    with precision(bits):
        if series_method.suits_arrays(
            group.size, [(one.s, one.orders) for one in from_l_values], bits
        ):
            return _on_arrays(group, cutoff, requests, bits)
        wanted = [(request.s, max(request.orders) + 1) for request in from_l_values]
        sums, error = class_series(group, wanted, bits) if wanted else ([], 0)
        block = []
        for request in requests:
            primes = _prime_powers(group, cutoff, request, bits)
            if request.reach:
                block += primes
            else:
                block += _from_l_values(group, cutoff, request, (sums.pop(0), error), primes)
        return block


def _on_arrays(
    group: UnitGroup, cutoff: int, requests: Sequence[Request], bits: int
) -> list[Tails]:
    wanted = [(int(one.s), max(one.orders) + 1) for one in requests if not one.reach]
    sums, block = arrays.class_sums(group, wanted, bits) if wanted else [], []
    for request in requests:
        primes = _prime_powers(group, cutoff, request, bits)
        if request.reach:
            block += primes
            continue
        l_values = hartley(group.orders, sums.pop(0).transposed()).transposed().carried()
        logs = arrays.derivatives(group, int(request.s), l_values)
        for small in primes:
            tails = logs[small.j - 1] - Fixed.from_integers(small.values, bits, small.error)[None]
            block.append(replace(small, values=tails.packed()[0], error=tails.error))
            _check_cancellation(group.q, cutoff, block[-1], (1 << tails.sizes()[0]) // 2)
    return block


def _prime_powers(group: UnitGroup, cutoff: int, request: Request, bits: int) -> list[Tails]:
    """By character: the terms of X < p <= Y for a direct sum, or else those of p <= X."""
    s, orders = request.s, request.orders
    by_class = PrimePowerSums(group.q, group.index.take, group.size)
    if request.reach:
        balls, omitted = by_class.above(cutoff, request.reach, s, orders)
    else:
        balls, omitted = by_class.below(cutoff, s, orders)
    block = []
    for j, row, rest in zip(orders, balls, omitted, strict=True):
        is_filled = ~np.fromiter(map(arb.is_zero, row), bool)  # often only a few are
        values, error = in_ulps(row[is_filled].tolist(), bits)
        wide = bits_to_hold(max(values, default=0), bits)
        listed = Fixed.from_integers([0, *values], wide, error)
        found = hartley(group.orders, listed.take(np.cumsum(is_filled) * is_filled)[:, None])
        error = found.error + ulps_above(rest * 1.5, bits)  # |Re z + Im z| <= sqrt(2) |z|
        block.append(Tails(s, error, found.transposed().packed()[0], bits, j))
    return block


def _from_l_values(
    group: UnitGroup,
    cutoff: int,
    request: Request,
    class_sums: tuple[NDArray[Any], int],
    small_primes: Sequence[Tails],
) -> list[Tails]:
    bits = small_primes[0].bits
    l_values, l_error = transformed(Groups([group]), *class_sums, bits)
    logs, errors, least = _logarithms(group, request, l_values, l_error, bits)
    block = [
        replace(small, values=list(map(sub, own, small.values)), error=error + small.error)
        for own, error, small in zip(logs, errors, small_primes, strict=True)
    ]
    for tails in block:
        if tails.j == 0 and tails.s < PRINCIPAL_BRANCH_FROM and group.q > 2:
            prove_branch(group.q, cutoff, tails, least)
        _check_cancellation(group.q, cutoff, tails, max(map(abs, tails.values)))
    return block


def _logarithms(
    group: UnitGroup, request: Request, l_values: NDArray[Any], error: int, bits: int
) -> tuple[NDArray[Any], list[int], arb]:
    """Re + Im of (-d/ds)^j log L for each j wanted, their errors, and a bound below all |L|.

    With H = Re z + Im z at chi, and H' the same at its conjugate, H' + iH = (1 + i) z.
    """
    conjugate = power_map(group.orders, -1)
    halves = np.flatnonzero(np.arange(group.size) <= conjugate)
    logs = np.empty((len(request.orders), group.size), dtype=object)
    errors, least = [0] * len(request.orders), arb.pos_inf()
    noise, turn = acb(arb(0, error), arb(0, error)), acb(1, 1)
    scale = turn * arb(2) ** bits
    for start in range(0, len(halves), CHUNK):
        chi = halves[start : start + CHUNK]
        series = np.frompyfunc(acb, 2, 1)(l_values[:, conjugate[chi]], l_values[:, chi]) + noise
        if request.s == 1 and start == 0:
            regular = [from_ulps(value, error, bits) for value in l_values[:, 0]]
            series[:, 0] = [c * scale for c in without_pole(group.q, group.size, regular)]
        by_order: list[Any] = [None, *log_derivatives(series)]
        if 0 in request.orders:
            values = series[0] * (1 / scale)
            least = min(least, *map(acb.abs_lower, values))
            by_order[0] = np.frompyfunc(acb.log, 1, 1)(values)
        for row, j in enumerate(request.orders):
            turned = (by_order[j] * turn).tolist()
            parts = [*map(attrgetter("real"), turned), *map(attrgetter("imag"), turned)]
            logs[row, np.concatenate([conjugate[chi], chi])], own_error = in_ulps(parts, bits)
            errors[row] = max(errors[row], own_error)
    return logs, errors, least


def prove_branch(q: int, cutoff: int, tails: Tails, least_l_value: arb) -> None:
    """The computed and the true Im T(chi, s) differ by a multiple of 2 pi. Show that it is 0."""
    computed = from_ulps(max(map(abs, tails.values[1:])) + tails.error, 0, tails.bits)
    if not (
        least_l_value > 0 and computed + argument_bound(q, cutoff, least_l_value) < 2 * arb.pi()
    ):
        raise ProofError(f"the branch of log L({tails.s}, chi) is not proven for q = {q}")


def _check_cancellation(q: int, cutoff: int, tails: Tails, largest: int) -> None:
    """No part of the proof, but a sharp test of it. Some value is at least `largest` in size."""
    if tails.s >= 2 + tails.j:
        allowed = ulps_above(tail_size(cutoff, tails.s, tails.j) * 1.5, tails.bits) + tails.error
        if largest > allowed:
            raise ProofError(
                f"a tail for q = {q}, s = {tails.s} is larger than it can be: "
                "a fault in the program, a library or the hardware"
            )
