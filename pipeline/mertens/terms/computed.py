"""The constants in a text that take L-tails to compute: M(q, a), B(q, a), C(q, a), and in a
formula its sums and products. Their values are worked out beforehand, and come here as intervals.
"""

from dataclasses import dataclass
from math import gcd
from typing import NamedTuple

from flint import arb, fmpq

from mertens.balls.precision import from_interval
from mertens.errors import InputError
from mertens.limits import MAX_MODULUS, within
from mertens.records.decimals import Interval, Undecided
from mertens.terms.folding import fold_whole
from mertens.terms.reals import Atom, Real
from mertens.terms.syntax import Syntax


class MertensConstant(NamedTuple):
    letter: str
    q: int
    a: int
    """The class, from 1 to q."""

    def __str__(self) -> str:
        return f"{self.letter}({self.q},{self.a})"


@dataclass(frozen=True)
class KnownConstants:
    """The intervals of some constants by name, each about 2^-bits wide. By default, none."""

    intervals: tuple[tuple[str, Interval], ...] = ()
    bits: int = 0

    def __call__(self, tree: Syntax) -> Real:
        """Return the constant that a tree stands for.

        One that is not known can still be added and multiplied. Its ball raises Undecided.
        """
        name = str(tree if tree.head in ("sum", "product") else _mertens_constant(tree))
        interval = dict(self.intervals).get(name)
        if interval and interval[0] == interval[1]:
            return Real.of(fmpq(interval[0], interval[2]))

        def ball() -> arb:
            if interval is None:
                raise Undecided(0)
            return from_interval(interval)

        return Real.of(Atom(name, (), ball, known_bits=self.bits))


def mertens_constants(tree: Syntax) -> list[MertensConstant]:
    """Return each M(q, a), B(q, a) and C(q, a) that stands in a tree."""
    return [_mertens_constant(node) for node in tree.walk() if node.head in ("M", "B", "C")]


def coprime_class(q: int, a: int) -> int:
    """Return a reduced to 1..q, or raise InputError if it is not coprime to q."""
    reduced = (a - 1) % q + 1
    if gcd(a, q) > 1:
        raise InputError(
            f"there are no constants for the class {reduced} mod {q}: its members are all "
            f"divisible by {gcd(a, q)}, so it holds at most one prime"
        )
    return reduced


def _mertens_constant(tree: Syntax) -> MertensConstant:
    q, a = (fold_whole(part, f"each argument of {tree.head}(q, a)") for part in tree.parts)
    return MertensConstant(tree.head, q, coprime_class(within("q", q, 1, MAX_MODULUS), a))
