"""The size of a tail at any s and j. The proof is in docs/general-terms.md."""

from functools import lru_cache

from flint import arb

from mertens.balls.precision import precision
from mertens.records.tails import Exponent


def as_ball(s: Exponent) -> arb:
    return arb(s.numerator) / s.denominator


@lru_cache(maxsize=4096)
def tail_size(cutoff: int, s: Exponent, j: int) -> arb:
    """|T_j(chi, s)| <= sum_{m > X} log(m)^j m^-s <= log(X)^j X^(1-s) / (s - 1 - j / log X)."""
    with precision(32):
        log_x, excess = arb(cutoff).log(), as_ball(s - 1)
        margin = excess - j / log_x
        if j < 0 or cutoff < 2 or not margin > 0:
            raise ValueError("the bound needs j >= 0, X >= 2 and s > 1 + j / log X")
        return (log_x**j * (-excess * log_x).exp() / margin).upper()
