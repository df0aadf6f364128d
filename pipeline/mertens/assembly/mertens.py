"""The three Mertens constants of the classes of one or more moduli.

M(q, a) = lim (sum_{p <= x, p = a} 1/p - log log x / phi(q))
B(q, a) = sum_{p = a} (log(1 - 1/p) + 1/p)
C(q, a) = exp(B(q, a) - M(q, a))
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache

from mertens import kernel
from mertens.assembly.weighted_tails import large_primes_by_class
from mertens.records.columns import Column
from mertens.records.tails import Tails
from mertens.terms.computed import KnownConstants
from mertens.terms.expansion import Expansion, expansions
from mertens.terms.folding import fold
from mertens.terms.parser import parse_term
from mertens.weights.weights import weights_of

_TERMS = {"M": kernel.RECIPROCAL, "B": kernel.LOG_REST}


@cache
def mertens_expansions(name: str) -> tuple[Expansion, ...]:
    """Return the expansion of the term of M or B, whose coefficients are at most 1 in size."""
    [found] = expansions("sum", fold(parse_term(_TERMS[name]).tree, KnownConstants()))
    return (replace(found, A=Fraction(1), rho=1, coefficients=cache(found.coefficients)),)


def prime_sums(
    names: Sequence[str], moduli: tuple[int, ...], X: int, K: int, bits: int, tails: Iterable[Tails]
) -> list[Column]:
    """Return M or B or both, by class: the primes up to X one by one, and the rest from tails."""
    groups = kernel.unit_groups(moduli)
    weights = weights_of(list(map(mertens_expansions, names)), None, moduli, K, bits)
    large_primes = large_primes_by_class(weights, groups, X, bits, tails)
    small_primes = kernel.small_prime_sums(groups, [_TERMS[name] for name in names], X, bits)
    return [small + large for small, large in zip(small_primes, large_primes, strict=True)]


def product_constants(M: Column, B: Column) -> Column:
    """Return C = exp(B - M) for each class."""
    return kernel.exp(B - M)
