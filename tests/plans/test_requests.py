"""What each kind of request says of itself, and how a formula is read into requests."""

from dataclasses import replace

import pytest

from mertens import InputError
from mertens.cost import model
from mertens.cost.model import Cost
from mertens.plans import formula
from mertens.plans.formula import FormulaRequest
from mertens.plans.mertens import MertensRequest, shared_parameters
from mertens.plans.paper import PaperRequest
from mertens.plans.plan import Plan
from mertens.plans.precision import Precision
from mertens.terms.parser import parse_formula, parse_term
from mertens.weights.classes import Classes
from tail_tasks import table_task


def of_formula(text):
    return FormulaRequest(parse_formula(text).tree)


def plan_of(request, **fields):
    return Plan(request=request, precision=Precision(5), bits=64, **fields)


def test_the_one_row_of_a_formula_may_be_a_short_decimal_but_no_row_of_m_b_and_c():
    requests = of_formula("pi"), MertensRequest((5,)), PaperRequest(5)
    assert [(x.row_count, x.may_be_short) for x in requests] == [(1, True), (4, False), (4, False)]


def test_a_formula_has_one_row_and_no_tails():
    request = of_formula("pi")
    assert (request.row_count, request.modulus_of_rows) == (1, 1)
    assert request.provenance(plan_of(request)) == {
        "parameters": {"q": None, "bits": 64, "X": 0, "K": 0},
        "attempt": 1,
    }


def test_the_provenance_has_the_parameters_of_the_first_task():
    request, tasks = MertensRequest((5,)), [table_task((5,), bits, 32, 3, 99) for bits in (80, 96)]
    assert request.provenance(plan_of(request, tasks=tasks))["parameters"]["bits"] == 80


def test_several_moduli_have_all_their_rows_and_read_no_cached_tails():
    request = MertensRequest((5, 7))
    assert (request.row_count, request.modulus_of_tails) == (10, None)


def test_only_plans_of_m_b_and_c_with_one_task_and_nothing_cached_go_together():
    task = table_task((5,), 64, 32, 3, 99)
    plan = plan_of(MertensRequest((5,)), tasks=(task,))
    assert shared_parameters(plan) is not None
    for change in ({"request": PaperRequest(5)}, {"cached": {"block": {}}}, {"tasks": (task,) * 2}):
        assert shared_parameters(replace(plan, **change)) is None, change


def test_large_work_is_split_unless_it_is_for_several_moduli():
    for moduli, finishing, is_one_task in (
        ((5,), Cost(), True),
        ((5,), Cost(seconds=10 * model.BLOCK_SECONDS), False),
        ((5,), Cost(memory=10 * model.BLOCK_BYTES), False),
        ((999_983,), Cost(), False),
        ((5, 7), Cost(seconds=10 * model.BLOCK_SECONDS), True),
    ):
        assert plan_of(MertensRequest(moduli), finishing=finishing).is_one_task == is_one_task


def test_the_options_of_a_sum_in_a_formula_and_their_defaults():
    for options, start, stop, classes in (
        ("", 2, None, Classes.union_of(1, [0])),
        (", mod=8, class=[3, -1], from=5, to=99", 5, 99, Classes.union_of(8, [3, 7])),
    ):
        [request] = of_formula(f"sum(1/p^2{options})").constants()
        assert (request.series.start, request.series.stop, request.classes) == (
            start,
            stop,
            classes,
        )


def test_a_range_around_sums_over_primes_is_written_out():
    assert len(of_formula("sum(sum(1/p^k), k=2..4)").constants()) == 3


def test_a_free_variable_has_no_interval():
    with pytest.raises(AssertionError):
        FormulaRequest(parse_term("1/p").tree).interval(64)


def test_a_formula_too_deep_for_python_is_refused_in_plain_words(monkeypatch):
    def too_deep(*_):
        raise RecursionError

    monkeypatch.setattr(formula, "fold", too_deep)
    with pytest.raises(InputError, match="cannot evaluate pi: it is nested too deeply"):
        of_formula("pi").interval(64)
