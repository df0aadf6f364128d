"""The rest of a class sum after its first N terms, as a polynomial in the residue r:

    q^-k sum_{n >= N} (n + r/q)^-k = sum_j c(k, j) (-y)^j,        y = r / 2^shift,

    c(k, j) = binom(k + j - 1, j) zeta(k + j, N) 2^(shift j) / q^(k + j).

Here 2^shift is q rounded up to a power of 2, so that the powers of y need no division and are the
same for many moduli.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, islice, repeat
from operator import floordiv, iadd, mul

import numpy as np
from gmpy2 import comb, mpz, xmpz

from mertens.caching import cached_property
from mertens.cost import thresholds
from mertens.cost.kernel_choices import shares_tables
from mertens.kernel.classes.coefficients import shared_coefficients
from mertens.kernel.classes.zeta import TABLE_ERROR, ZetaTable, entries, terms_and_remainder
from mertens.kernel.fixed import Fixed
from mertens.ntheory.memo import remembered
from mertens.ntheory.primes import Indices

RUNNING_ERROR = 2
"""In `by_running_sums`, the floors of the terms lose under 1 ulp, and so does the last floor."""


class TaylorPolynomial:
    def __init__(self, q: int, ks: tuple[int, ...], zetas: ZetaTable) -> None:
        self.q, self.ks, self.zetas, self.N, self.bits = q, ks, zetas, zetas.N, zetas.bits
        self.shift = (q - 1).bit_length()
        least_q = 2**self.shift // 2 + 1  # What holds for it holds for all q of this shift.
        cuts = [terms_and_remainder(least_q, k, self.N, self.bits) for k in ks]
        self.terms = {k: terms for k, (terms, _) in zip(ks, cuts, strict=True)}
        """At each k, the polynomial has at least the terms with j below this."""
        self.error = TABLE_ERROR + max(remainder for _, remainder in cuts)
        """The table of zeta and the truncation of the series add this to the rounding."""

    def by_matrices(self, residues: Indices) -> Fixed:
        """Return the values, with a row for each k, and columns for these r >= 0 and then -r."""
        coefficients, count = self._matrix, len(self.ks)
        parts = coefficients @ self._even_powers(residues, coefficients.shape[1])
        even, odd = parts[:count], parts[count:].scaled(residues, self.shift)
        return Fixed.concatenate([even - odd, even + odd], axis=1)

    def by_running_sums(self, residues: list[int]) -> Fixed:
        """Return the values, of the shape (ks, residues)."""
        if self.q == 1:  # Then r = 0, and only j = 0 is left.
            rows: list[Sequence[mpz]] = [self._coefficients(k, 1) for k in self.ks]
        else:
            rows = [row for run in _runs(self.ks) for row in self._run(run, residues)]
        values = chain.from_iterable(rows)
        return Fixed.from_integers(values, self.bits, RUNNING_ERROR).reshape(len(self.ks), -1)

    def _coefficients(self, k: int, count: int, guard: int = 0) -> list[mpz]:
        """Return c(k, j) for j < count, rounded down to `guard` bits more than the precision."""
        numerators = _numerators(k, count, self.zetas, self.shift, guard)
        return list(map(floordiv, numerators, self._powers_of_q[k:]))

    @cached_property
    def _powers_of_q(self) -> list[mpz]:
        highest = max(k + terms for k, terms in self.terms.items())
        return list(accumulate(repeat(self.q, highest), mul, initial=mpz(1)))

    @cached_property
    def _matrix(self) -> Fixed:
        shared = shared_coefficients(self.ks, tuple(self.terms.values()), self.shift, self.bits)
        return shared.matrix(self.q, entries(self.zetas))

    def _even_powers(self, r: Indices, count: int) -> Fixed:
        """Return y^(2i), of the shape (count, residues)."""
        if shares_tables(self.q, self.bits):
            return _all_even_powers(self.shift, count, self.bits).take(r, axis=1)
        return even_powers(r, self.shift, count, self.bits)

    def _run(self, ks: list[int], residues: list[int]) -> Iterator[tuple[mpz, ...]]:
        """Yield the values at each k of a run from h on, from a_j = c(h, j) (-y)^j alone:

            the series at k = h + i  is  sum_j binom(j, i) a_j / ((-r)^i binom(k - 1, i)).

        These sums come from additions, which cost far less than products and quotients.
        """
        h, steps = ks[0], ks[-1] - ks[0] + 1
        count = max(k - h + self.terms[k] for k in ks)
        # Each a_j is within 2 of the finer ulps, and sum_j binom(j, i) = binom(count, i + 1).
        guard = (2 * comb(count, min(steps, (count + 1) // 2))).bit_length()
        coefficients = self._coefficients(h, count, guard)
        columns = []
        for r in residues:
            powers = accumulate(repeat(-r), mul, initial=mpz(1))
            terms = [x >> self.shift * j for j, x in enumerate(map(mul, coefficients, powers))]
            sums = list(islice(_binomial_sums(terms), steps))
            columns.append(
                [sums[k - h] // (mpz(-r) ** (k - h) * comb(k - 1, k - h)) >> guard for k in ks]
            )
        return zip(*columns, strict=True)


def _binomial_sums(terms: Sequence[mpz]) -> Iterator[mpz]:
    """Yield sum_j binom(j, i) terms[j] for i = 0, 1, ..., by running sums from the end."""
    sums = [xmpz(term) for term in reversed(terms)]  # These are added to in place.
    while sums:
        # This is the loop `sums[i + 1] += sums[i]`, without Python's time for each step.
        deque(map(iadd, sums[1:], sums), maxlen=0)
        yield mpz(sums.pop())


def _runs(ks: Sequence[int]) -> list[list[int]]:
    runs: list[list[int]] = []
    for k in ks:
        is_near = runs and k - runs[-1][-1] <= thresholds.LONGEST_GAP
        if is_near and k - runs[-1][0] < thresholds.LONGEST_RUN:
            runs[-1].append(k)
        else:
            runs.append([k])
    return runs


@remembered(lambda k, count, table, shift, guard: count * table.bits / 32)
def _numerators(k: int, count: int, table: ZetaTable, shift: int, guard: int) -> list[mpz]:
    """Return c(k, j) q^(k + j) for j < count, in ulps 2^-(bits + guard)."""
    zetas = chain(entries(table)[k : k + count], repeat(mpz(0)))
    numerators, binomial = [], mpz(1)
    for j, zeta in zip(range(count), zetas, strict=False):
        numerators.append(binomial * zeta << shift * j + guard)
        binomial = binomial * (k + j) // (j + 1)
    return numerators


def even_powers(r: Indices, shift: int, count: int, bits: int) -> Fixed:
    rows = [Fixed.from_integers([1 << bits], bits, 0).take(np.zeros((1, len(r)), dtype=np.int64))]
    while len(rows) < count:
        rows.append(rows[-1].scaled(r * r, 2 * shift))
    return Fixed.concatenate(rows, axis=0)


@remembered(lambda shift, count, bits: 2**shift * count * bits / 8)
def _all_even_powers(shift: int, count: int, bits: int) -> Fixed:
    return even_powers(np.arange(2**shift // 2 + 1), shift, count, bits)
