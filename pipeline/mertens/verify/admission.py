"""What a file must pass before its digits are exported, drawn or loaded.

A checksum vouches for every digit. Without one, the identities must hold, and a small file must
equal a fresh computation. A named series has neither without the definition in its provenance, so
it need only be complete and show no sign of rounding.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from mertens.errors import InputError
from mertens.machine.progress import Observer
from mertens.store import damage
from mertens.store.finding import find_files, folder_of
from mertens.store.forms import BadFileError
from mertens.store.reading import StoredFile, checksum_seconds, reading_seconds
from mertens.verify import fresh


def admit(place: Path, files: Sequence[StoredFile], observer: Observer) -> None:
    """Raise BadFileError unless all the files pass, and warn if some have no checksum."""
    observer.start("checking", sum(map(checksum_seconds, files)))
    bare = []
    for file in files:
        bare += [] if file.check_checksum() else [file]
        observer.worked(checksum_seconds(file))
    _check_one_definition([file for file in files if file.name and file.provenance()])
    if not bare:
        return
    if bare[0].name:
        checked = _check_named(bare, observer)
    else:
        checked = _check_constants(place, bare, observer)
    which = f"{bare[0].path}" + f" and {len(bare) - 1} more" * (len(bare) > 1)
    observer.warn(f"no checksum covers the digits of {which}, for lack of a provenance. {checked}")


def _check_constants(place: Path, bare: Sequence[StoredFile], observer: Observer) -> str:
    """Check files of M, B and C that have no checksum, and return a sentence on what held."""
    from mertens.verify.checks import check

    small = [file for file in bare if fresh.is_small(file)]
    # A large file also has its relations, and is compared with any tier of more decimals.
    large = {file.q: file for file in bare if not fresh.is_small(file)}
    others = find_files(folder_of(place)) if large else []
    finer = [t for t in others if not t.name and t.q in large and t.digits > large[t.q].digits]
    for wanted, around in ((small, []), ([*large.values(), *finer], others)):
        if wanted and (failures := check(wanted, around, observer, set(small)).failures):
            _refuse(failures[0])
    if large:
        return "They pass the identities, which can miss a few units in the last decimal"
    return "They pass the identities, and equal a fresh computation"


def _check_named(bare: Sequence[StoredFile], observer: Observer) -> str:
    """Check files of a series that have no checksum, and return a sentence on what held."""
    observer.start("checking", sum(map(reading_seconds, bare)))
    for file in bare:
        try:
            texts = [text for i, (_, [text]) in enumerate(file.rows()) if i < damage.SAMPLE_ROWS]
        except BadFileError as error:
            cause = file.likely_cause()
            _refuse(f"{error} ({cause})" if cause else str(error))
        if damage.shows_rounding(texts):
            cause = file.likely_cause() or "was it saved by a spreadsheet?"
            _refuse(f"{file.path}: its values look rounded ({cause})")
        observer.worked(reading_seconds(file))
    return "Nothing checks them, since the identities need the definition that it holds"


def _refuse(failure: str) -> NoReturn:
    raise BadFileError(f"{failure}. No checksum covers these digits, so they are not used")


def _check_one_definition(files: Sequence[StoredFile]) -> None:
    first = files[0].definition() if files else None
    for file in files[1:]:
        if file.definition() != first:
            raise InputError(
                f"{file.name} has one definition in {files[0].path} and another in {file.path}: "
                "choose the moduli and the decimals, or repeat the run for all of them"
            )
