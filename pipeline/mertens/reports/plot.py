"""Pictures of the constants. They use floats, so nothing here is proven."""

from collections.abc import Sequence
from io import BytesIO
from typing import Any

import numpy as np
from matplotlib.colors import SymLogNorm
from matplotlib.figure import Figure
from numpy.typing import NDArray

from mertens.arithmetic.primes import primes_up_to, totient
from mertens.store.layout import CONSTANTS
from mertens.store.reading import StoredTable

_MOST_CURVES = 10
_MOST_VECTOR_MARKS = 5000


def overview(tables: Sequence[StoredTable], constant: str) -> Figure:
    """Every (q, a). A class whose least member is a prime p stands out by about 1/p."""
    columns = [_column(table, constant) for table in tables]
    q = np.concatenate([np.full(len(a), t.q) for t, (a, _) in zip(tables, columns, strict=True)])
    a, values = (np.concatenate(parts) for parts in zip(*columns, strict=True))
    label = f"${constant}(q,a)$"
    if constant == "C":
        values, label = np.log(values), f"$\\log$ {label}"
    largest, typical = np.abs(values).max() or 1, np.median(np.abs(values)) or 1
    figure, axes = _figure(f"{label} for ${q.min()} \\leq q \\leq {q.max()}$", "$q$", "$a$")
    marks = axes.scatter(
        q,
        a,
        c=values,
        cmap="RdBu_r",
        norm=SymLogNorm(typical, vmin=-largest, vmax=largest),
        s=np.clip(300 / q.max(), 0.4, 12) ** 2,
        marker="s",
        linewidths=0,
        rasterized=len(a) > _MOST_VECTOR_MARKS,
    )
    axes.set_facecolor("0.92")
    figure.colorbar(marks, label=label)
    return figure


def classes(table: StoredTable, constant: str) -> Figure:
    a, values = _column(table, constant)
    label = f"${constant}({table.q},a)$"
    figure, axes = _figure(f"{label} by class", "$a$", label)
    is_prime, level = np.isin(a, primes_up_to(table.q)), float(constant == "C")
    is_crowded = len(a) > _MOST_VECTOR_MARKS
    axes.axhline(level, color="0.5", linewidth=0.8)
    for which, colour, name in ((is_prime, "C3", "$a$ prime"), (~is_prime, "C0", "$a$ not prime")):
        if not is_crowded:
            axes.vlines(a[which], level, values[which], color=colour, linewidth=0.8)
        size = 5 if len(a) < 200 else 2
        axes.plot(
            a[which], values[which], "o", color=colour, ms=size, label=name, rasterized=is_crowded
        )
    axes.legend(loc="upper right" if constant == "M" else "lower right")
    return figure


def convergence(table: StoredTable, only: int | None, limit: int) -> Figure:
    """The definition of M(q, a), for the first few classes or for one."""
    q, primes, x = table.q, primes_up_to(limit), np.geomspace(3, limit, 2000)
    partial_sum = r"$\sum_{p \leq x,\ p \equiv a} 1/p - \log\log x\,/\,\varphi(q)$"
    figure, axes = _figure(f"The partial sums close in on $M({q},a)$ (dashed)", "$x$", partial_sum)
    pairs = zip(*_column(table, "M"), strict=True)
    for a, m in [(a, m) for a, m in pairs if only is None or (a - only) % q == 0][:_MOST_CURVES]:
        own = primes[primes % q == a % q]
        sums = np.concatenate([[0], np.cumsum(1 / own)])[np.searchsorted(own, x, side="right")]
        [line] = axes.plot(x, sums - np.log(np.log(x)) / totient(q), lw=1.2, label=f"$a = {a}$")
        axes.axhline(m, color=line.get_color(), linestyle="--", linewidth=0.8)
    axes.set_xscale("log")
    figure.legend(loc="outside right center")
    return figure


def picture(figure: Figure, file_format: str) -> bytes:
    buffer = BytesIO()
    figure.savefig(buffer, format=file_format, dpi=130)
    return buffer.getvalue()


def _figure(title: str, x_label: str, y_label: str) -> tuple[Figure, Any]:
    figure = Figure(figsize=(7.5, 5.5), layout="constrained")
    return figure, figure.add_subplot(title=title, xlabel=x_label, ylabel=y_label)


def _column(table: StoredTable, constant: str) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    place = CONSTANTS.index(constant)
    pairs = np.array([(a, float(texts[place])) for a, texts in table.rows()])
    return pairs[:, 0].astype(np.int64), pairs[:, 1]
