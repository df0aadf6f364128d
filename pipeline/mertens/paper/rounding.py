"""What rounding can do, bounded in advance, and U, which allows for it.

The work is done with GUARD_BITS more than are stored. A unit is 2^-bits, the last stored place.
"""

from collections.abc import Sequence

from gmpy2 import mpc, mpfr

from mertens.errors import ProofError
from mertens.paper.bounds import Choice, remainder

GUARD_BITS = 64
TAIL_ROUNDING = 2
"""A stored tail is within this many units of the exact log of L_{T,N} times the Euler product."""


def l_value_rounding(c: Choice, size: mpfr) -> mpfr:
    """Return 4nS, the error of an L-value whose terms' sizes add up to S, in working units."""
    if not size >= 0:
        raise ValueError("the bound needs S >= 0")
    roundings_of_a_term = c.N // c.q + c.q + c.T + 16
    return 4 * roundings_of_a_term * size


def least_size(c: Choice, k: int, l_values: Sequence[mpc], size: mpfr, bits: int) -> mpfr:
    """Return U at one k, a lower bound on the segment from each computed L-value to the true one.

    It also checks that TAIL_ROUNDING holds. `size` is as for `l_value_rounding`.
    """
    rounding = l_value_rounding(c, size)
    least = min(map(abs, l_values), default=mpfr(1))
    u = (least - 2 * remainder(c, k) - rounding / mpfr(2) ** (bits + GUARD_BITS)) * 63 / 64
    if not (u > mpfr(2) ** -8 and rounding / u + 32 * c.A * c.q < 2 ** (GUARD_BITS - 1)):
        raise ProofError(f"N = {c.N} and T = {c.T} do not determine the L-values for q = {c.q}")
    return u


def assembly_rounding(c: Choice, tail_error: int) -> int:
    """Return what rounding adds to M, B or log C, in units: 4K + 3 for tails within 2.

    One character's tails have weights that add up to at most K, and M takes two such sums. The
    3 are for the assembly's arithmetic, for storing its result, and for the floor of the bound.
    """
    if tail_error < 0:
        raise ValueError("the bound needs an error that is not negative")
    return 2 * c.K * tail_error + 3
