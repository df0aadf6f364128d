"""A stored sum or product, worked out again from the definition in its provenance."""

from dataclasses import replace
from functools import lru_cache
from math import ceil, log10, prod
from typing import Any

import numpy as np

from mertens.assembly.shares import row_values
from mertens.assembly.small_primes import Stretch, finite_shares
from mertens.balls.precision import from_interval, precision, to_interval
from mertens.errors import InputError
from mertens.flow.computed import in_this_process
from mertens.ntheory.primes import factor, primes_up_to
from mertens.questions.means import Means
from mertens.questions.queries import over_union
from mertens.records.decimals import Interval, Undecided
from mertens.terms.definition import defined_by
from mertens.terms.series import PrimeSeries
from mertens.terms.syntax import Kind
from mertens.weights.cases import cases_of
from mertens.weights.classes import Classes

_KINDS: tuple[Kind, ...] = ("sum", "product")
_KNOWN_KEYS = {"numerator", "denominator", "term", "from", "finite_part"}
_SPARE_BITS = (32, 1024, 32768)


def series_of(quantity: dict[str, Any]) -> PrimeSeries | None:
    """None for M, B and C, and for a definition that this release does not know."""
    for kind in _KINDS:
        if isinstance(data := quantity.get(kind), dict) and data.keys() <= _KNOWN_KEYS:
            try:
                return defined_by(kind, data, in_this_process)
            except (InputError, KeyError, TypeError):
                return None
    return None


def term_at(series: PrimeSeries, p: int, bits: int) -> Interval:
    """f(p) to 2^-bits, or the neutral 0 or 1 below the start. It is exact if it is rational."""
    stretch = Stretch(2, 1, (p,) * (p >= series.start))
    for spare in _SPARE_BITS:
        shares = finite_shares(series, Classes(1), stretch, bits + spare)
        try:
            with precision(bits + spare):
                [(lower, upper, denominator)] = row_values(series.kind, 1, [shares], bits)
        except Undecided:
            continue
        if (upper - lower) << bits <= denominator:
            return lower, upper, denominator
    raise InputError(f"the term at p = {p} loses too many bits")


def over_all_units(series: PrimeSeries, q: int, bits: int) -> Interval:
    """The sum or the product over all the primes that do not divide q, to about 2^-bits."""
    own = [p for p, _ in factor(q) if p >= series.start]
    # A pole, or a factor 0, cannot be taken out afterwards: the series starts above those.
    start = max([series.start, *(p + 1 for p in own if not _is_removable(series, p))])
    below = [p for p in primes_up_to(start - 1).tolist() if p >= series.start and q % p]
    whole = _over_all_primes(replace(series, start=start), bits)
    bits += (abs(whole[1]) // whole[2]).bit_length()
    with precision(bits):
        total = from_interval(whole)
        added, removed = (
            [from_interval(term_at(series, p, bits + 32)) for p in primes]
            for primes in (below, [p for p in own if p >= start])
        )
        if series.kind == "sum":
            return to_interval(total + sum(added) - sum(removed))
        return to_interval(prod(added, start=total) / prod(removed))


def divergence(series: PrimeSeries, q: int, a: int) -> list[float]:
    """The multiples of log log x, log x, log(x)^2, ... that a finite part leaves out of the sum
    over the primes p <= x of a class, or out of the product's logarithm.
    """
    cases = cases_of(series, Classes(q))
    means = cases.divergence(int(cases.classes.rows_of(np.array([a]))[0]))
    with precision(64):
        found = {j: float(mean.ball()) / max(j, 1) for j, mean in means.items() if mean}
    return [found.get(j, 0.0) for j in range(max(found, default=-1) + 1)]


def _is_removable(series: PrimeSeries, p: int) -> bool:
    try:
        lower, upper, _ = term_at(series, p, 32)
    except InputError:
        return False
    return series.kind == "sum" or lower > 0 or upper < 0


@lru_cache(maxsize=64)
def _over_all_primes(series: PrimeSeries, bits: int) -> Interval:
    return over_union(series, 1, [0], ceil(bits * log10(2)), Means()).column.intervals[0]
