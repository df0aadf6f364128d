"""No digit rests on a threshold."""

import random

import pytest

from mertens.cost import table_method, thresholds
from mertens.driver.questions import digits_of
from mertens.plans.mertens import MertensRequest
from mertens.plans.precision import Precision
from references import gp_file


def scaled(value, rng):
    if isinstance(value, tuple):
        return tuple(scaled(part, rng) for part in value)
    return max(1, round(value * 2 ** rng.uniform(-9, 4)))


@pytest.fixture
def fresh_choices():
    def forget():
        for choice in (
            table_method.cheapest_cutoff,
            table_method.cheapest_setting,
            table_method.tail_costs,
        ):
            choice.cache_clear()

    forget()
    yield
    forget()


@pytest.mark.parametrize("seed", range(12))
def test_randomly_scaled_thresholds_give_the_digits_of_pari(seed, fresh_choices, monkeypatch):
    rng = random.Random(f"thresholds {seed}")
    for name in filter(str.isupper, dir(thresholds)):
        monkeypatch.setattr(thresholds, name, scaled(getattr(thresholds, name), rng))
    q, digits = rng.choice([1, 5, 12, 23, 23, 84]), rng.randint(5, 70)
    columns = digits_of(MertensRequest((q,)), Precision(digits)).columns
    rows = zip(*(column.texts for column in columns), strict=True)
    true = [line.split(",")[2:] for line in gp_file(q, digits).splitlines()[1:]]
    assert list(map(list, rows)) == true
