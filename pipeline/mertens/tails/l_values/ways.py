"""Chooses the way to the L-values of the primitive real character with the discriminant d."""

from collections.abc import Sequence
from typing import Protocol

from flint import arb

from mertens.cost.real_method import Workload
from mertens.ntheory.primes import totient
from mertens.records.tails import Exponent
from mertens.tails.formula import regularised
from mertens.tails.l_values import alternating, arb_zeta, class_sums, hurwitz, theta, theta_blocks
from mertens.tails.l_values.theta_blocks import Wanted


class Way(Protocol):
    """A way to compute L(k, chi) at integers k, away from the pole. Each is a module.

    Only `hurwitz` and `theta_blocks` also cover other s and derivatives, by a `taylor_series`.
    """

    def covers(self, work: Workload) -> bool:
        """Return whether it can compute these values."""

    def seconds(self, work: Workload) -> tuple[float, float]:
        """Return the time that it takes once, and the time for each value."""

    def l_values(self, d: int, ks: Sequence[int], bits: int) -> list[arb]:
        """Return L(k, chi) for increasing k, to about `bits` and at the precision in force."""


WAYS: tuple[Way, ...] = (
    arb_zeta,  # It serves zeta at a few odd k, or at few bits.
    alternating,  # It serves zeta and the character mod 4.
    hurwitz,  # It serves small conductors at a few k.
    class_sums,  # It serves small conductors at many k.
    theta,  # It serves moderate conductors at many bits.
    theta_blocks,  # It serves large conductors.
)
"""The values come from the cheapest of these that covers them. The first wins a tie."""


def cheapest_way(work: Workload) -> Way:
    def seconds(way: Way) -> float:
        once, each = way.seconds(work)
        return once + work.count * each

    return min((way for way in WAYS if way.covers(work)), key=seconds)


def l_value_seconds(work: Workload) -> tuple[float, float]:
    """Return the time that the cheapest way takes once, and the time for each value."""
    return cheapest_way(work).seconds(work)


def goes_by_theta_blocks(d: int, wanted: Wanted, bits: int) -> bool:
    """Return whether some of these values are cheapest in blocks. The others then cost little."""
    groups = (own for own in _plain_and_others(d, wanted) if own)
    return any(cheapest_way(_workload(d, own, bits)) is theta_blocks for own in groups)


def taylor_series(d: int, wanted: Wanted, bits: int) -> list[list[arb]]:
    """Return the coefficients of L(s + h, chi) up to the highest j, for each pair of s and its j.

    The s must increase. At the pole, they are those of the regularised value.
    """
    if goes_by_theta_blocks(d, wanted, bits):
        return theta_blocks.taylor_series(d, wanted, bits)
    plain, others = _plain_and_others(d, wanted)
    by_s: dict[Exponent, list[arb]] = {}
    if ks := [int(s) for s, _ in plain]:
        values = cheapest_way(_workload(d, plain, bits)).l_values(d, ks, bits)
        by_s = {k: [value] for k, value in zip(ks, values, strict=True)}
    for (s, _), L in zip(others, hurwitz.taylor_series(d, others, bits), strict=True):
        by_s[s] = regularised(1, L[:-1]) if (s, d) == (1, 1) else L
    return [by_s[s] for s, _ in wanted]


def _plain_and_others(d: int, wanted: Wanted) -> tuple[Wanted, Wanted]:
    """Return the pairs that ask only for a value at an integer away from the pole, and the rest."""
    ks = {s for s, js in wanted if isinstance(s, int) and not any(js) and (s, d) != (1, 1)}
    return [one for one in wanted if one[0] in ks], [one for one in wanted if one[0] not in ks]


def _workload(d: int, wanted: Wanted, bits: int) -> Workload:
    highest = float(wanted[-1][0])
    return Workload(
        d=d,
        phi=totient(abs(d)),
        bits=bits,
        s=highest,
        gap=highest / len(wanted),
        count=len(wanted),
        odd_count=sum(s % 2 == 1 for s, _ in wanted),
        length=max(max(js) for _, js in wanted) + 1,
        is_plain=all(isinstance(s, int) and not any(js) for s, js in wanted),
    )
