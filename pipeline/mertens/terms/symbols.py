"""Finds the parts of a term that depend only on the class of p: Kronecker symbols and (-1)^f(p)."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from gmpy2 import kronecker

from mertens.limits import MAX_MODULUS, MAX_SYMBOLS
from mertens.terms import functions
from mertens.terms.folding import Computed, fold, fold_whole
from mertens.terms.reals import Real, TooLargeError, UndefinedError
from mertens.terms.syntax import Syntax
from mertens.terms.term import Quotient

NOT_REAL = 2
"""This stands for (-1)^f(p) where f(p) is not an integer."""


@dataclass(frozen=True)
class Symbol:
    tree: Syntax
    period: int
    """The symbol has this period on the positive numbers that are coprime to it."""
    at: Callable[[int], int]


def symbols_in(tree: Syntax, computed: Computed) -> tuple[Symbol, ...]:
    """Return the different symbols in a term, in the order in which they are written."""
    symbols = tuple({symbol.tree: symbol for symbol in _symbols(tree, computed)}.values())
    if len(symbols) > MAX_SYMBOLS:
        raise TooLargeError(f"it has more than {MAX_SYMBOLS} different symbols")
    for symbol in symbols:
        if symbol.period > MAX_MODULUS:
            raise TooLargeError(f"the period of {symbol.tree} is above {MAX_MODULUS:,}")
    return symbols


def _symbols(tree: Syntax, computed: Computed) -> Iterator[Symbol]:
    if tree.head == "order":
        raise UndefinedError("order(p, q) is not yet supported")
    if tree.head == "kronecker" and tree.holds("p"):
        yield _kronecker_symbol(tree)
        return
    inner = [symbol for part in tree.parts for symbol in _symbols(part, computed)]
    if not inner and tree.head == "^" and tree.parts[1].holds("p") and not tree.parts[0].holds("p"):
        base, f = (fold(part, computed) for part in tree.parts)
        is_sign = isinstance(base, Real) and functions.as_integer(base) == -1
        if is_sign and isinstance(f, Quotient) and f.denominator.is_constant():
            divisor = int(f.denominator[0])
            yield Symbol(
                tree,
                2 * divisor,
                partial(_sign, [int(c) % (2 * divisor) for c in f.numerator.coeffs()], divisor),
            )
    yield from inner


def _kronecker_symbol(tree: Syntax) -> Symbol:
    upper, lower = tree.parts
    if lower.head == "p" and not upper.holds("p"):
        d = fold_whole(upper, "D in kronecker(D, p)")
        return Symbol(tree, abs(d if d % 4 < 2 else 4 * d) or 1, partial(kronecker, d))
    if upper.head == "p" and not lower.holds("p"):
        n = fold_whole(lower, "n in kronecker(p, n)")
        return Symbol(tree, abs(n if n % 4 != 2 else 4 * n) or 1, lambda p: int(kronecker(p, n)))
    raise UndefinedError("a symbol is kronecker(D, p) or kronecker(p, n), with whole D and n")


def _sign(numerator: Sequence[int], divisor: int, p: int) -> int:
    """Return (-1)^(f(p) / divisor), where f has the coefficients `numerator`, or NOT_REAL."""
    value = sum(c * pow(p, n, 2 * divisor) for n, c in enumerate(numerator) if c)
    exponent, rest = divmod(value % (2 * divisor), divisor)
    return NOT_REAL if rest else 1 - 2 * exponent
