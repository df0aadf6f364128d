"""S(a, k) = sum of n^-k over n = a (mod q), for every unit a and any increasing integer k.

With r = a (mod q) and -q/2 < r <= q/2,

    S(a, k) = sum_{0 <= n < N, r + nq > 0} (r + nq)^-k + q^-k sum_{n >= N} (n + r/q)^-k.

The first terms are added one by one, and `taylor` expands the rest in powers of r/q.
At k = 1 the result is right up to a constant that is the same for all classes.

Each part has two algorithms: array operations for many classes, and long integers for many digits.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from mertens.cost import thresholds
from mertens.cost.kernel_choices import first_terms_count, shares_tables, sums_by_matrices
from mertens.kernel.classes.taylor import TaylorPolynomial
from mertens.kernel.classes.zeta import ZetaTable
from mertens.kernel.fixed import LIMB_BITS, Fixed
from mertens.kernel.groups import Groups
from mertens.kernel.long_powers import LongPowers
from mertens.kernel.words import WORD_BITS, reciprocal_powers
from mertens.ntheory.characters import character_values
from mertens.ntheory.memo import remembered
from mertens.ntheory.primes import Indices, totient
from mertens.ntheory.units import UnitGroup, unit_group
from mertens.records.columns import Column


def class_sums(
    groups: Groups, ks: Sequence[int], bits: int, zetas: Mapping[int, Column] | None = None
) -> Fixed:
    """Return S(a, k), of the shape (ks, units). `zetas` has zeta(m) by m, if that is known."""
    if not ks:
        return Fixed.no_vectors(groups.size, bits)
    sums = [_of_one(one, ks, _zeta_table(one.q, bits, zetas or {})) for one in groups.each]
    return Fixed.concatenate(sums, axis=1).carried()


def zeta_needed(q: int, bits: int) -> tuple[int, int]:
    """Return the m below which the class sums of q need zeta(m), and the bits that they need."""
    table = _zeta_table(q, bits, {}).finer
    return table.length, table.bits


def real_character_sums(d: int, ks: Sequence[int], bits: int) -> Column:
    """Return L(k, chi) for each k, where chi = (d | .) is primitive and not principal."""
    group, fine = unit_group(abs(d)), LIMB_BITS * (bits // LIMB_BITS + 2)
    by_class = class_sums(Groups([group]), ks, fine).transposed()
    signs = character_values(d, group.units)
    plus, minus = (by_class.take(np.flatnonzero(signs == sign)).total() for sign in (1, -1))
    return (plus - minus).columns()[0]


def _zeta_table(q: int, bits: int, known: Mapping[int, Column]) -> ZetaTable:
    return ZetaTable(first_terms_count(q, totient(q), bits), bits, known)


def _of_one(group: UnitGroup, ks: Sequence[int], zetas: ZetaTable) -> Fixed:
    polynomial = TaylorPolynomial(group.q, tuple(ks), zetas)
    algorithm = _by_arrays if sums_by_matrices(group.size, zetas.bits) else _by_long_integers
    sums = algorithm(group, polynomial)
    return replace(sums, error=sums.error + polynomial.error)


def _by_arrays(group: UnitGroup, polynomial: TaylorPolynomial) -> Fixed:
    """Return S(a, k), taking r and -r together. They are the same class if q <= 2."""
    positive = group.units[2 * group.units <= group.q]
    parts, column, done = [], np.empty(group.size, dtype=np.int64), 0
    for start in range(0, len(positive), thresholds.RESIDUES_AT_ONCE):
        r = positive[start : start + thresholds.RESIDUES_AT_ONCE]
        signed = np.concatenate([r, -r])
        parts.append(_first_terms(signed, polynomial) + polynomial.by_matrices(r))
        column[group.index[-r]] = done + len(r) + np.arange(len(r))
        column[group.index[r]] = done + np.arange(len(r))
        done += len(signed)
    return Fixed.concatenate(parts, axis=1).take(column, axis=1)


def _by_long_integers(group: UnitGroup, polynomial: TaylorPolynomial) -> Fixed:
    q, bits = group.q, polynomial.bits
    signed = np.where(2 * group.units <= q, group.units, group.units - q)
    numbers = np.sort(_first_numbers(signed, polynomial), axis=None)
    numbers = numbers[numbers > 0]
    sums = LongPowers(numbers, polynomial.ks, bits).sums_by_class(
        group.index[numbers % q], group.size
    )
    first_terms = Fixed.from_integers(sums.flat, bits, error=polynomial.N).reshape(*sums.shape)
    return first_terms + polynomial.by_running_sums(signed.tolist())


def _first_numbers(r: Indices, polynomial: TaylorPolynomial) -> Indices:
    """Return r + nq, with a row for each n < N, and 0 for one that is not positive."""
    numbers: Indices = np.maximum(r + polynomial.q * np.arange(polynomial.N)[:, None], 0)
    return numbers


def _first_terms(r: Indices, polynomial: TaylorPolynomial) -> Fixed:
    numbers, ks, bits = _first_numbers(r, polynomial), polynomial.ks, polynomial.bits
    if shares_tables(polynomial.q, bits):
        limit = polynomial.N * max(thresholds.LEAST_SHARED_MODULUS, 1 << polynomial.shift) + 1
        table = _all_reciprocal_powers(limit, ks, bits)
        sums = table.take(numbers, axis=0).sum(axis=0, dtype=np.int64).T.copy()
    else:
        powers = _reciprocal_powers(np.maximum(numbers, 1), ks, bits)
        sums = np.stack([(words * (numbers > 0)).sum(axis=1) for words in powers], axis=1)
    return Fixed.from_words(sums, bits, error=polynomial.N)


def _reciprocal_powers(numbers: Indices, ks: tuple[int, ...], bits: int) -> Iterator[Indices]:
    """Yield the words of n^-k for each k in turn. Each array is overwritten by the next."""
    for k, words in enumerate(reciprocal_powers(numbers.ravel(), [numbers.size] * ks[-1], bits), 1):
        if k in ks:
            yield words.reshape(-1, *numbers.shape)


@remembered(lambda limit, ks, bits: limit * len(ks) * bits / 8)
def _all_reciprocal_powers(limit: int, ks: tuple[int, ...], bits: int) -> NDArray[np.uint32]:
    """Return the words of n^-k, of the shape (limit, ks, words). For n = 0 they are 0."""
    table = np.zeros((limit, len(ks), -(-bits // WORD_BITS) + 1), dtype=np.uint32)
    for row, words in enumerate(_reciprocal_powers(np.arange(1, limit), ks, bits)):
        table[1:, row] = words.T
    return table
