"""What a file must pass before its digits are exported, drawn or loaded.

A checksum vouches for every digit. Without one, the identities must hold, and a small table must
equal a fresh computation. A named series has neither without the definition in its provenance, so
it need only be complete and show no sign of rounding.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from mertens.errors import InputError
from mertens.machine.progress import Observer
from mertens.store import damage
from mertens.store.finding import find_tables, folder_of
from mertens.store.forms import BadFileError
from mertens.store.reading import StoredTable, reading_seconds
from mertens.verify import fresh


def admit(place: Path, tables: Sequence[StoredTable], observer: Observer) -> None:
    """Raise BadFileError unless all the tables pass, and warn if some have no checksum."""
    observer.start("checking", sum(map(reading_seconds, tables)) / 20)
    bare = []
    for table in tables:
        bare += [] if table.check_checksum() else [table]
        observer.worked(reading_seconds(table) / 20)
    _check_one_definition([table for table in tables if table.name and table.provenance()])
    if not bare:
        return
    if bare[0].name:
        checked = _check_named(bare, observer)
    else:
        checked = _check_constants(place, bare, observer)
    which = f"{bare[0].path}" + f" and {len(bare) - 1} more" * (len(bare) > 1)
    observer.warn(f"no checksum covers the digits of {which}, for lack of a provenance. {checked}")


def _check_constants(place: Path, bare: Sequence[StoredTable], observer: Observer) -> str:
    """Check files of M, B and C that have no checksum, and return a sentence on what held."""
    from mertens.verify.checks import check

    small = [table for table in bare if fresh.is_small(table)]
    # A large table also has its relations, and is compared with any tier of more decimals.
    large = {table.q: table for table in bare if not fresh.is_small(table)}
    others = find_tables(folder_of(place)) if large else []
    finer = [t for t in others if not t.name and t.q in large and t.digits > large[t.q].digits]
    for wanted, around in ((small, []), ([*large.values(), *finer], others)):
        if wanted:
            list(check(wanted, around, _refuse, observer, set(small)))
    if large:
        return "They pass the identities, which can miss a few units in the last decimal"
    return "They pass the identities, and equal a fresh computation"


def _check_named(bare: Sequence[StoredTable], observer: Observer) -> str:
    """Check files of a series that have no checksum, and return a sentence on what held."""
    observer.start("checking", sum(map(reading_seconds, bare)))
    for table in bare:
        try:
            texts = [text for i, (_, [text]) in enumerate(table.rows()) if i < damage.SAMPLE_ROWS]
        except BadFileError as error:
            cause = table.likely_cause()
            _refuse(f"{error} ({cause})" if cause else str(error))
        if damage.shows_rounding(texts):
            cause = table.likely_cause() or "was it saved by a spreadsheet?"
            _refuse(f"{table.path}: its values look rounded ({cause})")
        observer.worked(reading_seconds(table))
    return "Nothing checks them, since the identities need the definition that it holds"


def _refuse(failure: str) -> NoReturn:
    raise BadFileError(f"{failure}. No checksum covers these digits, so they are not used")


def _check_one_definition(tables: Sequence[StoredTable]) -> None:
    first = tables[0].definition() if tables else None
    for table in tables[1:]:
        if table.definition() != first:
            raise InputError(
                f"{table.name} has one definition in {tables[0].path} and another in {table.path}: "
                "choose the moduli and the decimals, or repeat the run for all of them"
            )
