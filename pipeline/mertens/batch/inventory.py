"""What a folder of results holds, where no config says what was asked for. Reads only."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from mertens.batch.status import TierStatus
from mertens.config.numbers import merged
from mertens.machine.progress import Observer
from mertens.store import files
from mertens.store.finding import tables_at
from mertens.store.forms import BadFileError
from mertens.store.reading import StoredTable

_PROVENANCE_NAME = re.compile(r"q([1-9][0-9]{0,7})(?:\.([A-Za-z][\w-]*))?\.json", re.ASCII)
_SECONDS_A_FILE, _SECONDS_A_DIGIT = 1e-4, 2e-9


def inventory(
    place: Path, digits: int | None, moduli: Sequence[range] | None, observer: Observer
) -> list[TierStatus]:
    """A file is missing if it is among the moduli, or if its provenance is still there."""
    found = [table for table in tables_at(place) if digits in (None, table.digits)]
    groups: dict[tuple[int, str], list[StoredTable]] = defaultdict(list)
    for table in found:
        groups[table.digits, table.name or ""].append(table)
    chosen = {t for t in found if moduli is None or any(t.q in span for span in moduli)}
    observer.start("checking", sum(map(_seconds, chosen)), files=len(chosen))
    tiers = []
    for key in sorted(groups, key=lambda key: (-key[0], key[1])):
        tables = groups[key]
        tier = TierStatus(key[0], key[1] or None, {"done": []})
        for table in filter(chosen.__contains__, reversed(tables)):
            tier.add(_state(table, tier.remarks), table.q)
            observer.worked(_seconds(table))
            observer.finished_file()
        wanted = moduli or ([] if place.is_file() else _recorded(tables))
        if (missing := list(_without(wanted, {table.q for table in tables}))) or moduli:
            tier.moduli["missing"] = missing
        tiers.append(tier)
    return tiers


def _state(table: StoredTable, remarks: list[str]) -> str:
    try:
        return "done" if table.check_checksum() else "without a checksum"
    except BadFileError as error:
        remarks.append(str(error))
        return "unusable"


def _seconds(table: StoredTable) -> float:
    return _SECONDS_A_FILE + _SECONDS_A_DIGIT * table.q * table.digits * len(table.headings)


def _recorded(tables: Sequence[StoredTable]) -> Sequence[range]:
    """The moduli that have a provenance beside these files, which are of one kind."""
    matches = map(_PROVENANCE_NAME.fullmatch, files.names_in(tables[0].folder / "provenance"))
    numbers = (int(match[1]) for match in matches if match and match[2] == tables[0].name)
    return merged(range(q, q + 1) for q in numbers)


def _without(spans: Sequence[range], present: set[int]) -> Iterator[range]:
    in_order = sorted(present)
    for span in spans:
        start = span.start
        for q in (*(q for q in in_order if q in span), span.stop):
            if start < q:
                yield range(start, q)
            start = q + 1
