"""Estimates of time and memory, and the tasks that they size. They never touch a digit."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, groupby
from math import ceil, log, log2
from typing import NamedTuple

BLOCK_SECONDS = 1.5
"""A task this long repays its overhead, and is little to lose in an interruption."""
BUNDLE_SECONDS = 0.05
"""Shorter tasks travel together, since a round trip to a worker costs about a millisecond."""
TOGETHER_SECONDS = 0.2
"""Small moduli go side by side up to here. Beyond, their arrays outgrow the CPU's cache."""
BLOCK_BYTES = 4e8
MOST_BLOCKS = 200
"""In long work the blocks grow instead, since each starts its chains of divisions anew."""
SLICE_ROWS = 50_000
"""One task truncates so many rows of a result file to their digits."""
LARGEST_Y = 2**26
"""The primes of a direct sum are held in memory."""
BALL_BYTES = 100
"""A ball takes so many bytes in Python, apart from its mantissa."""

_CUTOFF_BITS = 21  # The cutoffs that are tried have up to so many bits.
_CUTOFF_BITS_ABOVE_RHO = 7  # For a large rho, they have up to so many more bits than rho.
_MOST_SAMPLES = 16  # The cost at so many s stands for that of all.


class Cost(NamedTuple):
    seconds: float = 0
    """The time on one core."""
    memory: float = 0
    stored_bytes: float = 0


def total(costs: Iterable[Cost]) -> Cost:
    return Cost(*map(sum, zip(*costs, strict=True)))


class Outline(NamedTuple):
    """This is known of a sum before its weights are, and serves to choose the cutoff X."""

    phi: int
    accuracy: int
    rho: float
    """The coefficient of p^-s should be about rho^s."""
    least_cutoff: int
    tail_density: float = 1
    """There are so many more tails as s grows by 1."""
    taylor_length: int = 1
    """This is one more than the highest power of log p."""
    prime_seconds: float = 0
    """The term takes so long at one small prime."""
    discriminants: tuple[int, ...] = ()
    """These name the real characters, if no others are needed."""

    def cutoffs(self, least_bits: int) -> list[int]:
        """Return the cutoffs that are worth trying, from 2^least_bits on."""
        most_bits = max(_CUTOFF_BITS, ceil(self.rho).bit_length() + _CUTOFF_BITS_ABOVE_RHO)
        return sorted({max(self.least_cutoff, 2**e) for e in range(least_bits, most_bits)})

    def last_exponent(self, X: int) -> float:
        """Return an estimate of K."""
        return max(2, (self.accuracy + log2(self.rho)) / log2(X / self.rho))

    def sample(self, X: int) -> list[tuple[float, int, float]]:
        """Return a few s, each with its accuracy and the number of tails that it stands for."""
        span = self.last_exponent(X)
        count = min(_MOST_SAMPLES, ceil(2 * span))
        exponents = (1 + span * (i + 0.5) / count for i in range(count))
        share = self.tail_density * span / count
        return [(s, self.accuracy + ceil(s * log2(self.rho)), share) for s in exponents]


def prime_count(x: float) -> float:
    return x / (log(x) - 1) if x > 8 else 4


def direct_sum_limit(X: int, s: float, j: int, accuracy: int) -> int:
    """Return a Y at which a direct sum is within 2^-accuracy, or 0 if that is too far."""
    margin = s - 1 - j / log(X)
    if margin < 0.5:
        return 0
    exponent = (accuracy + j * log2(log(LARGEST_Y)) - log2(margin) + 1) / (s - 1)
    return max(X, ceil(2**exponent)) if exponent <= log2(LARGEST_Y) else 0


def stored_bytes(X: int, s: float, bits: int) -> float:
    """Return the bytes of one stored tail, which is below X^(1-s) in size."""
    return max(8, bits - (s - 1) * log2(X) + 8) / 8


def blocks(costs: Sequence[Cost], least_count: int = 0) -> list[slice]:
    """Split the costs into runs that each fit a task's time and memory, if a single one does."""
    total = sum(cost.seconds for cost in costs)
    longest = max(BLOCK_SECONDS, total / MOST_BLOCKS, total * least_count / max(1, len(costs)))
    loads = [min(1, max(cost.seconds / longest, cost.memory / BLOCK_BYTES)) for cost in costs]
    share = sum(loads) / ceil(sum(loads) - 1e-9) if sum(loads) > 1 else 2
    middles = (end - load / 2 for end, load in zip(accumulate(loads), loads, strict=True))
    ends = accumulate(len(list(run)) for _, run in groupby(middles, lambda load: load // share))
    starts = [0, *ends]
    return list(map(slice, starts, starts[1:]))
