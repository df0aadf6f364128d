"""Defines the tree of a term or a formula, as it was written. It pickles, hashes and prints."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

Kind = Literal["sum", "product"]

CONSTANTS = ("pi", "euler", "catalan", "e")
FUNCTIONS = (
    *("sqrt", "exp", "log", "sin", "cos", "tan", "asin", "atan"),
    *("sinh", "cosh", "tanh", "atanh"),
)
OF_CONSTANTS = {"M": 2, "B": 2, "C": 2}
"""The arguments of these functions may not hold the variable. The value is how many they take."""
COMPUTED = (*OF_CONSTANTS, "sum", "product")
"""These are the constants that take L-tails to compute."""
OF_INTEGERS = {
    **dict.fromkeys(("factorial", "fibonacci", "numbpart", "numdiv", "sigma", "eulerphi"), 1),
    **dict.fromkeys(("moebius", "omega", "bigomega"), 1),
    "binomial": 2,
}
"""These are the arithmetic functions, with how many arguments they take."""
OVER_INTEGERS: dict[str, Kind] = {"range sum": "sum", "range product": "product"}
"""These are the heads of the series that have a range. The others run over the primes."""
INDEX_LETTERS = "kjim"
"""An index is named by how many ranges lie around its own."""


@dataclass(frozen=True)
class Syntax:
    """`head` is "number", "p", a constant, a function, a kind of series, or one of

    "+", "*"      of any number of parts        "-", "/"    the negative, the reciprocal
    "^"           base and exponent             "option"    its values, and its name as `text`
    "index"       its letter as `text`
    "range sum", "range product"    the term, the first index and perhaps the last, and the
                                    index's letter as `text`
    """

    head: str
    parts: tuple["Syntax", ...] = ()
    text: str = ""

    def walk(self) -> Iterator["Syntax"]:
        yield self
        for part in self.parts:
            yield from part.walk()

    def holds(self, head: str) -> bool:
        return any(node.head == head for node in self.walk())

    def __str__(self) -> str:
        """Return the standard spelling, which ignores spaces, brackets, synonyms and the letter."""
        if self.head in ("+", "*"):
            inverse, bare = ("-", "*") if self.head == "+" else ("/", "")
            return self.parts[0]._operand(bare) + "".join(
                inverse + part.parts[0]._operand(bare)
                if part.head == inverse
                else self.head + part._operand(bare)
                for part in self.parts[1:]
            )
        if self.head in ("-", "/"):
            return f"{'-' if self.head == '-' else '1/'}{self.parts[0]._operand()}"
        if self.head == "^":
            return "^".join(part._operand(bare="", is_power=True) for part in self.parts)
        if self.head in OVER_INTEGERS:
            term, first, *last = map(str, self.parts)
            return f"{OVER_INTEGERS[self.head]}({term}, {self.text}={first}..{''.join(last)})"
        listed = ", ".join(map(str, self.parts))
        if self.head == "option":
            return f"{self.text}={f'[{listed}]' if len(self.parts) > 1 else listed}"
        return f"{self.head}({listed})" if self.parts else self.text or self.head

    def _operand(self, bare: str = "", is_power: bool = False) -> str:
        needs_brackets = self.head in ("+", "-", "*", "/") or (is_power and self.head == "^")
        return f"({self})" if needs_brackets and self.head != bare else str(self)


def number(value: int) -> Syntax:
    digits = Syntax("number", text=str(abs(value)))
    return Syntax("-", (digits,)) if value < 0 else digits
