"""Foresees the cost of a step that no formula prices, by rehearsing it at smaller sizes.

The time for a term's series, or for Arb's zeta function, turns on the term and on Arb's own choice
of method. Both grow like a power of the size, which two rehearsals show.
"""

from collections.abc import Callable, Sequence
from math import log2
from time import process_time

from mertens.cost.model import Cost

LEAST_BITS = 1000
"""At a lower precision no function takes long, so there is nothing to rehearse."""

_FIRST_SHARE = 1 / 2048  # Of the full size, for the first rehearsal.
_LONGEST_SECONDS = 0.15  # No rehearsal follows one that has taken longer.
_NEGLIGIBLE_SECONDS = 1.5  # Even at the steepest growth, the step then ends before anyone waits.
_LEAST_EXPONENT, _STEEPEST_EXPONENT = 1, 2.5
_SQUARE = 2  # The number of terms grows with the size, and so does the length of each.


def rehearsed(step: Callable[[int], float], size: int, least: int) -> Cost:
    """Return the cost of `step(size)`, or no cost if that is negligible.

    The step returns the bytes that it has needed. It is run at sizes that double, from at least
    `least` to at most half the full size.
    """
    n, runs = max(least, int(size * _FIRST_SHARE)), list[Cost]()
    while 2 * n <= size:
        started = process_time()
        memory = step(n)
        runs.append(Cost(process_time() - started, memory))
        if runs[-1].seconds * (size / n) ** _STEEPEST_EXPONENT < _NEGLIGIBLE_SECONDS:
            break
        if runs[-1].seconds > _LONGEST_SECONDS or 4 * n > size:
            times, memories, _ = zip(*runs, strict=True)
            return Cost(
                _extrapolated(times, size / n, _STEEPEST_EXPONENT),
                _extrapolated(memories, size / n, _SQUARE),
            )
        n *= 2
    return Cost()


def _extrapolated(measures: Sequence[float], factor: float, steepest: float) -> float:
    """Return the measure at `factor` times the last size, from those at sizes that double."""
    *earlier, last = measures
    exponent = log2(last / earlier[-1]) if earlier and earlier[-1] > 0 and last > 0 else _SQUARE
    return float(last * factor ** min(max(exponent, _LEAST_EXPONENT), steepest))
