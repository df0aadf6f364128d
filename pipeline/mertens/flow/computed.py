"""M(q, a), B(q, a) and C(q, a) where they stand as constants inside a term."""

from collections.abc import Callable
from functools import lru_cache
from math import gcd

from flint import arb, ctx

from mertens.balls.precision import from_interval
from mertens.errors import InputError
from mertens.flow.mertens import MertensRecipe
from mertens.flow.work import Enclosure
from mertens.limits import MAX_DIGITS, MAX_MODULUS, within
from mertens.terms.folding import fold_whole
from mertens.terms.reals import Atom, Real
from mertens.terms.syntax import Syntax

Tables = Callable[[int, int], Enclosure]
"""Gives M, B and C of a modulus to so many bits."""

_MOST_BITS = 5 * MAX_DIGITS


def coprime_class(q: int, a: int) -> int:
    """a reduced to 1..q."""
    reduced = (a - 1) % q + 1
    if gcd(a, q) > 1:
        raise InputError(
            f"there are no constants for the class {reduced} mod {q}: its members are all "
            f"divisible by {gcd(a, q)}, so it holds at most one prime"
        )
    return reduced


def mertens_constant(tree: Syntax, tables: Tables) -> Real:
    name = tree.head
    q, a = (fold_whole(part, f"each argument of {name}(q, a)") for part in tree.parts)
    a = coprime_class(within("q", q, 1, MAX_MODULUS), a)

    def ball() -> arb:
        if ctx.prec > _MOST_BITS:
            raise InputError(f"{name}({q},{a}) is computed to at most {MAX_DIGITS:,} decimals")
        row = MertensRecipe(q=q, digits=0).classes().index(a)
        return from_interval(tables(q, ctx.prec).columns["MBC".index(name)][row])

    return Real.of(Atom(f"{name}({q},{a})", (), ball))


def in_this_process(tree: Syntax) -> Real:
    return mertens_constant(tree, _tables)


@lru_cache(maxsize=4)
def _tables(q: int, bits: int) -> Enclosure:
    return MertensRecipe(q=q, digits=0, extra_bits=bits).work().carried_out()
