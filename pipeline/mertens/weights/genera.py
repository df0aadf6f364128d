"""The cases of a question as rational combinations of real characters, where they are such.

The real characters mod Q are the Kronecker symbols of the products D of its prime discriminants.
They tell apart just the *genera*, the classes of units modulo squares.
"""

from fractions import Fraction
from functools import lru_cache
from math import prod

import numpy as np

from mertens.ntheory.characters import character_values
from mertens.ntheory.primes import factor
from mertens.weights.cases import NO_CASE, Cases

Combination = tuple[tuple[int, Fraction], ...]
"""A combination holds pairs of D and the coefficient of its character."""


@lru_cache(maxsize=4)
def real_combinations(cases: Cases) -> tuple[Combination, ...] | None:
    """Return for each case the function that is 1 on its units and 0 on the others, or None."""
    generators = _prime_discriminants(cases.modulus)
    genus_of = np.zeros(len(cases.units), dtype=np.int64)
    for bit, d in enumerate(generators):
        genus_of |= (character_values(d, cases.units) < 0).astype(np.int64) << bit
    case_by_genus = np.full(2 ** len(generators), NO_CASE)
    case_by_genus[genus_of] = cases.case_of
    if (case_by_genus[genus_of] != cases.case_of).any():
        return None

    # A character and a genus are both subsets of the generators, and pair by their overlap.
    subsets = np.arange(len(case_by_genus))
    signs = 1 - 2 * (np.bitwise_count(subsets[:, None] & subsets).astype(np.int64) % 2)
    discriminants = [
        prod(d for bit, d in enumerate(generators) if subset >> bit & 1) for subset in subsets
    ]
    sums = (signs @ (case_by_genus == case) for case in range(len(cases.expansions)))
    return tuple(
        tuple(
            (d // 4 if d % 32 == 0 else d, Fraction(n, len(subsets)))  # -4 times 8 is -8
            for d, n in zip(discriminants, row.tolist(), strict=True)
            if n
        )
        for row in sums
    )


def _prime_discriminants(q: int) -> list[int]:
    odd = [p if p % 4 == 1 else -p for p, _ in factor(q) if p > 2]
    return odd + [-4] * (q % 4 == 0) + [8] * (q % 8 == 0)
