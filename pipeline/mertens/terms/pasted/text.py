"""Tells which notation a pasted text is in, takes off what surrounds it, and splits it up."""

import re
from enum import Enum, auto

from mertens.terms.pasted.names import CONSTANTS, SIGNS, function_named
from mertens.terms.tokens import Token, without_typesetting


class Notation(Enum):
    OEIS = auto()
    LATEX = auto()
    GP = auto()
    MATHEMATICA = auto()


_GP = re.compile(r"eulerrat|suminf|sumpos|prodinf|prodeuler|znorder|(sum|prod) ?\( ?[a-zA-Z] ?=")
_LATEX = re.compile(r"[\\$]|\^ ?\{")
_PREFIX_IN_WORDS = re.compile(r"(?<![\\a-z])(sum|prod|product) ?[_{]", re.IGNORECASE)
_MATHEMATICA = re.compile(r"\b(N|[A-Z][A-Za-z]+) ?\[")
_OTHER_CALL = re.compile(r"\b[a-z]{3,}\(")
_MATHEMATICA_LETTER = re.compile(r"\\\[(Pi|Infinity)\]")

_OPENING_WORDS = re.compile(r"^(?:(?:Also )?[Ee]quals|Decimal expansion of|\(PARI\)):? ")
_COMMENTS = (
    re.compile(r"(?<=\.) - _?[A-Z](?:[\w.' ]|\b-\b){1,60}, [A-Z][a-z]{2} [0-9]{1,2} [0-9]{4}\.?$"),
    re.compile(r"\(\* [^*]*\*\)$"),
    re.compile(r"// ?N$"),
)
_GP_COMMENT = re.compile(r"\\\\.*$")
_MATH_MODE = re.compile(
    r"\$|(?<!\\)\\[\[\]()]|\\(?:begin|end)\{(?:equation|displaymath|align)\*?\}"
)
_LAYOUT = re.compile(
    r"(\\\\)|~|\\[,;:! ]|\\(?:left|right|middle|[bB]igg?[lrm]?|q?quad|(?:no)?limits"
    r"|(?:display|text|script)style|substack|rm)(?![A-Za-z])"
)
_SET_OF_PRIMES = re.compile(r"\\math(?:bb|cal|bf) ?(?:\{ ?P ?\}|P)")
_UPRIGHT = re.compile(r"\\(?:text(?:rm|it|normal)?|mathrm|mathit|mbox|operatorname) ?\{([^{}]*)\}")
_TOKEN = re.compile(
    r"A[0-9]{6}|(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?"
    r"|finite_part|\\?[A-Za-z]+|\\\S|\.\.\.?|\*\*|!==|=/=|[<>=!]=|<>|->|\S"
)


def notation_of(text: str) -> Notation:
    """Return the notation whose rules of precedence hold. A mixture follows those of the OEIS."""
    text = _MATHEMATICA_LETTER.sub("", text)
    if _GP.search(text) and not _LATEX.search(_GP_COMMENT.sub("", text)):
        return Notation.GP
    if _PREFIX_IN_WORDS.search(text) and "\\" not in text:
        return Notation.OEIS
    if _LATEX.search(text):
        return Notation.LATEX
    if _MATHEMATICA.search(text) and not _OTHER_CALL.search(text):
        return Notation.MATHEMATICA
    return Notation.OEIS


def formula_in(text: str, notation: Notation) -> tuple[str, list[str]]:
    """Return a line without its opening words, comments and full stop, and the comments."""
    text = _OPENING_WORDS.sub("", text)
    comments = []
    for pattern in (_GP_COMMENT, *_COMMENTS) if notation is Notation.GP else _COMMENTS:
        if match := pattern.search(text):
            comments.append(match[0].strip())
            text = text[: match.start()].strip()
    text = _MATHEMATICA_LETTER.sub(r" \1 ", text).replace("ₚ", "_p ")
    if notation is Notation.LATEX:
        text = _LAYOUT.sub(lambda match: match[1] or " ", _MATH_MODE.sub(" ", text))
        text = _UPRIGHT.sub(r" \1 ", _SET_OF_PRIMES.sub(" primes ", text))
        text = re.sub(r"\\not *(?:=|\\equiv)", " != ", text)
    text = without_typesetting(text).strip()
    has_closing_mark = text.endswith((".", ",", ";")) and not text.endswith("..")
    return text[:-1] if has_closing_mark else text, comments


def tokens(text: str) -> list[Token]:
    """Return the numbers, words and signs of a formula, with one spelling for each sign."""
    return [Token(_spelled(match[0]), *match.span()) for match in _TOKEN.finditer(text)]


def _spelled(word: str) -> str:
    if word in SIGNS:
        return SIGNS[word]
    if word == r"\sqrt":
        return word  # Unlike the function sqrt, it takes its arguments as TeX does.
    is_command = word.startswith("\\") and (function_named(word[1:]) or word[1:] in CONSTANTS)
    return word[1:] if is_command else word
