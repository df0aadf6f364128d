"""The definition of a constant: its partial sums or products, closing in on it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from mertens.balls.precision import CHUNK, precision
from mertens.errors import InputError
from mertens.ntheory.primes import Indices, primes_up_to, totient
from mertens.plot.canvas import Panel, blank
from mertens.plot.quantity import Column, Floats, drawable, is_product, symbol
from mertens.store.reading import StoredFile
from mertens.verify import definitions

_MOST_CURVES = 10
_BITS = 160  # A term such as log(1 - 1/p) + 1/p loses many to cancellation.


@dataclass(frozen=True)
class _Definition:
    label: str
    terms: Callable[[Indices], Floats]
    divergence: Callable[[int], Sequence[float]]
    """For a class, the multiples of log log x, log x, log(x)^2, ... that its sum grows like.
    For a product, those of its logarithm."""


def convergence(
    table: StoredFile,
    only: Sequence[int] | None,
    limit: int,
    constant: str = "M",
    panel: Panel | None = None,
) -> Panel:
    """Draw the partial sums or products of the chosen classes, or else of the first few."""
    q, primes, x = table.q, primes_up_to(limit), np.geomspace(3, limit, 2000)
    definition = _named(table) if table.name else _mertens(constant, totient(q))
    kind = "products" if is_product(table, constant) else "sums"
    title = f"The partial {kind} close in on ${symbol(table, constant)}({q},a)$ (dashed)"
    panel, axes = blank(panel, [table], title, "$x$", definition.label)
    column = Column.read(table, constant, only)
    for place, a in enumerate(column.a[: None if only else _MOST_CURVES].tolist()):
        own = primes[primes % q == a % q]
        terms, counts = definition.terms(own), np.searchsorted(own, x, side="right")
        growth = np.zeros_like(x)
        for j, c in enumerate(definition.divergence(a)):
            growth += c * (np.log(x) ** j if j else np.log(np.log(x)))
        with np.errstate(over="ignore", invalid="ignore"):
            if kind == "sums":
                curve = np.cumsum(np.append(0, terms))[counts] - growth
            else:
                curve = np.cumprod(np.append(1, terms))[counts] * np.exp(-growth)
        [line] = axes.plot(x, drawable(curve), lw=1.2, label=f"$a = {a}$")
        axes.axhline(column.values[place], color=line.get_color(), linestyle="--", linewidth=0.8)
    axes.set_xscale("log")
    is_partial = not only and len(column.a) > _MOST_CURVES
    heading = f"the first {_MOST_CURVES}\nof {len(column.a)} classes" if is_partial else None
    panel.legend(loc="outside right center", title=heading)
    return panel


def _mertens(constant: str, phi: int) -> _Definition:
    over = r"_{p \leq x,\ p \equiv a}"
    return {
        "M": _Definition(
            rf"$\sum{over} 1/p - \log\log x\,/\,\varphi(q)$", lambda p: 1 / p, lambda _: [1 / phi]
        ),
        "B": _Definition(
            rf"$\sum{over} (\log(1 - 1/p) + 1/p)$", lambda p: np.log1p(-1 / p) + 1 / p, lambda _: []
        ),
        "C": _Definition(
            rf"$(\log x)^{{1/\varphi(q)}} \prod{over} (1 - 1/p)$",
            lambda p: 1 - 1 / p,
            lambda _: [-1 / phi],
        ),
    }[constant]


def _named(table: StoredFile) -> _Definition:
    provenance = table.provenance()
    if provenance is None:
        raise InputError(f"--kind convergence needs the term, and {table.path} has no provenance")
    series = definitions.series_of(provenance.quantity)
    if not series:
        raise InputError(f"this release cannot read the definition of {table.path}")

    series = definitions.with_its_constants(series, table.q)

    def terms(primes: Indices) -> Floats:
        found = np.full(len(primes), float(series.kind == "product"))
        with precision(_BITS):
            for start in range(int(np.searchsorted(primes, series.start)), len(primes), CHUNK):
                balls, _ = series.balls(primes[start : start + CHUNK].tolist())
                found[start : start + CHUNK] = list(map(float, balls))
        return found

    label = f"the {series.kind} over $p \\leq x,\\ p \\equiv a$"
    if definitions.divergence(series, table.q, 1):
        label += ", without its divergent part"
    return _Definition(label, terms, lambda a: definitions.divergence(series, table.q, a))
