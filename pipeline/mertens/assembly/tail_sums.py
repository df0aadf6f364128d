"""From L-tails to sums over the large primes of each class: the one route that all constants take.

If f(p) = sum_m c_m p^-m, then by Moebius inversion and the orthogonality of characters

    sum_{p > X, p = a} f(p)
        = 1/phi(q) sum_chi conj chi(a) sum_s sum_{k | s} mu(k)/k c_{s/k} T(chi^k, s).

Where c_1 is not 0, the left side is the limit after taking off c_1 log log x / phi(q).
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import ceil
from typing import Any

import numpy as np
from gmpy2 import lcm, mpq
from numpy.typing import NDArray

from mertens.arithmetic.fixed import LIMB_BITS, Fixed
from mertens.arithmetic.hartley import hartley
from mertens.arithmetic.primes import coprime_classes, moebius_divisors
from mertens.arithmetic.units import Orders, power_map, unit_group
from mertens.errors import ProofError
from mertens.records.columns import Column
from mertens.records.tails import Tails
from mertens.tails.parameters import Parameters


@dataclass(frozen=True)
class Expansion:
    """f(p) = sum_{m >= 1} coefficient(m) p^-m, with |coefficient(m)| <= size * growth^m."""

    coefficient: Callable[[int], mpq]
    size: Fraction
    growth: int


@lru_cache(maxsize=8)
def truncation_bound(expansion: Expansion, cutoff: int, last_k: int) -> Fraction:
    """The terms s > K come to at most size X r^(K+1) / (1 - r), where r = growth / X."""
    if last_k < 2 or not 1 <= expansion.growth < cutoff:
        raise ValueError("the bound needs K >= 2 and 1 <= growth < X")
    ratio = Fraction(expansion.growth, cutoff)
    return expansion.size * cutoff * ratio ** (last_k + 1) / (1 - ratio)


def tail_sums(
    expansions: Sequence[Expansion], parameters: Parameters, all_tails: Iterable[Tails]
) -> list[Column]:
    """For each f, the sum over p > X in each class a = 1..q coprime to q, from k = 1..K."""
    group, bits = unit_group(parameters.q), parameters.bits
    totals = np.zeros((len(expansions), group.size), dtype=object)
    errors = [0] * len(expansions)
    seen = []
    for tails in all_tails:
        seen.append(tails.s)
        values = np.fromiter(tails.values, dtype=object, count=group.size)
        for i, expansion in enumerate(expansions):
            numerators, denominator = _weights(expansion.coefficient, tails.s)
            if numerators:
                totals[i] += _combination(values, group.orders, numerators) // denominator
                errors[i] += (
                    sum(map(abs, numerators.values())) * tails.error // abs(denominator) + 2
                )
    if seen != list(range(1, parameters.last_k + 1)):
        raise ProofError(f"the tails of q = {group.q} are incomplete")

    # Read the integers with enough bits after the point for all to be below 1 in size.
    wide = max(bits, LIMB_BITS * -(-max(map(abs, totals.flat)).bit_length() // LIMB_BITS))
    by_character = Fixed.from_integers(totals.T.flat, wide, max(errors)).reshape(group.size, -1)
    by_class = hartley(group.orders, by_character).take(
        group.index[coprime_classes(group.q) % group.q]
    )
    return [
        Column(
            (by_class[:, i].integers() // group.size).tolist(),
            by_class.error // group.size
            + 2
            + ceil(truncation_bound(expansion, parameters.cutoff, parameters.last_k) * 2**bits),
            bits,
        )
        for i, expansion in enumerate(expansions)
    ]


def _combination(values: NDArray[Any], orders: Orders, factors: dict[int, int]) -> NDArray[Any]:
    """The sum over k of factor * values[chi^k]. Nearly all factors are 1 or -1."""
    terms = (
        (factor, values[power_map(orders, k)] if k > 1 else values) for k, factor in factors.items()
    )
    factor, term = next(terms)
    total = term if factor == 1 else term * factor
    for factor, term in terms:
        total = total - term if factor == -1 else total + (term if factor == 1 else term * factor)
    return total


@lru_cache(maxsize=1024)
def _weights(coefficient: Callable[[int], mpq], s: int) -> tuple[dict[int, int], int]:
    """mu(k)/k c_{s/k} for k | s, where it is not 0: the numerators by k, and their denominator."""
    weights = {k: coefficient(s // k) * mu / k for k, mu in moebius_divisors(s)}
    denominator = int(lcm(*(weight.denominator for weight in weights.values())))
    if next(filter(None, weights.values()), 0) < 0:  # so that the first numerator is positive
        denominator = -denominator
    return {k: int(w * denominator) for k, w in weights.items() if w}, denominator
