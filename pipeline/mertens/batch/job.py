"""The life of one result file: its attempts, the writing, and what becomes of its tails."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from mertens.batch.attempt import Attempt
from mertens.batch.plan import Entry, Target
from mertens.config.model import Config
from mertens.errors import InputError, ProofError
from mertens.execute.scheduler import JobError, Stages
from mertens.flow.recipe import Recipe
from mertens.flow.work import Enclosure, Work
from mertens.records.decimals import Undecided
from mertens.store import layout
from mertens.store.cache import Cache
from mertens.store.seal import NewerFormatError
from mertens.version import __version__

_MOST_CLASSES_NAMED = 8
_OWN_EXCESS_BITS = 64  # a block with more was made for a finer tier, and is not this file's to drop


@dataclass(frozen=True)
class Rows:
    """Lines of a result file."""

    text: bytes
    width_bits: int | None
    """Every interval is narrower than 2^-width_bits. None if all are points."""
    nearness: dict[int, int]
    """By class, for short decimals: the value is within 10^-n of the one printed."""
    zeros: dict[int, int]
    """By class, a prime whose factor is 0."""


def rows_of_file(recipe: Recipe, which: slice, enclosure: Enclosure) -> Rows:
    columns = recipe.decimals(enclosure.columns, recipe.may_be_short)
    classes = recipe.classes()[which]
    widths = [
        denominator.bit_length() - (upper - lower).bit_length() - 1
        for column in columns
        for lower, upper, denominator in column.intervals[: None if recipe.may_be_short else 1]
        if upper > lower
    ]
    return Rows(
        layout.rows(recipe.q, classes, [column.texts for column in columns]).encode("ascii"),
        min(widths, default=None),
        {classes[row]: n for column in columns for row, n in column.nearness.items()},
        {classes[row]: p for row, p in enclosure.zeros.items()},
    )


@dataclass(frozen=True)
class Jobs:
    config: Config
    cache: Cache
    say: Callable[[str], None]
    is_shared: bool

    def stages(self, entry: Entry) -> Stages:
        target, keep_tails = entry.target, self.config.keep_tails
        recipe, own_blocks = target.recipe(), []
        try:
            while True:
                work = entry.work if recipe.attempt == 1 else None
                attempt = Attempt(
                    str(target), recipe, rows_of_file, self.cache, self.is_shared, keep_tails, work
                )
                if entry.is_repair and attempt.work.blocks and keep_tails:
                    self.say(f"the cache lacks tails of {target}: recomputing them")
                yield from attempt.stages()
                own_blocks += attempt.saved + _reused_as_own(attempt.work, recipe)
                try:
                    pieces = attempt.conclusions()
                    break
                except Undecided as undecided:
                    recipe = recipe.refined(undecided)
                if target.by_hand and recipe.attempt == 2:
                    self.say(
                        f"{target}: `parameters` leave a last digit open, so larger ones are used"
                    )
        except (InputError, ProofError) as error:  # a further attempt can be past the limits
            raise JobError(error) from None
        self._write(target, recipe, attempt.work, pieces)
        if not keep_tails:
            self.cache.remove(own_blocks)

    def _write(self, target: Target, recipe: Recipe, work: Work, pieces: Sequence[Rows]) -> None:
        record: dict[str, Any] = {
            "program": f"mertens {__version__}",
            "parameters": work.parameters,
        }
        record |= recipe.provenance()
        if widths := [piece.width_bits for piece in pieces if piece.width_bits is not None]:
            record["error_bound"] = f"2^-{min(widths) + 1}"
            record["guaranteed_decimals"] = (min(widths) + 1) * 30102 // 100000
        if target.named:
            record["expression"] = target.named.expression
        if nearness := {a: n for piece in pieces for a, n in piece.nearness.items()}:
            record["short_decimals"] = {str(a): f"within 10^-{n}" for a, n in nearness.items()}
            self.say(
                f"{target}: for a = {_listed(list(nearness))} the value is proven to be within "
                f"10^-{min(nearness.values())} of the decimal written, but may lie on either side"
            )
        if zeros := {a: p for piece in pieces for a, p in sorted(piece.zeros.items())}:
            self.say(
                f"{target}: for a = {_listed(list(zeros))} the factor at "
                f"p = {_listed(list(zeros.values()))} is 0, so the product is exactly 0"
            )
        file = target.file(self.config.output)
        text = [layout.header(recipe.headings).encode(), *(piece.text for piece in pieces)]
        try:
            is_written = file.write(text, target.quantity(), recipe.method, record)
        except NewerFormatError as error:
            raise JobError(f"{file.provenance_path} {error}") from None
        if not is_written:
            raise JobError(
                f"the {recipe.method} method disagrees with {file.path}, which is left as it is. "
                "Please report this"
            )


def _reused_as_own(work: Work, recipe: Recipe) -> list[str]:
    most = recipe.accuracy * 5 // 4 + 2 * recipe.modulus.bit_length() + _OWN_EXCESS_BITS
    return [block.name for block in work.reused if int(block.key["bits"]) <= most]


def _listed(numbers: Sequence[int]) -> str:
    shown = ", ".join(map(str, numbers[:_MOST_CLASSES_NAMED]))
    return shown + ", ..." * (len(numbers) > _MOST_CLASSES_NAMED)
