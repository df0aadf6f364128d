"""What a file must pass before its digits are exported, drawn or loaded.

A checksum vouches for every digit. Without one, the identities must hold, and a small table must
equal a fresh computation.
"""

from collections.abc import Sequence
from pathlib import Path

from mertens.errors import InputError
from mertens.machine.progress import Observer
from mertens.store.finding import find_tables, folder_of
from mertens.store.forms import BadFileError
from mertens.store.reading import StoredTable, reading_seconds
from mertens.store.results import ResultFile
from mertens.verify import fresh


def admit(place: Path, tables: Sequence[StoredTable], observer: Observer) -> None:
    """Raises BadFileError unless all pass, and warns if some have no checksum."""
    observer.start("checking", sum(map(reading_seconds, tables)) / 20)
    bare = []
    for table in tables:
        bare += [] if table.check_checksum() else [table]
        observer.worked(reading_seconds(table) / 20)
    if bare and bare[0].name:
        raise _nothing_vouches_for(bare[0])
    _check_one_definition(tables)
    if not bare:
        return

    from mertens.verify.checks import check

    small = [table for table in bare if fresh.is_small(table)]
    # A large table also has its relations, and is compared with any tier of more decimals.
    large = {table.q: table for table in bare if not fresh.is_small(table)}
    others = find_tables(folder_of(place)) if large else []
    finer = [t for t in others if not t.name and t.q in large and t.digits > large[t.q].digits]
    for wanted, around in ((small, []), ([*large.values(), *finer], others)):
        if wanted:
            list(check(wanted, around, _refuse, observer, set(small)))
    observer.warn(_warning(bare, len(large)))


def _refuse(failure: str) -> None:
    raise BadFileError(f"{failure}. No checksum covers these digits, so they are not used")


def _nothing_vouches_for(table: StoredTable) -> BadFileError:
    cause, provenance = table.likely_cause(), ResultFile(table.path).provenance_path
    return BadFileError(
        f"{table.path}: no checksum covers its digits{f' ({cause})' if cause else ''}, and no "
        f"identity can check them, since its definition is in {provenance}, which is missing. "
        "Put that file back, or repeat the run"
    )


def _check_one_definition(tables: Sequence[StoredTable]) -> None:
    first = tables[0].definition()
    for table in tables[1:]:
        if table.definition() != first:
            raise InputError(
                f"{table.name} has one definition in {tables[0].path} and another in {table.path}: "
                "choose the moduli and the decimals, or repeat the run for all of them"
            )


def _warning(bare: Sequence[StoredTable], unmatched: int) -> str:
    which = f"{bare[0].path}" + f" and {len(bare) - 1} more" * (len(bare) > 1)
    if not unmatched:
        checked = "They pass the identities, and equal a fresh computation"
    else:
        checked = "They pass the identities, which can miss a few units in the last decimal"
    return f"no checksum covers the digits of {which}, for lack of a provenance. {checked}"
