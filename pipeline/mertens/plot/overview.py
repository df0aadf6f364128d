"""A constant across all (q, a), as a grid of coloured cells."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.colors import LogNorm, Normalize, SymLogNorm
from matplotlib.patches import Patch

from mertens.machine.progress import Observer
from mertens.ntheory.primes import Indices
from mertens.plot.canvas import Panel, blank
from mertens.plot.quantity import Column, Spread, drawable, is_product, negated, symbol
from mertens.store.reading import StoredFile, reading_seconds

_MOST_CELLS = 500  # An axis then has about one cell for each pixel.
_LOGARITHMIC_ROWS = 200
_MOST_TICKS = 8


def overview(
    tables: Sequence[StoredFile], constant: str, observer: Observer, panel: Panel | None = None
) -> Panel:
    """Draw a grid in which a cell shows the mean of its classes. Small primes stand out."""
    moduli = np.array([table.q for table in tables])
    # Moduli far apart would leave the picture empty, so those stand side by side.
    is_dense = moduli[-1] - moduli[0] < 3 * len(moduli)
    places = moduli if is_dense else np.arange(len(moduli))
    step = -(-(places[-1] + 1 - places[0]) // _MOST_CELLS)
    x_edges = np.arange(places[0], places[-1] + step + 1, step)
    y_edges, is_linear = _row_edges(moduli[-1])

    counts, sums, logarithms = np.zeros((3, len(x_edges) - 1, len(y_edges) - 1))
    has_logarithms = is_product(tables[0], constant)
    for table, place in zip(tables, (places - places[0]) // step, strict=True):
        column = Column.read(table, constant, None)
        rows = np.searchsorted(y_edges, column.a, side="right") - 1
        counts[place] += np.bincount(rows, minlength=counts.shape[1])
        sums[place] += np.bincount(rows, column.values, counts.shape[1])
        has_logarithms &= column.logarithms is not None
        if has_logarithms:
            logarithms[place] += np.bincount(rows, column.logarithms, counts.shape[1])
        observer.worked(2 * reading_seconds(table))

    name = label = f"{symbol(tables[0], constant)}(q,a)"
    if has_logarithms:
        sums, label = logarithms, rf"\log\,{name}"
    elif is_product(tables[0], constant):
        sums, label = sums - counts, f"{name} - 1"
    means = np.ma.masked_where(counts == 0, drawable(sums) / np.maximum(counts, 1)).T
    spread = Spread.of(means.compressed())
    if spread.sign < 0:
        means, label = -means, negated(label)

    title = rf"${name}$ for ${moduli[0]} \leq q \leq {moduli[-1]}$"
    panel, axes = blank(panel, tables, title, "$q$" if is_dense else "$q$, in order", "$a$")
    shown = np.ma.maximum(means, spread.least) if spread.sign else means
    cells = axes.pcolormesh(
        x_edges - 0.5, y_edges - 0.5, shown, rasterized=True, **_colours(spread)
    )
    # Neither colour scale has a grey. That for one sign is mostly dark, and the other light.
    no_class = "0.85" if spread.sign else "0.25"
    axes.set_facecolor(no_class)
    axes.set_yscale("linear" if is_linear else "log")
    if not is_dense:
        ticks = np.unique(np.linspace(0, len(moduli) - 1, _MOST_TICKS).round().astype(int))
        axes.set_xticks(ticks, map(str, moduli[ticks]))
    for axis in [axes.xaxis] * bool(is_dense) + [axes.yaxis] * is_linear:
        axis.get_major_locator().set_params(integer=True)
    panel.colorbar(cells, label=f"${label}$")
    empty = r"no such class: $a > q$ or $\gcd(a, q) > 1$"
    if places[-1] - places[0] >= len(places):
        empty += ", or no result for $q$"
    key = Patch(color=no_class, label=empty)
    panel.legend(handles=[key], loc="outside lower center", frameon=False)
    return panel


def _row_edges(largest: int) -> tuple[Indices, bool]:
    """Return the least a of each row and one more, and whether each class has a row of its own."""
    if largest <= _MOST_CELLS:
        return np.arange(1, largest + 2), True
    return np.unique(np.geomspace(1, largest + 1, _LOGARITHMIC_ROWS).round().astype(int)), False


def _colours(spread: Spread) -> dict[str, Any]:
    """Return a colour scale that just covers the values, or their sizes if they have one sign."""
    if spread.sign:
        scale = LogNorm if spread.largest > 10 * spread.least else Normalize
        return {"cmap": "viridis", "norm": scale(spread.least, spread.largest)}
    norm = SymLogNorm(spread.threshold, vmin=-spread.largest, vmax=spread.largest)
    return {"cmap": "RdYlBu_r", "norm": norm}
