"""A stored sum or product, worked out again from the definition in its provenance."""

from dataclasses import replace
from functools import cache, lru_cache
from math import ceil, log10, prod
from typing import Any

import numpy as np

from mertens.balls.precision import from_interval, precision, to_interval
from mertens.driver.context import Context
from mertens.driver.driver import Answer
from mertens.driver.questions import answer_to, digits_of
from mertens.driver.steps import Run
from mertens.errors import InputError
from mertens.ntheory.primes import factor, primes_up_to
from mertens.plans.plan import Enclosure
from mertens.plans.precision import Precision
from mertens.plans.series import SeriesRequest
from mertens.records.decimals import Interval, Undecided
from mertens.terms.definition import defined_by
from mertens.terms.series import PrimeSeries
from mertens.terms.syntax import Kind
from mertens.weights.cases import cases_of
from mertens.weights.classes import Classes

_KINDS: tuple[Kind, ...] = ("sum", "product")
_KNOWN_KEYS = {"numerator", "denominator", "term", "from", "finite_part"}
_SPARE_BITS = 32


def series_of(quantity: dict[str, Any]) -> PrimeSeries | None:
    """Return None for M, B and C, and for a definition that this release does not know."""
    for kind in _KINDS:
        if isinstance(data := quantity.get(kind), dict) and data.keys() <= _KNOWN_KEYS:
            try:
                return defined_by(kind, data)
            except (InputError, KeyError, TypeError):
                return None
    return None


@lru_cache(maxsize=1024)
def term_at(series: PrimeSeries, p: int, bits: int) -> Interval:
    """Return f(p) to 2^-bits, exactly if it is rational. Below the start, return 0 or 1."""
    only_p = Classes.union_of(p, [0])
    return _within(SeriesRequest(series, only_p), bits).slices[0]


def over_all_units(series: PrimeSeries, q: int, bits: int) -> Interval:
    """Return the sum or the product over all the primes that do not divide q, to about 2^-bits."""
    own = [p for p, _ in factor(q) if p >= series.start]
    # A pole, or a factor 0, cannot be taken out afterwards: the series starts above those.
    start = max([series.start, *(p + 1 for p in own if not _is_removable(series, p))])
    below = [p for p in primes_up_to(start - 1).tolist() if p >= series.start and q % p]
    whole = _over_all_primes(replace(series, start=start), bits)
    bits += (abs(whole[1]) // whole[2]).bit_length()
    added, removed = (
        [term_at(series, p, bits + _SPARE_BITS) for p in primes]
        for primes in (below, [p for p in own if p >= start])
    )
    with precision(bits):
        total, plus, minus = (
            from_interval(whole),
            *(map(from_interval, x) for x in (added, removed)),
        )
        if series.kind == "sum":
            return to_interval(total + sum(plus) - sum(minus))
        return to_interval(prod(plus, start=total) / prod(minus))


def with_its_constants(series: PrimeSeries, q: int) -> PrimeSeries:
    """Return the series with values for the Mertens constants in its term, good enough to draw."""
    request = SeriesRequest(series, Classes(q))
    if not request.constants():
        return series
    planned = _within(request, 2 * _SPARE_BITS).plan.request
    assert isinstance(planned, SeriesRequest)
    return planned.series


def divergence(series: PrimeSeries, q: int, a: int) -> list[float]:
    """Return the multiples of log log x, log x, log(x)^2, ... that a finite part leaves out.

    They are those of the sum over the primes p <= x of a class, or of the product's logarithm.
    """
    cases = cases_of(series, Classes(q))
    means = cases.divergence(int(cases.classes.rows_of(np.array([a]))[0]))
    with precision(64):
        found = {j: float(mean.ball()) / max(j, 1) for j, mean in means.items() if mean}
    return [found.get(j, 0.0) for j in range(max(found, default=-1) + 1)]


def _is_removable(series: PrimeSeries, p: int) -> bool:
    try:
        lower, upper, _ = term_at(series, p, _SPARE_BITS)
    except InputError:
        return False
    return series.kind == "sum" or lower > 0 or upper < 0


@lru_cache(maxsize=64)
def _over_all_primes(series: PrimeSeries, bits: int) -> Interval:
    request = SeriesRequest(series, Classes.union_of(1, [0]))
    return digits_of(request, Precision(ceil(bits * log10(2))), _context()).columns[0].intervals[0]


def _within(request: SeriesRequest, bits: int) -> Answer[Interval]:
    return answer_to(request, Precision(ceil(bits * log10(2))), _context(), _if_narrow)


def _if_narrow(run: Run, wanted: Precision, enclosure: Enclosure) -> Interval:
    """Return the first interval, or raise Undecided if it is wider than an ulp."""
    lower, upper, denominator = enclosure.columns[0][0]
    if excess := (upper - lower) * 10**wanted.digits // denominator:
        raise Undecided(excess.bit_length())
    return lower, upper, denominator


@cache
def _context() -> Context:
    """Return one context for all checks, so that a constant in a term is computed once."""
    return Context(announces=False)
