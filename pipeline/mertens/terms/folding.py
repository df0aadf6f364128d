"""From the tree of a text to the term or the constant that it stands for."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import reduce

from flint import fmpq

from mertens.terms import functions, term
from mertens.terms.reals import Real, UndefinedError
from mertens.terms.syntax import COMPUTED, CONSTANTS, OF_INTEGERS, OVER_INTEGERS, Syntax
from mertens.terms.term import Term

Computed = Callable[[Syntax], Real]
"""This returns the value of a node that needs L-tails: M, B, C, sum(...) or product(...)."""


def fold(
    tree: Syntax,
    computed: Computed,
    symbols: Mapping[Syntax, int] | None = None,
    beside_symbols: list[Term] | None = None,
) -> Term:
    """Return the term or the constant of a tree, or raise UndefinedError or TooLargeError.

    `symbols` has the value of each symbol. `beside_symbols` collects the operands that meet a
    symbol, whose poles its value might cancel.
    """
    if symbols and tree in symbols:
        return Real.of(symbols[tree])
    if tree.head == "p":
        return term.P
    if tree.head == "number":
        value = Fraction(tree.text)
        return Real.of(fmpq(value.numerator, value.denominator))
    if tree.head in CONSTANTS:
        return functions.constant(tree.head)
    if tree.head in COMPUTED:
        return computed(tree)
    operands = [fold(part, computed, symbols, beside_symbols) for part in tree.parts]
    if symbols and beside_symbols is not None and any(node in symbols for node in tree.walk()):
        beside_symbols += operands
    if tree.head == "^" and tree.holds("order"):
        return term.far_power(*operands)
    if tree.head in ("+", "*", "^"):
        return reduce({"+": term.add, "*": term.multiply, "^": term.power}[tree.head], operands)
    if tree.head in ("-", "/"):
        return term.negate(*operands) if tree.head == "-" else term.reciprocal(*operands)
    if tree.head in ("index", *OVER_INTEGERS, *OF_INTEGERS, "kronecker"):
        from mertens.terms.inner.values import folded

        return folded(tree, operands)
    return term.apply(tree.head, *operands)


def fold_whole(tree: Syntax, what: str) -> int:
    """Return the integer that a tree such as 10^6 stands for. It may not need L-tails."""

    def refuse(_: Syntax) -> Real:
        raise UndefinedError(f"{what} must be a whole number")

    value = refuse(tree) if tree.holds("p") or tree.holds("order") else fold(tree, refuse)
    n = functions.as_integer(value) if isinstance(value, Real) else None
    if n is None:
        raise UndefinedError(f"{what} must be a whole number, not {tree}")
    return n
