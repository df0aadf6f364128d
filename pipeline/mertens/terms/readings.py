"""Reads a user's text, and tells how a doubtful or a pasted one was read."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress

from mertens.errors import DivergenceError, InputError
from mertens.limits import MAX_LENGTH
from mertens.terms.doubts import FINDERS, Doubt, Edit
from mertens.terms.parser import Parsed, parse_formula, parse_term
from mertens.terms.syntax import Syntax

_MOST_ROUNDS = 4  # Spelling out one doubt can bring up another, as in (2e+1/p), but rarely twice.
_SIGNS_OF_PASTING = re.compile(
    r"[\\$Σ∑Π∏]|\.\s*$|\b[A-Z][A-Za-z]*\s?\[|\bA[0-9]{6}|\bP\(|\b(Equals|Decimal expansion)\b"
    r"|(?i:(sum|prod|product)\s*([_{]|\(\s*[a-z]\s*=)|\bprimes?\b|primezeta"
    r"|eulerrat|prodeuler|suminf|sumpos|prodinf|znorder)"
)


def read_term(text: str) -> Parsed:
    return _read(text, is_term=True)


def read_formula(text: str) -> Parsed:
    return _read(text, is_term=False)


def _read(text: str, is_term: bool) -> Parsed:
    """Read a text, unless its tree is too tall to print, which notes and refusals must do.

    The limit on nesting does not rule that out, since one bracket can hold ten levels of a tree.
    """
    try:
        parsed = _in_any_notation(text, is_term)
        str(parsed.tree)
    except RecursionError:
        raise InputError(f"cannot read {text!r}: it is nested too deeply") from None
    return parsed


def _in_any_notation(text: str, is_term: bool) -> Parsed:
    """Read a text in our own spelling or, only if it is not in that, in another notation."""
    parse = parse_term if is_term else parse_formula
    try:
        return parse(text)
    except InputError:
        if len(text) > MAX_LENGTH or not _SIGNS_OF_PASTING.search(text):
            raise
    if not text.rstrip().endswith(".."):
        with suppress(InputError):
            return parse(text.rstrip().removesuffix("."))
    from mertens.terms.pasted.rewriting import rewritten

    return rewritten(text, is_term)


@contextmanager
def noted(parsed: Parsed, note: Callable[[str], object]) -> Iterator[Syntax]:
    """Pass each remark on the text to `note`, give its tree, and add the remarks to a refusal."""
    remarks = remarks_on(parsed)
    for remark in remarks:
        note(remark)
    with explained_by(remarks):
        yield parsed.tree


@contextmanager
def explained_by(remarks: Sequence[str]) -> Iterator[None]:
    """Add the remarks to a refusal, which may be due to the reading.

    They replace the offer of a finite part, which would give digits for a text that was not meant.
    """
    try:
        yield
    except InputError as error:
        if not remarks:
            raise
        cause = error.cause if isinstance(error, DivergenceError) else str(error)
        raise InputError(f"{cause}. Note that {'. Also, '.join(remarks)}") from None


def remarks_on(parsed: Parsed) -> tuple[str, ...]:
    """Return one line for each kind of doubt in the text."""
    if parsed.rewriting:
        return parsed.rewriting
    kinds = [doubts for find in FINDERS if (doubts := list(find(parsed)))]
    if not kinds:
        return ()
    as_read = _spelled_out(parsed, []) or str(parsed.tree)
    return tuple(_remark(parsed, as_read, doubts) for doubts in kinds)


def _remark(parsed: Parsed, as_read: str, doubts: Sequence[Doubt]) -> str:
    """Return the line on doubts of one kind. Its other reading changes all of them."""
    doubt = max(doubts, key=lambda doubt: bool(doubt.other))
    reading = f"the {'term' if parsed.is_term else 'formula'} is read as {as_read!r}, {doubt.how}"
    if not doubt.other:
        return f"{reading}. {doubt.otherwise}"
    other = _spelled_out(parsed, [edit for each in doubts for edit in each.other])
    return f"{reading}. {doubt.otherwise}, write {other!r}" if other else reading


def _spelled_out(parsed: Parsed, edits: Sequence[Edit]) -> str | None:
    """Return the text with these edits made, and with the other doubts settled as they are read.

    Return None if the result cannot be read, as when its brackets take it past the longest text.
    """
    parse = parse_term if parsed.is_term else parse_formula
    try:
        parsed = parse(_edited(parsed.text, edits))
        for _ in range(_MOST_ROUNDS):
            before = parsed.text
            for find in FINDERS:
                if settling := [edit for doubt in find(parsed) for edit in doubt.as_read]:
                    parsed = parse(_edited(parsed.text, settling))
            if parsed.text == before:
                return " ".join(before.split())
    except InputError:
        return None
    return None


def _edited(text: str, edits: Iterable[Edit]) -> str:
    """Return the text with the edits made. At one place, a bracket closes before anything opens."""
    pieces, done = [], 0
    for edit in sorted(edits, key=lambda edit: (edit.start, edit.text != ")", edit.stop)):
        pieces += [text[done : edit.start], edit.text]
        done = edit.stop
    return "".join([*pieces, text[done:]])
