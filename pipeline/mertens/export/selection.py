"""The values that an export holds."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, repeat
from typing import NamedTuple

from mertens.machine.progress import Observer
from mertens.store.reading import StoredFile, reading_seconds


class Entry(NamedTuple):
    table: StoredFile
    a: int
    texts: list[str]
    within: int | None
    """For a short decimal this is n: the value is within 10^-n of the text, on either side."""


@dataclass(frozen=True)
class Selection:
    tables: Sequence[StoredFile]
    constants: Sequence[str]
    """These are some of M, B and C, or the name of the tables' sum or product."""
    decimals: int
    """No value has more. A table that has fewer keeps its own."""
    classes: Sequence[int] | None = None
    """Only these are taken, reduced modulo each q."""
    observer: Observer = field(default_factory=Observer)

    @property
    def is_named(self) -> bool:
        return self.tables[0].name is not None

    def entries(self) -> Iterator[Entry]:
        """Yield the values by q and a. A truncated value is truncated again by dropping digits."""
        for table in self.tables:
            columns = [0] if table.name else list(map(table.headings.index, self.constants))
            only = None if self.classes is None else {a % table.q for a in self.classes}
            drop, short = max(table.digits - self.decimals, 0), table.short_decimals()
            for a, texts in table.rows():
                if only is None or a % table.q in only:
                    shown = [texts[i][: len(texts[i]) - drop] for i in columns]
                    # Where a decimal other than 0 is dropped, both sides truncate alike.
                    is_open = a in short and not texts[0][len(shown[0]) :].strip("0")
                    yield Entry(table, a, shown, short[a] if is_open else None)
            self.observer.worked(reading_seconds(table))


def side_by_side(selections: Sequence[Selection]) -> Iterator[tuple[int, int, list[Entry | None]]]:
    """Yield each q and a in order, with the entry of each selection, or None where it has none."""

    def position(pair: tuple[int, Entry]) -> tuple[int, int]:
        return pair[1].table.q, pair[1].a

    numbered = [zip(repeat(i), selection.entries()) for i, selection in enumerate(selections)]
    for (q, a), pairs in groupby(heapq.merge(*numbered, key=position), position):
        entries = dict(pairs)
        yield q, a, [entries.get(i) for i in range(len(selections))]
