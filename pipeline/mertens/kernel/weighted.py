"""For each term and each character chi, the sum over s, j and k of weight(s, j, k) T_j(chi^k, s).

Short tails with modest weights are gathered for one matrix product. Others go one by one, as long
integers.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Protocol

import numpy as np

from mertens.cost import thresholds
from mertens.kernel.fixed import LIMB_BITS, Fixed
from mertens.kernel.groups import Groups
from mertens.kernel.long_powers import Integers
from mertens.kernel.vectors import bits_to_hold
from mertens.records.columns import Column
from mertens.records.packed import Packed
from mertens.records.tails import TailId, Tails, Weight

_LARGEST_WEIGHT = 4  # The error of a matrix product grows with its largest entry.
_DIVISION_ERROR = 2  # A value and its error each take a floor as they are divided by phi.
_MOST_GATHERED = 64  # With so many tails, the sums in the product stay exact.


class Weights(Hashable, Protocol):
    """The weights of one term. They must be hashable, since their matrices are remembered."""

    @property
    def by_id(self) -> Mapping[TailId, Weight]: ...


class WeightedSums:
    """Adds up weighted tails as they arrive, so that few are held at a time."""

    def __init__(self, all_weights: Sequence[Weights], groups: Groups, bits: int) -> None:
        self._weights, self._groups, self._bits = tuple(all_weights), groups, bits
        self._errors = [0] * len(all_weights)
        self._gathered: dict[TailId, Packed] = {}
        self._from_matrices: Fixed | None = None
        self._integers: Integers | None = None

    def add(self, tails: Tails) -> None:
        weights = [own.by_id.get(tails.id) for own in self._weights]
        if not any(weights):
            return
        for term, weight in enumerate(weights):
            self._errors[term] += _inherited(tails, weight, self._bits) if weight else 0
        if isinstance(tails.values, Packed) and self._suits_matrix(
            tails.values, tails.bits, weights
        ):
            self._gathered[tails.id] = tails.values
            limbs = len(self._gathered) * self._groups.size * self._bits // LIMB_BITS
            if len(self._gathered) == _MOST_GATHERED or limbs >= thresholds.GATHERED_LIMBS:
                self._multiply_gathered()
        else:
            self._add_integers(tails, weights)

    def by_class(self) -> list[Column]:
        """Return each term's transform over phi(q), for the classes a = 1..q coprime to each q.

        That is a mean of the sums, with factors whose sizes add up to at most 1.
        """
        self._multiply_gathered()
        groups, limbs, bits = self._groups, self._from_matrices, self._bits
        error = max(self._errors) + (limbs.error if limbs else 0)
        if limbs and self._integers is None:
            result = groups.hartley(replace(limbs, error=0).transposed())
        else:
            totals = self._totals() + limbs.integers() if limbs else self._totals()
            wide = bits_to_hold(max(map(abs, totals.flat)), bits)
            result = groups.hartley(
                Fixed.from_integers(totals.T.flat, wide, 0).reshape(groups.size, -1)
            )
        phi = np.array(groups.sizes, dtype=object).repeat(groups.sizes)
        means = (result.integers().T // phi)[:, groups.by_residue()]
        error += result.error // min(groups.sizes) + _DIVISION_ERROR
        return [Column(row, error, bits) for row in means.tolist()]

    def _suits_matrix(self, values: Packed, bits: int, weights: list[Weight | None]) -> bool:
        is_short = bits == self._bits <= thresholds.LONGEST_GATHERED_BITS and bits % LIMB_BITS == 0
        is_small = 8 * values.width <= bits + 8  # Each tail is at most 128 in size.
        is_modest = all(w.total <= _LARGEST_WEIGHT * w.denominator for w in weights if w)
        return is_short and is_small and is_modest

    def _multiply_gathered(self) -> None:
        if not self._gathered:
            return
        matrix, pairs = _matrix(self._weights, tuple(self._gathered), self._bits)
        powers = {k: self._groups.power_map(k) for k in {k for _, k in pairs}}
        places = np.array([powers[k] for _, k in pairs])
        places += np.array([[row * self._groups.size] for row, _ in pairs])
        tails = Fixed.from_integers(Packed.joined([*self._gathered.values()]), self._bits, error=0)
        product = matrix @ tails.take(places)
        self._from_matrices, self._gathered = (
            product if self._from_matrices is None else self._from_matrices + product,
            {},
        )

    def _add_integers(self, tails: Tails, weights: list[Weight | None]) -> None:
        own = tails.values
        values = own.array() if isinstance(own, Packed) else np.fromiter(own, dtype=object)
        for term, weight in enumerate(weights):
            if weight:
                self._totals()[term] += self._weighted(values, tails.bits, weight)
                self._errors[term] += 1  # This covers the floor.

    def _totals(self) -> Integers:
        if self._integers is None:
            self._integers = np.zeros((len(self._weights), self._groups.size), dtype=object)
        return self._integers

    def _weighted(self, values: Integers, bits: int, weight: Weight) -> Integers:
        """Return the sum over k of weight(k) T(chi^k), rounded down."""
        up, down = 1 << max(0, self._bits - bits), weight.denominator << max(0, bits - self._bits)
        # Nearly all factors are 1 or -1, and the divisor takes the first one's sign.
        sign = 1 if next(iter(weight.numerators.values())) > 0 else -1
        terms = (
            (sign * up * numerator, values[self._groups.power_map(k)] if k > 1 else values)
            for k, numerator in weight.numerators.items()
        )
        factor, term = next(terms)
        total = term if factor == 1 else term * factor
        for factor, term in terms:
            total = (
                total - term if factor == -1 else total + (term if factor == 1 else term * factor)
            )
        return total // (sign * down)


@lru_cache(maxsize=128)
def _matrix(
    all_weights: tuple[Weights, ...], ids: tuple[TailId, ...], bits: int
) -> tuple[Fixed, list[tuple[int, int]]]:
    """Return the weights, with a row for each term, and each column's place in `ids` and its k."""
    pairs, entries = [], []
    for row, tail in enumerate(ids):
        weights = [own.by_id.get(tail) for own in all_weights]
        for k in sorted({k for weight in weights if weight for k in weight.numerators}):
            pairs.append((row, k))
            entries += [
                (w.numerators.get(k, 0) << bits) // w.denominator if w else 0 for w in weights
            ]
    return Fixed.from_integers(entries, bits, error=1).reshape(len(pairs), -1).transposed(), pairs


def _inherited(tails: Tails, weight: Weight, bits: int) -> int:
    """Return what the errors of the tails and of the weights come to, in ulps 2^-bits."""
    error = weight.total * tails.error
    if weight.error:
        error += len(weight.numerators) * weight.error * max(map(abs, tails.values))
    return (error << bits) // (weight.denominator << tails.bits) + 1
