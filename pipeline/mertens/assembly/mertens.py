"""The three Mertens constants of the classes of one or more moduli.

M(q, a) = lim (sum_{p <= x, p = a} 1/p - log log x / phi(q))
B(q, a) = sum_{p = a} (log(1 - 1/p) + 1/p)
C(q, a) = exp(B(q, a) - M(q, a))
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, lru_cache, partial
from itertools import repeat
from operator import add, sub

import numpy as np
from flint import arb

from mertens.assembly.class_tails import class_tails
from mertens.balls.precision import CHUNK, FLOOR_ERROR, floors, precision
from mertens.cost import thresholds
from mertens.errors import ProofError
from mertens.kernel.elementary import exponential, suits_arrays
from mertens.kernel.fixed import Fixed
from mertens.kernel.groups import Groups, unit_groups
from mertens.kernel.words import (
    WORD_BITS,
    WordTable,
    divide,
    from_fractions,
    reciprocal_powers,
    table_bits,
)
from mertens.ntheory.primes import Indices, primes_up_to, remainders
from mertens.records.columns import Column
from mertens.records.tails import Tails
from mertens.terms.computed import KnownConstants
from mertens.terms.expansion import Expansion, expansions
from mertens.terms.folding import fold
from mertens.terms.parser import parse_term
from mertens.weights.weights import weights_of

_TERMS = {"M": "1/p", "B": "log(1 - 1/p) + 1/p"}


@cache
def mertens_expansions(name: str) -> tuple[Expansion, ...]:
    """M and B are terms like any other, whose coefficients are known to be at most 1 in size."""
    [found] = expansions("sum", fold(parse_term(_TERMS[name]).tree, KnownConstants()))
    return (replace(found, A=Fraction(1), rho=1, coefficients=cache(found.coefficients)),)


def prime_sums(
    names: Sequence[str],
    moduli: tuple[int, ...],
    cutoff: int,
    last: int,
    bits: int,
    tails: Iterable[Tails],
) -> list[Column]:
    """M or B or both, for each class: the primes up to X one by one, and the rest from tails."""
    groups = unit_groups(moduli)
    weights = weights_of(list(map(mertens_expansions, names)), None, moduli, last, bits)
    large = class_tails(weights, groups, cutoff, bits, tails)
    small = _small_primes(names, groups, cutoff, bits)
    return [
        Column(list(map(add, small[i].integers(), column.values)), small.error + column.error, bits)
        for i, column in enumerate(large)
    ]


def product_constants(m: Column, b: Column) -> Column:
    """C = exp(B - M). An error e <= 1 in the exponent is a relative error of at most e + e^2."""
    bits, error = m.bits, m.error + b.error
    if error > 1 << bits:
        raise ProofError("M and B are too coarse to give C")
    exponents = list(map(sub, b.values, m.values))
    values, own_error = _exponentials(exponents, bits, accuracy=bits - error.bit_length() + 2)
    inherited = ((error + (error**2 >> bits) + 1) * (max(values) + own_error) >> bits) + 1
    return Column(values, inherited + own_error, bits)


def _exponentials(exponents: list[int], bits: int, accuracy: int) -> tuple[list[int], int]:
    """And their error."""
    if suits_arrays(len(exponents) // thresholds.EXPONENTIALS_PER_LOGARITHM, bits):
        powers = exponential(Fixed.from_integers(exponents, bits, error=0), accuracy)
        return powers.integers().tolist(), powers.error
    values: list[int] = []
    with precision(bits):
        scale = arb(2) ** bits
        unit = 1 / scale
        for start in range(0, len(exponents), CHUNK):
            values += floors([(unit * x).exp() * scale for x in exponents[start : start + CHUNK]])
    return values, FLOOR_ERROR


def _small_primes(names: Sequence[str], groups: Groups, cutoff: int, bits: int) -> Fixed:
    """The sums over p <= X, with a row for each name and a column for each class."""
    fine = table_bits(bits)
    primes = primes_up_to(cutoff)
    tables = [_summand_sizes(name, cutoff, fine) for name in names]
    words = groups.sums(tables, partial(remainders, primes)).take(groups.by_residue(), axis=2)
    words *= np.array([[1 if name == "M" else -1] for name in names])
    return Fixed.from_words(words, bits, _summand_error(fine) * len(primes))


@lru_cache(maxsize=8)
def _summand_sizes(name: str, cutoff: int, bits: int) -> WordTable:
    """1/p, or -(log(1 - 1/p) + 1/p), for p <= cutoff."""
    primes = primes_up_to(cutoff)
    if name == "M":
        return WordTable(next(reciprocal_powers(primes, [len(primes)], bits)))
    is_short = bits < thresholds.MANY_BITS
    split = primes.searchsorted(thresholds.LEAST_PRIME_BY_SERIES) if is_short else len(primes)
    with precision(bits):
        scale, minus_one = arb(2) ** bits, arb(-1)
        terms = (minus_one / p for p in primes[:split].tolist())
        sizes = floors([(x - x.log1p()) * scale for x in terms])
    by_arb = from_fractions([max(size, 0) for size in sizes], bits)
    return WordTable(np.hstack([by_arb, _by_series(primes[split:], bits)]))


def _by_series(primes: Indices, bits: int) -> Indices:
    """The words of the sum of 1 / (n p^n) over n >= 2, up to where p^-n is below a unit."""
    sums = np.zeros((bits // WORD_BITS + 1, len(primes)), dtype=np.int64)
    for n, powers in enumerate(reciprocal_powers(primes, repeat(len(primes)), bits), 1):
        if not powers.any():
            break
        if n > 1:
            term = powers.copy()
            divide(term, np.full(len(primes), n))
            sums += term
    return sums


def _summand_error(bits: int) -> int:
    """Of one prime: a floor for each of under `bits` terms, and under 2 units for the rest."""
    return bits + 2
