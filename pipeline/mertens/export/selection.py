"""The values that an export holds."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from mertens.machine.progress import Observer
from mertens.store.reading import StoredTable, reading_seconds


class Entry(NamedTuple):
    table: StoredTable
    a: int
    texts: list[str]
    within: int | None
    """n for a short decimal: the value is within 10^-n of the text, but may be on either side."""


@dataclass(frozen=True)
class Selection:
    tables: Sequence[StoredTable]
    constants: Sequence[str]
    """Some of M, B and C, or the name of the tables' sum or product."""
    decimals: int
    classes: Sequence[int] | None = None
    """Only these, reduced modulo each q."""
    observer: Observer = field(default_factory=Observer)

    @property
    def is_named(self) -> bool:
        return self.tables[0].name is not None

    def entries(self) -> Iterator[Entry]:
        """Dropping the last decimals of a cut value gives the shorter cut value."""
        for table in self.tables:
            columns = [0] if table.name else list(map(table.headings.index, self.constants))
            only = None if self.classes is None else {a % table.q for a in self.classes}
            drop, short = table.digits - self.decimals, table.short_decimals()
            for a, texts in table.rows():
                if only is None or a % table.q in only:
                    shown = [texts[i][: len(texts[i]) - drop] for i in columns]
                    # Where a decimal other than 0 is dropped, both sides cut alike.
                    is_open = a in short and not texts[0][len(shown[0]) :].strip("0")
                    yield Entry(table, a, shown, short[a] if is_open else None)
            self.observer.worked(reading_seconds(table))

    def meaning(self) -> str | None:
        """Of a named sum or product, as one line of ASCII that can end no comment or string."""
        provenance = self.tables[0].provenance() if self.is_named else None
        if provenance is None:
            return None
        kind = "sum" if "sum" in provenance.quantity else "product"
        definition = provenance.quantity[kind]
        typed = next(iter(provenance.computations.values())).get("expression", "its term")
        term = " ".join(str(typed).split()).encode("ascii", "backslashreplace").decode()
        part = "finite part of the " * bool(definition.get("finite_part"))
        primes = f"the primes p >= {definition.get('from', 2)} with p = a mod q"
        return re.sub(r"[^\w +*/^().,=>\[\]-]", "?", f"the {part}{kind} of {term} over {primes}")
