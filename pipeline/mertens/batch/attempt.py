"""One attempt at a recipe, as stages of tasks. Files and single questions both go this way."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Any, Generic, NamedTuple, TypeVar

from mertens.execute.scheduler import Stages
from mertens.execute.tasks import Task
from mertens.flow.recipe import Recipe
from mertens.flow.work import Block, Company, Enclosure, Part, Piece, Work
from mertens.records.decimals import Undecided
from mertens.records.tails import Index, Tails
from mertens.store import encoding
from mertens.store.cache import Cache, MemoryCache

_T = TypeVar("_T")

Conclude = Callable[[Recipe, slice, Enclosure], _T]
"""Turns the intervals of some rows into what is sent back. It runs in the worker."""


class Stored(NamedTuple):
    """A block's bytes, and which of its tails to use."""

    data: bytes
    indices: frozenset[Index]


class Attempt(Generic[_T]):
    def __init__(
        self,
        name: str,
        recipe: Recipe,
        conclude: Conclude[_T],
        cache: Cache | MemoryCache | None,
        is_shared: bool,
        is_kept: bool = True,
        work: Work | None = None,
    ) -> None:
        """Tails that are not kept are still saved if the work takes several tasks, for resuming.

        `work` is given if it has been planned already, and reuses nothing.
        """
        self._name, self._recipe, self._conclude = name, recipe, conclude
        self._cache, self._is_kept = cache, is_kept and cache is not None
        self.work, self._stored = (work, []) if work else self._planned(is_shared)
        self.saved: list[str] = []
        """The names of the blocks that it has put in the cache."""
        self._conclusions: dict[int, _T | Undecided] = {}

    def conclusions(self) -> list[_T]:
        """Once the stages have run: one for each slice of rows. Raises the worst Undecided."""
        found = [self._conclusions[row] for row in sorted(self._conclusions)]
        if missing := [one.missing_bits for one in found if isinstance(one, Undecided)]:
            raise Undecided(max(missing))
        return [one for one in found if not isinstance(one, Undecided)]

    def stages(self) -> Stages:
        work = self.work
        if work.is_one_task:
            arguments = self._recipe, work, self._stored, self._conclude, self._is_kept
            task = Task(self._name, work.seconds, _whole, arguments, self._keep_whole, self._size)
            task.together = _Together(work.company) if work.company else None
            yield [task]
            return
        pieces: list[Sequence[Piece]] = [()] * len(work.parts)
        parts = list(enumerate(work.parts))
        yield [
            *(
                self._part_task(part, partial(pieces.__setitem__, i))
                for i, part in parts
                if not part.reads_tails
            ),
            *map(self._block_task, work.blocks),
        ]
        yield [
            self._part_task(part, partial(pieces.__setitem__, i))
            for i, part in parts
            if part.reads_tails
        ]
        self._stored = []
        yield [
            self._rows_task(rows, [piece for own in pieces for piece in own])
            for rows in work.slices
        ]

    def _planned(self, is_shared: bool) -> tuple[Work, list[Stored]]:
        recipe, cache = self._recipe, self._cache
        if cache is None:
            return recipe.work((), is_shared), []
        stock = cache.stock(recipe.method, recipe.modulus, recipe.digits)
        while True:
            work = recipe.work(stock, is_shared)
            loaded = {block: data for block in work.reused if (data := cache.load(block))}
            if len(loaded) == len(work.reused):
                return work, [Stored(loaded[block], own) for block, own in work.reused.items()]
            stock = [block for block in stock if block in loaded or block not in work.reused]

    @property
    def _size(self) -> int:
        return sum(len(block.data) for block in self._stored)

    def _block_task(self, block: Block) -> Task:
        def keep(data: bytes) -> None:
            self._save(block, data)
            self._stored.append(Stored(data, frozenset(block.indices)))

        name = f"{self._name}, tails for s = {min(block.indices).s}..{max(block.indices).s}"
        return Task(name, block.price.seconds, _computed, (block,), keep)

    def _part_task(self, part: Part, keep: Callable[[Any], None]) -> Task:
        stored, size = (self._stored, self._size) if part.reads_tails else ([], 0)
        return Task(f"{self._name}, {part.name}", part.seconds, _pieces, (part, stored), keep, size)

    def _rows_task(self, rows: slice, pieces: Sequence[Piece]) -> Task:
        finish = partial(self.work.finish, rows.stop - rows.start, [one[rows] for one in pieces])
        return Task(
            f"{self._name}, digits from row {rows.start + 1}",
            self.work.finish_seconds / len(self.work.slices),
            _rows,
            (self._recipe, finish, rows, self._conclude),
            partial(self._conclusions.__setitem__, rows.start),
        )

    def _keep_whole(self, result: tuple[list[bytes], _T | Undecided]) -> None:
        new_blocks, self._conclusions[0] = result
        for block, data in zip(self.work.blocks, new_blocks, strict=False):
            self._save(block, data)

    def _save(self, block: Block, data: bytes) -> None:
        if self._cache:
            key = encoding.block_key(block.key, block.indices)
            self.saved.append(self._cache.save(key, data, self._recipe.digits))


def _whole(
    recipe: Recipe, work: Work, stored: Sequence[Stored], conclude: Conclude[_T], is_kept: bool
) -> tuple[list[bytes], _T | Undecided]:
    """All the steps of short work. Returns the new blocks too, if they are to be kept."""
    new = [block.tails() for block in work.blocks]
    pieces = work.pieces([*_decoded(stored), *chain.from_iterable(new)])
    rows = _rows(recipe, partial(work.finish, work.rows, pieces), slice(0, work.rows), conclude)
    return list(map(_encoded, work.blocks, new)) if is_kept else [], rows


@dataclass(frozen=True)
class _Together:
    """`_whole` for several works of one company."""

    company: Company

    def __call__(self, all_arguments: list[tuple[Any, ...]]) -> list[Any]:
        done = self.company.carried_out([recipe.q for recipe, *_ in all_arguments])
        results = []
        for (tails, enclosure), arguments in zip(done, all_arguments, strict=True):
            recipe, work, _, conclude, is_kept = arguments
            rows = _rows(recipe, enclosure, slice(0, work.rows), conclude)
            results.append(([_encoded(work.blocks[0], tails)] if is_kept else [], rows))
        return results


def _computed(block: Block) -> bytes:
    return _encoded(block, block.tails())


def _encoded(block: Block, tails: Sequence[Tails]) -> bytes:
    return encoding.encode(encoding.block_key(block.key, block.indices), tails)


def _pieces(part: Part, stored: Sequence[Stored]) -> Sequence[Piece]:
    return part.pieces(_decoded(stored)) if part.reads_tails else part.pieces()


def _rows(
    recipe: Recipe, enclosure: Callable[[], Enclosure], rows: slice, conclude: Conclude[_T]
) -> _T | Undecided:
    try:
        return conclude(recipe, rows, enclosure())
    except Undecided as undecided:
        return Undecided(undecided.missing_bits)


def _decoded(stored: Sequence[Stored]) -> Iterator[Tails]:
    for block in stored:
        yield from encoding.decode(block.data, block.indices)
