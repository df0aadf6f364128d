"""What is known of a tail before it is computed. The proofs are in docs/."""

from functools import lru_cache

from flint import arb

from mertens.balls.precision import precision
from mertens.balls.scaled import as_ball
from mertens.records.tails import Exponent


@lru_cache(maxsize=4096)
def tail_size(X: int, s: Exponent, j: int) -> arb:
    """Bound |T_j(chi, s)| by sum_{m > X} log(m)^j m^-s <= log(X)^j X^(1-s) / (s - 1 - j/log X).

    For j < 0 the divisor is s - 1.
    """
    with precision(32):
        log_x, excess = arb(X).log(), as_ball(s - 1)
        margin = excess - max(j, 0) / log_x
        if X < 2 or not margin > 0:
            raise ValueError("the bound needs X >= 2, s > 1 and s > 1 + j / log X")
        return (log_x**j * (-excess * log_x).exp() / margin).upper()


def argument_bound(q: int, X: int, least_l_value: arb) -> arb:
    """Bound |Im T(chi, s)| at s >= 1, for a non-principal chi with |L(s, chi)| >= least_l_value.

    From s + delta, where the Euler product converges, down to s, the L-value moves by at most
    4/5 of |L(s, chi)|, so that its argument turns by at most arcsin(4/5).
    """
    if q < 3 or X < 2 or not least_l_value > 0:
        raise ValueError("the bound needs q >= 3, X >= 2 and a positive size of L(1, chi)")
    with precision(32):
        log_q, log_x, share = arb(q).log(), arb(X).log(), arb(4) / 5
        slope = (log_q**2 + log_q) / 2 + 1  # This bounds |L'(s, chi)| for s >= 1.
        delta = (share * least_l_value / slope).min(1 / (log_x + 3)).lower()
        large_primes = -(1 - (-delta * log_x).exp()).log()
        small_primes = delta * (log_x + 3)
        return large_primes + share.asin() + small_primes
