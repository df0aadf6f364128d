"""Wherever rounded numbers enter, their error reaches the tails and the intervals.

Each place in turn hands on numbers that are far coarser than all others. It does so on its first
or its second visit only, so that a bound which reads just one of several chunks is false.
"""

import shutil
from collections import Counter
from dataclasses import replace

import pytest

from net import knobs
from net.commands import CACHE, check_command, check_run
from net.grammar import ONE
from net.settings import PLAIN
from net.stored import assert_true_tails
from net.trees import P, d_over_p, log_of_p
from net.truth import Series, Shape

unit_group = knobs.find("ntheory.units.unit_group")

IN_PIECES = replace(PLAIN, in_pieces=True)
DERIVATIVE = Series("sum", log_of_p() / P**2, Shape(21, logs=1), mod=21, classes=(1,))
REAL = Series("sum", (d_over_p(5) + ONE / P) / P, Shape(20))

PATHS = {
    "tables": (PLAIN, [63]),
    "tables in long integers": (replace(PLAIN, arrays=False), [5, 7]),
    "derivatives in balls": (replace(IN_PIECES, arrays=False), DERIVATIVE),
    "derivatives on arrays": (PLAIN, DERIVATIVE),
    "real characters": (replace(PLAIN, real_way="hurwitz"), REAL),
}


def test_no_table_outlives_its_setting():
    """Otherwise a table that is remembered would never be made coarse, or would stay so."""
    before = unit_group(63)
    assert unit_group(63) is before
    with knobs.turned(PLAIN):
        during = unit_group(63)
    assert before is not during is not unit_group(63)


@pytest.mark.long
@pytest.mark.parametrize(("setting", "request_"), PATHS.values(), ids=PATHS)
def test_one_coarse_input(setting, request_):
    def visits_with(coarse):
        visits = Counter()

        def is_coarse(place):
            visits[place] += 1
            return (place, visits[place]) == coarse

        print(coarse)
        with knobs.turned(setting, is_coarse) as seen:
            if isinstance(request_, Series):
                check_command(seen, request_, digits=2, each_class=False)
            else:
                check_run(seen, request_, digits=2)
        assert assert_true_tails(CACHE)
        shutil.rmtree(CACHE)
        return visits

    visits = visits_with(None)
    assert len(visits) > 1
    for place, count in visits.items():
        for visit in (1, 2)[:count]:
            visits_with((place, visit))
