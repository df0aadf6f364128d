"""Finds the *symbols* of a term, the parts that depend only on the class of p.

They are the Kronecker symbols, (-1)^f(p) for a polynomial f, and order(p, q).
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from gmpy2 import kronecker

from mertens.limits import MAX_MODULUS, MAX_PERIOD, MAX_SYMBOLS
from mertens.ntheory.characters import character_values, discriminant_of
from mertens.ntheory.orders import order, orders_of_units
from mertens.ntheory.primes import Indices
from mertens.terms import functions
from mertens.terms.folding import Computed, fold, fold_whole
from mertens.terms.reals import Real, TooLargeError, UndefinedError
from mertens.terms.syntax import Syntax
from mertens.terms.term import Quotient

NOT_REAL = -2
"""This stands for (-1)^f(p) where f(p) is not an integer."""


@dataclass(frozen=True)
class Symbol:
    tree: Syntax
    period: int
    """The symbol has this period on the positive numbers that are coprime to it."""
    at: Callable[[int], int]
    on_units: Callable[[Indices], Indices]
    """Returns its values on many classes that are coprime to the period."""
    discriminant: int | None = None
    """The fundamental discriminant of the real character that it equals there, if it does."""


def symbols_in(tree: Syntax, computed: Computed) -> tuple[Symbol, ...]:
    """Return the different symbols in a term, in the order in which they are written."""
    symbols = tuple({symbol.tree: symbol for symbol in _symbols(tree, computed)}.values())
    if len(symbols) > MAX_SYMBOLS:
        raise TooLargeError(f"it has more than {MAX_SYMBOLS} different symbols")
    return symbols


def _symbols(tree: Syntax, computed: Computed) -> Iterator[Symbol]:
    if tree.head == "order":
        yield _order_symbol(tree)
        return
    if tree.head == "kronecker" and tree.holds("p"):
        yield _kronecker_symbol(tree)
        return
    inner = [symbol for part in tree.parts for symbol in _symbols(part, computed)]
    if not inner and tree.head == "^" and tree.parts[1].holds("p") and not tree.parts[0].holds("p"):
        base, f = (fold(part, computed) for part in tree.parts)
        is_sign = isinstance(base, Real) and functions.as_integer(base) == -1
        if is_sign and isinstance(f, Quotient) and f.denominator.is_constant():
            divisor = int(f.denominator[0])
            period = _checked_period(tree, 2 * divisor, MAX_MODULUS)
            at = partial(_sign, [int(c) % period for c in f.numerator.coeffs()], divisor)
            yield Symbol(tree, period, at, partial(_tabulated, at, period))
    yield from inner


def _kronecker_symbol(tree: Syntax) -> Symbol:
    upper, lower = tree.parts
    if lower.head == "p" and not upper.holds("p"):
        d = fold_whole(upper, "D in kronecker(D, p)")
        return _real_character(tree, d, d if d % 4 < 2 else 4 * d, partial(kronecker, d))
    if upper.head == "p" and not lower.holds("p"):
        n = fold_whole(lower, "n in kronecker(p, n)")
        # By reciprocity, (p | n) = (+-n | p), with the sign that makes the odd part 1 mod 4.
        odd_part = abs(n) // (n & -n or 1)
        d = abs(n) if odd_part % 4 == 1 else -abs(n)
        return _real_character(tree, d, n if n % 4 != 2 else 4 * n, lambda p: kronecker(p, n))
    raise UndefinedError("a symbol is kronecker(D, p) or kronecker(p, n), with whole D and n")


def _real_character(tree: Syntax, d: int, period: int, at: Callable[[int], int]) -> Symbol:
    """Return the symbol that equals (d | p) at the primes that do not divide its period."""
    if not d:
        return Symbol(tree, 1, at, np.zeros_like)
    period, discriminant = _checked_period(tree, abs(period), MAX_PERIOD), discriminant_of(d)
    return Symbol(tree, period, at, partial(character_values, discriminant), discriminant)


def _order_symbol(tree: Syntax) -> Symbol:
    variable, modulus = tree.parts
    if variable.head != "p" or modulus.holds("p"):
        raise UndefinedError("an order is order(p, q), with the variable first and an integer q")
    q = fold_whole(modulus, "q in order(p, q)")
    if q < 1:
        raise UndefinedError("q in order(p, q) must be positive")
    period = _checked_period(tree, q, MAX_MODULUS)
    return Symbol(tree, period, partial(order, q=q), partial(orders_of_units, q=q))


def _checked_period(tree: Syntax, period: int, limit: int) -> int:
    if period > limit:
        raise TooLargeError(f"the period of {tree} is above {limit:,}")
    return period


def _tabulated(at: Callable[[int], int], period: int, units: Indices) -> Indices:
    residues, places = np.unique(units % period, return_inverse=True)
    return np.array([at(residue) for residue in residues.tolist()], dtype=np.int64)[places]


def _sign(numerator: Sequence[int], divisor: int, p: int) -> int:
    """Return (-1)^(f(p) / divisor), where f has the coefficients `numerator`, or NOT_REAL."""
    value = sum(c * pow(p, n, 2 * divisor) for n, c in enumerate(numerator) if c)
    exponent, rest = divmod(value % (2 * divisor), divisor)
    return NOT_REAL if rest else 1 - 2 * exponent
