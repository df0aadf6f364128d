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
"""Of a result file, cut to digits in one task."""
LONGEST_REACH = 2**26
"""The primes of a direct sum are held in memory."""
BALL_BYTES = 100
"""A ball in Python, apart from its limbs."""


class Cost(NamedTuple):
    seconds: float = 0
    """On one core."""
    memory: float = 0
    stored_bytes: float = 0


def total(costs: Iterable[Cost]) -> Cost:
    return Cost(*map(sum, zip(*costs, strict=True)))


class Outline(NamedTuple):
    """What is known of a sum before its weights are, and serves to choose the cutoff."""

    phi: int
    accuracy: int
    growth: float
    """The coefficient of p^-s should be about growth^s."""
    least_cutoff: int
    tails_per_unit: float = 1
    """How many tails there are as s grows by 1."""
    order: int = 1
    """One more than the highest power of log p."""
    prime_seconds: float = 0
    """For the term at one small prime."""
    discriminants: tuple[int, ...] = ()
    """Those of the real characters, if only they are needed."""

    def cutoffs(self, least_bits: int) -> list[int]:
        most_bits = max(21, ceil(self.growth).bit_length() + 7)
        return sorted({max(self.least_cutoff, 2**e) for e in range(least_bits, most_bits)})

    def last_exponent(self, cutoff: int) -> float:
        return max(2, (self.accuracy + log2(self.growth)) / log2(cutoff / self.growth))

    def sample(self, cutoff: int) -> list[tuple[float, int, float]]:
        """A few s, each with its accuracy and the number of tails that it stands for."""
        span = self.last_exponent(cutoff)
        count = min(16, ceil(2 * span))
        exponents = (1 + span * (i + 0.5) / count for i in range(count))
        share = self.tails_per_unit * span / count
        return [(s, self.accuracy + ceil(s * log2(self.growth)), share) for s in exponents]


def prime_count(x: float) -> float:
    return x / (log(x) - 1) if x > 8 else 4


def reach(cutoff: int, s: float, j: int, accuracy: int) -> int:
    """A Y at which a direct sum leaves out under 2^-accuracy, or 0 if that is too far."""
    margin = s - 1 - j / log(cutoff)
    if margin < 0.5:
        return 0
    exponent = (accuracy + j * log2(log(LONGEST_REACH)) - log2(margin) + 1) / (s - 1)
    return max(cutoff, ceil(2**exponent)) if exponent <= log2(LONGEST_REACH) else 0


def stored_bytes(cutoff: int, s: float, bits: int) -> float:
    """Of one tail, which is below X^(1-s)."""
    return max(8, bits - (s - 1) * log2(cutoff) + 8) / 8


def blocks(prices: Sequence[Cost], least_count: int = 0) -> list[slice]:
    """Their places, in runs that each fit a task's time and memory if a single one does."""
    total = sum(price.seconds for price in prices)
    longest = max(BLOCK_SECONDS, total / MOST_BLOCKS, total * least_count / max(1, len(prices)))
    loads = [min(1, max(price.seconds / longest, price.memory / BLOCK_BYTES)) for price in prices]
    share = sum(loads) / ceil(sum(loads) - 1e-9) if sum(loads) > 1 else 2
    middles = (end - load / 2 for end, load in zip(accumulate(loads), loads, strict=True))
    ends = accumulate(len(list(run)) for _, run in groupby(middles, lambda load: load // share))
    starts = [0, *ends]
    return list(map(slice, starts, starts[1:]))
