"""The branch of log L(1, chi). The lemma is proved in docs/internals/fast-method.md."""

from collections.abc import Sequence

from gmpy2 import asin, const_pi, exp, log, mpc, mpfr, mpq

from mertens.errors import ProofError
from mertens.paper.bounds import Choice, remainder

MARGIN = mpq(1, 100)
"""Covers the rounding of the tails, and of this file's own arithmetic."""


def argument_bound(c: Choice, u: mpfr) -> mpfr:
    """Return a bound on the true |Im log L_Aq(chi, 1)|, for a non-principal chi with |L(1, chi)|
    >= U.
    """
    if c.q < 3 or not u > 0:
        raise ValueError("the bound needs q >= 3 and a positive U")
    log_q, log_cutoff = log(mpfr(c.q)), log(mpfr(c.A * c.q))
    l_slope = (log_q**2 + log_q) / 2 + 1
    euler_slope = log_cutoff + 3
    delta = min(u * 4 / 5 / l_slope, 1 / euler_slope)
    tail_beyond = -log(1 - exp(-delta * log_cutoff))  # This bounds it at s = 1 + delta.
    return tail_beyond + asin(mpfr(4) / 5) + delta * euler_slope


def prove_branch(c: Choice, tails: Sequence[mpc], u: mpfr) -> None:
    """Prove that each tail at k = 1 is the principal logarithm, as no other is small enough."""
    computed = max(abs(tail.imag) for tail in tails) + remainder(c, 1) / u
    if not argument_bound(c, u) + computed < 2 * const_pi() - MARGIN:
        raise ProofError(f"the branch of log L(1, chi) is not proven for q = {c.q}: raise A")
