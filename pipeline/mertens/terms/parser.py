"""Reads a term or a formula. The text is parsed by this grammar, and never run as code.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed}
signed  = {"+" | "-"} power {power}          2p and p(p-1) bind more tightly than "/"
power   = atom ["^" {"+" | "-"} power]
atom    = plain ["!"]
plain   = number | letter | constant | "(" sum ["|" sum] ")" | function ["^" number] argument
        | series | range
series  = ("sum" | "product") "(" sum {"," option "=" values} ")"            over the primes
range   = ("sum" | "product") "(" sum "," letter "=" sum ".." [sum] ")"      over the integers
"""

import re
from collections.abc import Iterator
from typing import NamedTuple, NoReturn

from mertens.errors import InputError
from mertens.limits import MAX_LENGTH, MAX_NESTING
from mertens.terms.syntax import (
    CONSTANTS,
    FUNCTIONS,
    INDEX_LETTERS,
    OF_CONSTANTS,
    OF_INTEGERS,
    Syntax,
    number,
)
from mertens.terms.tokens import Token, tokens, without_typesetting

_STORED_LIMITS = 12 * MAX_LENGTH, 3 * MAX_NESTING
"""The standard spelling is longer and deeper. One `!` becomes the 11 characters of factorial()."""
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_ARGUMENT_COUNTS = (
    dict.fromkeys((*FUNCTIONS, "gamma", "zeta"), 1)
    | OF_CONSTANTS
    | OF_INTEGERS
    | {"kronecker": 2, "order": 2}
)
_OPTIONS = {name: name for name in ("mod", "class", "from", "to", "finite_part")} | {
    "classes": "class",
    "start": "from",
    "stop": "to",
}
_INNER_SUMS = ("suminf", "sumpos", "sumalt", "sumnum", "nsum", "prodinf", "nproduct")
_ALMOST_PRIMES = ("semiprime", "semiprimes")
_NO_ALMOST_PRIMES = "sums over almost-primes are not supported, only sums over primes"
_INFINITY = ("oo", "inf", "infinity", "\N{INFINITY}")
_P_AS_INDEX = (
    "a range runs over all integers, so its index needs a letter other than p. "
    "The primes are limited by from= and to="
)
_HOW_TO_RANGE = "a sum or a product over the integers has a range, as in sum(1/p^k, k=2..)"


class Phrase(NamedTuple):
    """The tokens from place `first` up to place `stop`, and their tree."""

    tree: Syntax
    first: int
    stop: int


class Parsed(NamedTuple):
    """A text's tree, and how the text was written, which terms/doubts.py looks through."""

    tree: Syntax
    is_term: bool
    text: str
    """This is the text without typesetting, in which the tokens stand."""
    tokens: list[Token]
    atoms: dict[int, Phrase]
    """These are the grammar's atoms, by the place of their first token. So are the powers."""
    powers: dict[int, Phrase]
    rewriting: tuple[str, ...] = ()
    """If `text` is the standard spelling of a pasted text, these are the remarks on that."""

    def word(self, place: int) -> str:
        """Return the token at this place, or "" outside the text."""
        return self.tokens[place].text if 0 <= place < len(self.tokens) else ""


def parse_term(text: str, is_stored: bool = False) -> Parsed:
    """Read a term. A stored one is in its standard spelling, which may be longer and deeper."""
    return _Parser(text, in_term=True, is_stored=is_stored).parsed()


def parse_formula(text: str) -> Parsed:
    return _Parser(text, in_term=False).parsed()


class _Parser:
    def __init__(self, text: str, in_term: bool, is_stored: bool = False) -> None:
        longest, deepest = _STORED_LIMITS if is_stored else (MAX_LENGTH, MAX_NESTING)
        if len(text) > longest:
            raise InputError(f"the expression is longer than {longest} characters")
        self.text, self.plain_text = text, without_typesetting(text)
        self.tokens = tokens(self.plain_text)
        self.words = [*(token.text for token in self.tokens), ""]
        self.place, self.depth, self.deepest = 0, 0, deepest
        self.in_term, self.letter, self.term_start = in_term, "", 0
        self.indices: list[str] = []
        """These are the letters of the ranges around the next token, from the outermost on."""
        self.atoms: dict[int, Phrase] = {}
        self.powers: dict[int, Phrase] = {}

    def parsed(self) -> Parsed:
        tree = self.sum()
        if self.next:
            self.unexpected("an operator")
        self.check_index_p()
        return Parsed(tree, self.in_term, self.plain_text, self.tokens, self.atoms, self.powers)

    def sum(self) -> Syntax:
        parts = [self.product()]
        while sign := self.accept("+", "-"):
            parts.append(_negated(self.product(), sign == "-"))
        return _joined("+", parts)

    def product(self) -> Syntax:
        parts = [self.signed()]
        while operator := self.accept("*", "/"):
            factor = self.signed()
            parts.append(factor if operator == "*" else Syntax("/", (factor,)))
        return _joined("*", parts)

    def signed(self) -> Syntax:
        is_negative, parts = self.is_negative(), [self.power()]
        while self.is_at_a_neighbour:
            parts.append(self.power())
        return _negated(_joined("*", parts), is_negative)

    def power(self) -> Syntax:
        self.depth += 1
        if self.depth > self.deepest:
            self.fail(f"it is nested more than {self.deepest} deep")
        first, value = self.place, self.atom()
        if self.accept("^"):
            is_negative = self.is_negative()
            value = Syntax("^", (value, _negated(self.power(), is_negative)))
        self.depth -= 1
        self.powers[first] = Phrase(value, first, self.place)
        return value

    def atom(self) -> Syntax:
        first, token = self.place, self.next
        if token in _CLOSING:
            value = self.bracket_or_symbol()
        elif token in self.indices:
            value = Syntax("index", text=INDEX_LETTERS[self.indices.index(self.accept(token))])
        elif re.match(r"\.?[0-9]", token):
            value = Syntax("number", text=self.accept(token))
        elif token in CONSTANTS:
            value = Syntax(self.accept(token))
        elif token in ("sum", "product"):
            kind, index = self.accept(token), self.index_ahead()
            value = self.range(kind, index) if index else self.series(kind)
        elif token in _ARGUMENT_COUNTS and (len(token) > 1 or self.words[first + 1] in _CLOSING):
            value = self.call(self.accept(token))
        elif token.isalpha():
            value = self.variable(self.accept(token))
        else:
            self.unexpected("a number, a name or a bracket")
        if self.accept("!"):
            value = Syntax("factorial", (value,))
            if self.next == "!":
                self.fail("the double factorial is not supported; write (k!)! for two factorials")
        self.atoms[first] = Phrase(value, first, self.place)
        return value

    def bracket_or_symbol(self) -> Syntax:
        """Read (x), or (a|p), which is how some write the Kronecker symbol."""
        if "|" not in (self.words[place] for place in self.places_in_bracket()):
            return self.bracketed(1, "a bracket")[0]
        closing, upper = _CLOSING[self.accept(self.next)], self.sum()
        self.expect("|")
        lower = self.sum()
        self.expect(closing)
        return Syntax("kronecker", (upper, lower))

    def places_in_bracket(self) -> Iterator[int]:
        """Yield the places in the bracket that opens here, but not those in a deeper one."""
        depth = 0
        for place in range(self.place, len(self.words)):
            depth += (self.words[place] in _CLOSING) - (self.words[place] in _CLOSING.values())
            if depth <= 0:
                return
            if depth == 1:
                yield place

    def index_ahead(self) -> str:
        """Return the letter of the range in the bracket that opens here, or "" if it has none."""
        words = (self.words[place] for place in self.places_in_bracket())
        return next((word[0] for word in words if len(word) == 2 and word[1] == "="), "")

    def range(self, kind: str, index: str) -> Syntax:
        if index in ("e", "E", *self.indices) or (self.in_term and index == self.letter):
            self.fail(f"the letter {index} has another meaning here, so it cannot be the index")
        if index == "p" and not self.in_term:
            self.fail(_P_AS_INDEX)
        if len(self.indices) == len(INDEX_LETTERS):
            self.fail(f"it has more than {len(INDEX_LETTERS)} ranges inside one another")
        closing = _CLOSING[self.accept(self.next)]
        self.indices.append(index)
        parts = [self.sum()]
        self.indices.pop()
        if self.accept(",") and not self.accept(f"{index}="):
            self.fail(f"a {kind} with a range runs over the integers, and takes no other option")
        if self.words[self.place - 1] != f"{index}=":
            self.unexpected("','")
        parts.append(self.sum())
        if not self.accept(".."):
            self.unexpected(f"a range such as {index}=2.. or {index}=2..10")
        if self.next.lower() in _INFINITY:
            self.accept(self.next)
        elif self.next not in (closing, ","):
            parts.append(self.sum())
        if self.next == ",":
            self.fail(f"a {kind} with a range runs over the integers, and takes no other option")
        self.expect(closing)
        return Syntax(f"range {kind}", tuple(parts), INDEX_LETTERS[len(self.indices)])

    def check_index_p(self) -> None:
        """Refuse p as an index in the term just read, unless the prime has another letter."""
        if not self.letter and self.has_been_an_index("p"):
            self.fail(_P_AS_INDEX)

    def variable(self, word: str) -> Syntax:
        if word.lower() in _INNER_SUMS:
            self.fail(f"{word} is not known here: {_HOW_TO_RANGE}")
        if word.lower() in _ALMOST_PRIMES:
            self.fail(_NO_ALMOST_PRIMES)
        if len(word) > 1:
            names = ", ".join([*CONSTANTS, *_ARGUMENT_COUNTS])
            self.fail(f"the name {word!r} is not known. The names are {names}")
        if not self.in_term:
            self.fail(f"the variable {word} stands outside sum(...) and product(...)")
        if self.has_been_an_index(word):
            self.fail(f"the index {word} stands outside its own sum or product")
        if self.letter not in ("", word):
            self.fail(f"a term has one variable, and this has {self.letter} and {word}")
        self.letter = word
        return Syntax("p")

    def has_been_an_index(self, letter: str) -> bool:
        return f"{letter}=" in self.words[self.term_start : self.place]

    def call(self, name: str) -> Syntax:
        """Read a function's arguments, also as papers write them: log p, log^2 p and log^2(p)."""
        exponent = self.atom() if name in FUNCTIONS and self.accept("^") else None
        if exponent and not (exponent.text.isdecimal() and int(exponent.text) > 0):
            self.fail(f"write the power after the argument, as in {name}(p)^2")
        if self.next in _CLOSING:
            arguments = self.bracketed(_ARGUMENT_COUNTS[name], name)
        elif name in FUNCTIONS and (len(self.next) == 1 or self.next not in _ARGUMENT_COUNTS):
            arguments = [self.atom()]
            if self.next == "^" or (self.is_at_a_neighbour and self.next not in FUNCTIONS):
                self.fail(f"put the argument of {name} in brackets")
        else:
            hint = "; Euler's constant is `euler`" * (name == "gamma")
            self.fail(f"put the argument of {name} in brackets{hint}")
        if name in OF_CONSTANTS and any(argument.holds("p") for argument in arguments):
            self.fail(f"{name} takes only constant arguments")
        if name == "order" and not self.in_term:
            self.fail("order(p, q) belongs inside sum(...) or product(...)")
        if name in ("omega", "bigomega") and _is_a_fixed_power_of_p(arguments[0]):
            self.fail(f"{name} is the same at every prime, and {_NO_ALMOST_PRIMES}")
        value = Syntax(name, tuple(arguments))
        return Syntax("^", (value, exponent)) if exponent else value

    def series(self, kind: str) -> Syntax:
        if self.in_term:
            self.fail(
                f"inside a term, {_HOW_TO_RANGE}. "
                "A formula around whole sums and products goes to `eval`"
            )
        closing = _CLOSING.get(self.accept(*_CLOSING)) or self.unexpected("a bracket")
        self.in_term, self.letter, self.term_start = True, "", self.place
        parts = [self.sum()]
        self.check_index_p()
        self.in_term = False
        while self.accept(","):
            parts.append(self.option())
        if len({option.text for option in parts[1:]}) < len(parts) - 1:
            self.fail(f"an option of {kind}(...) is given twice")
        self.expect(closing)
        return Syntax(kind, tuple(parts))

    def option(self) -> Syntax:
        name = _OPTIONS.get(self.next[:-1]) if self.next.endswith("=") else None
        if not name:
            self.unexpected("mod=, class=, from=, to=, finite_part= or a range such as k=2..")
        self.accept(self.next)
        if name == "finite_part":
            truth = self.accept("true", "false") or self.unexpected("true or false")
            return Syntax("option", (number(truth == "true"),), name)
        is_list = name == "class" and self.next in ("[", "{")
        closing = _CLOSING[self.accept(self.next)] if is_list else ""
        values = []
        while True:
            is_both = name == "class" and self.accept_both_signs()
            values.append(self.sum())
            values += [_negated(values[-1], True)] if is_both else []
            if not (is_list and self.accept(",")):
                break
        if is_list:
            self.expect(closing)
        return Syntax("option", tuple(values), name)

    def accept_both_signs(self) -> bool:
        if self.words[self.place : self.place + 2] == ["+", "-"]:
            self.place += 2
            return True
        return bool(self.accept("\N{PLUS-MINUS SIGN}"))

    def bracketed(self, count: int, owner: str) -> list[Syntax]:
        first = self.place
        closing, values = _CLOSING[self.accept(self.next)], [self.sum()]
        while self.accept(","):
            values.append(self.sum())
        self.expect(closing)
        if len(values) != count:
            wanted = "one value" if count == 1 else "two values"
            hint = self.comma_hint(first, self.place) if len(values) > count else ""
            self.fail(f"{owner} takes {wanted}, not {len(values)}{hint}")
        return values

    def is_negative(self) -> bool:
        is_negative = False
        while symbol := self.accept("+", "-"):
            is_negative ^= symbol == "-"
        return is_negative

    @property
    def is_at_a_neighbour(self) -> bool:
        return self.next.isalpha() or self.next in _CLOSING

    @property
    def next(self) -> str:
        return self.words[self.place]

    def accept(self, *wanted: str) -> str:
        """Step over the next token and return it, if it is one of these."""
        token = self.next if self.next in wanted else ""
        self.place += bool(token)
        return token

    def expect(self, token: str) -> None:
        if not self.accept(token):
            self.unexpected(repr(token))

    def unexpected(self, wanted: str) -> NoReturn:
        hint = self.comma_hint(self.place - 1, self.place + 1)
        self.fail(f"expected {wanted}, found {repr(self.next) if self.next else 'the end'}{hint}")

    def comma_hint(self, first: int, stop: int) -> str:
        """Return advice on a comma between digits among these tokens, or "" if there is none."""
        commas = {token.start for token in self.tokens[max(first, 0) : stop] if token.text == ","}
        for match in re.finditer(r"[0-9]+(?:,[0-9]+)+", self.plain_text):
            if commas.isdisjoint(range(*match.span())):
                continue
            spellings = []
            if re.fullmatch(r"[1-9][0-9]{0,2}(,[0-9]{3})+", match[0]):
                spellings.append(match[0].replace(",", ""))
            if match[0].count(",") == 1:
                spellings.append(match[0].replace(",", "."))
            if spellings:
                return f". If {match[0]} is one number, write {' or '.join(spellings)}"
        return ""

    def fail(self, cause: str) -> NoReturn:
        raise InputError(f"cannot read {self.text!r}: {cause}")


def _is_a_fixed_power_of_p(tree: Syntax) -> bool:
    if tree.head == "^" and tree.parts[1].head == "number":
        tree = tree.parts[0]
    return tree.head == "p"


def _negated(value: Syntax, is_negative: bool) -> Syntax:
    return Syntax("-", (value,)) if is_negative else value


def _joined(head: str, parts: list[Syntax]) -> Syntax:
    return Syntax(head, tuple(parts)) if len(parts) > 1 else parts[0]
