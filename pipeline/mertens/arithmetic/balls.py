"""The border with Arb's ball arithmetic, whose precision is a setting of the whole process."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from flint import arb, ctx

from mertens.decimals import Interval
from mertens.errors import ProofError

GUARD_BITS = 48
"""Enough for `floors` to accept CHUNK balls, each a few operations from exact inputs."""

CHUNK = 4096

FLOOR_ERROR = 2
"""What `floors` may be off by: under 1 for the radius, and under 1 for the floor."""

_one_thread_at_a_time = threading.RLock()


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Work at `bits` and GUARD_BITS more, and restore the caller's precision afterwards."""
    with _one_thread_at_a_time, ctx.workprec(bits + GUARD_BITS):
        yield


def floors(balls: Sequence[arb]) -> list[int]:
    """For each ball, an integer within FLOOR_ERROR of all its points."""
    for start in range(0, len(balls), CHUNK):
        # The radius of a sum is at least that of each term, and a NaN fails the comparison.
        total = sum(balls[start : start + CHUNK], arb(0))
        if not (total.is_finite() and total.rad() < 1):
            raise ProofError("ball arithmetic lost more precision than its guard bits allow")
    return [int(ball.mid().floor().fmpz()) for ball in balls]


def to_interval(ball: arb) -> Interval:
    """The ends of a finite ball, rounded outward."""
    ends = [(int(man), int(exp)) for man, exp in (ball.lower().man_exp(), ball.upper().man_exp())]
    bits = max(0, *(-exp for _, exp in ends))
    lower, upper = (man << (exp + bits) for man, exp in ends)
    return lower, upper, 1 << bits


def from_interval(interval: Interval) -> arb:
    lower, upper, denominator = interval
    return arb(lower + upper, upper - lower) / (2 * denominator)
