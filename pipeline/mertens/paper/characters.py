"""The Dirichlet characters mod q, built by extending them from one subgroup to the next."""

from math import gcd
from operator import mul

from gmpy2 import mpc, root_of_unity

Character = tuple[int, ...]
"""The x with chi(g) = exp(2 pi i x / phi(q)), for each generator g in turn."""


class Characters:
    """The values are rounded to the precision in force when this is made."""

    def __init__(self, q: int) -> None:
        self.units = [a for a in range(q) if gcd(a, q) == 1]
        self.all: list[Character] = [()]
        """The principal character comes first."""
        self._order = n = len(self.units)
        self._roots = [root_of_unity(n, x) for x in range(n)]

        # Each member of the subgroup so far, as exponents of the generators.
        words: dict[int, tuple[int, ...]] = {1 % q: ()}
        for g in self.units:
            if g in words:
                continue
            m = next(m for m in range(2, n + 1) if pow(g, m, q) in words)
            # chi(g) may be any of the m roots of chi(g^m).
            self.all = [
                (*chi, (sum(map(mul, chi, words[pow(g, m, q)])) % n + i * n) // m)
                for chi in self.all
                for i in range(m)
            ]
            words = {h * pow(g, i, q) % q: (*w, i) for h, w in words.items() for i in range(m)}
        self._words = [words[a] for a in self.units]

    def values(self, chi: Character) -> list[mpc]:
        """Return chi(a) for the units a, in order."""
        return [self._roots[sum(map(mul, chi, word)) % self._order] for word in self._words]

    def power(self, chi: Character, k: int) -> Character:
        return tuple(x * k % self._order for x in chi)
