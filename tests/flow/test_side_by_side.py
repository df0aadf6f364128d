"""Several moduli in one pass give what each gives alone."""

import json
from pathlib import Path

import pytest

import mertens
from mertens.cost import model
from mertens.flow.mertens import MertensRecipe
from mertens.flow.side_by_side import SideBySide
from mertens.records.decimals import Undecided, cut
from references import checksums_in, gp_file, paper_checksums


@pytest.fixture
def passes(monkeypatch):
    """The moduli of each pass that has succeeded."""
    seen, real = [], SideBySide.carried_out

    def carried_out(self, moduli):
        done = real(self, moduli)
        seen.append(moduli)
        return done

    monkeypatch.setattr(SideBySide, "carried_out", carried_out)
    return seen


@pytest.mark.parametrize("digits", [20, 90])
def test_the_digits_are_those_of_pari(digits):
    """The exponents of these groups are 22, 2, 4, 1, 6 and 1. One comes from two tiers."""
    moduli = [23, 12, 5, 1, 84, 2, 5]
    company = MertensRecipe(q=23, digits=digits).work().company
    for q, (_, enclosure) in zip(moduli, company.carried_out(moduli), strict=True):
        rows = zip(*(cut(column, digits) for column in enclosure().columns), strict=True)
        true = [line.split(",")[2:] for line in gp_file(q, digits).splitlines()[1:]]
        assert list(map(list, rows)) == true


def test_each_modulus_gets_its_own_tails():
    moduli = [14, 9, 31, 7, 18, 16]  # four have the same group
    works = [MertensRecipe(q=q, digits=30).work() for q in moduli]
    assert len({work.company for work in works}) == 1
    for work, (tails, _) in zip(works, works[0].company.carried_out(moduli), strict=True):
        for found, alone in zip(tails, work.blocks[0].tails(), strict=True):
            gaps = [abs(x - y) for x, y in zip(found.values, alone.values, strict=True)]
            assert (found.index, found.bits) == (alone.index, alone.bits)
            assert max(gaps) <= found.error + alone.error < 2**10 * alone.error


def test_a_run_uses_it_and_keeps_the_tails_apart(passes, computed):
    mertens.run(q="3-60", digits=20, jobs=1)
    assert sum(map(len, passes)) > 50
    computed.clear()
    mertens.run(q="3-60", digits=20, jobs=1, output="again")
    assert not computed
    for folder in ("results", "again"):
        assert checksums_in(Path(folder)) == paper_checksums(20, range(3, 61))


def test_an_undecided_digit_costs_only_its_own_modulus_a_retry(passes, monkeypatch):
    def decimals(self, *arguments, real=MertensRecipe.decimals):
        if (self.q, self.attempt) == (213, 1):
            raise Undecided(0)
        return real(self, *arguments)

    monkeypatch.setattr(MertensRecipe, "decimals", decimals)
    monkeypatch.setattr(model, "TOGETHER_SECONDS", 9)
    moduli = [211, 213, 215]
    mertens.run(q=moduli, digits=20, jobs=1)
    records = [Path(f"results/digits-20/provenance/q{q}.json").read_text() for q in moduli]
    assert list(map(sorted, passes)) == [moduli]
    assert [json.loads(text)["computations"]["fast"]["attempt"] for text in records] == [1, 2, 1]
    assert checksums_in(Path("results")) == paper_checksums(20, moduli)


def test_stored_tails_keep_a_modulus_out_of_company(passes):
    mertens.run(q=11, digits=20, jobs=1, output="before")
    mertens.run(q=[7, 11, 13], digits=20, jobs=1)
    assert list(map(sorted, passes)) == [[7, 13]]
