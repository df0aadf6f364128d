"""The vertical axis for single values: linear, or logarithmic where their sizes differ widely.

An axis that is logarithmic for both signs must be linear near 0, which bends a straight line. So
values of both signs are shifted to one side of 0, or else drawn by size with the sign as a mark.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mertens.plot.quantity import WIDE_RATIO, Column, Floats, Spread, drawable, negated

MOST_STEMS = 120
"""More values than this are a cloud of marks."""

_FEWEST_WITH_A_FLOOR = 20


class Heights(NamedTuple):
    values: Floats
    level: float | None
    """The height of an empty sum or product, if the axis has it."""
    is_hollow: NDArray[np.bool_]
    """These values are negative, and drawn by their size among positive ones."""


def set_heights(axes: Any, columns: Sequence[Column], name: str, of_product: bool) -> Heights:
    """Return the height of each value, and give the axis the scale and the label that suit them."""
    values, name, level = _measured(columns, name, of_product)
    spread, none = Spread.of(drawable(values)), np.zeros(len(values), bool)
    if level != 0 or not spread.is_wide:
        axes.set_ylabel(f"${name}$")
        axes.axhline(level, color="0.5", linewidth=0.8)
        return Heights(values, level, none)
    is_hollow = none
    if spread.sign:
        label = f"${negated(name) if spread.sign < 0 else name}$"
    elif len(columns) == 1 and (floor := _floor(values)):
        values, label = values - floor, f"${name} + {_typeset(-floor)}$"
    elif len(columns) == 1 and (floor := _floor(-values)):
        values, label = -values - floor, f"${negated(name)} + {_typeset(-floor)}$"
    else:
        is_hollow, label = values < 0, f"$|{name}|$, hollow where it is negative"
    if zeros := np.count_nonzero(values == 0):
        label += f"\n(not drawn: {zeros} that print as 0)"
    axes.set(yscale="log", ylabel=label)
    return Heights(np.where(values == 0, np.nan, np.abs(values)), None, is_hollow)


def _measured(columns: Sequence[Column], name: str, of_product: bool) -> tuple[Floats, str, float]:
    """Return what is drawn, its name and its neutral level. Products may go by logarithms."""
    values = np.concatenate([column.values for column in columns])
    parts = [column.logarithms for column in columns if column.logarithms is not None]
    if len(parts) == len(columns):
        logarithms = np.concatenate(parts)
        if len(values) > MOST_STEMS or Spread.of(logarithms).is_wide or abs(logarithms).max() > 5:
            return logarithms, rf"\log\,{name}", 0
    elif of_product and Spread.of(drawable(values) - 1).is_wide:
        return values - 1, f"{name} - 1", 0
    return values, name, float(of_product)


def _floor(values: Floats) -> float | None:
    """Return a short number just below the values, if most of them crowd at their lower end.

    M(q,a) is the sum of 1/p over the first primes of the class, less about the same amount for
    every class. Measured from that floor, the prime classes lie on the line 1/a.
    """
    least, median, largest = map(float, np.quantile(values, [0, 0.5, 1]))
    depth = median - least
    if len(values) < _FEWEST_WITH_A_FLOOR or not 0 < WIDE_RATIO * depth < largest - median:
        return None
    step = 10.0 ** math.floor(math.log10(depth))
    return math.floor(least / step - 0.5) * step


def _typeset(number: float) -> str:
    """Return the number for matplotlib's mathematics."""
    mantissa, _, exponent = f"{number:.12g}".partition("e")
    return rf"{mantissa} \cdot 10^{{{int(exponent)}}}" if exponent else mantissa
