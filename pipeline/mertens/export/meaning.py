"""What a named sum or product is, in words and in the standard spelling of its term."""

from collections.abc import Sequence
from typing import NamedTuple

from mertens.errors import InputError
from mertens.store.reading import StoredFile


class Meaning(NamedTuple):
    """A definition in three parts. It is one line of ASCII that can end no comment or string."""

    opening: str
    term: str
    closing: str

    def __str__(self) -> str:
        return " ".join(self)

    def shortened(self, length: int) -> "Meaning":
        """Return the meaning with a term of at most `length` characters."""
        if len(self.term) <= length:
            return self
        return self._replace(term=f"{self.term[: length - 3]}...")


def meaning_of(tables: Sequence[StoredFile]) -> Meaning | None:
    """Return what the tables of a series hold, or None unless each has its provenance."""
    provenance = tables[0].provenance() if tables[0].name else None
    if provenance is None or not all(table.provenance() for table in tables[1:]):
        return None
    kind = "sum" if "sum" in provenance.quantity else "product"
    definition = provenance.quantity[kind]
    typed = next(iter(provenance.computations.values())).get("expression", "")
    return Meaning(
        f"the {'finite part of the ' if definition.get('finite_part') else ''}{kind} of",
        _standard_spelling(str(definition.get("term", typed))),
        f"over the primes p >= {int(definition.get('from', 2))} with p = a mod q",
    )


def _standard_spelling(text: str) -> str:
    """Return the term as the parser prints it, so that no stored text is passed on unread."""
    from mertens.terms.parser import parse_term

    try:
        return str(parse_term(text, is_stored=True).tree)
    except InputError:
        return "its term"
