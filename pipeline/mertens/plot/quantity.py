"""What is drawn of a constant, and on which scale."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Context, Decimal

import numpy as np
from numpy.typing import NDArray

from mertens.errors import InputError
from mertens.ntheory.primes import Indices, coprime_classes
from mertens.store.reading import StoredFile

Floats = NDArray[np.float64]

WIDE_RATIO = 50
"""Where the largest size is this many times a typical one, a linear scale hides most values."""

_ROUGH = Context(prec=20)


def symbol(table: StoredFile, constant: str) -> str:
    """Return the constant's name for matplotlib's mathematics."""
    if not table.name:
        return constant
    return r"\mathrm{" + constant.replace("_", r"\_").replace("-", r"\text{-}") + "}"


def negated(label: str) -> str:
    return f"1 - {label.removesuffix(' - 1')}" if label.endswith(" - 1") else f"-{label}"


def is_product(table: StoredFile, constant: str) -> bool:
    return "product" in (table.definition() or {}) if table.name else constant == "C"


@dataclass(frozen=True)
class Column:
    """The values of one modulus."""

    a: Indices
    values: Floats
    logarithms: Floats | None
    """A product has them if it is positive in every class. Near 1 they keep what `values` lose."""

    @classmethod
    def read(cls, table: StoredFile, constant: str, only: Sequence[int] | None) -> "Column":
        place = 0 if table.name else table.headings.index(constant)
        a, texts = coprime_classes(table.q), (row[place] for _, row in table.rows())
        if only:
            is_chosen = np.isin(a % table.q, [one % table.q for one in only])
            a, texts = a[is_chosen], (t for t, keep in zip(texts, is_chosen, strict=True) if keep)
        if not is_product(table, constant):
            return cls(a, np.fromiter(map(float, texts), float), None)
        values, logarithms = np.fromiter(map(_with_logarithm, texts), (float, 2)).T
        return cls(a, values, None if np.isnan(logarithms).any() else logarithms)


def drawable(values: Floats) -> Floats:
    if not (np.abs(values) < 1e200).all():
        raise InputError("these values are too large to draw: one is over 10^200")
    return values


def _with_logarithm(text: str) -> tuple[float, float]:
    value = float(text)
    if abs(value - 1) < 1e-6:
        return value, math.log1p(_ROUGH.subtract(Decimal(text), 1))
    if 1e-300 < value < 1e300:
        return value, math.log(value)
    return value, float(_ROUGH.ln(Decimal(text))) if Decimal(text) > 0 else math.nan


@dataclass(frozen=True)
class Spread:
    """How some values lie about 0. A class with a small prime is often 1000 times the rest."""

    sign: int
    """The sign of all the values but the zeros, or else 0."""
    least: float
    low: float
    """A size that nine values in ten exceed."""
    largest: float
    is_wide: bool

    @classmethod
    def of(cls, values: Floats) -> "Spread":
        sizes = np.abs(values[values != 0])
        if not len(sizes):
            return cls(0, 1, 1, 1, False)
        sign = int(values.max() > 0) - int(values.min() < 0)
        least, low, typical, largest = map(float, np.quantile(sizes, [0, 0.1, 0.5, 1]))
        return cls(sign, least, low, largest, largest > WIDE_RATIO * (low if sign else typical))

    @property
    def threshold(self) -> float:
        """Return the power of ten up to which a colour scale for both signs is linear."""
        return float(10 ** math.floor(math.log10(max(self.low, 1e-12 * self.largest))))
