"""The primes of a question, sorted into *cases* in which the term has no symbol left.

A condition on the class and a symbol are the same thing here: both make the term depend on p mod Q,
where Q is the least common multiple of the modulus and the symbols' periods.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import count, islice
from math import gcd

import numpy as np
from flint import fmpq

from mertens.balls.precision import precision
from mertens.caching import cached_property
from mertens.errors import DivergenceError, InputError
from mertens.limits import MAX_PERIOD
from mertens.ntheory.primes import Indices, is_prime
from mertens.ntheory.sieves import primes_up_to_or_dividing
from mertens.terms.expansion import Expansion
from mertens.terms.reals import ZERO, Real, UndefinedError
from mertens.terms.series import Case, PrimeSeries
from mertens.terms.term import polynomials, prime_roots
from mertens.weights.classes import NO_ROW, Classes
from mertens.weights.genera import Combination, real_combinations
from mertens.weights.residues import NO_CASE, Residues, case_of_unit, common_period, residues_of

_UNITS_TRIED = 8  # So most bad terms are refused before a long period is gone through.
_PRIMES_TRIED = 200  # So many are searched, to name one at which a term is undefined.


class Cases:
    """The cases of a series over some classes, each with its expansions.

    It raises InputError unless the series converges, or has a finite part that is asked for.
    """

    def __init__(self, series: PrimeSeries, classes: Classes) -> None:
        self.series, self.classes = series, classes
        self.modulus = common_period(series.symbols, classes, MAX_PERIOD)
        for unit in islice(self._units(), _UNITS_TRIED if series.symbols else 0):
            self._expanded(self._case_of(unit), unit)
        by_case = real_combinations(series.symbols, classes)
        occurring = self.residues.examples if by_case is None else dict.fromkeys(by_case, 0)
        expanded = {case: self._expanded(case, unit) for case, unit in occurring.items()}
        self._nontrivial = {case: found for case, found in expanded.items() if found}
        self.expansions: list[tuple[Expansion, ...]] = list(self._nontrivial.values())
        """The series of each case, but for those in which every term is 0 or every factor 1."""
        self.combinations: tuple[Combination, ...] | None = (
            None if by_case is None else tuple(by_case[case] for case in self._nontrivial)
        )
        """Each of those cases as a combination of real characters, if all are such."""
        self.fast_parts = [
            (fast, self._rows_with(place))
            for place, case in enumerate(occurring)
            if (fast := series.fast_part(case))
        ]
        """Each case's part that falls like 2^-p, with the rows in which the case occurs."""
        self._check_convergence()
        self._check_small_primes(occurring)

    @property
    def residues(self) -> Residues:
        """The units mod Q, one by one. A single value by real characters does without them."""
        return residues_of(self.series.symbols, self.classes)

    @cached_property
    def case_of(self) -> Indices:
        """The place in `expansions` of each unit modulo Q, or NO_CASE."""
        places = {case: place for place, case in enumerate(self._nontrivial)}
        renumbered = [places.get(case, NO_CASE) for case in self.residues.examples]
        by_place: Indices = np.array([*renumbered, NO_CASE])  # As an index, NO_CASE is the last.
        return by_place.take(self.residues.case_of)

    @cached_property
    def rho(self) -> int:
        return max((part.rho for case in self.expansions for part in case), default=1)

    def divergence(self, row: int) -> dict[int, Real]:
        """Return, by j >= 0, this row's coefficient of log(p)^j / p, as a mean over all units."""
        counts, units = self._slow_densities
        return self._divergence(counts[row].tolist(), units)

    def _rows_with(self, place: int) -> list[int]:
        """Return the rows in which a case occurs, by its place among all that do."""
        if self.classes.union is not None:
            return [0]
        return list(np.unique(self.residues.row_of[self.residues.case_of == place]).tolist())

    def _units(self) -> Iterator[int]:
        """Yield the positive numbers that are in some row and coprime to Q, in order."""
        q, union = self.classes.q, self.classes.union
        members = range(q) if union is None else sorted(union)
        numbers = (start + a for start in count(0, q) for a in members)
        return (n for n in numbers if n and gcd(n, self.modulus) == 1)

    def _case_of(self, unit: int) -> Case:
        return case_of_unit(self.series.symbols, unit, self.modulus)

    def _expanded(self, case: Case, unit: int) -> tuple[Expansion, ...]:
        """Return the series of a case. A refusal names this unit of it, or for 0 finds one."""
        with self.series.reading():
            try:
                return self.series.expansions(case)
            except UndefinedError as error:
                unit = unit or next(n for n in self._units() if self._case_of(n) == case)
                numbers = count(unit, self.modulus)
                primes = (n for n in numbers if n >= self.series.start and is_prime(n))
                with precision(64):
                    _, undefined = self.series.balls(list(islice(primes, _PRIMES_TRIED)))
                where = f"at p = {min(undefined)} and " if undefined else ""
                which = f" = {unit} mod {self.modulus}" * (self.modulus > 1)
                raise UndefinedError(f"{error}, {where}at all large p{which}") from None

    def _check_convergence(self) -> None:
        series = self.series
        kind, terms = series.kind, "terms" if series.kind == "sum" else "factors"
        slowest, falls = min(
            ((s, part.j < 0) for case in self.expansions for part in case for s in part.slow),
            default=(2, False),
        )
        if slowest < 0 or (slowest == 0 and not falls):
            limit = int(kind == "product")
            raise InputError(f"the {kind} diverges: its {terms} do not tend to {limit}")
        if slowest < 1:
            raise InputError(
                f"the {kind} has a term of order p^-s with s = {slowest}, which is below 1. It "
                "diverges, or else with a character its convergence is not proven"
            )
        if slowest > 1 or series.finite_part:
            return
        by_row, units = self._slow_densities
        for counts in dict.fromkeys(map(tuple, by_row.tolist())):
            with series.reading():
                powers = [j for j, mean in self._divergence(counts, units).items() if mean.sign]
            if powers:
                like = {0: "c/p", 1: "c log(p)/p"}.get(max(powers), f"c log(p)^{max(powers)}/p")
                example = "1/p that is M(q,a)" if kind == "sum" else "1 - 1/p that is C(q,a)"
                raise DivergenceError(
                    f"the {kind} diverges: its {terms} behave like {'1 + ' * (kind == 'product')}"
                    f"{like}",
                    f"{series.spelling.finite_part} gives its constant term; for {example}",
                )

    @cached_property
    def _slow_cases(self) -> list[int]:
        """The places of the cases that have a term in 1/p."""
        return [i for i, case in enumerate(self.expansions) if any(part.slow for part in case)]

    @cached_property
    def _slow_densities(self) -> tuple[Indices, int]:
        """The density of each slow case among the primes, by row, as numerators over one number."""
        if self.combinations is not None:  # A density is the principal character's coefficient.
            densities = [dict(self.combinations[case])[1] for case in self._slow_cases]
            units = max((density.denominator for density in densities), default=1)  # A power of 2.
            return np.array([[int(density * units) for density in densities]]), units
        row_of, rows = self.residues.row_of, self.classes.row_count
        counts = np.zeros((rows, len(self._slow_cases)), dtype=np.int64)
        for column, case in enumerate(self._slow_cases):
            counts[:, column] = np.bincount(row_of[self.case_of == case], minlength=rows)
        return counts, len(row_of)

    def _divergence(self, counts: Sequence[int], units: int) -> dict[int, Real]:
        means: dict[int, Real] = {}
        for case, own in zip(self._slow_cases, counts, strict=True):
            for part in self.expansions[case]:
                if part.j < 0:  # The sum of 1/(p log p) converges.
                    continue
                share = part.slow.get(Fraction(1), ZERO).times(fmpq(own, units))
                means[part.j] = means.get(part.j, ZERO) + share
        return means

    def _check_small_primes(self, occurring: Iterable[Case]) -> None:
        """Check that the term is defined up to rho. Above rho, its series shows that."""
        poles, last = set[int](), 1
        for case in occurring:
            poles |= self.series.hidden_poles(case)
            if pair := polynomials(self.series.term(case)):  # It can fail only at its poles.
                poles.update(prime_roots(pair[1]))
            else:
                last = self.rho
        others = np.array(sorted(poles), dtype=np.int64)
        primes = np.concatenate([primes_up_to_or_dividing(last, self.modulus), others])
        primes = primes[(primes >= self.series.start) & (self.classes.rows_of(primes) != NO_ROW)]
        with precision(64):
            _, undefined = self.series.balls(primes.tolist())
        if undefined:
            raise self.series.undefined_at(undefined)


cases_of = lru_cache(maxsize=4)(Cases)
