"""The parts of a term that depend only on the class of p: Kronecker symbols and (-1)^f(p)."""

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
"""Stands for (-1)^f(p) where f(p) is not whole."""


@dataclass(frozen=True)
class Symbol:
    tree: Syntax
    period: int
    """On the positive numbers that are coprime to it."""
    at: Callable[[int], int]


def symbols_in(tree: Syntax, computed: Computed) -> tuple[Symbol, ...]:
    found = tuple({symbol.tree: symbol for symbol in _symbols(tree, computed)}.values())
    if len(found) > MAX_SYMBOLS:
        raise TooLargeError(f"it has more than {MAX_SYMBOLS} different symbols")
    for symbol in found:
        if symbol.period > MAX_MODULUS:
            raise TooLargeError(f"the period of {symbol.tree} is above {MAX_MODULUS:,}")
    return found


def _symbols(tree: Syntax, computed: Computed) -> Iterator[Symbol]:
    if tree.head == "kronecker":
        yield _kronecker_symbol(tree)
        return
    inner = [symbol for part in tree.parts for symbol in _symbols(part, computed)]
    if not inner and tree.head == "^" and tree.parts[1].holds("p") and not tree.parts[0].holds("p"):
        base, f = (fold(part, computed) for part in tree.parts)
        is_sign = isinstance(base, Real) and functions.whole(base) == -1
        if is_sign and isinstance(f, Quotient) and f.bottom.is_constant():
            divisor = int(f.bottom[0])
            yield Symbol(
                tree,
                2 * divisor,
                partial(_sign, [int(c) % (2 * divisor) for c in f.top.coeffs()], divisor),
            )
    yield from inner


def _kronecker_symbol(tree: Syntax) -> Symbol:
    top, bottom = tree.parts
    if bottom.head == "p" and not top.holds("p"):
        d = fold_whole(top, "D in kronecker(D, p)")
        return Symbol(tree, abs(d if d % 4 < 2 else 4 * d) or 1, partial(kronecker, d))
    if top.head == "p" and not bottom.holds("p"):
        n = fold_whole(bottom, "n in kronecker(p, n)")
        return Symbol(tree, abs(n if n % 4 != 2 else 4 * n) or 1, lambda p: int(kronecker(p, n)))
    raise UndefinedError("a symbol is kronecker(D, p) or kronecker(p, n), with whole D and n")


def _sign(top: Sequence[int], divisor: int, p: int) -> int:
    value = sum(c * pow(p, n, 2 * divisor) for n, c in enumerate(top) if c)
    exponent, rest = divmod(value % (2 * divisor), divisor)
    return NOT_REAL if rest else 1 - 2 * exponent
