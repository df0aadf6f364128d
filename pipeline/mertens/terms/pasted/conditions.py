"""Reads what stands under a sum or a product, such as `primes p == 3 (mod 4)` or `k=0..11`."""

from collections.abc import Callable

from flint import fmpz

from mertens.ntheory.primes import is_prime
from mertens.terms.pasted import names, trees
from mertens.terms.pasted.cursor import CLOSING, Cursor, is_letter, is_number
from mertens.terms.pasted.ranges import Range
from mertens.terms.pasted.trees import UnreadableError, integer
from mertens.terms.syntax import Syntax, number

_FILLERS = (",", ";", ":", "and", "is", "an", "all", "the", "over", "with", "where", "such", "that")
_PRIMES = ("prime", "primes", "Prime", "Primes", "A000040")
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_CLASSES_MOD_4 = {"A002144": [1], "A002145": [3], "A065091": [1, 3]}
_EXAMPLE = "a condition such as 'p prime', 'p >= 5', 'p == 3 (mod 4)' or 'k=0..11'"


class Conditions:
    """The reader of one subscript and superscript. `bound` reads an expression."""

    def __init__(self, cursor: Cursor, bound: Callable[[], Syntax]) -> None:
        self.cursor, self.bound, self.span = cursor, bound, Range()
        self.has_start_alone = False
        """This is true after k=2, until a superscript or two dots say where k ends."""
        self.counts = False
        """This is true of k=2..9 and k=2, which is how integers are counted."""

    def read(self) -> Range:
        cursor = self.cursor
        has_superscript = self.superscript()
        if cursor.accept("_") or cursor.next == "{":
            self.subscript()
        else:
            self.span.letter = "p"
        has_superscript = has_superscript or self.superscript()
        if not self.span.letter:
            self.span.letter = "p" if self.span.is_over_primes else cursor.unexpected(_EXAMPLE)
        if self.has_start_alone and not has_superscript:
            x, first = self.span.letter, self.span.first
            raise UnreadableError(f"say where {x} ends, or write {x}>={first}")
        self.decide_on_primes()
        return self.span

    def decide_on_primes(self) -> None:
        """Take p for a prime though the text does not say so, and outside a term also q and l."""
        span, x = self.span, self.span.letter
        if span.is_over_primes:
            return
        starts_below_2 = span.first in (number(0), number(1))
        if x == "p" and (self.counts or starts_below_2):
            raise UnreadableError(
                "p is counted like an integer. Write 'p prime' with its bounds, "
                "or another letter for all integers"
            )
        is_named_so = x in ("q", "l") and not (self.cursor.scope or self.counts or starts_below_2)
        span.is_over_primes = x == "p" or is_named_so
        if is_named_so:
            self.cursor.remark(f"{x} is taken to run over the primes only")

    def superscript(self) -> bool:
        if not self.cursor.accept("^"):
            return False
        closing = CLOSING.get(self.cursor.accept("{", "("))
        if closing:
            self.end()
            self.cursor.expect(closing)
        elif is_letter(self.cursor.next):
            self.limit("<=", trees.letter(self.cursor.take()))
        elif len(self.cursor.next) == 1 and is_number(self.cursor.next):
            self.limit("<=", number(int(self.cursor.take())))
        elif not self.cursor.accept("oo"):
            self.cursor.unexpected("the upper bound in braces")
        return True

    def subscript(self) -> None:
        cursor = self.cursor
        if cursor.next not in ("{", "("):
            self.span.letter = cursor.letter()
            return
        closings = [CLOSING[cursor.take()]]
        while closings:
            if cursor.accept(closings[-1]):
                closings.pop()
            elif cursor.accept("{"):
                closings.append("}")
            else:
                self.clause()

    def clause(self) -> None:
        cursor, span = self.cursor, self.span
        if cursor.accept(*_FILLERS) or (cursor.word(1) in _PRIMES and cursor.accept("a")):
            return
        if cursor.accept(*_PRIMES):
            span.is_over_primes = True
        elif cursor.accept("odd"):
            span.excluded.add(2)
        elif cursor.accept("in"):
            self.named_set()
        elif cursor.next == "=" and cursor.word(1) in (*_PRIMES, "odd"):
            cursor.take()
        elif span.letter and cursor.next in ("=", "!="):
            self.equation()
        elif span.letter and cursor.next in _MIRRORED:
            self.inequality(cursor.take())
        elif span.letter and cursor.accept("mod"):
            q = integer(self.bound(), "a modulus")
            is_complement = cursor.expect("=", "!=") == "!="
            self.remainders(q, is_complement)
        elif span.letter and cursor.accept(r"\nmid"):
            n = integer(self.bound(), "a number whose primes are left out") or cursor.unexpected(
                "n"
            )
            span.excluded.update(int(p) for p, _ in fmpz(n).factor())
        elif is_number(cursor.next) or self.is_at_a_chain():
            bound = self.bound()
            sign = cursor.accept(*_MIRRORED) or cursor.unexpected(_EXAMPLE)
            self.variable()
            self.limit(_MIRRORED[sign], bound)
        elif is_letter(cursor.next):
            self.variable()
        else:
            cursor.unexpected(_EXAMPLE)

    def is_at_a_chain(self) -> bool:
        """Return whether a letter is the lower bound here, as j is in j <= k <= 9."""
        j, first_sign, k, second_sign = map(self.cursor.word, range(4))
        return is_letter(j) and is_letter(k) and {first_sign, second_sign} <= set(_MIRRORED)

    def variable(self) -> None:
        letter = self.cursor.letter()
        if self.span.letter not in ("", letter):
            raise UnreadableError(f"a sum or product runs over one letter; {names.ALMOST_PRIMES}")
        if self.cursor.next in ("+", "-") and self.cursor.word(1) == "2":
            raise UnreadableError(names.TWIN_PRIMES)
        self.span.letter = letter

    def named_set(self) -> None:
        self.cursor.accept("the")
        if self.cursor.next in _CLASSES_MOD_4:
            self.span.keep_classes(_CLASSES_MOD_4[self.cursor.take()], 4, is_complement=False)
        elif not self.cursor.accept("P", *_PRIMES):
            self.cursor.unexpected("the primes after 'in'")
        self.span.is_over_primes = True

    def equation(self) -> None:
        """Read a congruence, primes that are left out, or the start of a count."""
        cursor = self.cursor
        is_negated, first = cursor.take() == "!=", cursor.place
        listed = self.integers()
        if listed and (q := self.modulus()) is not None:
            self.span.keep_classes(listed, q, is_complement=is_negated)
        elif listed and is_negated:
            if not all(map(is_prime, listed)):
                raise UnreadableError(
                    f"only primes can be left out, not {cursor.typed_since(first)}"
                )
            self.span.excluded.update(listed)
        elif is_negated:
            cursor.unexpected("a number")
        else:
            cursor.place, self.counts = first, True
            start = self.bound()
            if not trees.free_letters(start) <= set(cursor.scope):
                raise UnreadableError("write a class as a congruence, such as p == 1 (mod 4)")
            self.limit(">=", start)
            self.has_start_alone = not cursor.accept("..", "to")
            if not self.has_start_alone and cursor.next not in ("}", ")"):
                self.end()

    def remainders(self, q: int, is_complement: bool) -> None:
        listed = self.integers()
        if not listed or not all(0 <= a < q for a in listed):
            raise UnreadableError(f"a remainder mod {q} lies between 0 and {q - 1}")
        self.span.keep_classes(listed, q, is_complement)

    def integers(self) -> list[int]:
        """Read a list such as `1, 5`, `1 or 5`, `{1, 5}` or `+-1`. It may be empty."""
        cursor, listed = self.cursor, []
        closing = CLOSING.get(cursor.accept(*CLOSING))
        while True:
            signs = ""
            while sign := cursor.accept("+", "-", "±", "/"):
                signs += sign
            factors = {"": [1], "+": [1], "-": [-1], "+-": [1, -1], "+/-": [1, -1], "±": [1, -1]}
            if signs not in factors or not (is_number(cursor.next) and cursor.next.isdecimal()):
                return []
            n = integer(Syntax("number", text=cursor.take()), "a number in a condition")
            listed += [factor * n for factor in factors[signs]]
            goes_on = is_number(cursor.word(1)) or cursor.word(1) in ("+", "-", "±", "or")
            if not (goes_on and cursor.accept(",", "or")):
                return listed if not closing or cursor.accept(closing) else []
            cursor.accept("or")

    def modulus(self) -> int | None:
        """Read `mod 4`, `(mod 4)` or `(4)`, if one of them follows."""
        cursor = self.cursor
        has_bracket = cursor.accept("(")
        if not cursor.accept("mod") and not has_bracket:
            return None
        q = integer(self.bound(), "a modulus")
        if has_bracket:
            cursor.expect(")")
        return q

    def end(self) -> None:
        if self.cursor.word(1) == "oo":
            self.cursor.accept("+")
        self.inequality("<=")

    def inequality(self, sign: str) -> None:
        if not (sign in ("<", "<=") and self.cursor.accept("oo")):
            self.limit(sign, self.bound())

    def limit(self, sign: str, bound: Syntax) -> None:
        """Note that the letter stands in this relation to the bound."""
        is_lower = sign.startswith(">")
        if (self.span.first if is_lower else self.span.last) is not None:
            raise UnreadableError(f"give one {'lower' if is_lower else 'upper'} bound, not two")
        if sign in ("<", ">"):
            step = 1 if is_lower else -1
            if trees.free_letters(bound):
                bound = trees.call("+", bound, number(step))
            else:
                bound = number(integer(bound, "a bound") + step)
        if is_lower:
            self.span.first = bound
        else:
            self.span.last = bound
