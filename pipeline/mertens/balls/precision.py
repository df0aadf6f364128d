"""The border with Arb's ball arithmetic, whose precision is a setting of the whole process."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from flint import arb, ctx

from mertens.cost import thresholds
from mertens.errors import ProofError
from mertens.records.decimals import Interval

GUARD_BITS = 32

CHUNK = thresholds.BALLS_AT_ONCE

FLOOR_ERROR = 2
"""`floors` is off by under 1 for the radius, and by under 1 for the floor."""

_one_thread_at_a_time = threading.RLock()


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Work at `bits` and GUARD_BITS more, and restore the caller's precision afterwards."""
    with _one_thread_at_a_time, ctx.workprec(bits + GUARD_BITS):
        yield


def forget_other_threads() -> None:
    """Free the precision in a forked child, where the thread that held it does not exist."""
    global _one_thread_at_a_time
    _one_thread_at_a_time = threading.RLock()


def floors(balls: Sequence[arb]) -> list[int]:
    """Return, for each ball, an integer within FLOOR_ERROR of all its points."""
    try:
        return list(map(int, map(arb.unique_fmpz, map(arb.floor, balls))))  # type: ignore[arg-type]
    except (TypeError, ValueError):  # Rarely, a ball reaches across an integer.
        if not all(ball.is_finite() and ball.rad() < 1 for ball in balls):
            raise ProofError("ball arithmetic lost more precision than its guard bits") from None
        return [int(ball.mid().floor().fmpz()) for ball in balls]


def to_interval(ball: arb) -> Interval:
    """Return the ends of a finite ball, rounded outward."""
    ends = [(int(man), int(exp)) for man, exp in (ball.lower().man_exp(), ball.upper().man_exp())]
    bits = max(0, *(-exp for _, exp in ends))
    lower, upper = (man << (exp + bits) for man, exp in ends)
    return lower, upper, 1 << bits


def from_interval(interval: Interval) -> arb:
    lower, upper, denominator = interval
    return arb(lower + upper, upper - lower) / (2 * denominator)
