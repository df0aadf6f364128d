"""The unit groups of several moduli, side by side.

An array has the entries of each group in turn, so one array call serves them all. The entries of
two moduli never meet: all that they share is an error bound.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import accumulate, groupby, pairwise

import numpy as np

from mertens.caching import cached_property
from mertens.kernel.fixed import Fixed
from mertens.kernel.hartley import hartley
from mertens.kernel.words import WordTable, sums_by_class
from mertens.ntheory.primes import Indices
from mertens.ntheory.units import UnitGroup, power_map, unit_group


class Groups:
    def __init__(self, each: Iterable[UnitGroup]) -> None:
        self.each = tuple(each)
        self.sizes = [group.size for group in self.each]
        *self.starts, self.size = accumulate(self.sizes, initial=0)
        """These are the places of the principal characters, and the number of all entries."""

    @property
    def spans(self) -> list[slice]:
        return [slice(*ends) for ends in pairwise([*self.starts, self.size])]

    def power_map(self, k: int) -> Indices:
        """Return, at the place of each chi, the place of chi^k."""
        return self._joined([power_map(group.orders, k) for group in self.each])

    def by_residue(self) -> Indices:
        """Return the places of the units, with those of each modulus in increasing order."""
        return self._joined([group.index[group.index < group.size] for group in self.each])

    def hartley(self, x: Fixed) -> Fixed:
        """Transform each column, group by group. Neighbours of one shape go together."""
        parts, start = [], 0
        for orders, run in groupby(self.each, key=lambda group: group.orders):
            sizes = [group.size for group in run]
            count, n = len(sizes), sizes[0]
            own = x[start : start + count * n].reshape(count, n, -1).transposed().reshape(n, -1)
            result = hartley(orders, own).reshape(n, count, -1).transposed()
            parts.append(result.reshape(count * n, -1))
            start += count * n
        return Fixed.concatenate(parts, axis=0)

    def sums(self, tables: Sequence[WordTable], residues: Callable[[int], Indices]) -> Indices:
        """Return the sums by class as words, not carried, of the shape (words, tables, units).

        Number i of each table is residues(q)[i] mod q. Those that are no units are left out.
        """
        each = (sums_by_class(tables, g.index.take(residues(g.q)), g.size + 1) for g in self.each)
        return np.concatenate([words[:, :, :-1] for words in each], axis=2)

    def _joined(self, indices: list[Indices]) -> Indices:
        """Return the places among all entries, from each group's own indices."""
        return np.concatenate(indices) + self._offsets if len(indices) > 1 else indices[0]

    @cached_property
    def _offsets(self) -> Indices:
        return np.repeat(self.starts, self.sizes)


@lru_cache(maxsize=1)
def unit_groups(moduli: tuple[int, ...]) -> Groups:
    return Groups(map(unit_group, moduli))
