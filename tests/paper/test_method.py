import json
import sys
from pathlib import Path

import pytest

import mertens
from mertens.driver.questions import digits_of
from mertens.paper.bounds import Choice, guaranteed_decimals
from mertens.paper.characters import Characters
from mertens.paper.constants import constants, least_l_value
from mertens.paper.tails import l_tails
from mertens.plans.paper import PaperRequest
from mertens.plans.plan import Enclosure
from mertens.plans.precision import Precision
from processes import cli
from references import checksums_in, gp_file, gp_values, holds, paper_checksums, width


def provenance(digits, q):
    return json.loads(Path(f"results/digits-{digits}/provenance/q{q}.json").read_text())


def by_hand(parameters, q="5", digits=100):
    text = f"method: paper\ntiers:\n- {{digits: {digits}, q: {q}, parameters: {{{parameters}}}}}"
    Path("hand.yaml").write_text(text)
    return "hand.yaml"


@pytest.mark.long
def test_its_files_are_those_of_pari():
    mertens.run(q="3-40", digits=20, method="paper", jobs=1)
    mertens.run(q=[3, 8, 15], digits=100, method="paper", jobs=1)
    expected = paper_checksums(20, range(3, 41)) | paper_checksums(100, [3, 8, 15])
    assert checksums_in(Path("results")) == expected
    mertens.run(q=[1, 2], digits=60, method="paper", jobs=1)
    assert all(Path(f"results/digits-60/q{q}.csv").read_text() == gp_file(q, 60) for q in (1, 2))


@pytest.mark.parametrize("q", [1, 2, 8, 15, 16, 21, 35])
def test_characters_are_multiplicative_and_distinct(q):
    characters = Characters(q)
    tables = [
        dict(zip(characters.units, characters.values(chi), strict=True)) for chi in characters.all
    ]
    for chi in tables:
        assert all(abs(chi[a] * chi[b] - chi[a * b % q]) < 1e-12 for a in chi for b in chi)
    assert len({tuple(map(complex, chi.values())) for chi in tables}) == len(characters.units)


@pytest.mark.parametrize("q", [1, 5, 12, 23])
@pytest.mark.parametrize(
    ("a", "k", "n", "t", "bits", "widest"),
    [(8, 3, 50, 20, 128, 1e-2), (100, 12, 2, 4, 128, 0.2), (100, 12, 50, 20, 20, 1e-3)],
    ids=["E1 rules", "E2 rules", "rounding rules"],
)
def test_intervals_hold_with_poor_parameters(q, a, k, n, t, bits, widest):
    choice = Choice(q, a, k, n * q, t)
    columns = constants(choice, l_tails(choice, range(1, k + 1), bits), bits)
    for name, column in zip("MBC", columns, strict=True):
        for interval, true in zip(column.intervals(), gp_values(q, name), strict=True):
            assert holds(interval, true)
            assert 0 < width(interval) < widest


@pytest.mark.long
@pytest.mark.parametrize(
    ("moduli", "n", "t"), [(range(3, 11), 8400, 58), (range(90, 101), 27720, 88)]
)
def test_the_papers_own_choices_give_100_decimals(moduli, n, t):
    for q in moduli:
        choice = Choice(q, -(-9600 // q), 26, (n // q + 1) * q, t)
        u = least_l_value(l_tails(Choice(q, 40, 2, 50 * q, 8), range(1, 3), 64), 64)
        assert 100 <= guaranteed_decimals(choice, u) <= 104  # the paper claims 104 for M


@pytest.mark.long
def test_parameters_by_hand_are_recorded():
    mertens.run(by_hand("Aq: 9600, K: 26, N: 8400, T: 58"))
    assert Path("results/digits-100/q5.csv").read_text() == gp_file(5, 100)
    record = provenance(100, 5)["computations"]["paper"]
    assert [record["parameters"][name] for name in "AKNT"] == [1920, 26, 8400, 58]
    assert 100 <= record["guaranteed_decimals"] <= 104


def test_too_few_decimals_is_an_error_before_any_work():
    done = cli("run", by_hand("A: 20, K: 5, N: 100, T: 10"), status=2)
    # E1 for C is 4 * 100^-4 / (5 * 99), about 8e-11.
    assert "guarantee only 10 of the 100 decimals for q = 5" in done.stderr
    assert not Path("results").exists()


def test_parameters_that_leave_a_digit_open_are_raised():
    done = cli("run", by_hand("A: 5, K: 5, N: 2300, T: 20", q="23", digits=10))
    assert "leave a last digit open" in done.stderr
    assert Path("results/digits-10/q23.csv").read_text() == gp_file(23, 10)


def test_neither_method_passes_off_the_others_work(computed):
    for method in ("fast", "paper", "fast", "paper"):
        mertens.run(q=5, digits=10, method=method, jobs=1)
    assert [block.key["method"] for block in computed] == ["fast", "paper"]
    assert set(provenance(10, 5)["computations"]) == {"fast", "paper"}


def test_a_disagreement_fails_the_run_and_keeps_the_file(monkeypatch):
    mertens.run(q=5, digits=10)
    monkeypatch.setattr(
        "mertens.plans.paper.PaperRequest.enclose", lambda *_: Enclosure([[(1, 1, 3)] * 4] * 3)
    )
    with pytest.raises(mertens.RunError, match=r"paper method disagrees with .*q5\.csv"):
        mertens.run(q=5, digits=10, method="paper", jobs=1)
    assert Path("results/digits-10/q5.csv").read_text() == gp_file(5, 10)


def test_it_runs_nothing_of_the_fast_method():
    modules = set()

    def note(frame, event, function):
        modules.add(function.__module__ if event == "c_call" else frame.f_globals.get("__name__"))

    request = PaperRequest(5)
    sys.setprofile(note)
    try:
        digits_of(request, Precision(5))
    finally:
        sys.setprofile(None)
    assert "mertens.paper.tails" in modules
    fast = ("flint", "mertens.ntheory", "mertens.balls", "mertens.kernel", "mertens.assembly")
    used = {name for name in modules if name and name.startswith((*fast, "mertens.tails"))}
    assert used == {"mertens.tails.task"}  # It holds the form of a task, and no mathematics.
