"""Splits a text into numbers, names and signs, each in one standard spelling."""

import re

from mertens.terms.syntax import CONSTANTS, FUNCTIONS

_TOKEN = re.compile(
    r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?"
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
_OTHER_NAMES = ("gamma", "zeta", "kronecker", "sum", "product", "true", "false")
_NAMES = {name: name for name in (*CONSTANTS, *FUNCTIONS, *_OTHER_NAMES)} | {
    # As in PARI/GP and Mathematica. Letter case does not matter.
    "eulergamma": "euler",
    "ln": "log",
    "arcsin": "asin",
    "arctan": "atan",
    "arctanh": "atanh",
    "artanh": "atanh",
    "kroneckersymbol": "kronecker",
    "prod": "product",
}
_LONGEST_FIRST = re.compile("|".join([*sorted(_NAMES, key=len, reverse=True), "."]), re.IGNORECASE)


def tokens(text: str) -> list[str]:
    """An option's name ends in "=". A word that is not known stays whole."""
    plain = re.sub(f"[{_SUPERSCRIPTS}]+", r"^(\g<0>)", text).translate(_TYPESET)
    found = []
    for match in _TOKEN.finditer(plain):
        if match["option"]:
            found.append(match["option"].lower().replace("-", "_") + "=")
        elif match["word"]:
            found += _names_in(match["word"])
        else:
            found.append(_SIGNS.get(match[0], match[0]))
    return found


def _names_in(word: str) -> list[str]:
    """Factors may stand side by side with no space, as in plog(p) and pp."""
    if word.lower() in _NAMES:
        return [_NAMES[word.lower()]]
    pieces = [_NAMES.get(piece.lower(), piece) for piece in _LONGEST_FIRST.findall(word)]
    return pieces if all(piece == "p" or len(piece) > 1 for piece in pieces) else [word]
