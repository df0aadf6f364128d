"""The steps of a plan that run in the workers. Tails pass between them in the cache's format.

A step that cannot decide something returns its Undecided, for the driver to try more bits.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple, TypeVar

from mertens.cost import model
from mertens.plans.plan import Enclosure, Part, Plan, Request
from mertens.plans.precision import Precision
from mertens.records.decimals import Undecided
from mertens.records.tails import Key, TailId, Tails
from mertens.store import encoding
from mertens.tails.task import TailTask

_T = TypeVar("_T")


class Block(NamedTuple):
    """The tails of one modulus as the cache stores them, and which of them to use."""

    key: Key
    data: bytes
    ids: frozenset[TailId]


class Run(NamedTuple):
    """Some consecutive rows of one modulus, whose digits are worked out together."""

    request: Request
    """The request for that modulus alone."""
    first: int
    """The place of the first row among those of the modulus."""
    rows: slice
    """The places among the rows of the whole plan."""


Finish = Callable[[Run, Precision, Enclosure], _T]
"""This turns the intervals of a run into what is sent back, or raises Undecided."""


def as_intervals(run: Run, precision: Precision, enclosure: Enclosure) -> Enclosure:
    """Finish a run by taking its intervals as they are."""
    return enclosure


def whole_plan(
    plan: Plan, cached: Sequence[Block], finish: Finish[_T], keeps_tails: bool
) -> tuple[list[Block], list[list[_T | Undecided]]]:
    """Do all the steps. Return the new blocks if they are kept, and each modulus's runs."""
    request, new = plan.request, [task.tails() for task in plan.tasks]
    blocks = list(chain(*map(_encoded, plan.tasks, new))) if keeps_tails else []
    tails, runs = [*decoded(cached), *chain(*new)], runs_of_rows(request)
    try:
        found = [piece for part in plan.parts for piece in request.assemble(plan, part, tails)]
        enclosure = request.enclose(plan, found, request.row_count)
    except Undecided as undecided:
        return blocks, [[undecided] for _ in runs]
    return blocks, [
        [_or_undecided(finish, run, plan.precision, enclosure[run.rows]) for run in own]
        for own in runs
    ]


def new_blocks(task: TailTask) -> list[Block]:
    """Compute the tails of a task, and return a block for each of its moduli."""
    return _encoded(task, task.tails())


def key_of(task: TailTask, q: int) -> Key:
    """Return the whole key of a task's block for the modulus q."""
    return encoding.block_key(task.key(q), task.ids)


def pieces(plan: Plan, part: Part, blocks: Sequence[Block]) -> Sequence[Any] | Undecided:
    """Return the pieces that one part of the assembly contributes."""
    return _or_undecided(plan.request.assemble, plan, part, decoded(blocks))


def finished(plan: Plan, pieces: Sequence[Any], run: Run, finish: Finish[_T]) -> _T | Undecided:
    """Finish a run, from the pieces sliced to its rows."""
    enclosure = _or_undecided(plan.request.enclose, plan, pieces, run.rows.stop - run.rows.start)
    if isinstance(enclosure, Undecided):
        return enclosure
    return _or_undecided(finish, run, plan.precision, enclosure)


def runs_of_rows(request: Request) -> list[list[Run]]:
    """Return the runs of each modulus."""
    runs, offset, most = [], 0, model.SLICE_ROWS
    for one in request.separately():
        count = one.row_count
        ends = [(first, min(first + most, count)) for first in range(0, count, most)]
        runs.append([Run(one, first, slice(offset + first, offset + end)) for first, end in ends])
        offset += count
    return runs


def worst_undecided(results: Iterable[object]) -> Undecided | None:
    """Return the Undecided among these results that lacks the most bits, if there is one."""
    undecided = (result for result in results if isinstance(result, Undecided))
    return max(undecided, key=lambda one: one.missing_bits, default=None)


def _or_undecided(step: Callable[..., _T], *arguments: Any) -> _T | Undecided:
    try:
        return step(*arguments)
    except Undecided as undecided:
        return undecided.with_traceback(None)  # The traceback would keep the step's arrays.


def _encoded(task: TailTask, tails: Sequence[Tails]) -> list[Block]:
    blocks = []
    for q, own in task.by_modulus(tails):
        key = key_of(task, q)
        blocks.append(Block(key, encoding.encode(key, own), frozenset(task.ids)))
    return blocks


def decoded(blocks: Sequence[Block]) -> Iterator[Tails]:
    """Yield the tails that are to be used of these blocks."""
    for block in blocks:
        yield from encoding.decode(block.data, block.ids)
