"""Reads a term or a formula. The text is parsed by this grammar, and never run as code.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed}
signed  = {"+" | "-"} power {power}          2p and p(p-1) bind more tightly than "/"
power   = atom ["^" {"+" | "-"} power]
atom    = number | letter | constant | "(" sum ")" | function ["^" number] argument | series
series  = ("sum" | "product") "(" sum {"," option "=" values} ")"
"""

import re
from typing import NamedTuple, NoReturn

from mertens.errors import InputError
from mertens.limits import MAX_LENGTH, MAX_NESTING
from mertens.terms.syntax import CONSTANTS, FUNCTIONS, OF_CONSTANTS, Syntax, number
from mertens.terms.tokens import tokens

_CLOSING = {"(": ")", "[": "]", "{": "}"}
_ARGUMENT_COUNTS = dict.fromkeys(FUNCTIONS, 1) | OF_CONSTANTS | {"kronecker": 2}
_OPTIONS = {name: name for name in ("mod", "class", "from", "to", "finite_part")} | {
    "classes": "class",
    "start": "from",
    "stop": "to",
}
_INNER_SUMS = ("suminf", "sumpos", "sumalt", "sumnum", "nsum", "prodinf", "nproduct")
_ALMOST_PRIMES = ("omega", "bigomega", "primeomega", "primenu", "semiprime", "semiprimes")


class Parsed(NamedTuple):
    tree: Syntax
    remark: str | None
    """For the user, if the text could be read in another way."""


def parse_term(text: str, is_stored: bool = False) -> Parsed:
    """A stored term is in its standard spelling, which may be longer and have more brackets."""
    return _Parser(text, in_term=True, room=3 if is_stored else 1).whole()


def parse_formula(text: str) -> Parsed:
    return _Parser(text, in_term=False).whole()


class _Parser:
    def __init__(self, text: str, in_term: bool, room: int = 1) -> None:
        if len(text) > room * MAX_LENGTH:
            raise InputError(f"the expression is longer than {MAX_LENGTH} characters")
        self.text, self.tokens = text, [*tokens(text), ""]
        self.place, self.depth, self.deepest = 0, 0, room * MAX_NESTING
        self.in_term, self.letter = in_term, ""
        self.divided_by_neighbours = False

    def whole(self) -> Parsed:
        tree = self.sum()
        if self.next:
            self.unexpected("an operator")
        rule = "factors side by side after '/' all divide: 1/2p is read as 1/(2p)"
        remark = f"in {self.text!r}, {rule}"
        return Parsed(tree, remark if self.divided_by_neighbours else None)

    def sum(self) -> Syntax:
        parts = [self.product()]
        while sign := self.accept("+", "-"):
            parts.append(_negated(self.product(), sign == "-"))
        return _joined("+", parts)

    def product(self) -> Syntax:
        parts = [self.signed(dividing=False)]
        while operator := self.accept("*", "/"):
            factor = self.signed(dividing=operator == "/")
            parts.append(factor if operator == "*" else Syntax("/", (factor,)))
        return _joined("*", parts)

    def signed(self, dividing: bool) -> Syntax:
        is_negative, parts = self.is_negative(), [self.power()]
        while self.is_at_a_neighbour:
            self.divided_by_neighbours |= dividing
            parts.append(self.power())
        return _negated(_joined("*", parts), is_negative)

    def power(self) -> Syntax:
        self.depth += 1
        if self.depth > self.deepest:
            self.fail(f"it is nested more than {MAX_NESTING} deep")
        value = self.atom()
        if self.accept("^"):
            is_negative = self.is_negative()
            value = Syntax("^", (value, _negated(self.power(), is_negative)))
        self.depth -= 1
        return value

    def atom(self) -> Syntax:
        token = self.next
        if token in _CLOSING:
            [value] = self.bracketed(1, "a bracket")
            return value
        if re.match(r"\.?[0-9]", token):
            return Syntax("number", text=self.accept(token))
        if token in CONSTANTS:
            return Syntax(self.accept(token))
        if token in ("sum", "product"):
            return self.series(self.accept(token))
        if token in _ARGUMENT_COUNTS and (
            len(token) > 1 or self.tokens[self.place + 1] in _CLOSING
        ):
            return self.call(self.accept(token))
        if not token.isalpha():
            self.unexpected("a number, a name or a bracket")
        return self.variable(self.accept(token))

    def variable(self, word: str) -> Syntax:
        if word.lower() in _INNER_SUMS:
            self.fail("infinite sums and products inside a term are not supported")
        if word.lower() in _ALMOST_PRIMES:
            self.fail("sums over almost-primes are not supported, only sums over primes")
        if len(word) > 1:
            names = ", ".join([*CONSTANTS, *_ARGUMENT_COUNTS])
            self.fail(f"the name {word!r} is not known. The names are {names}")
        if not self.in_term:
            self.fail(f"the variable {word} stands outside sum(...) and product(...)")
        if self.letter not in ("", word):
            self.fail(f"a term has one variable, and this has {self.letter} and {word}")
        self.letter = word
        return Syntax("p")

    def call(self, name: str) -> Syntax:
        """Also as papers write it: log p, log^2 p and log^2(p)."""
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
        if name == "kronecker" and not self.in_term:
            self.fail("kronecker(D, p) belongs inside sum(...) or product(...)")
        value = Syntax(name, tuple(arguments))
        return Syntax("^", (value, exponent)) if exponent else value

    def series(self, kind: str) -> Syntax:
        if self.in_term:
            self.fail(
                "infinite sums and products inside a term are not supported. "
                "A formula around whole sums and products goes to `eval`"
            )
        closing = _CLOSING.get(self.accept(*_CLOSING)) or self.unexpected("a bracket")
        self.in_term, self.letter = True, ""
        parts = [self.sum()]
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
            self.unexpected("mod=, class=, from=, to= or finite_part=")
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
        if self.tokens[self.place : self.place + 2] == ["+", "-"]:
            self.place += 2
            return True
        return bool(self.accept("\N{PLUS-MINUS SIGN}"))

    def bracketed(self, count: int, owner: str) -> list[Syntax]:
        closing, values = _CLOSING[self.accept(self.next)], [self.sum()]
        while self.accept(","):
            values.append(self.sum())
        self.expect(closing)
        if len(values) != count:
            self.fail(f"{owner} takes {('one value', 'two values')[count - 1]}, not {len(values)}")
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
        return self.tokens[self.place]

    def accept(self, *wanted: str) -> str:
        """Step over the next token and return it, if it is one of these."""
        token = self.next if self.next in wanted else ""
        self.place += bool(token)
        return token

    def expect(self, token: str) -> None:
        if not self.accept(token):
            self.unexpected(repr(token))

    def unexpected(self, wanted: str) -> NoReturn:
        self.fail(f"expected {wanted}, found {repr(self.next) if self.next else 'the end'}")

    def fail(self, cause: str) -> NoReturn:
        raise InputError(f"cannot read {self.text!r}: {cause}")


def _negated(value: Syntax, is_negative: bool) -> Syntax:
    return Syntax("-", (value,)) if is_negative else value


def _joined(head: str, parts: list[Syntax]) -> Syntax:
    return Syntax(head, tuple(parts)) if len(parts) > 1 else parts[0]
