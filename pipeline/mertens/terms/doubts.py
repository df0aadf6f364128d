"""Finds the places where a text has a second fair reading.

Each kind of doubt is one function. It yields two sets of edits for each place: one spells out the
reading that the parser took, and one gives the other reading. Neither leaves that doubt behind.

There is no doubt where papers and computer algebra systems agree, as on -p^2, 2^3^2, p^2(p-1),
sin^2 p and log p/p, or where the other reading is pointless, as in (1/p) and p^2/2.
"""

import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from math import gcd
from typing import NamedTuple

from mertens.terms.parser import Parsed, Phrase
from mertens.terms.syntax import CONSTANTS, FUNCTIONS, OVER_INTEGERS, Syntax

_LETTERS_OF_INTEGERS = frozenset("ijkmnKN")
_THE_PRIME = (Syntax("p"), Syntax("factorial", (Syntax("p"),)))
_NUMBER_OR_MULTIPLE_OF_E = re.compile(r"([2-9]|[1-9][0-9])[eE]([-+])([1-9])")
_FUNCTIONS_NAMED_LIKE_CONSTANTS = {
    "pi": "The prime-counting function",
    "euler": "Euler's totient function",
    "catalan": "The sequence of Catalan numbers",
}


class Edit(NamedTuple):
    """The characters from `start` up to `stop` are to be replaced by `text`."""

    start: int
    stop: int
    text: str


class Doubt(NamedTuple):
    """One place with two readings. The texts are parts of the note on it."""

    as_read: list[Edit]
    other: list[Edit]
    """These are none if the other reading cannot be written."""
    how: str
    """This follows "is read as ...,"."""
    otherwise: str
    """This comes before ", write ...", or is a whole sentence if there is nothing to write."""


Finder = Callable[[Parsed], Iterator[Doubt]]


def _symbols_or_fractions(parsed: Parsed) -> Iterator[Doubt]:
    """Find (-163/p) and (p/7), which is how papers write a Legendre symbol."""
    for atom in parsed.atoms.values():
        if parsed.word(atom.first) != "(" or not _looks_like_a_symbol(atom.tree):
            continue
        before = parsed.word(_before_signs(parsed, atom.first))
        is_divisor = parsed.word(atom.first - 1) == "/"
        if before == "^" or is_divisor or parsed.word(atom.stop) == "^":
            continue  # A fraction needs its brackets here.
        slash = next(token for token in parsed.tokens[atom.first :] if token.text == "/")
        if parsed.word(atom.first + 1) == "(" and parsed.atoms[atom.first + 1].tree == atom.tree:
            continue  # The inner pair of two is dealt with.
        start = parsed.tokens[atom.first].start
        name = " kronecker" if parsed.text[:start][-1:].isalpha() else "kronecker"
        yield Doubt(
            [Edit(slash.start, slash.stop, "*1/")],
            [Edit(start, start, name), Edit(slash.start, slash.stop, ",")],
            f"with {_typed(parsed, atom)} as a fraction",
            "For the Legendre symbol",
        )


def _looks_like_a_symbol(tree: Syntax) -> bool:
    """Return whether this is D/p for an integer D other than 0 and 1, or p/n for an odd n > 1."""
    if tree.head != "*" or len(tree.parts) != 2 or tree.parts[1].head != "/":
        return False
    numerator, [denominator] = tree.parts[0], tree.parts[1].parts
    if numerator.head == "p":
        n = _integer(denominator)
        return n is not None and n > 1 and n % 2 == 1
    return denominator.head == "p" and _integer(numerator) not in (None, 0, 1)


def _numbers_or_multiples_of_e(parsed: Parsed) -> Iterator[Doubt]:
    """Find 2e-1. Nobody means the constant e in 1e-3, 2e3, 2.5e-3 or 2e-10."""
    for place, token in enumerate(parsed.tokens):
        if match := _NUMBER_OR_MULTIPLE_OF_E.fullmatch(token.text):
            factor, sign, summand = match.groups()
            times = "" if place in parsed.powers else "*"  # The parser refuses sqrt 2e.
            gap = " " if parsed.text[token.stop :].startswith(("e", "E")) else ""
            yield Doubt(
                [Edit(token.start, token.stop, f"{Decimal(token.text):f}{gap}")],
                [Edit(token.start, token.stop, f"{factor}{times}e {sign} {summand}")],
                f"with {token.text} as one number",
                "For the constant e",
            )


def _fractions_after_a_caret(parsed: Parsed) -> Iterator[Doubt]:
    """Find p^-1/2, p^3/2 and e^1/p, whose exponent ends at the slash."""
    for power, exponent in _powers_with_exponents(parsed):
        divisor = parsed.powers.get(exponent.stop + 1)
        numerator = parsed.word(exponent.first)
        if parsed.word(exponent.stop) != "/" or divisor is None:
            continue
        is_index = exponent.tree.head == "index" and numerator.isalpha()
        is_number = exponent.tree.head == "number" and numerator.isdecimal()
        if not (is_index or is_number) or not _touch(parsed, exponent.stop):
            continue
        base = parsed.atoms[power.first]
        n, d = _integer(exponent.tree), _integer(divisor.tree)
        is_negative = parsed.word(exponent.first - 1) == "-"
        if n is None:  # This is p^k/2.
            is_doubtful = d is not None and d > 1 and base.tree.holds("p")
        elif n == 1:  # Nobody writes x^1, but p^-1/(p-1) is plain enough.
            is_doubtful = not is_negative or d is not None or not base.tree.holds("p")
        else:  # Nobody leaves an exponent such as 2/2 unreduced, and pi^3/32 is plain enough.
            is_doubtful = d is not None and d > 1 and gcd(n, d) == 1 and base.tree.holds("p")
        if is_doubtful:
            yield Doubt(
                _bracket(parsed, power.first, power.stop),
                _bracket(parsed, base.stop + 1, divisor.stop),
                "with an exponent that ends at '/'",
                "For a fraction as the exponent",
            )


def _factors_after_an_exponent(parsed: Parsed) -> Iterator[Doubt]:
    """Find p^2p and e^2pi, where a letter or a constant touches the number in an exponent."""
    for power, exponent in _powers_with_exponents(parsed):
        neighbour = parsed.atoms.get(exponent.stop)
        if (
            neighbour is None
            or exponent.tree.head != "number"
            or exponent.stop > exponent.first + 1
        ):
            continue
        is_name = (
            neighbour.tree.head in ("p", "index", *CONSTANTS)
            and parsed.word(neighbour.first) != "("
        )
        if is_name and _touch(parsed, neighbour.first):
            caret = parsed.atoms[power.first].stop
            yield Doubt(
                _bracket(parsed, power.first, power.stop),
                _bracket(parsed, caret + 1, parsed.powers[neighbour.first].stop),
                "with only the number in the exponent",
                "For a product as the exponent",
            )


def _fractions_after_a_function(parsed: Parsed) -> Iterator[Doubt]:
    """Find cos pi/p and log p/2, whose argument has no brackets and ends at the slash."""
    for call in parsed.atoms.values():
        name, argument = parsed.word(call.first), parsed.atoms.get(call.stop - 1)
        divisor = parsed.powers.get(call.stop + 1)
        if name not in FUNCTIONS or name == "sqrt" or parsed.word(call.stop) != "/":
            continue
        if argument is None or divisor is None or not _touch(parsed, call.stop):
            continue
        if argument.tree.holds("p") and divisor.tree.holds("p"):
            continue  # Papers write log p/(p-1) for log(p)/(p-1).
        yield Doubt(
            _bracket(parsed, argument.first, argument.stop),
            _bracket(parsed, argument.first, divisor.stop),
            f"with an argument of {name} that ends at '/'",
            "For a fraction as the argument",
        )


def _factors_after_a_divisor(parsed: Parsed) -> Iterator[Doubt]:
    """Find 1/2p and 1/(p-1)^2 (p-2), where factors stand side by side after a slash."""
    for slash, token in enumerate(parsed.tokens):
        if token.text != "/":
            continue
        factors = [parsed.powers[_after_signs(parsed, slash + 1)]]
        while factors[-1].stop in parsed.powers:
            factors.append(parsed.powers[factors[-1].stop])
        if len(factors) == 1:
            continue
        # The divisor most likely ends before a whole series, or else at the first space.
        multiplier = min(
            factors[1:],
            key=lambda factor: (not _holds_a_series(factor.tree), _touch(parsed, factor.first)),
        )
        left, right = parsed.tokens[multiplier.first - 1], parsed.tokens[multiplier.first]
        other = [Edit(left.stop, right.start, "*" if left.stop == right.start else " * ")]
        if multiplier != factors[1]:
            other += _bracket(parsed, slash + 1, multiplier.first)
        yield Doubt(
            _bracket(parsed, slash + 1, factors[-1].stop),
            other,
            "since factors side by side after '/' all divide",
            "To multiply instead",
        )


def _letters_of_integers(parsed: Parsed) -> Iterator[Doubt]:
    """Find n, k and their like as the variable, which usually run over all integers."""
    letters = [
        atom
        for atom in parsed.atoms.values()
        if parsed.word(atom.first) in _LETTERS_OF_INTEGERS and atom.tree in _THE_PRIME
    ]
    zetas = [edit for atom in parsed.atoms.values() if (edit := _as_zeta(parsed, atom))]
    for letter in letters:
        token = parsed.tokens[letter.first]
        other = [edit for edit in zetas if edit.start <= token.start < edit.stop]
        yield Doubt(
            [Edit(token.start, token.stop, "p")],
            other,
            f"since {token.text} runs over the primes only",
            "For all positive integers"
            if other
            else "A series over the integers has a range, as in sum(1/2^k, k=1..), "
            "and `eval` has zeta(s)",
        )


def _as_zeta(parsed: Parsed, series: Phrase) -> Edit | None:
    """Return the edit that turns sum(1/n^s) or sum(n^-s) into zeta(s), if this is one of them."""
    if parsed.word(series.first) != "sum" or len(series.tree.parts) > 1:
        return None
    match series.tree.parts[0]:
        case Syntax("*", (Syntax(text="1"), Syntax("/", (Syntax("^", (Syntax("p"), s)),)))):
            pass
        case Syntax("^", (Syntax("p"), Syntax("-", (s,)))):
            pass
        case _:
            return None
    return None if s.holds("p") else Edit(*_extent(parsed, series.first, series.stop), f"zeta({s})")


def _constants_or_functions(parsed: Parsed) -> Iterator[Doubt]:
    """Find pi(p) and euler(p), which look like functions that we do not have."""
    for place, token in enumerate(parsed.tokens):
        function = _FUNCTIONS_NAMED_LIKE_CONSTANTS.get(token.text)
        if not function or parsed.word(place + 1) != "(" or not _touch(parsed, place + 1):
            continue
        if parsed.atoms[place + 1].tree.head in ("p", "index", "number"):
            yield Doubt(
                [Edit(token.stop, token.stop, "*")],
                [],
                f"with the constant {token.text} as a factor",
                f"{function} is {'eulerphi' if token.text == 'euler' else 'not supported'}",
            )


def _thousands_in_options(parsed: Parsed) -> Iterator[Doubt]:
    """Find to=10.000 and class=[1,009], whose zeros make sense only as part of a longer number."""
    for place, token in enumerate(parsed.tokens):
        is_option_value = parsed.word(place - 1).endswith("=")
        if is_option_value and re.fullmatch(r"[1-9][0-9]{0,2}\.000", token.text):
            point = token.stop - len(".000")
            yield Doubt(
                [Edit(point, token.stop, "")],
                [Edit(point, point + 1, "")],
                f"with a decimal point in {token.text}",
                "If it marks thousands",
            )
        elif token.text == "," and re.match(r"[0-9],0[0-9]{2}\b", parsed.text[token.start - 1 :]):
            yield Doubt(
                [Edit(token.stop, token.stop, " ")],
                [Edit(token.start, token.stop, "")],
                "with a comma between two numbers",
                "If it marks thousands",
            )


# Doubts are settled in this order. A divisor gets its brackets before a * is put inside it.
FINDERS: tuple[Finder, ...] = (
    _symbols_or_fractions,
    _numbers_or_multiples_of_e,
    _fractions_after_a_caret,
    _factors_after_an_exponent,
    _fractions_after_a_function,
    _factors_after_a_divisor,
    _letters_of_integers,
    _constants_or_functions,
    _thousands_in_options,
)


def _powers_with_exponents(parsed: Parsed) -> Iterator[tuple[Phrase, Phrase]]:
    """Yield each power that has a caret, with its exponent less the exponent's signs."""
    for power in parsed.powers.values():
        caret = parsed.atoms[power.first].stop
        if caret < power.stop:
            yield power, parsed.powers[_after_signs(parsed, caret + 1)]


def _after_signs(parsed: Parsed, place: int) -> int:
    """Return the first place from this one on that holds no sign."""
    while parsed.word(place) in ("+", "-"):
        place += 1
    return place


def _before_signs(parsed: Parsed, place: int) -> int:
    """Return the last place before this one that holds no sign."""
    place -= 1
    while parsed.word(place) in ("+", "-"):
        place -= 1
    return place


def _touch(parsed: Parsed, place: int) -> bool:
    """Return whether the token at this place follows the one before it with no space."""
    return parsed.tokens[place - 1].stop == parsed.tokens[place].start


def _extent(parsed: Parsed, first: int, stop: int) -> tuple[int, int]:
    """Return where the tokens from `first` up to `stop` start and stop in the text."""
    return parsed.tokens[first].start, parsed.tokens[stop - 1].stop


def _typed(parsed: Parsed, phrase: Phrase) -> str:
    start, stop = _extent(parsed, phrase.first, phrase.stop)
    return " ".join(parsed.text[start:stop].split())


def _bracket(parsed: Parsed, first: int, stop: int) -> list[Edit]:
    """Return the edits that put the tokens from `first` up to `stop` in brackets."""
    left, right = _extent(parsed, first, stop)
    return [Edit(left, left, "("), Edit(right, right, ")")]


def _integer(tree: Syntax) -> int | None:
    """Return the value of an integer that is written in digits, with or without a minus sign."""
    if tree.head == "-":
        n = _integer(tree.parts[0])
        return None if n is None else -n
    return int(tree.text) if tree.head == "number" and tree.text.isdecimal() else None


def _holds_a_series(tree: Syntax) -> bool:
    return any(map(tree.holds, ("sum", "product", *OVER_INTEGERS)))
