"""Chooses the way to the L-values of the primitive real character with the discriminant d."""

from collections.abc import Sequence
from typing import Protocol

from flint import arb

from mertens.cost.real_method import Workload
from mertens.ntheory.primes import totient
from mertens.records.tails import Exponent
from mertens.tails.formula import regularised
from mertens.tails.l_values import alternating, arb_zeta, class_sums, hurwitz, theta


class Way(Protocol):
    """A way to compute L(k, chi) at integers k, away from the pole. Each is a module."""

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
    theta,  # It serves large conductors.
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


def taylor_series(
    d: int, wanted: Sequence[tuple[Exponent, Sequence[int]]], bits: int
) -> list[list[arb]]:
    """Return the coefficients of L(s + h, chi) up to the highest j, for each pair of s and its j.

    The s must increase. At the pole, they are those of the regularised value.
    """
    ks = [s for s, js in wanted if isinstance(s, int) and not any(js) and (s, d) != (1, 1)]
    by_s: dict[Exponent, list[arb]] = {}
    if ks:
        work = Workload(
            d=d,
            phi=totient(abs(d)),
            bits=bits,
            s=ks[-1],
            gap=ks[-1] / len(ks),
            count=len(ks),
            odd_count=sum(k % 2 for k in ks),
        )
        by_s = {k: [x] for k, x in zip(ks, cheapest_way(work).l_values(d, ks, bits), strict=True)}
    others = [(s, js) for s, js in wanted if s not in by_s]
    for (s, _), L in zip(others, hurwitz.taylor_series(d, others, bits), strict=True):
        by_s[s] = regularised(1, L[:-1]) if (s, d) == (1, 1) else L
    return [by_s[s] for s, _ in wanted]
