"""All the checks of one file: its checksum, its rows, its identities, and a finer tier."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from mertens.balls.precision import precision
from mertens.ntheory.primes import divisors, totient
from mertens.store.forms import BadFileError
from mertens.store.reading import StoredFile
from mertens.verify import fresh, identities
from mertens.verify.constants import Constants, classical_values
from mertens.verify.counts import Counts
from mertens.verify.identities import Quantity, Totals
from mertens.verify.windows import Windows


@dataclass(frozen=True, slots=True)
class Check:
    """A file, and the other files that it is compared with."""

    file: StoredFile
    is_wanted: bool
    """A file that was not asked for is checked only against its divisors that were."""
    divisors: tuple[StoredFile, ...]
    """The files of the same name and decimals whose moduli properly divide q."""
    finer: tuple[StoredFile, ...]
    """The files of the same name and q with more decimals, the nearest first."""
    is_recomputed: bool
    """Whether the file is also computed again, if it passes all else."""

    @property
    def files(self) -> tuple[StoredFile, ...]:
        return self.file, *self.divisors, *self.finer


def outcomes_of(
    checks: Sequence[Check], classical: Mapping[int, Windows]
) -> list[tuple[Counts, list[str]]]:
    """Return for each check what it covered and what failed. This runs in a worker.

    The files are in memory. `classical` holds M, B and log C over all primes, by their decimals.
    """
    return [_outcome_of(check, classical) for check in checks]


def _outcome_of(check: Check, classical: Mapping[int, Windows]) -> tuple[Counts, list[str]]:
    file, is_bare = check.file, False
    counts = Counts(files=int(check.is_wanted), neighbours=int(not check.is_wanted))
    checksum_failures, failures = [], []
    try:
        is_bare = not file.check_checksum()
        if check.is_wanted:
            counts.bare_files, counts.checksums = int(is_bare), int(not is_bare)
    except BadFileError as error:
        checksum_failures.append(str(error))
    try:
        for failure in _failures(_quantity(file, counts, classical), check):
            failures.append(f"{file.path}: {failure}")
    except BadFileError as error:
        failures.append(str(error))
    if failures and is_bare and (cause := file.likely_cause()):
        failures[0] += f" ({cause})"
    if check.is_recomputed and not failures:
        counts.recomputed += 1
        failures += filter(None, [fresh.difference(file)])
    return counts, checksum_failures + failures


def _quantity(file: StoredFile, counts: Counts, classical: Mapping[int, Windows]) -> Quantity:
    if file.name:
        from mertens.verify.named import Named  # The reader of terms is slow to import.

        return Named(file, counts)
    return Constants(file, counts, classical.get(file.digits) or classical_values(file.digits))


def _failures(F: Quantity, check: Check) -> Iterator[str]:
    values = F.read(check.file)
    totals = Totals(F, values)
    if check.is_wanted:
        F.counts.classes += totient(check.file.q)
        with precision(F.bits()):
            failures = [*F.failures_by_class(values), *identities.sum_over_a_failures(F, totals)]
        yield from failures
    yield from _relation_failures(F, check, totals)
    finer = next(filter(_is_readable, check.finer), None)
    if finer and (disagreement := F.first_disagreement(finer)):
        name, a = disagreement
        value = f"{name}({finer.q},{a})"
        yield f"agreement between tiers fails: {value} is not how it begins in {finer.path}"


def _relation_failures(F: Quantity, check: Check, totals: Totals) -> list[str]:
    """Check the relation with each divisor whose values are known, and count the others."""
    counts, checked = F.counts, []
    failures: list[str] = []
    for q1 in divisors(check.file.q)[1:-1]:
        if known := _values_of_divisor(F, check, q1):
            with precision(F.bits()):
                failures += identities.relation_failures(F, q1, *known, totals)
            checked.append(q1)
        elif check.is_wanted and q1 > 2:  # The relation 2 | q is the sum over a once more.
            counts.unchecked_relations += totient(q1)
            counts.absent_divisors.add(q1)
    for q1 in checked:
        counts.relations += totient(q1)
        if not any(between > q1 and between % q1 == 0 for between in checked):
            counts.independent += totient(q1)
    return failures


def _values_of_divisor(F: Quantity, check: Check, q1: int) -> tuple[Windows, str] | None:
    """Return the values for q1 and the name of their source. A bad file fails its own check."""
    for file in reversed(check.divisors):
        if file.q == q1 and F.is_held_by(file):
            with suppress(BadFileError):
                return F.read_divisor(file), file.path.name
    closed_form = F.closed_form(q1) if check.is_wanted else None
    return (closed_form, "its closed form") if closed_form else None


def _is_readable(file: StoredFile) -> bool:
    return file.fault_in_rows() is None
