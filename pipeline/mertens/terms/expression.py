"""Reads a rational function of p. The text is parsed by this grammar, and never run as code.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed}
signed  = {"+" | "-"} power {power}          2p and p(p-1) bind more tightly than "/"
power   = atom [("^" | "**") {"+" | "-"} power]
atom    = number | "p" | "(" sum ")"
"""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import NoReturn

from flint import fmpz_poly

from mertens.errors import InputError

MAX_LENGTH = 1000
MAX_NESTING = 40
MAX_DEGREE = 200
MAX_COEFFICIENT_BITS = 4000

_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?|\*\*|\S")
_SUPERSCRIPTS = "\N{SUPERSCRIPT MINUS}⁰¹²³⁴⁵⁶⁷⁸⁹"
_TYPESET = str.maketrans(
    "\N{MINUS SIGN}\N{EN DASH}\N{MIDDLE DOT}\N{MULTIPLICATION SIGN}" + _SUPERSCRIPTS,
    "--**-0123456789",
)
_CLOSING = {"(": ")", "[": "]", "{": "}"}

_Quotient = tuple[fmpz_poly, fmpz_poly]


@dataclass(frozen=True)
class RationalFunction:
    """In lowest terms, with the integer coefficients listed from the constant term up."""

    numerator: tuple[int, ...]
    denominator: tuple[int, ...]

    def __call__(self, p: int) -> Fraction:
        top, bottom = (
            sum(c * p**i for i, c in enumerate(coefficients) if c)
            for coefficients in (self.numerator, self.denominator)
        )
        return Fraction(top, bottom)


def parse(text: str) -> tuple[RationalFunction, str | None]:
    """The function, and a remark if it could be read in another way."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"the expression is longer than {MAX_LENGTH} characters")
    parser = _Parser(text)
    top, bottom = parser.whole()
    function = RationalFunction(*(tuple(map(int, part.coeffs())) for part in (top, bottom)))
    remark = f"in {text!r}, factors side by side after '/' all divide: 1/2p is read as 1/(2p)"
    return function, remark if parser.divided_by_neighbours else None


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        plain = re.sub(f"[{_SUPERSCRIPTS}]+", r"^(\g<0>)", text).translate(_TYPESET)
        self.tokens = [*_TOKEN.findall(plain), ""]
        self.place = self.depth = 0
        self.divided_by_neighbours = False

    def whole(self) -> _Quotient:
        value = self.sum()
        if self.next:
            self.unexpected("an operator")
        return value

    def sum(self) -> _Quotient:
        a, b = self.product()
        while sign := self.accept("+", "-"):
            c, d = self.product()
            a, b = self.reduced(a * d + c * b if sign == "+" else a * d - c * b, b * d)
        return a, b

    def product(self) -> _Quotient:
        a, b = self.signed(dividing=False)
        while operator := self.accept("*", "/"):
            c, d = self.signed(dividing=operator == "/")
            a, b = self.reduced(a * c, b * d) if operator == "*" else self.reduced(a * d, b * c)
        return a, b

    def signed(self, dividing: bool) -> _Quotient:
        sign = self.sign()
        a, b = self.power()
        while self.next == "p" or self.next in _CLOSING:
            self.divided_by_neighbours |= dividing
            c, d = self.power()
            a, b = self.reduced(a * c, b * d)
        return sign * a, b

    def power(self) -> _Quotient:
        self.depth += 1
        if self.depth > MAX_NESTING:
            self.fail(f"it is nested more than {MAX_NESTING} deep")
        a, b = self.atom()
        if self.accept("^", "**"):
            sign = self.sign()
            top, bottom = self.power()
            if top.degree() > 0 or not bottom.is_one():
                self.fail("an exponent must be a whole number")
            n = sign * int(top[0])
            self.check_size(a, b, abs(n))
            a, b = self.reduced(a**n, b**n) if n >= 0 else self.reduced(b**-n, a**-n)
        self.depth -= 1
        return a, b

    def atom(self) -> _Quotient:
        if self.accept("p"):
            return fmpz_poly([0, 1]), fmpz_poly([1])
        if opening := self.accept(*_CLOSING):
            value = self.sum()
            if not self.accept(_CLOSING[opening]):
                self.unexpected(repr(_CLOSING[opening]))
            return value
        if not re.match(r"\.?[0-9]", self.next):
            self.unexpected("a number, p or a bracket")
        number = Fraction(self.accept(self.next))
        return self.reduced(fmpz_poly([number.numerator]), fmpz_poly([number.denominator]))

    def sign(self) -> int:
        sign = 1
        while symbol := self.accept("+", "-"):
            sign = -sign if symbol == "-" else sign
        return sign

    def reduced(self, top: fmpz_poly, bottom: fmpz_poly) -> _Quotient:
        if bottom.is_zero():
            self.fail("it divides by zero")
        common = top.gcd(bottom) * (1 if bottom.leading_coefficient() > 0 else -1)
        top, bottom = top // common, bottom // common
        self.check_size(top, bottom, 1)
        return top, bottom

    def check_size(self, top: fmpz_poly, bottom: fmpz_poly, exponent: int) -> None:
        if max(top.degree(), bottom.degree()) * exponent > MAX_DEGREE:
            self.fail(f"its degree is above {MAX_DEGREE}")
        if (
            max(top.height_bits() - 1, bottom.height_bits() - 1, 1) * exponent
            > MAX_COEFFICIENT_BITS
        ):
            self.fail(f"a number in it is longer than {MAX_COEFFICIENT_BITS} bits")

    @property
    def next(self) -> str:
        return str(self.tokens[self.place])

    def accept(self, *tokens: str) -> str:
        """Step over the next token and return it, if it is one of these."""
        token = self.next if self.next in tokens else ""
        self.place += bool(token)
        return token

    def unexpected(self, wanted: str) -> NoReturn:
        found = repr(self.next) if self.next else "the end"
        hint = " (the only variable is p, and there are no functions)" * self.next.isalpha()
        self.fail(f"expected {wanted}, found {found}{hint}")

    def fail(self, cause: str) -> NoReturn:
        raise InputError(f"cannot read {self.text!r} as a rational function of p: {cause}")
