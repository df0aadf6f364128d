"""Steps through the tokens of a pasted text, and gathers the remarks on how it is read."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from string import ascii_letters
from typing import NoReturn

from mertens.limits import MAX_NESTING
from mertens.terms.pasted import names
from mertens.terms.pasted.text import Notation, tokens
from mertens.terms.pasted.trees import UnreadableError
from mertens.terms.tokens import Token

CLOSING = {"(": ")", "[": "]", "{": "}"}


def is_letter(word: str) -> bool:
    return len(word) == 1 and word in ascii_letters


def is_number(word: str) -> bool:
    return bool(re.match(r"\.?[0-9]", word))


class Cursor:
    def __init__(self, text: str, notation: Notation) -> None:
        self.text, self.notation, self.tokens = text, notation, tokens(text)
        self.place, self.depth = 0, 0
        self.remarks: list[str] = []
        self.scope: list[str] = []
        """These are the letters of the series that stand around this place."""
        self._spare_letters = [x for x in "kjnmihgfcbarstuvwxyz" if not self._holds_letter(x)]

    @property
    def next(self) -> str:
        return self.word(0)

    def word(self, ahead: int) -> str:
        """Return the token so many places ahead, or "" outside the text."""
        place = self.place + ahead
        return self.tokens[place].text if 0 <= place < len(self.tokens) else ""

    def touches(self) -> bool:
        """Return whether the next token follows the one before it with no space."""
        place = self.place
        is_inside = 0 < place < len(self.tokens)
        return is_inside and self.tokens[place - 1].stop == self.tokens[place].start

    def take(self) -> str:
        return self.accept(self.next)

    def accept(self, *wanted: str) -> str:
        """Step over the next token and return it, if it is one of these."""
        word = self.next if self.next in wanted else ""
        self.place += bool(word)
        return word

    def expect(self, *wanted: str) -> str:
        return self.accept(*wanted) or self.unexpected(" or ".join(f"'{x}'" for x in wanted))

    def letter(self) -> str:
        return self.take() if is_letter(self.next) else self.unexpected("one letter")

    def split_off_a_character(self) -> None:
        """Make a token of the first character of a number or a word, as TeX does."""
        if len(self.next) > 1:
            word, start, stop = self.tokens[self.place]
            pieces = [Token(word[0], start, start + 1), Token(word[1:], start + 1, stop)]
            self.tokens[self.place : self.place + 1] = pieces

    def index_for(self, letter: str) -> str:
        """Return the letter that an index has in our spelling, where e and p are taken."""
        if letter not in ("e", "p"):
            return letter
        if not self._spare_letters:
            raise UnreadableError(f"use another letter than {letter} for an index")
        return self._spare_letters.pop(0)

    def _holds_letter(self, letter: str) -> bool:
        return any(token.text == letter for token in self.tokens)

    @contextmanager
    def nested(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise UnreadableError(f"it is nested more than {MAX_NESTING} deep")
        yield
        self.depth -= 1

    @contextmanager
    def binding(self, letter: str) -> Iterator[None]:
        self.scope.append(letter)
        yield
        self.scope.pop()

    def remark(self, text: str) -> None:
        if text not in self.remarks:
            self.remarks.append(text)

    def typed_since(self, first: int) -> str:
        """Return the text from the token at `first` to the last one that was taken."""
        return " ".join(
            self.text[self.tokens[first].start : self.tokens[self.place - 1].stop].split()
        )

    def unexpected(self, wanted: str) -> NoReturn:
        found = f"'{self.next}'" if self.next else "the end"
        raise UnreadableError(names.advice_on(self.next) or f"expected {wanted}, found {found}")
