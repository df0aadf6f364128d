"""L(k, chi) of a primitive real character from its theta function, in about sqrt(q bits) terms.

With a = 0 or 1 for an even or an odd character, b = (k + a) / 2 and x = pi n^2 / q,

    (q/pi)^b Gamma(b) L(k, chi) = sum_n chi(n) n^a (G(b, x) + G(a + 1/2 - b, x)),

where G(b, x) is the integral of e^(-xt) t^(b-1) over t > 1. All these G follow from two of them by
x G(b + 1, x) = b G(b, x) + e^-x. The proof of the bound is in docs/internals/general-terms.md.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import ceil, log, pi, sqrt
from operator import mul
from typing import NamedTuple

import numpy as np
from flint import arb, ctx, fmpq

from mertens.balls.precision import GUARD_BITS, precision
from mertens.cost import rates
from mertens.cost.real_method import Workload
from mertens.ntheory.characters import character_values
from mertens.tails.l_values import alternating

_BITS_PER_SQUARE = 4.5  # Term n is about 2^(-4.5 n^2 / q), since pi / log 2 is 4.5.
_MOST_BITS_HELD = 4e8  # All terms are in memory at once, each as about six balls.
_PRODUCTS_PER_STEP = 8  # A step of k costs each term so many products, at half the precision.


def covers(work: Workload) -> bool:
    fits = _term_count(work) * work.bits <= _MOST_BITS_HELD
    return work.is_plain and fits and not alternating.covers(work)


def seconds(work: Workload) -> tuple[float, float]:
    bits, N = work.bits, _term_count(work)
    return N * rates.THETA_TERM(bits), N * _PRODUCTS_PER_STEP * work.gap * rates.PRODUCT(bits / 2)


def _term_count(work: Workload) -> float:
    return sqrt(abs(work.d) * work.bits / _BITS_PER_SQUARE)


def l_values(d: int, ks: Sequence[int], bits: int, N: int = 0) -> list[arb]:
    """Return L(k, chi) from N terms, or from enough for the precision in force."""
    q, a = abs(d), int(d < 0)
    N = N or ceil(sqrt(q / pi * max(ctx.prec * log(2) + log(q), ks[-1] + 3)))
    rest = arb(0, remainder_bound(q, ks[-1], N))
    doubled = {twice_b for k in ks for twice_b in (k + a, a + 1 - k)}
    sums = _weighted_integrals(_terms(d, N, ctx.prec), doubled)
    return [
        (sums[k + a] + sums[a + 1 - k] + rest)
        / ((q / arb.pi()).sqrt() ** (k + a) * arb.gamma_fmpq(fmpq(k + a, 2)))
        for k in ks
    ]


def remainder_bound(q: int, k: int, N: int) -> arb:
    """Bound the terms n > N by (q/pi) e^-x, at x = pi N^2 / q."""
    if q < 1 or k < 1 or N < 1:
        raise ValueError("the bound needs q >= 1, k >= 1 and N >= 1")
    x = arb.pi() * N**2 / q
    if not x > k + 2:
        raise ValueError("the bound needs pi N^2 / q > k + 2")
    return (q / arb.pi() * (-x).exp()).upper()


class _Terms(NamedTuple):
    """Each list has an entry for each n at which chi(n) is not 0."""

    factors: list[int]
    xs: list[arb]
    falls: list[arb]
    """These are the e^-x."""
    starts: tuple[list[arb], list[arb]]
    """These are G(0, x) and G(1/2, x)."""


@lru_cache(maxsize=2)
def _terms(d: int, count: int, bits: int) -> _Terms:
    """Return what the first `count` terms need. `bits` is the precision in force."""
    q, numbers = abs(d), np.arange(1, count + 1)
    factors = character_values(d, numbers) * numbers ** int(d < 0)
    terms = _Terms(factors[factors != 0].tolist(), [], [], ([], []))
    for n in numbers[factors != 0].tolist():
        # A term is about e^-x, and the steps down in b cost it up to e^(2 pi n / q).
        with precision(max(0, bits - int(pi * n * (n - 2) / q / log(2)) - GUARD_BITS // 2)):
            x = arb.pi() * (n * n) / q
            terms.xs.append(x)
            terms.falls.append((-x).exp())
            terms.starts[0].append(-(-x).ei())
            terms.starts[1].append((arb.pi() / x).sqrt() * x.sqrt().erfc())
    return terms


def _weighted_integrals(terms: _Terms, doubled: set[int]) -> dict[int, arb]:
    """Return, by 2b, the sum over n of chi(n) n^a G(b, x)."""
    sums, (factors, xs, falls, starts) = {}, terms

    def keep(twice_b: int, integrals: list[arb]) -> None:
        if twice_b in doubled:
            sums[twice_b] = sum(map(mul, integrals, factors), arb(0))

    for start, first in enumerate(starts):
        keep(start, up := first)
        for twice_b in range(start, max(doubled) - 1, 2):
            b = arb(twice_b) / 2
            keep(
                twice_b + 2, up := [(b * g + e) / x for g, e, x in zip(up, falls, xs, strict=True)]
            )
        down = first
        for twice_b in range(start - 2, min(doubled) - 1, -2):
            b = arb(twice_b) / 2
            keep(
                twice_b, down := [(x * g - e) / b for g, e, x in zip(down, falls, xs, strict=True)]
            )
    return sums
