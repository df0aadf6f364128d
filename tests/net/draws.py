"""Seeded examples. NET_SEED chooses other ones, and NET_COUNT says how many each test gets."""

import os
from random import Random

import pytest

from net.trees import DelicateError

SEED = int(os.environ.get("NET_SEED") or 0)
COUNT = int(os.environ.get("NET_COUNT") or 0)

_MOST_TRIES = 200


def examples(count):
    """Run a test so many times, with `number` from 0 on. The quick loop takes the first half."""
    count = COUNT or count
    numbers = [pytest.param(n, marks=[pytest.mark.long] * (2 * n >= count)) for n in range(count)]
    return pytest.mark.parametrize("number", numbers)


def generator(test, number):
    """An example depends on nothing but the seed, its test and its number."""
    return Random(f"{SEED} {test} {number}")


def redrawn(draw):
    """The first result of `draw` that the evaluator can judge. So no example goes untested."""
    for _ in range(_MOST_TRIES):
        try:
            return draw()
        except DelicateError:
            continue
    raise AssertionError("the grammar gives nothing that the evaluator can judge")
