"""What is known of a tail before it is computed. The proofs are in docs/fast-method.md."""

from flint import arb
from gmpy2 import mpz

from mertens.balls.precision import precision


def size_bound(cutoff: int, k: int, bits: int) -> int:
    """|T(chi, k)| <= X^(1-k) / (k - 1), in units 2^-bits."""
    if k < 2 or cutoff < 1:
        raise ValueError("the bound needs k >= 2 and X >= 1")
    return int((1 << bits) // ((k - 1) * mpz(cutoff) ** (k - 1))) + 1


def argument_bound(q: int, cutoff: int, least_l_value: arb) -> arb:
    """A bound on |Im T(chi, 1)| for every non-principal chi with |L(1, chi)| >= least_l_value.

    From s = 1 + delta, where the Euler product converges, down to s = 1, L(s, chi) moves by at
    most 4/5 of |L(1, chi)|, so that its argument turns by at most arcsin(4/5).
    """
    if q < 3 or cutoff < 2 or not least_l_value > 0:
        raise ValueError("the bound needs q >= 3, X >= 2 and a positive size of L(1, chi)")
    with precision(32):
        log_q, log_x, share = arb(q).log(), arb(cutoff).log(), arb(4) / 5
        slope = (log_q**2 + log_q) / 2 + 1  # |L'(s, chi)| for s >= 1
        delta = (share * least_l_value / slope).min(1 / (log_x + 3)).lower()
        large_primes = -(1 - (-delta * log_x).exp()).log()
        small_primes = delta * (log_x + 3)
        return large_primes + share.asin() + small_primes
