"""The life of one result file: tails, cache, assembly, retries, and the writing."""

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from mertens.batch import tasks
from mertens.batch.plan import Entry, Target
from mertens.batch.tasks import Failure, Rows, Task
from mertens.config.model import Config
from mertens.errors import InputError, ProofError
from mertens.flow.recipe import Recipe
from mertens.records.decimals import Undecided
from mertens.store import layout
from mertens.store.cache import Cache
from mertens.store.seal import NewerFormatError
from mertens.version import __version__

Steps = Generator[list[Task], list[Any], Failure | None]
"""Yields tasks that can run side by side, and is sent their results in the same order."""

_Pieces = Generator[list[Task], list[Any], list[Rows | Undecided]]


@dataclass(frozen=True)
class Jobs:
    config: Config
    cache: Cache
    say: Callable[[str], None]

    def steps(self, entry: Entry) -> Steps:
        target = entry.target
        tried = [target.recipe()]
        while True:
            recipe = tried[-1]
            blocks = [self.cache.load(recipe, ks) for ks in recipe.cost.blocks]
            if entry.is_repair and None in blocks and self.config.keep_tails:
                self.say(f"the cache lacks tails of {target}: recomputing them")
            compute = self._in_one_task if len(blocks) == 1 else self._in_stages
            pieces = yield from compute(target, recipe, blocks)
            undecided = [piece for piece in pieces if isinstance(piece, Undecided)]
            if not undecided:
                break
            try:
                tried.append(recipe.refined(max(undecided, key=lambda one: one.missing_bits)))
                _ = tried[-1].cost  # new parameters can be past the limits
            except (InputError, ProofError) as error:
                return Failure(str(error))
            if target.by_hand and len(tried) == 2:
                self.say(f"{target}: `parameters` leave a last digit open, so larger ones are used")

        failure = self._write(target, recipe, [one for one in pieces if isinstance(one, Rows)])
        if not (failure or self.config.keep_tails):
            for recipe in tried:
                self.cache.drop(recipe)
        return failure

    def _in_one_task(self, target: Target, recipe: Recipe, blocks: list[bytes | None]) -> _Pieces:
        [ks], [cached] = recipe.cost.blocks, blocks
        seconds = recipe.cost.assembly_seconds if cached else recipe.cost.seconds
        size = len(cached or b"")
        [(block, rows)] = yield [
            Task(str(target), seconds, tasks.whole_modulus, (recipe, cached), cached_bytes=size)
        ]
        if block and self.config.keep_tails:
            self.cache.save(recipe, ks, block)
        return [rows]

    def _in_stages(self, target: Target, recipe: Recipe, blocks: list[bytes | None]) -> _Pieces:
        cost = recipe.cost
        fresh = yield [
            Task(
                f"{target}, tails for k = {ks[0]}..{ks[-1]}",
                cost.tails_seconds(ks),
                tasks.tails_block,
                (recipe, ks),
                keep=partial(self.cache.save, recipe, ks),
            )
            for ks, block in zip(cost.blocks, blocks, strict=True)
            if block is None
        ]
        blocks[:] = [block or fresh.pop(0) for block in blocks]

        seconds = cost.assembly_seconds / 2
        parts = yield [
            Task(
                f"{target}, assembly of {', '.join(names)}",
                seconds / len(recipe.parts),
                tasks.class_sums,
                (recipe, names, blocks),
                cached_bytes=sum(len(block or b"") for block in blocks),
            )
            for names in recipe.parts
        ]
        blocks.clear()

        sums, slices = [column for part in parts for column in part], cost.slices
        return (
            yield [
                Task(
                    f"{target}, digits from row {rows.start + 1}",
                    seconds / len(slices),
                    tasks.rows,
                    (recipe, rows, [column[rows] for column in sums]),
                )
                for rows in slices
            ]
        )

    def _write(self, target: Target, recipe: Recipe, pieces: Sequence[Rows]) -> Failure | None:
        record: dict[str, Any] = {"program": f"mertens {__version__}", **recipe.provenance()}
        widths = [piece.width_bits for piece in pieces if piece.width_bits is not None]
        if widths:
            record["error_bound"] = f"2^-{min(widths) + 1}"
            record["guaranteed_decimals"] = (min(widths) + 1) * 30102 // 100000
        if target.named:
            record["expression"] = target.named.expression
        if nearness := {a: n for piece in pieces for a, n in piece.nearness.items()}:
            record["short_decimals"] = {str(a): f"within 10^-{n}" for a, n in nearness.items()}
            self.say(
                f"{target}: for a = {', '.join(map(str, list(nearness)[:8]))}"
                f"{', ...' * (len(nearness) > 8)} the value is proven to be within "
                f"10^-{min(nearness.values())} of the decimal written, but may lie on either side"
            )
        file = target.file(self.config.output)
        text = [layout.header(recipe.headings).encode(), *(piece.text for piece in pieces)]
        try:
            if file.write(text, target.quantity(), recipe.method, record):
                return None
        except NewerFormatError as error:
            return Failure(f"{file.provenance_path} {error}")
        return Failure(
            f"the {recipe.method} method disagrees with {file.path}, which is left as it is. "
            "Please report this"
        )
