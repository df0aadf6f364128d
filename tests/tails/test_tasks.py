"""From a demand to its tasks: the method, the precision and the inputs."""

from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest

from mertens import kernel
from mertens.cost import model
from mertens.cost.model import Cost
from mertens.cost.theta_blocks import grid_for
from mertens.errors import ProofError
from mertens.records.tails import TailId
from mertens.tails import real, table, zeta_values
from mertens.tails.l_values import theta_sums
from mertens.tails.methods import tail_tasks
from mertens.tails.points import Point, by_point
from mertens.tails.real import RealTask
from tail_tasks import table_task


def test_the_table_covers_only_plain_tails_of_all_characters_at_integers():
    tails = map(TailId._make, product((2, Fraction(3, 2)), (-1, 0, 1), (0, 1, -4)))
    assert list(filter(table.covers, tails)) == [TailId(2, 0, 0)]


def test_a_point_has_all_its_derivatives_and_their_highest_accuracy():
    demand = {TailId(2, 0): 10, TailId(2, 1): 90, TailId(2, 3): 20, TailId(2, 0, 5): 30}
    assert by_point(demand) == {(0, 2): ((0, 1, 3), 90), (5, 2): ((0,), 30)}


def test_each_method_meets_the_highest_accuracy_that_is_asked():
    for demand in (
        {TailId(2): 4, TailId(3): 70},
        {TailId(2, 1): 4, TailId(3, 1): 70},
        {TailId(8, -1, -3): 4, TailId(9, -1, -3): 40},
        {TailId(8, -1): 4, TailId(9, -1): 40},
        {TailId(2, 0, -3): 4, TailId(3, 0, -3): 70},
        {TailId(9, 0, -3): 20, TailId(9, 16, -3): 20},
        *({TailId(s, 1, d): 20, TailId(s, 16, d): 20} for s in (2, 9) for d in (0, -3)),
    ):
        for task in tail_tasks((3,), 32, demand, 2):
            for tails in task.tails():
                assert tails.error << demand[tails.id] <= 2**tails.bits, tails.id


def test_tasks_that_differ_only_in_their_costs_are_the_same():
    task = table_task((5,), 64, 32, 2, 32)
    assert len({task, replace(task, cost=Cost(1)), replace(task, setup=Cost(1))}) == 1


def test_a_task_must_yield_just_its_own_tails():
    task = RealTask.at(1, 3, [Point(9, (0,), 1, 32, 10)])
    with pytest.raises(ProofError, match="other tails than those of its task"):
        replace(task, ids=(TailId(9, 1, 1),)).tails()


def test_the_shared_zeta_values_serve_every_modulus(monkeypatch):
    needs = {3: (20, 512), 5: (90, 224)}  # These are the end of the m, and the bits.
    monkeypatch.setattr(kernel, "zeta_needed", lambda q, _: needs[q])
    tasks = zeta_values.tasks(needs, 200)
    assert {m.s for task in tasks for m in task.ids} >= set(range(2, 90))
    assert all(task.moduli == (1,) and task.bits >= 512 for task in tasks)


def test_a_long_theta_series_is_an_input_on_a_grid_for_all_its_l_values(monkeypatch):
    d = -1000003
    monkeypatch.setattr(model, "BLOCK_SECONDS", 1e-3)
    for demand in ({TailId(1, 0, d): 20}, {TailId(1, 0, d): 20, TailId(17, 0, d): 400}):
        tasks = real.tasks((-d,), 32, demand, -d - 1)
        grid = grid_for(d, max(demand).s, max(task.bits for task in tasks))
        assert [{part.grid for part in task.inputs} for task in tasks] == [{grid}] * len(tasks)


def test_each_character_reads_its_own_partial_sums(monkeypatch):
    task = RealTask.at(15, 3, [Point(2, (0,), d, 16) for d in (-3, 5)])
    expected = task.tails()
    parts = tuple(part for d in (-3, 5) for part in theta_sums.tasks(grid_for(d, 2, 16)))
    monkeypatch.setattr(real, "taylor_series", None)
    found = replace(task, inputs=parts).given({part: part.tails() for part in parts}).tails()
    for one, other in zip(found, expected, strict=True):
        assert abs(one.values[0] - other.values[0]) <= one.error + other.error < 2**6
