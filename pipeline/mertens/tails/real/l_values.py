"""L(s + h, chi) of a primitive real character, as the first coefficients of its series in h."""

from collections.abc import Sequence

import numpy as np
from flint import arb

from mertens.balls.scaled import from_ulps
from mertens.cost.real_method import Kernel, kernel_for
from mertens.kernel.alternating import ALTERNATING_ERROR, alternating_sums, zeta_values
from mertens.kernel.fixed import LIMB_BITS
from mertens.kernel.groups import Groups
from mertens.ntheory.characters import character_values
from mertens.ntheory.primes import totient
from mertens.ntheory.units import unit_group
from mertens.records.tails import Exponent
from mertens.tails.real import theta
from mertens.tails.series.class_sums import class_series
from mertens.tails.series.logarithm import without_pole
from mertens.tails.table.class_sums import class_sums


def l_values(d: int, wanted: Sequence[tuple[Exponent, int]], bits: int) -> list[list[arb]]:
    """For increasing s, each with its order. At the pole, e^gamma h zeta(1 + h) stands in."""
    whole = [s for s, order in wanted if isinstance(s, int) and order == 1 and (s, d) != (1, 1)]
    found: dict[Exponent, list[arb]] = {}
    if whole and (kernel := kernel_for(d, totient(abs(d)), whole, bits)) is not Kernel.SERIES:
        found = {s: [x] for s, x in zip(whole, _at_whole_s(kernel, d, whole, bits), strict=True)}
    if others := [(s, order) for s, order in wanted if s not in found]:
        group = unit_group(abs(d))
        sums, error = class_series(group, others, bits)
        signs = character_values(d, group.units).astype(object)
        for (s, _), rows in zip(others, sums, strict=True):
            series = [from_ulps(value, group.size * error, bits) for value in rows @ signs]
            found[s] = without_pole(1, 1, series) if (s, d) == (1, 1) else series
    return [found[s] for s, _ in wanted]


def _at_whole_s(kernel: Kernel, d: int, ks: Sequence[int], bits: int) -> list[arb]:
    if kernel is Kernel.ARB:
        return [arb(k).zeta() for k in ks]
    if kernel is Kernel.ALTERNATING:
        values = zeta_values(ks, bits) if d == 1 else alternating_sums(2, ks, bits)
        return [from_ulps(value, ALTERNATING_ERROR, bits) for value in values]
    if kernel is Kernel.THETA:
        return theta.l_values(d, ks)
    group, bits = unit_group(abs(d)), LIMB_BITS * (bits // LIMB_BITS + 2)
    by_class, signs = (
        class_sums(Groups([group]), ks, bits).transposed(),
        character_values(d, group.units),
    )
    plus, minus = (by_class.take(np.flatnonzero(signs == sign)).total() for sign in (1, -1))
    difference = plus - minus
    return [from_ulps(value, difference.error, bits) for value in difference.integers()[0]]
