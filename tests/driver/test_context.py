"""The driver's own work, on a made-up request that computes nothing."""

from dataclasses import dataclass, replace
from typing import Any

import pytest

from mertens import InputError
from mertens.cost import model
from mertens.cost.model import Cost
from mertens.driver import remarks, steps
from mertens.driver.context import Context
from mertens.driver.driver import compute, share_inputs
from mertens.driver.questions import Digits, _expect_all, answer_to, digits_of
from mertens.machine.progress import Observer
from mertens.plans.mertens import MertensRequest
from mertens.plans.plan import Enclosure, Part, Plan, Request
from mertens.plans.precision import Precision
from mertens.records.decimals import Undecided, truncated
from mertens.records.tails import CachedBlock, TailId, Tails
from mertens.store.cache import MemoryCache
from mertens.tails.task import TailTask

THIRD = (1, 1, 3)
PRECISION = Precision(3)
LONG = 10 * model.BLOCK_SECONDS


class Constant(TailTask):
    def evaluate(self):
        return [Tails(tail.s, 0, [7], self.bits) for tail in self.ids]


def task(s, *inputs):
    return Constant(moduli=(1,), X=2, bits=16, ids=(TailId(s),), inputs=inputs)


@dataclass(frozen=True)
class MadeUp(Request):
    """Its values are given. Its assembly is undecided below so many extra bits."""

    rows: tuple[Any, ...] = (THIRD,)
    tasks: tuple[TailTask, ...] = ()
    seconds: float = 0
    needs: tuple[Request, ...] = ()
    least_extra_bits: int = 0
    foreseen: Any = None

    modulus_of_rows, modulus_of_tails = 5, 1

    @property
    def row_count(self):
        return len(self.rows)

    def constants(self):
        return self.needs

    def foreseen_cost(self, precision):
        return self.foreseen or Cost()

    def plan(self, precision, cached=(), is_parallel=False):
        parts = (Part("all", self.seconds),)
        return Plan(request=self, precision=precision, bits=16, tasks=self.tasks, parts=parts)

    def assemble(self, plan, part, tails):
        if (missing := self.least_extra_bits - plan.precision.extra_bits) > 0:
            raise Undecided(missing)
        return [list(self.rows)]

    def enclose(self, plan, pieces, row_count):
        return Enclosure(
            list(pieces), {row: 2 for row, x in enumerate(pieces[0]) if not any(x[:2])}
        )


class Listener(Observer):
    def __init__(self):
        self.heard = []

    def warn(self, message):
        self.heard.append(message)

    def start(self, what, seconds, **_):
        self.heard.append((what, seconds))


def tasks_of(job):
    """Carry a job out, and return how many tasks it had."""
    count, results = 0, None
    while True:
        try:
            stage = job.send(results)
        except StopIteration:
            return count
        count, results = count + len(stage), [one.call[0](*one.call[1]) for one in stage]
        for one, result in zip(stage, results, strict=True):
            if one.keep:
                one.keep(result)


def task_count(request, context):
    return tasks_of(compute(request, PRECISION, context, steps.as_intervals, lambda _: None))


def stored(cache):
    return sorted(tail.s for block in cache.blocks("fast", 1, 0) for tail in block.errors)


def test_by_default_work_stays_in_this_process_and_no_block_is_made():
    context = Context()
    assert (context.jobs, context.keeps_tails) == (1, False)
    plan = MadeUp(tasks=(task(2),)).plan(PRECISION)
    assert steps.whole_plan(plan, [], steps.as_intervals, context.keeps_tails)[0] == []


def test_a_long_plan_has_a_task_for_each_input_block_part_and_run_of_rows(monkeypatch):
    assert task_count(MadeUp(), Context()) == MadeUp().plan(PRECISION).task_count == 1
    monkeypatch.setattr(model, "SLICE_ROWS", 2)
    request = MadeUp((THIRD,) * 5, (task(2, task(9)), task(3, task(9))))
    assert task_count(request, Context()) == request.plan(PRECISION).task_count == 1 + 2 + 1 + 3


def test_an_undecided_part_of_a_long_plan_is_tried_again():
    request = MadeUp(seconds=LONG, least_extra_bits=100)
    answer = answer_to(request, PRECISION, Context(), steps.as_intervals)
    assert (answer.plan.precision.attempt, answer.slices[0].columns) == (2, [[THIRD]])


def test_the_result_that_lacks_the_most_bits_counts():
    results = [Undecided(3), "digits", Undecided(9), Undecided(0)]
    assert steps.worst_undecided(results).missing_bits == 9


def test_an_input_comes_from_the_cache_and_leaves_it_unless_tails_are_kept():
    cache, request = MemoryCache(), MadeUp(tasks=(task(2, task(9)),))
    for keeps_tails, count, left in ((False, 2, []), (True, 2, [2, 9]), (True, 1, [2, 9])):
        assert task_count(request, Context(cache, keeps_tails)) == count
        assert stored(cache) == left
    task_count(request, Context(cache, keeps_tails=False))
    assert stored(cache) == [2]  # This plan has not read that block.


def test_a_shared_input_is_remembered_after_it_has_left_the_cache():
    context = Context(MemoryCache(), keeps_tails=False)
    tasks_of(share_inputs([task(9)], context))
    assert stored(context.cache) == []
    assert task_count(MadeUp(tasks=(task(2, task(9)),)), context) == 1


def test_a_plan_owns_the_blocks_of_its_tier_and_not_those_of_a_much_finer_one():
    for q, digits in ((5, 1), (5, 1000), (999_983, 1)):
        request, precision = MertensRequest((q,)), Precision(digits)
        own, finer = (request.plan(Precision(n)).tasks[0].key(q) for n in (digits, 2 * digits + 50))
        cached = dict.fromkeys([CachedBlock("own", own, {}), CachedBlock("finer", finer, {})])
        plan = Plan(request=request, precision=precision, bits=16, cached=cached)
        assert Context().blocks_made_for(plan) == {"own"}, (q, digits)


def test_a_plan_owns_a_block_that_its_large_weights_made_a_fifth_finer():
    plan = MadeUp().plan(Precision(1000))
    block = CachedBlock("own", {"q": 1, "bits": plan.precision.accuracy * 6 // 5}, {})
    assert Context().blocks_made_for(replace(plan, cached={block: {}})) == {"own"}


def test_a_question_with_several_constants_keeps_to_the_cache_that_it_is_given():
    context = Context(MemoryCache())
    digits_of(MadeUp(needs=tuple(MadeUp(tasks=(task(s),)) for s in (2, 3))), PRECISION, context)
    assert stored(context.cache) == [2, 3]


def test_constants_count_as_known_only_as_well_as_the_coarsest(monkeypatch):
    monkeypatch.setattr(MadeUp, "given", lambda request, constants, bits: bits)
    known = {MadeUp(seconds=bits): (bits, Enclosure([[THIRD]])) for bits in (90, 30)}
    assert Context(constants=known).given_constants(MadeUp(needs=tuple(known))) == 30


def test_each_step_is_announced_unless_a_batch_does_so():
    request = MadeUp(seconds=2, foreseen=Cost(5))
    for options, heard in (({}, [("planning", 5), ("computing", 2)]), ({"announces": False}, [])):
        context = Context(observer=Listener(), **options)
        context.announce(context.plan(request, PRECISION))
        assert context.observer.heard == heard


def test_a_wait_is_announced_again_only_if_it_has_grown_much():
    context = Context(observer=Listener())
    for seconds in (1, 12, 12, 20, 50):
        context.expect(Cost(seconds))
    first, second = context.observer.heard
    assert ("12" in first, "more" in first) == (True, False)
    assert ("50" in second, "more" in second) == (True, True)


def test_a_question_announces_the_time_of_all_that_is_not_yet_known():
    known, unknown = MadeUp(seconds=1), MadeUp(seconds=20)
    context = Context(observer=Listener(), constants={known: (999, Enclosure([[THIRD]]))})
    _expect_all(MadeUp(seconds=30), [known, unknown], PRECISION, context)
    [message] = context.observer.heard
    assert "about 50" in message


def test_only_m_b_and_c_limit_a_formula_to_10000_decimals():
    constants = {x: (10**6, Enclosure([[THIRD]])) for x in (MertensRequest((3,)), MadeUp())}
    (table, other), context = constants, Context(constants=constants)
    _expect_all(MadeUp(), [table], Precision(10_000), context)
    _expect_all(MadeUp(), [other], Precision(10_001), context)
    with pytest.raises(InputError, match="at most 10,000 decimals"):
        _expect_all(MadeUp(), [other, table], Precision(10_001), context)


def test_a_single_value_that_prints_as_0_is_refined_for_its_size_while_retries_last(monkeypatch):
    """This interval is narrow, and leaves the second digit of 2.0e-09 open."""
    attempts, real = [], MadeUp.plan
    monkeypatch.setattr(MadeUp, "plan", lambda x, at, *_: attempts.append(at) or real(x, at))
    for rows, count in ((1, 4), (2, 1)):
        attempts.clear()
        [column] = digits_of(MadeUp(((1999, 2001, 10**12),) * rows), PRECISION).columns
        assert (column.texts, len(attempts)) == (["0.000"] * rows, count)


def test_a_zero_keeps_its_row_in_a_later_run(monkeypatch):
    monkeypatch.setattr(model, "SLICE_ROWS", 2)
    assert digits_of(MadeUp((THIRD, THIRD, THIRD, (0, 0, 1))), PRECISION).zeros == {3: 2}


def test_a_note_on_hidden_values_counts_only_the_rows_that_are_shown():
    request = MadeUp(tuple((n, n, 10**9) for n in (4, 3, 2, 1)))
    answer = Digits([truncated(request.rows, 3)], {})
    for rows, note in (
        ([2], "for a = 3 is not 0 but 2.0e-09"),
        ([3, 1], "for a = 2 is not 0 but 3.0e-09, and 1 more are smaller"),
    ):
        notes = remarks.on_zeros(request, answer, PRECISION, Context(), "Ask", rows)
        assert list(notes) == [f"the value {note}. Ask"]
