"""The primes of a question, sorted by class into *cases* in which the term has no symbol left.

A condition on the class and a Kronecker symbol are the same thing here: both make the term depend
on p mod Q, where Q is the least common multiple of the modulus and the symbols' periods.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import count
from math import lcm

import numpy as np
from flint import fmpq

from mertens.balls.precision import precision
from mertens.caching import cached_property
from mertens.errors import DivergenceError, InputError
from mertens.limits import MAX_MODULUS
from mertens.ntheory.primes import Indices, coprime_classes, is_prime
from mertens.ntheory.sieves import primes_up_to_or_dividing
from mertens.terms.expansion import Expansion
from mertens.terms.reals import ZERO, Real, UndefinedError
from mertens.terms.series import Case, PrimeSeries
from mertens.terms.term import polynomials, prime_roots
from mertens.weights.classes import NO_ROW, Classes

NO_CASE = -1

_UNITS_TRIED = 8  # So many refuse most bad terms before a long period is gone through.
_PRIMES_TRIED = 200  # So many are searched for one at which a term is undefined.


class Cases:
    """Sort the classes, or raise InputError if the series has no value that can be asked for."""

    def __init__(self, series: PrimeSeries, classes: Classes) -> None:
        self.series, self.classes = series, classes
        self.modulus = lcm(classes.q, *(symbol.period for symbol in series.symbols))
        if self.modulus > MAX_MODULUS:
            raise InputError(
                f"the modulus and the periods of the symbols together make the modulus "
                f"{self.modulus:,}, and the limit is {MAX_MODULUS:,}"
            )
        self.units = coprime_classes(self.modulus)
        self.row_of = classes.rows_of(self.units)
        self.case_of = np.full(len(self.units), NO_CASE)
        """This holds each unit's place in `expansions`, unless it is in no row or adds 0."""
        self.expansions: list[tuple[Expansion, ...]] = []
        self._poles: set[int] = set()
        self._is_rational = True
        for case, members in self._members().items():
            if found := self._expanded(case, int(self.units[members[0]])):
                self.case_of[members] = len(self.expansions)
                self.expansions.append(found)
            self._poles |= series.hidden_poles(case)
            if pair := polynomials(series.term(case)):
                self._poles.update(prime_roots(pair[1]))
            else:
                self._is_rational = False
        self._check_convergence()
        self._check_small_primes()

    @cached_property
    def rho(self) -> int:
        return max((part.rho for case in self.expansions for part in case), default=1)

    def divergence(self, row: int) -> dict[int, Real]:
        """Return, by j, the mean over all units of this row's coefficient of log(p)^j / p."""
        return self._divergence(self._counts[row].tolist())

    def _members(self) -> dict[Case, Indices]:
        included, symbols = np.flatnonzero(self.row_of != NO_ROW), self.series.symbols
        if not symbols:
            return {(): included}
        for unit in self.units[included[:_UNITS_TRIED]].tolist():
            self._expanded(self.series.case_at(unit + 2 * self.modulus), unit)
        codes = np.zeros(len(included), dtype=np.int64)
        for symbol in symbols:
            # A symbol is periodic on the numbers above 1.
            period = symbol.period
            values = np.fromiter(map(symbol.at, range(2 * period, 3 * period)), np.int64, period)
            codes = 4 * codes + values[self.units[included] % period] + 1
        groups = (included[codes == code] for code in np.flatnonzero(np.bincount(codes)))
        return {self.series.case_at(int(self.units[g[0]]) + 2 * self.modulus): g for g in groups}

    def _expanded(self, case: Case, unit: int) -> tuple[Expansion, ...]:
        with self.series.reading():
            try:
                return self.series.expansions(case)
            except UndefinedError as error:
                numbers = count(unit, self.modulus)
                primes = (n for n in numbers if n >= self.series.start and is_prime(n))
                with precision(64):
                    _, undefined = self.series.balls([next(primes) for _ in range(_PRIMES_TRIED)])
                where = f"at p = {min(undefined)} and " if undefined else ""
                which = f" = {unit} mod {self.modulus}" * (self.modulus > 1)
                raise UndefinedError(f"{error}, {where}at all large p{which}") from None

    def _check_convergence(self) -> None:
        series = self.series
        kind, terms = series.kind, "terms" if series.kind == "sum" else "factors"
        slowest = min(
            (s for case in self.expansions for part in case for s in part.slow), default=2
        )
        if slowest <= 0:
            limit = int(kind == "product")
            raise InputError(f"the {kind} diverges: its {terms} do not tend to {limit}")
        if slowest < 1:
            raise InputError(
                f"the {kind} has a term of order p^-s with s = {slowest}, which is below 1. It "
                "diverges, or else with a character its convergence is not proven"
            )
        if slowest > 1 or series.finite_part:
            return
        for counts in dict.fromkeys(map(tuple, self._counts.tolist())):
            with series.reading():
                js = [j for j, mean in self._divergence(counts).items() if mean.sign]
            if js:
                like = {0: "c/p", 1: "c log(p)/p"}.get(max(js), f"c log(p)^{max(js)}/p")
                example = "1/p that is M(q,a)" if kind == "sum" else "1 - 1/p that is C(q,a)"
                raise DivergenceError(
                    f"the {kind} diverges: its {terms} behave like {'1 + ' * (kind == 'product')}"
                    f"{like}",
                    f"{series.spelling.finite_part} gives its constant term; for {example}",
                )

    @cached_property
    def _counts(self) -> Indices:
        """Return how many units each row has in each case, with the shape (rows, cases)."""
        has_case, cases = self.case_of != NO_CASE, len(self.expansions)
        places = self.row_of[has_case] * cases + self.case_of[has_case]
        rows = self.classes.row_count
        return np.bincount(places, minlength=rows * cases).reshape(rows, cases)

    def _divergence(self, counts: Sequence[int]) -> dict[int, Real]:
        means: dict[int, Real] = {}
        for case, units in zip(self.expansions, counts, strict=True):
            for part in case:
                share = part.slow.get(Fraction(1), ZERO).times(fmpq(units, len(self.units)))
                means[part.j] = means.get(part.j, ZERO) + share
        return means

    def _check_small_primes(self) -> None:
        """Check that the term is defined up to rho. Above rho, its series shows that."""
        poles = np.array(sorted(self._poles), dtype=np.int64)
        last = 1 if self._is_rational else self.rho  # A rational function fails only at its poles.
        primes = np.concatenate([primes_up_to_or_dividing(last, self.modulus), poles])
        primes = primes[(primes >= self.series.start) & (self.classes.rows_of(primes) != NO_ROW)]
        with precision(64):
            _, undefined = self.series.balls(primes.tolist())
        if undefined:
            raise self.series.undefined_at(undefined)


cases_of = lru_cache(maxsize=4)(Cases)
