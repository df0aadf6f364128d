"""Builds the trees of pasted texts. They are only printed, and our own parser reads the print.

A letter has the head "letter" until a series binds it. It then has the head "bound".
"""

from collections.abc import Mapping, Sequence

from mertens.terms.folding import fold_whole
from mertens.terms.reals import TooLargeError, UndefinedError
from mertens.terms.syntax import Syntax, number

PRIME = Syntax("bound", text="p")
_ARITHMETIC = ("number", "+", "-", "*", "/", "^")
_LARGEST_INTEGER = 10**18  # Every limit on a range is lower, and this is factored at once.


class UnreadableError(Exception):
    """A pasted text is refused. The message is only the cause."""


def letter(name: str) -> Syntax:
    return Syntax("letter", text=name)


def call(name: str, *arguments: Syntax) -> Syntax:
    return Syntax(name, arguments)


def joined(head: str, parts: Sequence[Syntax]) -> Syntax:
    return Syntax(head, tuple(parts)) if len(parts) > 1 else parts[0]


def quotient(numerator: Syntax, denominator: Syntax) -> Syntax:
    return call("*", numerator, call("/", denominator))


def option(name: str, *values: int) -> Syntax:
    return Syntax("option", tuple(map(number, values)), name)


def free_letters(tree: Syntax) -> set[str]:
    return {node.text for node in tree.walk() if node.head == "letter"}


def replaced(tree: Syntax, changes: Mapping[Syntax, Syntax]) -> Syntax:
    if tree in changes:
        return changes[tree]
    return Syntax(tree.head, tuple(replaced(part, changes) for part in tree.parts), tree.text)


def holds_a_prime_series(tree: Syntax) -> bool:
    return tree.holds("sum") or tree.holds("product")


def in_digits(tree: Syntax) -> int | None:
    """Return the value of an integer that is written in digits, with or without a minus sign."""
    digits = tree.parts[0] if tree.head == "-" else tree
    return int(str(tree)) if digits.head == "number" and digits.text.isdecimal() else None


def integer(tree: Syntax, what: str) -> int:
    """Return the value of an integer such as 5 or 10^6, and refuse anything else."""
    try:
        is_arithmetic = all(node.head in _ARITHMETIC for node in tree.walk())
        if is_arithmetic and abs(value := fold_whole(tree, what)) <= _LARGEST_INTEGER:
            return value
    except (UndefinedError, TooLargeError):
        pass
    raise UnreadableError(f"{what} must be an integer of at most 10^18, and {tree} is not")
