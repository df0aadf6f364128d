"""The exact weight of each L-tail in a sum over the large primes. By Moebius inversion,

    sum_{p > X} chi(p) log(p)^j p^-s = sum_{k >= 1} mu(k) k^(j-1) T_j(chi^k, ks),

so a coefficient c(s, j) gives the tail T_j(chi^k, ks) the weight mu(k) k^(j-1) c(s, j). Weights
that meet at one tail are added first, and often cancel.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import lcm
from typing import Any

from flint import arb, fmpq

from mertens.balls.precision import precision
from mertens.balls.scaled import in_ulps
from mertens.balls.series import is_exact_zero
from mertens.ntheory.primes import factor, totient
from mertens.ntheory.sieves import moebius_up_to
from mertens.records.tails import Exponent, TailId, Weight
from mertens.terms.expansion import Coefficient, Expansion
from mertens.weights.genera import Combination


@dataclass(frozen=True, eq=False)
class Weights:
    """The weights of one series, and what the bound on its truncation error needs."""

    by_id: dict[TailId, Weight]
    """This holds all the weights that are not 0, up to s = K."""
    K: int
    sources: tuple[tuple[Fraction, Expansion], ...]
    """Each expansion stands with the sum of the sizes of its characters' coefficients."""


def weights_of(
    cases: Sequence[tuple[Expansion, ...]],
    combinations: Sequence[Combination] | None,
    moduli: Sequence[int],
    K: int,
    bits: int,
) -> tuple[Weights, ...]:
    """Return the weights of each case's series, for all characters of these moduli.

    With a combination of real characters for each case, return the weights of their sum alone.
    """
    if combinations:
        return (for_real_characters(tuple(zip(combinations, cases, strict=True)), K, bits),)
    exponent = min(K, lcm(*map(group_exponent, moduli)))
    return tuple(for_all_characters(expansions, K, exponent, bits) for expansions in cases)


def group_exponent(q: int) -> int:
    """Return Carmichael's function: the least e such that every chi^e mod q is principal."""
    return lcm(*(totient(p**e) // (2 if p == 2 and e > 2 else 1) for p, e in factor(q)))


@lru_cache(maxsize=256)
def for_all_characters(
    expansions: tuple[Expansion, ...], K: int, exponent: int, bits: int
) -> Weights:
    """Return the weights that serve every chi, whose powers repeat with the group's `exponent`.

    A weight that is not rational is given to about `bits`.
    """
    sums: dict[TailId, dict[int, Any]] = defaultdict(lambda: defaultdict(int))
    with precision(bits):
        for part in expansions:
            for s, j, k, weight in _inverted(part, K):
                sums[TailId(s, j)][(k - 1) % exponent + 1] += weight
        return _collected(sums, K, tuple((Fraction(1), part) for part in expansions), bits)


@lru_cache(maxsize=8)
def for_real_characters(
    cases: tuple[tuple[Combination, tuple[Expansion, ...]], ...], K: int, bits: int
) -> Weights:
    """Return the weights of each real chi, whose odd powers are chi and even ones principal."""
    sums: dict[TailId, dict[int, Any]] = defaultdict(lambda: {1: 0})
    sources = []
    with precision(bits):
        for combination, expansions in cases:
            shares = [(d, fmpq(c.numerator, c.denominator)) for d, c in combination]
            principal = [(1, sum((share for _, share in shares), fmpq(0)))]
            for part in expansions:
                sources.append((sum((abs(c) for _, c in combination), Fraction(0)), part))
                for s, j, k, weight in _inverted(part, K):
                    for d, share in shares if k % 2 else principal:
                        sums[TailId(s, j, d)][1] += weight * share
        return _collected(sums, K, tuple(sources), bits)


def _inverted(part: Expansion, K: int) -> Iterator[tuple[Exponent, int, int, Coefficient]]:
    """Yield the tuples (ks, j, k, mu(k) k^(j-1) c(s, j)) with ks <= K."""
    d = part.d
    for j, coefficients in part.by_power(K * d).items():
        factors = _multipliers(j, 1 << K.bit_length())
        for n, c in coefficients.items():
            for k, multiplier in factors:
                if k * n > K * d:
                    break
                yield Fraction(k * n, d) if k * n % d else k * n // d, j, k, c * multiplier


@lru_cache(maxsize=16)
def _multipliers(j: int, limit: int) -> list[tuple[int, fmpq]]:
    return [(k, mu * fmpq(k) ** (j - 1)) for k, mu in enumerate(moebius_up_to(limit)) if mu]


def _collected(
    sums: Mapping[TailId, Mapping[int, Coefficient]],
    K: int,
    sources: tuple[tuple[Fraction, Expansion], ...],
    bits: int,
) -> Weights:
    by_id = {}
    for tail in sorted(sums):
        if weights := {k: w for k, w in sums[tail].items() if not is_exact_zero(w)}:
            by_id[tail] = _as_integers(weights, bits)
    return Weights(by_id, K, sources)


def _as_integers(weights: Mapping[int, Coefficient], bits: int) -> Weight:
    if len(weights) == 1 and isinstance(only := weights.get(1), fmpq):
        return Weight({1: int(only.p)}, int(only.q))
    rationals = {k: w for k, w in weights.items() if isinstance(w, fmpq)}
    if len(rationals) == len(weights):
        common = lcm(*(int(w.q) for w in rationals.values()))
        return Weight({k: int(w.p * (common // w.q)) for k, w in rationals.items()}, common)
    rounded = in_ulps([arb(w) for w in weights.values()], bits)
    return Weight(dict(zip(weights, rounded.values, strict=True)), 1 << bits, rounded.error)
