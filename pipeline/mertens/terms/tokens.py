"""Splits a text into numbers, names and signs, each in one standard spelling."""

import re
from typing import NamedTuple

from mertens.terms.syntax import CONSTANTS, FUNCTIONS, OF_INTEGERS

_TOKEN = re.compile(
    r"\.\.|(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?"
    r"|(?P<option>[A-Za-z][A-Za-z_-]*)\s*=|(?P<word>[A-Za-z]+)|\*\*|\S"
)
_SUPERSCRIPTS = "\N{SUPERSCRIPT MINUS}⁰¹²³⁴⁵⁶⁷⁸⁹"
_TYPESET = str.maketrans(
    "\N{MINUS SIGN}\N{EN DASH}\N{MIDDLE DOT}\N{MULTIPLICATION SIGN}" + _SUPERSCRIPTS,
    "--**-0123456789",
)
_SIGNS = {
    "**": "^",
    "\N{GREEK SMALL LETTER PI}": "pi",
    "\N{GREEK SMALL LETTER GAMMA}": "euler",
    "\N{GREEK SMALL LETTER ZETA}": "zeta",
    "\N{GREEK CAPITAL LETTER GAMMA}": "gamma",
    "\N{SQUARE ROOT}": "sqrt",
}
_OTHER_NAMES = (
    *("gamma", "zeta", "kronecker", "order", "sum", "product", "true", "false"),
    *OF_INTEGERS,
)
_NAMES = {name: name for name in (*CONSTANTS, *FUNCTIONS, *_OTHER_NAMES)} | {
    # As in PARI/GP and Mathematica. Letter case does not matter.
    "eulergamma": "euler",
    "ln": "log",
    "arcsin": "asin",
    "arctan": "atan",
    "arctanh": "atanh",
    "artanh": "atanh",
    "kroneckersymbol": "kronecker",
    "legendre": "kronecker",
    "jacobi": "kronecker",
    "jacobisymbol": "kronecker",
    "prod": "product",
    "moebiusmu": "moebius",
    "mobius": "moebius",
    "partitionsp": "numbpart",
    "primenu": "omega",
    "primeomega": "bigomega",
}
_BY_LETTER_CASE = {"Omega": "bigomega"}  # The capital counts prime factors with multiplicity.
_LONGEST_FIRST = re.compile("|".join([*sorted(_NAMES, key=len, reverse=True), "."]), re.IGNORECASE)


class Token(NamedTuple):
    """A number, a name or a sign in its standard spelling, and where it stands in the text."""

    text: str
    start: int
    stop: int


def without_typesetting(text: str) -> str:
    """Return the text with its superscripts, long dashes and raised dots as they are typed."""
    return re.sub(f"[{_SUPERSCRIPTS}]+", r"^(\g<0>)", text).translate(_TYPESET)


def tokens(text: str) -> list[Token]:
    """Return the tokens of a text that has no typesetting.

    An option's name ends in "=". A word that is not known stays in one piece.
    """
    result = []
    for match in _TOKEN.finditer(text):
        if match["option"]:
            name = match["option"]  # A single letter is an index, which keeps its case.
            name = name.lower().replace("-", "_") if len(name) > 1 else name
            result.append(Token(f"{name}=", *match.span()))
        elif match["word"]:
            result += _names_in(Token(match["word"], *match.span()))
        else:
            result.append(Token(_SIGNS.get(match[0], match[0]), *match.span()))
    return result


def _standard(name: str) -> str:
    return _BY_LETTER_CASE.get(name) or _NAMES.get(name.lower(), name)


def _names_in(word: Token) -> list[Token]:
    """Return the names in a word. Factors may stand side by side with no space, as in plog(p)."""
    if word.text.lower() in _NAMES:
        return [word._replace(text=_standard(word.text))]
    pieces = [
        Token(_standard(name[0]), word.start + name.start(), word.start + name.end())
        for name in _LONGEST_FIRST.finditer(word.text)
    ]
    return pieces if all(piece.text == "p" or len(piece.text) > 1 for piece in pieces) else [word]
