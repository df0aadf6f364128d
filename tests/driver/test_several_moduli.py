"""Several moduli in one request give what each gives alone."""

import json
from pathlib import Path

import pytest

import mertens
from mertens.batch import writing
from mertens.cost import model
from mertens.driver.context import Context
from mertens.driver.driver import compute
from mertens.plans.mertens import MertensRequest, shared_parameters, together
from mertens.plans.precision import Precision
from mertens.records.decimals import Undecided
from mertens.tails.task import TailTask
from references import checksums_in, gp_file, paper_checksums


@pytest.fixture
def tasks(monkeypatch):
    """The moduli of each task."""
    seen, real = [], TailTask.tails
    monkeypatch.setattr(TailTask, "tails", lambda x: seen.append(sorted(x.moduli)) or real(x))
    return seen


@pytest.mark.parametrize(("digits", "is_split"), [(20, False), (90, False), (30, True)])
def test_the_digits_are_those_of_pari(digits, is_split, monkeypatch):
    """The exponents of these groups are 22, 2, 4, 1, 6 and 1."""
    if is_split:
        monkeypatch.setattr(model, "BLOCK_SECONDS", 1e-2)
        monkeypatch.setattr(model, "SLICE_ROWS", 5)
    moduli, answers, context = (23, 12, 5, 1, 84, 2), [], Context()
    request, precision = MertensRequest(moduli), Precision(digits)
    context.run(compute(request, precision, context, writing.as_lines, answers.append))
    files = {
        answer.request.modulus_of_rows: b"".join(lines.text for lines in answer.slices).decode()
        for answer in answers
    }
    assert files == {q: gp_file(q, digits).partition("\n")[2] for q in moduli}


def test_each_modulus_gets_its_own_tails():
    moduli = [14, 9, 31, 7, 18, 16]  # Four of them have the same group.
    plans = {q: MertensRequest((q,)).plan(Precision(30)) for q in moduli}
    assert len(set(map(shared_parameters, plans.values()))) == 1
    [task] = together(moduli).plan(Precision(30)).tasks
    by_modulus = dict(task.by_modulus(task.tails()))
    for q in moduli:
        for found, alone in zip(by_modulus[q], plans[q].tasks[0].tails(), strict=True):
            gaps = [abs(x - y) for x, y in zip(found.values, alone.values, strict=True)]
            assert (found.id, found.bits) == (alone.id, alone.bits)
            assert max(gaps) <= found.error + alone.error
            assert alone.error / 2 <= found.error < 2**10 * alone.error


def test_a_run_uses_it_and_keeps_the_tails_apart(tasks):
    mertens.run(q="3-60", digits=20, jobs=1)
    assert len(tasks) < 12
    tasks.clear()
    mertens.run(q="3-60", digits=20, jobs=1, output="again")
    assert not tasks
    for folder in ("results", "again"):
        assert checksums_in(Path(folder)) == paper_checksums(20, range(3, 61))


def test_an_undecided_digit_costs_only_its_own_modulus_a_retry(tasks, monkeypatch):
    def as_lines(run, precision, enclosure, real=writing.as_lines):
        if (run.request.moduli, precision.attempt) == ((213,), 1):
            raise Undecided(0)
        return real(run, precision, enclosure)

    monkeypatch.setattr(writing, "as_lines", as_lines)
    monkeypatch.setattr(model, "TOGETHER_SECONDS", 9)
    moduli = [211, 213, 215]
    mertens.run(q=moduli, digits=20, jobs=1)
    records = [Path(f"results/digits-20/provenance/q{q}.json").read_text() for q in moduli]
    assert tasks == [moduli, [213]]
    assert [json.loads(text)["computations"]["fast"]["attempt"] for text in records] == [1, 2, 1]
    assert checksums_in(Path("results")) == paper_checksums(20, moduli)


def test_a_modulus_with_cached_tails_goes_alone(tasks):
    mertens.run(q=11, digits=20, jobs=1, output="before")
    mertens.run(q=[7, 11, 13], digits=20, jobs=1)
    assert tasks == [[11], [7, 13]]


def test_moduli_that_run_out_of_memory_together_go_one_by_one(monkeypatch):
    def tails(task, real=TailTask.tails):
        if len(task.moduli) > 1:
            raise MemoryError
        return real(task)

    monkeypatch.setattr(TailTask, "tails", tails)
    mertens.run(q="3-9", digits=20, jobs=1)
    assert checksums_in(Path("results")) == paper_checksums(20, range(3, 10))
