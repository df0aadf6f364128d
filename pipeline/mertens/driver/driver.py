"""The one way from a request to its digits, for result files and single values alike.

    constants -> plan -> tails (cache, else workers) -> assembly -> intervals -> digits

A function that returns a Job is a generator. It yields tasks, and the scheduler runs them and sends
back their results.
"""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Generic, TypeVar

from mertens.driver import steps
from mertens.driver.context import Context
from mertens.driver.steps import Block, Finish
from mertens.execute.tasks import Job, Task
from mertens.plans.plan import Enclosure, Plan, Request
from mertens.plans.precision import Precision
from mertens.records.decimals import Undecided
from mertens.records.tails import Tails
from mertens.tails.task import TailTask

_T = TypeVar("_T")

_Save = Callable[[Iterable[Block]], None]


@dataclass(frozen=True)
class Answer(Generic[_T]):
    """The outcome of a request, for one of its moduli."""

    request: Request
    plan: Plan
    """The plan of the attempt that succeeded."""
    slices: list[_T]
    """What `finish` made of each run of rows."""


def compute(
    request: Request,
    precision: Precision,
    context: Context,
    finish: Finish[_T],
    deliver: Callable[[Answer[_T]], None],
) -> Job[None]:
    """Deliver an answer for each modulus of the request.

    `finish` runs in the workers, and turns intervals into what is wanted, such as digits. Where it
    or any other step raises Undecided, that modulus is tried again with more bits.
    """
    attempts, own_blocks = deque([(request, precision)]), set[str]()
    while attempts:
        request, precision = attempts.popleft()
        try:
            request = yield from with_constants(request, precision, context)
            plan, blocks = context.planned(request, precision)
            context.announce(plan)
            own_blocks |= context.blocks_made_for(plan)
            save = partial(context.save, precision.digits, own_blocks)
            plan = yield from _with_inputs(plan, save)
            carry_out = _in_one_task if plan.is_one_task else _in_stages
            results = yield from carry_out(plan, blocks, finish, save, context.keeps_tails)
        except Undecided as undecided:
            results = [[undecided] for _ in request.separately()]
        for one, slices in zip(request.separately(), results, strict=True):
            if worst := steps.worst_undecided(slices):
                attempts.append((one, precision.refined(worst)))
            else:
                deliver(Answer(one, plan, slices))
    context.release(own_blocks)


def with_constants(request: Request, precision: Precision, context: Context) -> Job[Request]:
    """Return the request with the values of the constants in it, which are computed if need be."""
    finer = precision.for_constants()
    for constant in request.constants():
        if not context.knows(constant, finer):
            answers: list[Answer[Enclosure]] = []
            yield from compute(constant, finer, context, steps.as_intervals, answers.append)
            context.constants[constant] = finer.accuracy, Enclosure.joined(answers[0].slices)
    return context.given_constants(request)


def share_inputs(inputs: Sequence[TailTask], context: Context) -> Job[None]:
    """Compute inputs that several requests will read, so that none of them does so itself."""
    saved = set[str]()
    context.records |= yield from _results(inputs, partial(context.save, 0, saved))
    context.release(saved)


def _with_inputs(plan: Plan, save: _Save) -> Job[Plan]:
    """Return the plan with the results that its tasks read."""
    return plan.given((yield from _results(plan.inputs, save)))


def _results(tasks: Sequence[TailTask], save: _Save) -> Job[dict[TailTask, Sequence[Tails]]]:
    """Return the results of these tasks. Each is saved as soon as it arrives."""
    results = (yield [_tail_task(one, one.cost.memory, save) for one in tasks]) if tasks else []
    return {one: list(steps.decoded(blocks)) for one, blocks in zip(tasks, results, strict=True)}


def _in_one_task(
    plan: Plan, blocks: list[Block], finish: Finish[Any], save: _Save, keeps_tails: bool
) -> Job[list[list[Any]]]:
    """Do all steps of a short plan in one task. Return each modulus's finished runs of rows."""
    call = steps.whole_plan, (plan, blocks, finish, keeps_tails)
    [(new_blocks, results)] = yield [_task(plan, "", plan.cost.seconds, call, blocks)]
    save(new_blocks)
    return results  # type: ignore[no-any-return]


def _in_stages(
    plan: Plan, blocks: list[Block], finish: Finish[Any], save: _Save, keeps_tails: bool
) -> Job[list[list[Any]]]:
    """Do the steps of a long plan in many tasks. Return its one modulus's finished runs of rows.

    Even tails that are not kept are saved, so that an interrupted run can resume.
    """
    pieces = yield from _assembled(plan, blocks, save)
    bare, [runs] = _without_tails(plan), steps.runs_of_rows(plan.request)
    tasks = []
    for run in runs:
        call = steps.finished, (bare, [piece[run.rows] for piece in pieces], run, finish)
        name = f"digits from row {run.first + 1}"
        tasks.append(_task(plan, name, plan.finishing.seconds / len(runs), call))
    return [(yield tasks)]


def _assembled(plan: Plan, blocks: list[Block], save: _Save) -> Job[list[Any]]:
    """Compute the tails and the parts that need none, then the other parts. Return all pieces."""
    bare = _without_tails(plan)

    def keep(new_blocks: list[Block]) -> None:
        save(new_blocks)
        blocks.extend(new_blocks)

    def part_tasks(reads_tails: bool) -> list[Task]:
        given = blocks if reads_tails else []
        return [
            _task(plan, part.name, part.seconds, (steps.pieces, (bare, part, given)), given)
            for part in plan.parts
            if part.reads_tails == reads_tails
        ]

    tail_tasks = [_tail_task(one, plan.cost.memory, keep) for one in plan.tasks]
    early = part_tasks(reads_tails=False)
    by_part = (yield [*early, *tail_tasks])[: len(early)]
    by_part += yield part_tasks(reads_tails=True)
    blocks.clear()  # The tails may take gigabytes, and the digits no longer need them.
    if worst := steps.worst_undecided(by_part):
        raise worst
    return [piece for pieces in by_part for piece in pieces]


def _tail_task(task: TailTask, memory: float, keep: Callable[[list[Block]], None]) -> Task:
    return Task(str(task), task.cost.seconds, (steps.new_blocks, (task,)), memory, keep=keep)


def _task(plan: Plan, name: str, seconds: float, call: Any, blocks: Iterable[Block] = ()) -> Task:
    return Task(name, seconds, call, plan.cost.memory, sum(len(block.data) for block in blocks))


def _without_tails(plan: Plan) -> Plan:
    """Return the plan without its long lists of tails, which later tasks need not carry along."""
    return replace(plan, cached={}, tasks=())
