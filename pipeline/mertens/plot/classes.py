"""Single values as marks: the classes of one modulus, or a few classes along the moduli."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from mertens.ntheory.primes import Indices, primes_up_to
from mertens.plot.canvas import Panel, blank
from mertens.plot.heights import MOST_STEMS, Heights, set_heights
from mertens.plot.quantity import Column, is_product, symbol
from mertens.store.reading import StoredFile

_MOST_VECTOR_MARKS = 5000
_MARK_POINTS = 5


def classes(
    table: StoredFile, constant: str, only: Sequence[int] | None = None, panel: Panel | None = None
) -> Panel:
    """Draw the classes of one modulus. Many get logarithmic axes, on which 1/a is a line."""
    column = Column.read(table, constant, only)
    a, name = column.a, f"{symbol(table, constant)}({table.q},a)"
    is_crowded = len(a) > MOST_STEMS
    panel, axes = blank(panel, [table], f"${name}$ by class", "$a$", "")
    heights = set_heights(axes, [column], name, is_product(table, constant))
    sizes = np.full(len(a), float(_MARK_POINTS))
    if is_crowded:
        axes.set_xscale("log")
        # On a logarithmic axis there is room for large marks at the left only.
        sizes = np.clip(12 / a**0.25, 0.8, _MARK_POINTS).round(1)
    is_prime = np.isin(a, primes_up_to(table.q))
    for which, colour in ((~is_prime, "C0"), (is_prime, "C3")):
        if heights.level is not None and not is_crowded:
            axes.vlines(a[which], heights.level, heights.values[which], color=colour, linewidth=0.8)
        for size in np.unique(sizes)[::-1]:
            _mark(axes, a, heights, which & (sizes == size), colour=colour, size=size)
    keys = [_key("C0", "$a$ not prime"), _key("C3", "$a$ prime")]
    panel.legend(handles=keys, loc="outside lower center", ncols=2, frameon=False)
    return panel


def along_moduli(
    tables: Sequence[StoredFile], constant: str, only: Sequence[int], panel: Panel | None = None
) -> Panel:
    """Draw each of these classes, for every q to which it is coprime."""
    columns = [Column.read(table, constant, only) for table in tables]
    name = f"{symbol(tables[0], constant)}(q,a)"
    panel, axes = blank(panel, tables, f"${name}$ by modulus", "$q$", "")
    heights = set_heights(axes, columns, name, is_product(tables[0], constant))
    q = np.repeat([table.q for table in tables], [len(column.a) for column in columns])
    a = np.concatenate([column.a for column in columns])
    if q[-1] > MOST_STEMS * q[0]:
        axes.set_xscale("log")
    size, keys = _MARK_POINTS if len(tables) <= MOST_STEMS else _MARK_POINTS / 2, []
    for number, member in enumerate(dict.fromkeys(only)):
        which = a % q == [member % modulus for modulus in q.tolist()]
        _mark(axes, q, heights, which, colour=f"C{number}", size=size)
        keys.append(_key(f"C{number}", f"$a = {member}$"))
    panel.legend(handles=keys, loc="outside right center")
    return panel


def _mark(
    axes: Any, x: Indices, heights: Heights, which: NDArray[np.bool_], *, colour: str, size: float
) -> None:
    """Draw a full or a hollow circle for each of the chosen values."""
    for chosen, face, edge in (
        (which & ~heights.is_hollow, colour, 0),
        (which & heights.is_hollow, "none", size / 6),
    ):
        if chosen.any():
            axes.plot(
                x[chosen],
                heights.values[chosen],
                "o",
                color=colour,
                markersize=size,
                markerfacecolor=face,
                markeredgewidth=edge,
                rasterized=len(x) > _MOST_VECTOR_MARKS,
            )


def _key(colour: str, label: str) -> Line2D:
    """Return the legend's entry for the marks of one colour."""
    return Line2D([], [], color=colour, marker="o", markersize=_MARK_POINTS, ls="", label=label)
