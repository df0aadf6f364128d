"""How far each tier has got. Reads only."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

from mertens.batch.targets import State, Target, targets
from mertens.config.model import Config
from mertens.driver.context import Context
from mertens.records.decimals import Undecided
from mertens.store import files
from mertens.store.cache import Cache
from mertens.store.layout import tier_folder


@dataclass
class TierStatus:
    digits: int
    name: str | None
    """Of a named sum or product. None for M, B and C."""
    moduli: dict[str, list[range]] = field(default_factory=dict)
    """By state, as runs of consecutive q from the top down."""
    remarks: list[str] = field(default_factory=list)

    def add(self, state: str, q: int) -> None:
        runs = self.moduli.setdefault(state, [])
        runs.append(range(q, runs.pop().stop if runs and runs[-1].start == q + 1 else q + 1))


def status(config: Config) -> Iterator[TierStatus]:
    config.check()
    context = Context(Cache(config.cache, say=lambda _: None))
    for digits, group in groupby(targets(config), key=lambda target: target.digits):
        folder = tier_folder(config.output, digits)
        seen = _moduli_named_in(files.names_in(folder))
        seen |= _moduli_named_in(files.names_in(folder / "provenance"))
        tiers: dict[str | None, TierStatus] = {}
        for target in group:
            name = target.named.name if target.named else None
            tier = tiers.get(name) or tiers.setdefault(name, TierStatus(digits, name))
            state, remark = target.inspect(config.output) if target.q in seen else (State.NEW, None)
            tier.remarks += [remark] if remark else []
            if state in (State.DONE, State.NEWER):
                tier.add("done" if state is State.DONE else "in a newer format", target.q)
            else:
                tier.add("part done" if _has_tails(target, context) else "missing", target.q)
        yield from tiers.values()


def _moduli_named_in(names: Iterator[str]) -> set[int]:
    numbers = (name[1:].partition(".")[0] for name in names if name[0] == "q")
    return {int(number) for number in numbers if number.isdecimal()}


def _has_tails(target: Target, context: Context) -> bool:
    request = target.request()
    try:
        return bool(
            context.cached(request, target.digits)
            and context.plan(request, target.precision).cached
        )
    except Undecided:  # Its term holds a constant that would have to be computed first.
        return False
