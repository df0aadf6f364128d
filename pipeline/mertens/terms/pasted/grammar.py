"""Reads a pasted formula into a tree. The text is parsed by this grammar, and never run as code.

sum     = product {("+" | "-") product}
product = signed {["*" | "/"] signed}
signed  = {"+" | "-"} (prefix | power)
prefix  = ("sum" | "product") conditions product
power   = atom ["!"] ["^" signed]
atom    = number | letter | constant | "(" sum ")" | function argument | command | called series

Factors side by side bind more tightly than "/", except in Mathematica and before a prefix.
"""

import re
from math import gcd

from mertens.terms.pasted import calls, names, programs, ranges, trees
from mertens.terms.pasted.conditions import Conditions
from mertens.terms.pasted.cursor import CLOSING, Cursor, is_letter, is_number
from mertens.terms.pasted.text import Notation
from mertens.terms.pasted.trees import UnreadableError, call, in_digits, joined, quotient
from mertens.terms.syntax import FUNCTIONS, Syntax, number

_BETWEEN_PARTS = (r"\over", r"\choose")
_NUMBER_OR_MULTIPLE_OF_E = re.compile(r"([2-9]|[1-9][0-9])[eE][-+][1-9]")


class Grammar:
    def __init__(self, cursor: Cursor) -> None:
        self.cursor = cursor
        self.is_latex = cursor.notation is Notation.LATEX
        self.is_for_people = cursor.notation in (Notation.OEIS, Notation.LATEX)
        """A program has one reading, but what is written for people may have two."""
        self.in_condition = False
        self.prefixes: dict[int, tuple[Syntax, int]] = {}
        """By its first place, each prefix that was read and the place after it."""

    def formula(self) -> Syntax:
        tree = self.sum()
        if self.cursor.next:
            self.cursor.unexpected("an operator")
        return tree

    def sum(self) -> Syntax:
        parts = [self.product()]
        while sign := self.cursor.accept("+", "-"):
            parts.append(call("-", self.product()) if sign == "-" else self.product())
        return joined("+", parts)

    def product(self) -> Syntax:
        return joined("*", self.factors(is_body=False))

    def factors(self, is_body: bool) -> list[Syntax]:
        """Read factors. A body ends before one that holds another series over primes."""
        cursor, parts = self.cursor, [self.signed()]
        while cursor.next in ("*", "/") or self.is_at_a_neighbour():
            first, operator = cursor.place, cursor.accept("*", "/")
            if not operator:
                self.check_neighbour(parts[-1])
            factor = self.divisor() if operator == "/" else self.signed()
            if is_body and trees.holds_a_prime_series(factor):
                cursor.place = first
                cursor.remark("a sum or product ends where the next one over primes begins")
                break
            parts.append(factor)
        return parts

    def divisor(self) -> Syntax:
        cursor, parts = self.cursor, [self.signed()]
        binds_neighbours = cursor.notation is not Notation.MATHEMATICA
        while binds_neighbours and self.is_at_a_neighbour() and not self.is_at_a_prefix():
            self.check_neighbour(parts[-1])
            parts.append(self.signed())
            cursor.remark("factors side by side after '/' all divide. To multiply, write '*'")
        return call("/", joined("*", parts))

    def is_at_a_neighbour(self) -> bool:
        word = self.cursor.next
        if self.in_condition:
            return is_letter(word) and self.cursor.touches()
        is_name = word[:1].isalpha() or (word.startswith("\\") and word not in _BETWEEN_PARTS)
        return is_name or word in CLOSING or is_number(word)

    def check_neighbour(self, before: Syntax) -> None:
        """Refuse a number after a factor, as in `1 000` and `p2`, and a mixed number."""
        cursor = self.cursor
        if is_number(cursor.next):
            is_in_program = cursor.notation is Notation.MATHEMATICA and not cursor.touches()
            is_a_base = (
                cursor.word(1) == "^" and before.head != "number" and in_digits(before) is None
            )
            if not is_in_program and not is_a_base:
                raise UnreadableError(f"put an operator before {cursor.next}")
        elif cursor.next == r"\frac" and is_number(cursor.word(-1)):
            ahead = "".join(map(cursor.word, range(1, 7)))
            if in_digits(before) and re.match(r"\{[0-9]+\}\{[0-9]+\}|[0-9]{2}", ahead):
                raise UnreadableError(rf"write + or \cdot between {before} and the fraction")

    def signed(self) -> Syntax:
        is_negative = False
        while sign := self.cursor.accept("+", "-"):
            is_negative ^= sign == "-"
        with self.cursor.nested():
            value = self.prefix() if self.is_at_a_prefix() else self.power()
        return call("-", value) if is_negative else value

    def is_at_a_prefix(self) -> bool:
        cursor = self.cursor
        if cursor.next.lower() not in ("sum", "product", "prod"):
            return False
        is_a_sign = not is_letter(cursor.text[cursor.tokens[cursor.place].start])
        return is_a_sign or cursor.word(1) in ("_", "^", "{")

    def prefix(self) -> Syntax:
        """Read a sum or product that stands before its body, once however often it is met."""
        cursor, first = self.cursor, self.cursor.place
        if first not in self.prefixes:
            kind = names.KINDS[cursor.take().lower()]
            was_in_condition, self.in_condition = self.in_condition, True
            span = Conditions(cursor, self.sum).read()
            self.in_condition = was_in_condition
            with cursor.binding(span.letter):
                parts = self.factors(is_body=True)
            if kind == "product" and parts[1:] and span.letter not in trees.free_letters(parts[-1]):
                cursor.remark(
                    f"the factor {parts[-1]} is taken inside the product. "
                    "To take it once, write it before the product"
                )
            value = ranges.series(cursor, kind, joined("*", parts), span)
            self.prefixes[first] = value, cursor.place
        value, cursor.place = self.prefixes[first]
        return value

    def power(self) -> Syntax:
        cursor, value = self.cursor, self.atom()
        if cursor.accept("!"):
            if cursor.next == "!":
                raise UnreadableError(
                    "the double factorial is not supported. Write it by factorials"
                )
            value = call("factorial", value)
        return call("^", value, self.exponent(value)) if cursor.accept("^") else value

    def exponent(self, base: Syntax) -> Syntax:
        cursor, first = self.cursor, self.cursor.place
        if self.is_latex and cursor.next == "{":
            return self.tex_argument()
        if self.is_latex and is_number(cursor.next) and len(cursor.next) > 1:
            digits = cursor.next
            raise UnreadableError(
                f"TeX raises only the first digit of ^{digits}. Write ^{{{digits}}}, "
                rf"or ^{digits[0]} \cdot {digits[1:]}"
            )
        value = self.signed()
        if self.is_latex and cursor.word(-1) == "!":
            raise UnreadableError("put braces around an exponent that '!' follows")
        if self.is_for_people and cursor.touches() and cursor.word(-1) not in CLOSING.values():
            self.remark_on_open_exponent(base, value, cursor.typed_since(first))
        return value

    def remark_on_open_exponent(self, base: Syntax, exponent: Syntax, typed: str) -> None:
        """Remark on p^2k, p^3/2 and p^k/2, whose exponent may be meant to go on."""
        cursor, n = self.cursor, in_digits(exponent)
        goes_on = is_letter(cursor.next) or cursor.next == "pi"
        if cursor.next == "/":
            d = int(cursor.word(1)) if re.fullmatch("[0-9]+", cursor.word(1)) else None
            is_reduced = d is not None and gcd(n or 1, d) == 1
            goes_on = n == 1 or (is_reduced and (n == -1 or bool(trees.free_letters(base))))
        if goes_on:
            cursor.remark(f"the exponent {typed} ends before '{cursor.next}'. Brackets extend it")

    def atom(self) -> Syntax:
        cursor, word = self.cursor, self.cursor.next
        if word in CLOSING:
            return self.group()
        if is_number(word):
            return self.number()
        if word in (r"\frac", r"\binom", r"\sqrt"):
            return self.command(cursor.take())
        if word.lower() in names.KINDS:
            return programs.called_series(cursor, self.sum)
        if word == "Mod" and cursor.word(-2) == "znorder":
            return call(cursor.take(), *self.arguments())
        if word == "gamma" and cursor.word(1) not in ("(", "[", "_"):
            cursor.take()
            return Syntax("euler")
        if name := self.function_here():
            return self.function(name)
        if word.lower() in names.CONSTANTS:
            return self.factor_named(Syntax(names.CONSTANTS[word.lower()]))
        if word == "E" and cursor.notation is Notation.MATHEMATICA:
            return self.factor_named(Syntax("e"))
        return self.variable()

    def number(self) -> Syntax:
        word = self.cursor.take()
        has_no_exponents = self.cursor.notation in (Notation.LATEX, Notation.MATHEMATICA)
        is_doubtful = self.is_for_people and _NUMBER_OR_MULTIPLE_OF_E.fullmatch(word)
        if "e" in word.lower() and (has_no_exponents or is_doubtful):
            raise UnreadableError(f"write {word} with a power of 10, or with '*' before the e")
        return Syntax("number", text=word.removesuffix("."))

    def variable(self) -> Syntax:
        cursor, word = self.cursor, self.cursor.next
        if self.is_for_people and set(word) <= {"p", "e", *cursor.scope}:
            cursor.split_off_a_character()
        if not is_letter(cursor.next):
            if re.match(r"\\?[A-Za-z]", word) and word != "oo":
                raise UnreadableError(names.advice_on(word) or names.on_unknown(word))
            cursor.unexpected("a number, a name or a bracket")
        if cursor.next == "p" and cursor.word(1) == "_":
            cursor.place += 2
            cursor.remark("p with a subscript k is taken for the k-th prime")
            return calls.applied(cursor, "p", "prime", None, [self.tex_argument()])
        return self.factor_named(trees.letter(cursor.next))

    def factor_named(self, value: Syntax) -> Syntax:
        """Step over a letter or a constant, unless it is written like a function or a sequence."""
        cursor, word = self.cursor, self.cursor.take()
        is_called = (
            cursor.next == "(" and (cursor.touches() or self.is_latex) and self.is_for_people
        )
        has_one_argument = is_called and cursor.word(2) in (")", ",") and cursor.word(1) != word
        is_indexed = cursor.next == "_" or (cursor.next == "[" and not self.is_for_people)
        if has_one_argument or is_indexed:
            raise UnreadableError(
                f"the function or sequence {word} is not known. Write out its formula, use a name "
                f"such as prime, fibonacci or numbpart, or write {word}*(...) for a product"
            )
        if is_called and cursor.word(1) != word and cursor.word(3) != word:
            cursor.remark(f"{word} before a bracket is taken for a factor, not for a function")
        return value

    def group(self) -> Syntax:
        """Read what stands in brackets, and remark on those that are more, or less, than that."""
        cursor, before, opening = self.cursor, self.cursor.word(-1), self.cursor.next
        is_an_exponent = before == "^" or (before == "-" and cursor.word(-2) == "^")
        value = self.bracketed()
        if opening == "{" and self.is_latex:
            is_beside = before in ("/", "-", "*") or cursor.next in ("^", "!", "/", "*")
            is_beside = is_beside or before.isalnum() or self.is_at_a_neighbour()
            if value.head in ("+", "*", "-") and is_beside:
                cursor.remark(
                    f"the braces around {value} are taken for brackets, but TeX prints none"
                )
        elif opening == "(" and self.is_for_people and not is_an_exponent:
            self.remark_on_symbol(value)
        return value

    def remark_on_symbol(self, fraction: Syntax) -> None:
        """Remark on (-4/p) and (p/7), which is how papers write a Legendre symbol."""
        match fraction:
            case Syntax("*", (a, Syntax("/", (b,)))):
                is_over_p = b.head == "letter" and in_digits(a) not in (None, 0, 1)
                is_over_odd = a.head == "letter" and (in_digits(b) or 0) % 2 == 1
                if is_over_p or is_over_odd:
                    self.cursor.remark(
                        f"({a}/{b}) is taken for a fraction. "
                        f"For the Legendre symbol, write kronecker({a}, {b})"
                    )

    def bracketed(self) -> Syntax:
        cursor = self.cursor
        closing, value = CLOSING[cursor.take()], self.sum()
        if cursor.accept(r"\over"):
            value = quotient(value, self.sum())
        elif cursor.accept(r"\choose"):
            value = call("binomial", value, self.sum())
        elif closing == ")" and cursor.accept("|"):
            value = call("kronecker", value, self.sum())
        cursor.expect(closing)
        return value

    def command(self, name: str) -> Syntax:
        if name == r"\frac":
            return quotient(self.tex_argument(), self.tex_argument())
        if name == r"\binom":
            return call("binomial", self.tex_argument(), self.tex_argument())
        if self.cursor.next != "[":
            return call("sqrt", self.tex_argument())
        exponent = quotient(number(1), self.bracketed())
        return call("^", self.tex_argument(), exponent)

    def tex_argument(self) -> Syntax:
        """Read a group in braces, one digit, one letter or one constant."""
        cursor = self.cursor
        if cursor.next in ("{", "("):
            return self.bracketed()
        if cursor.next in names.CONSTANTS:
            return Syntax(names.CONSTANTS[cursor.take()])
        if cursor.next.isdecimal() or set(cursor.next) <= {"p", *cursor.scope}:
            cursor.split_off_a_character()
        if is_letter(cursor.next):
            return trees.letter(cursor.take())
        if is_number(cursor.next) and len(cursor.next) == 1:
            return self.number()
        return cursor.unexpected("an argument in braces")

    def function_here(self) -> str:
        """Return our name of the function that the next token is, or ""."""
        cursor, word = self.cursor, self.cursor.next
        if not is_letter(word):
            return names.function_named(word)
        opening = "[" if cursor.notation is Notation.MATHEMATICA else "("
        is_called = cursor.word(1) == opening and word not in cursor.scope
        return names.LETTERS_OF_FUNCTIONS.get(word, "") if is_called else ""

    def function(self, name: str) -> Syntax:
        """Read a call, also as papers write it: log p, log^2 p, sigma_0(k)."""
        cursor, word = self.cursor, self.cursor.take()
        subscript = self.subscript() if cursor.accept("_") else None
        exponent = self.tex_argument() if cursor.accept("^") else None
        if exponent and (in_digits(exponent) or 0) < 1:
            raise UnreadableError(f"write the power after the argument, as in {word}(x)^2")
        if cursor.next in ("(", "["):
            arguments = self.arguments()
            if self.is_latex and name in FUNCTIONS and cursor.next == "^":
                cursor.remark(
                    f"the power after {word}(...) is taken of the value, not the argument"
                )
        elif cursor.next == "{" and name not in FUNCTIONS:
            arguments = [self.bracketed()]
        elif name in FUNCTIONS and self.is_for_people:
            arguments = [self.bare_argument(word)]
        else:
            hint = ". The golden ratio is (1+sqrt(5))/2" * (word == "phi")
            if cursor.next == "'":
                raise UnreadableError(f"the derivative of {word} is not supported")
            raise UnreadableError(f"put the argument of {word} in brackets{hint}")
        value = calls.applied(cursor, word, name, subscript, arguments)
        return call("^", value, exponent) if exponent else value

    def subscript(self) -> Syntax:
        return self.number() if is_number(self.cursor.next) else self.tex_argument()

    def arguments(self) -> list[Syntax]:
        cursor = self.cursor
        closing, values = CLOSING[cursor.expect("(", "[")], [self.sum()]
        while cursor.accept(","):
            values.append(self.sum())
        cursor.expect(closing)
        return values

    def bare_argument(self, word: str) -> Syntax:
        """Read the p of `log p`, and refuse `log 2p` and `log p^2`, which have two readings."""
        cursor, is_in_braces = self.cursor, self.cursor.next == "{"
        with cursor.nested():
            if self.is_at_a_prefix():
                return self.prefix()
            value = self.bracketed() if is_in_braces else self.atom()
        is_ended = is_in_braces or self.is_at_a_prefix() or self.function_here() in FUNCTIONS
        if cursor.next in ("^", "!") or (self.is_at_a_neighbour() and not is_ended):
            raise UnreadableError(f"put the argument of {word} in brackets")
        is_plain = trees.free_letters(value) and not is_number(cursor.word(1))
        if cursor.next == "/" and not is_plain and word != "sqrt":
            cursor.remark(f"the argument of {word} ends before '/'. Brackets extend it")
        return value
