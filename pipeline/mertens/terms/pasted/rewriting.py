"""Rewrites a pasted text to our standard spelling, or refuses it and names what can be read."""

import re
import shlex
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from mertens.errors import InputError, WholeFormulaError
from mertens.terms.parser import Parsed, parse_formula, parse_term
from mertens.terms.pasted import ranges, trees
from mertens.terms.pasted.cursor import Cursor
from mertens.terms.pasted.grammar import Grammar
from mertens.terms.pasted.text import formula_in, notation_of
from mertens.terms.pasted.trees import UnreadableError
from mertens.terms.syntax import Syntax

_MOST_PARTS = 40  # So many parts of a refused line are tried, which takes a moment at most.
_CLAUSE_END = re.compile(r"[({\[]|[)}\]]|=|;|\. |,| (?:where|for|with|is|and|which) |\\approx")


def rewritten(text: str, is_term: bool) -> Parsed:
    """Return a pasted text as our parser reads its standard spelling, with the remarks on it."""
    line = " ".join(text.split())
    try:
        tree, remarks = _read(line, is_term)
        if is_term and trees.holds_a_prime_series(tree):
            raise WholeFormulaError(
                "this is a whole formula, with its own range of primes, and not a term. "
                f"It goes to `eval`, or in Python to `evaluate`: mertens eval {shlex.quote(line)}"
            )
        parsed = _parsed(tree, is_term)
    except UnreadableError as error:
        raise InputError(f"cannot read '{line}': {error}{_nearest(line, is_term)}") from None
    reading = f"the {'term' if is_term else 'formula'} is read as {parsed.text!r}"
    return parsed._replace(rewriting=(reading, *remarks))


def _read(line: str, is_term: bool) -> tuple[Syntax, list[str]]:
    notation = notation_of(line)
    formula, comments = formula_in(line, notation)
    cursor = Cursor(formula, notation)
    tree = Grammar(cursor).formula()
    for comment in comments:
        cursor.remark(f"'{comment}' is left out")
    letters = sorted(trees.free_letters(tree) - {"e"})
    if is_term and len(letters) == 1 and not trees.holds_a_prime_series(tree):
        [x] = letters
        if tree.holds("prime"):
            tree = ranges.by_prime(tree, x)
        elif x != "p":
            cursor.remark(f"{x} is taken to run over the primes only")
    elif letters:
        raise UnreadableError(
            f"no sum or product runs over {' or '.join(letters)} where it stands. One that is "
            "written before its body reaches only to the next + or - outside brackets"
        )
    if tree.holds("prime"):
        raise UnreadableError(ranges.BY_INDEX)
    return tree, cursor.remarks


def _parsed(tree: Syntax, is_term: bool) -> Parsed:
    spelling = str(_flattened(tree))
    try:
        return parse_term(spelling) if is_term else parse_formula(spelling)
    except InputError as error:
        cause = str(error).removeprefix(f"cannot read {spelling!r}: ")
        shown = f"it stands for {spelling!r}, and" if spelling in str(error) else "once rewritten,"
        raise UnreadableError(f"{shown} {cause}") from None


def _flattened(tree: Syntax) -> Syntax:
    """Return the tree without the brackets around a product that opens another."""
    parts = tuple(map(_flattened, tree.parts))
    if tree.head == "*" and parts[0].head == "*":
        parts = (*parts[0].parts, *parts[1:])
    return Syntax(tree.head, parts, tree.text)


def _nearest(line: str, is_term: bool) -> str:
    """Return a sentence on the longest part of a line that is a series which can be read, or ""."""
    for part in sorted(islice(_parts(line), _MOST_PARTS), key=len, reverse=True):
        with suppress(UnreadableError):
            tree, _ = _read(part, is_term=False)
            if part != line and trees.holds_a_prime_series(tree):
                _parsed(tree, is_term=False)
                return f". {'`eval` reads' if is_term else 'What can be read is'} its part '{part}'"
    return ""


def _parts(line: str) -> Iterator[str]:
    """Yield the clauses of a line and the sides of its equations, less their opening words."""
    depth, start = 0, 0
    for match in _CLAUSE_END.finditer(line + ";"):
        depth += (match[0] in "({[") - (match[0] in ")}]")
        if depth == 0 and match[0] not in ")}]":
            clause, start = line[start : match.start()].strip(), match.end()
            yield clause
            while opening := re.match(r"[A-Za-z'-]+:? ", clause):
                clause = clause[opening.end() :]
                yield clause
