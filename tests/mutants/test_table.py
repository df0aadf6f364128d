"""`make mutants` is too slow for CI. This much keeps its table from going stale."""

import pytest

from mutants import table
from references import ROOT


@pytest.mark.parametrize("area", table.areas(ROOT))
def test_every_row_applies_and_names_a_test(area):
    mutants = table.read(ROOT, area)
    assert {mutant.name: fault for mutant in mutants if (fault := mutant.fault(ROOT))} == {}
    assert len({mutant.name for mutant in mutants}) == len(mutants)
