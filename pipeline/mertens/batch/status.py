"""How far each tier has got, by a config or by what a folder holds. Nothing is written."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import NamedTuple

from mertens.batch.targets import State, Target, targets
from mertens.config.model import Config
from mertens.config.numbers import merged
from mertens.driver.context import Context
from mertens.machine.progress import Observer
from mertens.records.decimals import Undecided
from mertens.store.cache import Cache
from mertens.store.files import names_in
from mertens.store.finding import files_at
from mertens.store.forms import BadFileError
from mertens.store.layout import tier_folder
from mertens.store.reading import StoredFile, checksum_seconds

_PROVENANCE_NAME = re.compile(r"q([1-9][0-9]{0,7})(?:\.([A-Za-z][\w-]*))?\.json", re.ASCII)


class Finding(NamedTuple):
    """The state of some files of one name and tier. Without moduli, it only has the state shown."""

    digits: int
    name: str | None
    state: str
    moduli: range = range(0)
    remark: str | None = None


@dataclass
class TierStatus:
    digits: int
    name: str | None
    """The name of a sum or product, or None for M, B and C."""
    moduli: dict[str, list[range]] = field(default_factory=dict)
    """For each state, the runs of consecutive q that are in it."""
    remarks: list[str] = field(default_factory=list)


def status(findings: Iterable[Finding]) -> list[TierStatus]:
    """Return the findings by tier and name. Moduli that come from the top down are joined."""
    tiers: dict[tuple[int, str | None], TierStatus] = {}
    for digits, name, state, moduli, remark in findings:
        if (digits, name) not in tiers:
            tiers[digits, name] = TierStatus(digits, name)
        tier = tiers[digits, name]
        runs = tier.moduli.setdefault(state, [])
        if runs and runs[-1].start == moduli.stop:
            moduli = range(moduli.start, runs.pop().stop)
        runs += [moduli] if moduli else []
        tier.remarks += [remark] if remark else []
    return list(tiers.values())


def asked_for_by(config: Config) -> Iterator[Finding]:
    """Yield the state of each file that a config asks for."""
    config.check()
    context, shown = Context(Cache(config.cache, say=lambda _: None)), set()
    moduli_in_tier = cache(lambda digits: _moduli_with_a_file(tier_folder(config.output, digits)))
    for target in targets(config):
        digits, name, q = target.digits, target.named.name if target.named else None, target.q
        if (digits, name) not in shown:
            shown.add((digits, name))
            yield from (Finding(digits, name, word) for word in ("done", "part done", "missing"))
        is_seen = q in moduli_in_tier(digits)
        state, remark = target.inspect(config.output) if is_seen else (State.NEW, None)
        if state in (State.DONE, State.NEWER):
            word = "done" if state is State.DONE else "in a newer format"
        else:
            word = "part done" if _has_tails(target, context) else "missing"
        yield Finding(digits, name, word, range(q, q + 1), remark)


def held_by(
    place: Path, digits: int | None, moduli: Sequence[range] | None, observer: Observer
) -> Iterator[Finding]:
    """Yield the state of each file in a folder, which does not record what was asked for.

    A file counts as missing if it is among the moduli, or if its provenance is still there.
    """
    families: dict[tuple[int, str], list[StoredFile]] = {}
    for file in files_at(place):
        if digits in (None, file.digits):
            families.setdefault((-file.digits, file.name or ""), []).append(file)
    found = (file for files in families.values() for file in files)
    chosen = {file for file in found if moduli is None or any(file.q in span for span in moduli)}
    observer.start("checking", sum(map(checksum_seconds, chosen)), files=len(chosen))
    for _, files in sorted(families.items()):
        tier = files[0].digits, files[0].name
        yield Finding(*tier, "done")
        for file in filter(chosen.__contains__, reversed(files)):
            word, remark = _state_by_checksum(file)
            yield Finding(*tier, word, range(file.q, file.q + 1), remark)
            observer.worked(checksum_seconds(file))
            observer.finished_file()
        if moduli:
            yield Finding(*tier, "missing")
        expected = moduli or ([] if place.is_file() else _moduli_with_a_provenance(files[0]))
        for gap in _without(expected, sorted({file.q for file in files})):
            yield Finding(*tier, "missing", gap)


def _state_by_checksum(file: StoredFile) -> tuple[str, str | None]:
    try:
        return "done" if file.check_checksum() else "without a checksum", None
    except BadFileError as error:
        return "unusable", str(error)


def _has_tails(target: Target, context: Context) -> bool:
    request = target.request()
    try:
        return bool(
            context.cached(request, target.digits)
            and context.plan(request, target.precision).cached
        )
    except Undecided:  # Its term holds a constant that would have to be computed first.
        return False


def _moduli_with_a_file(folder: Path) -> set[int]:
    """Return the moduli that have any result or provenance in a tier's folder."""
    names = (*names_in(folder), *names_in(folder / "provenance"))
    numbers = (name[1:].partition(".")[0] for name in names if name[0] == "q")
    return {int(number) for number in numbers if number.isdecimal()}


def _moduli_with_a_provenance(file: StoredFile) -> Sequence[range]:
    """Return the moduli that have a provenance beside this file, for the same name."""
    matches = map(_PROVENANCE_NAME.fullmatch, names_in(file.folder / "provenance"))
    numbers = (int(match[1]) for match in matches if match and match[2] == file.name)
    return merged(range(q, q + 1) for q in numbers)


def _without(spans: Sequence[range], present: Sequence[int]) -> Iterator[range]:
    """Yield what is left of the spans without some moduli, which are in rising order."""
    for span in spans:
        start = span.start
        for q in (*(q for q in present if q in span), span.stop):
            if start < q:
                yield range(start, q)
            start = q + 1
