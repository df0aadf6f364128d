"""The cases of a single value as rational combinations of real characters, where they are such.

The real characters mod q are the Kronecker symbols of the products of its prime discriminants.
They tell apart just the *genera*, the classes of units modulo squares. A Kronecker symbol chi in
the term needs no list of residues, since (1 + chi)/2 and (1 - chi)/2 pick out its two values.
"""

from collections import defaultdict
from fractions import Fraction

import numpy as np

from mertens.ntheory.characters import character_values, product_of_characters
from mertens.ntheory.primes import factor
from mertens.terms.series import Case
from mertens.terms.symbols import Symbol
from mertens.weights.classes import Classes
from mertens.weights.residues import NO_CASE, Residues, residues_of

Combination = tuple[tuple[int, Fraction], ...]
"""A sum of real characters, as pairs of a fundamental discriminant and a coefficient."""


def real_combinations(
    symbols: tuple[Symbol, ...], classes: Classes
) -> dict[Case, Combination] | None:
    """Return, for each case that occurs, the function that is 1 on its units and 0 on the others.

    Return None if each class has its own row, or if one of those functions is no combination of
    real characters.
    """
    if classes.union is None:
        return None
    listed = tuple(symbol for symbol in symbols if symbol.discriminant is None)
    if (by_case := _by_genera(residues_of(listed, classes))) is None:
        return None
    for place, symbol in enumerate(symbols):
        if symbol.discriminant is not None:
            by_case = {
                (*case[:place], sign, *case[place:]): half
                for case, combination in by_case.items()
                for sign in (-1, 1)
                if (half := _restricted(combination, symbol.discriminant, sign))
            }
    return by_case


def _restricted(combination: Combination, discriminant: int, sign: int) -> Combination:
    """Return the combination times (1 + sign chi)/2, which is empty if that is 0."""
    coefficients: dict[int, Fraction] = defaultdict(Fraction)
    for d, c in combination:
        coefficients[d] += c / 2
        coefficients[product_of_characters(d, discriminant)] += sign * c / 2
    return tuple((d, c) for d, c in coefficients.items() if c)


def _by_genera(residues: Residues) -> dict[Case, Combination] | None:
    """Return each case as a combination of real characters, or None if a case splits a genus."""
    generators, discriminants = _prime_discriminants(residues.modulus), [1]
    genus_of = np.zeros(len(residues.units), dtype=np.int64)
    for bit, d in enumerate(generators):
        genus_of |= (character_values(d, residues.units) < 0).astype(np.int64) << bit
        discriminants += [product_of_characters(other, d) for other in discriminants]
    case_by_genus = np.full(len(discriminants), NO_CASE)
    case_by_genus[genus_of] = residues.case_of
    if (case_by_genus[genus_of] != residues.case_of).any():
        return None

    # A character and a genus are both subsets of the generators, and pair by their overlap.
    subsets = np.arange(len(discriminants))
    signs = 1 - 2 * (np.bitwise_count(subsets[:, None] & subsets).astype(np.int64) % 2)
    by_case = {}
    for place, case in enumerate(residues.examples):
        pairs = zip(discriminants, (signs @ (case_by_genus == place)).tolist(), strict=True)
        by_case[case] = tuple((d, Fraction(n, len(subsets))) for d, n in pairs if n)
    return by_case


def _prime_discriminants(q: int) -> list[int]:
    odd = [p if p % 4 == 1 else -p for p, _ in factor(q) if p > 2]
    return odd + [-4] * (q % 4 == 0) + [8] * (q % 8 == 0)
