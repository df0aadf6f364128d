"""Single questions from the commands and the API, answered in this process and with no file."""

import logging
from collections.abc import Iterable
from math import gcd

from mertens.arithmetic.primes import factor
from mertens.assembly.rational import PrimeSeries
from mertens.errors import InputError
from mertens.flow.fast import MertensRecipe, SeriesRecipe
from mertens.flow.recipe import Cost
from mertens.machine.resources import check_fits
from mertens.machine.text import time_text
from mertens.records.decimals import Decimals, cut

_PATIENCE_SECONDS = 30


def coprime_class(q: int, a: int) -> int:
    """a reduced to 1..q."""
    reduced = (a - 1) % q + 1
    if gcd(a, q) > 1:
        raise InputError(
            f"there are no constants for the class {reduced} mod {q}: its members are all "
            f"divisible by {gcd(a, q)}, so it holds at most one prime"
        )
    return reduced


def mertens_table(q: int, digits: int) -> tuple[list[int], list[Decimals]]:
    """The classes, and the columns M, B and C."""
    recipe = MertensRecipe(q=q, digits=digits)
    columns = recipe.solve(before_computing)
    return recipe.classes(), columns


def over_union(series: PrimeSeries, q: int, classes: Iterable[int], digits: int) -> Decimals:
    union = frozenset(a % q for a in classes)
    series.check_poles(lambda p: p % q in union, "--from ")
    if all(gcd(a, q) > 1 for a in union):
        exact = [series.exact(p for p, _ in factor(q) if p % q in union)]
        return Decimals(cut(exact, digits), exact, {})
    series.check_convergence()
    return SeriesRecipe(q=q, digits=digits, series=series, union=union).solve(before_computing)[0]


def over_each_class(series: PrimeSeries, q: int, digits: int) -> tuple[list[int], Decimals]:
    series.check_poles(lambda p: q % p != 0, "--from ")
    series.check_convergence()
    recipe = SeriesRecipe(q=q, digits=digits, series=series)
    [column] = recipe.solve(before_computing)
    return recipe.classes(), column


def before_computing(cost: Cost) -> None:
    """Ask for the memory first, since FLINT and GMP end the process when an allocation fails."""
    check_fits("this request", cost.memory)
    if (seconds := cost.setup_seconds + cost.seconds) > _PATIENCE_SECONDS:
        logging.getLogger("mertens").warning("this will take about %s", time_text(seconds))
