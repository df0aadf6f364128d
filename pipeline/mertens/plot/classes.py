"""Single values as marks: the classes of one modulus, or a few classes along the moduli."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from mertens.ntheory.primes import primes_up_to
from mertens.plot.canvas import blank
from mertens.plot.quantity import (
    Column,
    Floats,
    Spread,
    drawable,
    is_product,
    negated,
    symbol,
)
from mertens.store.reading import StoredTable

_MOST_STEMS = 120
_MOST_VECTOR_MARKS = 5000


def classes(table: StoredTable, constant: str, only: Sequence[int] | None = None) -> Figure:
    """Many classes get logarithmic axes, on which the 1/a of the prime classes is a line."""
    column = Column.read(table, constant, only)
    a, name = column.a, f"{symbol(table, constant)}({table.q},a)"
    is_crowded = len(a) > _MOST_STEMS
    figure, axes = blank(f"${name}$ by class", "$a$", "")
    heights, level = _heights(axes, [column], name, is_product(table, constant))
    if is_crowded:
        axes.set_xscale("log")
    is_prime = np.isin(a, primes_up_to(table.q))
    # On a logarithmic axis there is room for large marks at the left only.
    sizes = np.clip(12 / a**0.25 if is_crowded else np.full(len(a), 5), 0.8, 5).round(1)
    for which, colour, kind in ((~is_prime, "C0", "$a$ not prime"), (is_prime, "C3", "$a$ prime")):
        if level is not None and not is_crowded:
            axes.vlines(a[which], level, heights[which], color=colour, linewidth=0.8)
        for size in np.unique(sizes)[::-1]:
            band = which & (sizes == size)
            axes.plot(
                a[band],
                heights[band],
                "o",
                color=colour,
                markersize=size,
                markeredgewidth=0,
                label=kind if size == sizes.max() else None,
                rasterized=len(a) > _MOST_VECTOR_MARKS,
            )
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return figure


def along_moduli(tables: Sequence[StoredTable], constant: str, only: Sequence[int]) -> Figure:
    """Each of these classes, for every q to which it is coprime."""
    columns = [Column.read(table, constant, only) for table in tables]
    name = f"{symbol(tables[0], constant)}(q,a)"
    figure, axes = blank(f"${name}$ by modulus", "$q$", "")
    heights, _ = _heights(axes, columns, name, is_product(tables[0], constant))
    q = np.repeat([table.q for table in tables], [len(column.a) for column in columns])
    a = np.concatenate([column.a for column in columns])
    if q[-1] > _MOST_STEMS * q[0]:
        axes.set_xscale("log")
    for one in dict.fromkeys(only):
        which = a % q == [one % modulus for modulus in q.tolist()]
        size = 5 if len(tables) <= _MOST_STEMS else 2.5
        axes.plot(q[which], heights[which], "o", markersize=size, label=f"$a = {one}$")
    figure.legend(loc="outside right center")
    return figure


class _Heights(NamedTuple):
    values: Floats
    level: float | None
    """That of an empty sum or product, if the axis has it."""


def _heights(axes: Any, columns: Sequence[Column], name: str, of_product: bool) -> _Heights:
    """Gives the vertical axis the scale and the label that suit these values."""
    values, level = np.concatenate([column.values for column in columns]), float(of_product)
    parts = [column.logarithms for column in columns if column.logarithms is not None]
    if len(parts) == len(columns):
        logarithms = np.concatenate(parts)
        if len(values) > _MOST_STEMS or Spread.of(logarithms).is_wide or abs(logarithms).max() > 5:
            values, name, level = logarithms, rf"\log\,{name}", 0
    elif of_product and Spread.of(drawable(values) - 1).is_wide:
        values, name, level = values - 1, f"{name} - 1", 0
    spread = Spread.of(drawable(values))
    if level == 0 and spread.is_wide and spread.sign and values.all():
        axes.set(yscale="log", ylabel=f"${negated(name) if spread.sign < 0 else name}$")
        return _Heights(np.abs(values), None)
    if level == 0 and spread.is_wide:
        axes.set_yscale("symlog", linthresh=spread.threshold)
    axes.set_ylabel(f"${name}$")
    axes.axhline(level, color="0.5", linewidth=0.8)
    return _Heights(values, level)
