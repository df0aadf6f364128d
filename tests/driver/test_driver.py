"""Every kind of request goes through the one driver, with its retries and its cache."""

import pickle
from fractions import Fraction
from pathlib import Path

import pytest

import mertens
from folded_terms import series_of
from handling import command
from mertens.driver.context import Context
from mertens.driver.questions import digits_of
from mertens.errors import ProofError
from mertens.plans.formula import FormulaRequest
from mertens.plans.mertens import MertensRequest
from mertens.plans.paper import PaperRequest
from mertens.plans.plan import Enclosure
from mertens.plans.precision import Precision
from mertens.plans.series import SeriesRequest
from mertens.plans.single_tail import TailRequest
from mertens.store.cache import Cache
from mertens.store.results import ResultFile
from mertens.terms.parser import parse_formula
from mertens.weights.classes import Classes
from references import gp_file, gp_values

M_5_1 = gp_values(5, "M")[0]
PRIME_ZETA_2 = Fraction("0.452247420041065498506543364832247934173231343239892421736418")  # A085548


def series(text, classes):
    return SeriesRequest(series_of(text), classes)


@pytest.mark.parametrize(
    "request_",
    [
        MertensRequest((5, 7)),
        PaperRequest(5),
        series("log(p)/p^(3/2)", Classes(7)),
        series("kronecker(-3,p)/p^2", Classes.union_of(1, [0])),
        TailRequest(5, 2, 2, 30),
        FormulaRequest(parse_formula("zeta(3)").tree),
    ],
    ids=lambda request: type(request).__name__,
)
def test_a_plan_is_plain_data(request_):
    plan = request_.plan(Precision(20))
    assert pickle.loads(pickle.dumps(plan)) == plan == request_.plan(Precision(20))
    assert len({*plan.tasks, *request_.plan(Precision(20)).tasks}) == len(plan.tasks)


def test_an_undecided_digit_is_computed_again(computed):
    columns = digits_of(MertensRequest((23,)), Precision(30, extra_bits=-60)).columns
    expected = [line.split(",")[2:] for line in gp_file(23, 30).splitlines()[1:]]
    assert [list(row) for row in zip(*(c.texts for c in columns), strict=True)] == expected
    assert len(computed) == 2


def test_retries_are_bounded(monkeypatch):
    attempts = []

    def never_decided(_, plan, *rest):
        attempts.append(plan.precision.attempt)
        return Enclosure([[(-1, 1, 10**99)]])

    monkeypatch.setattr(MertensRequest, "enclose", never_decided)
    with pytest.raises(ProofError, match="undecided after 4 attempts"):
        mertens.modulus_constants(3, 5)
    assert attempts == [1, 2, 3, 4]


def test_a_constant_inside_a_term_goes_through_the_cache(computed):
    arguments = "sum", "M(5,1)/p^2", "--cache", "cache"
    printed = command(*arguments).stdout
    assert 0 <= Fraction(printed) - M_5_1 * PRIME_ZETA_2 < Fraction(1, 10**20)
    assert [block.key["q"] for block in computed] == [5, 1]
    assert command(*arguments).stdout == printed
    assert len(computed) == 2


@pytest.mark.parametrize("text", ["sum(1/((M(5,1)+{})*p^2))", "sum(1/p^2)/(M(5,1)+{})"])
def test_a_constant_is_refined_until_it_shows_a_sign(text):
    near = Fraction(int(-M_5_1 * 10**30), 10**30)
    value = mertens.evaluate(text.format(near), 5)
    assert abs(Fraction(value.digits) - PRIME_ZETA_2 / (M_5_1 + near)) < Fraction(1, 10**5)


@pytest.mark.long
def test_a_run_computes_a_constant_in_a_term_once(computed):
    near = Fraction(int(-M_5_1 * 10**30), 10**30)
    Path("c.yaml").write_text(
        "keep_tails: false\ntiers:\n- digits: 10\n  q: [1, 3, 4]\n  sums:\n"
        "    plain: M(7,1)/p^2\n"
        f"    close: sqrt((M(5,1)+{near})^2)/(M(5,1)+{near})/p^2\n"
    )
    assert "9 to compute" in command("run", "c.yaml", "--dry-run").stdout
    assert "missing: 3" in command("status", "c.yaml").stdout
    assert [path.name for path in Path().iterdir()] == ["c.yaml"]
    computed.clear()
    mertens.run("c.yaml", jobs=1)
    assert sum(block.key["q"] == 7 for block in computed) == 1
    assert mertens.load_named("results", 1, "close")[1].digits == "-0.4522474200"
    assert not list(Path(".cache/fast").iterdir())
    assert "All checks passed" in command("verify", "results").stdout


@pytest.mark.parametrize("formula", ["M(3,1)", "sum(C(4,1)/p^2)"])
def test_a_constant_past_its_limit_is_refused_at_once(formula, computed):
    with pytest.raises(mertens.InputError, match="at most 10,000 decimals"):
        mertens.evaluate(formula, 10_001)
    assert not computed


def test_a_block_that_vanishes_after_planning_is_computed(computed):
    class Raided(Cache):
        def load(self, block):
            (self.root / block.name).unlink()
            return super().load(block)

    mertens.run(q=5, digits=20, jobs=1)
    answer = digits_of(MertensRequest((5,)), Precision(20), Context(Raided(Path(".cache"), print)))
    assert answer.columns[0].texts[0] == gp_file(5, 20).splitlines()[1].split(",")[2]
    assert len(computed) == 2


def test_a_provenance_names_the_parameters_of_the_tails_that_were_computed(computed):
    folder = mertens.run(q=5, digits=20, jobs=1)
    record = ResultFile(folder / "digits-20" / "q5.csv").provenance().computations["fast"]
    [block] = computed
    assert {"method": "fast", **record["parameters"]}.items() > block.key.items()
    assert {"X", "Y", "direct", "K", "bits"} < record["parameters"].keys()
