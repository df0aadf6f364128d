"""The units modulo the period of a question, each with its row and the values of the symbols."""

from functools import lru_cache
from math import lcm

import numpy as np

from mertens.errors import InputError
from mertens.limits import MAX_MODULUS
from mertens.ntheory.primes import coprime_classes
from mertens.terms.series import Case
from mertens.terms.symbols import Symbol
from mertens.weights.classes import NO_ROW, Classes

NO_CASE = -1


class Residues:
    """It takes time and memory like the modulus. Each array has an entry for each unit."""

    def __init__(self, symbols: tuple[Symbol, ...], classes: Classes) -> None:
        self.modulus = common_period(symbols, classes, MAX_MODULUS)
        self.units = coprime_classes(self.modulus)
        self.row_of = classes.rows_of(self.units)
        included = np.flatnonzero(self.row_of != NO_ROW)
        units = self.units[included]

        # A code is the place of a unit's values among the different ones that occur.
        codes, firsts = np.zeros(len(units), dtype=np.int64), np.zeros(1, dtype=np.int64)
        for symbol in symbols:
            values = symbol.on_units(units)
            combined = codes * (np.ptp(values) + 1) + values - values.min()
            _, firsts, codes = np.unique(combined, return_index=True, return_inverse=True)
        self.case_of = np.full(len(self.units), NO_CASE)
        """The unit's place in `examples`, unless it is in no row."""
        self.case_of[included] = codes
        self.examples: dict[Case, int] = {
            case_of_unit(symbols, unit, self.modulus): unit for unit in units[firsts].tolist()
        }
        """The cases that occur, each with its least unit."""


residues_of = lru_cache(maxsize=2)(Residues)


def common_period(symbols: tuple[Symbol, ...], classes: Classes, limit: int) -> int:
    """Return the modulus on which the rows and the symbols depend, if it is within the limit."""
    modulus = lcm(classes.q, *(symbol.period for symbol in symbols))
    if modulus > limit:
        raise InputError(
            f"the modulus and the periods of the symbols together make the modulus "
            f"{modulus:,}, and the limit is {limit:,}"
            + ", but for a single value over classes that real characters tell apart"
            * (limit == MAX_MODULUS)
        )
    return modulus


def case_of_unit(symbols: tuple[Symbol, ...], unit: int, modulus: int) -> Case:
    """Return the values of the symbols on a class. They are periodic only above 1."""
    return tuple(symbol.at(unit + 2 * modulus) for symbol in symbols)
