"""A bound on the share of the tails that are not computed. See docs/internals/general-terms.md."""

from collections.abc import Set
from fractions import Fraction
from functools import lru_cache

from flint import arb

from mertens.balls.precision import precision
from mertens.balls.scaled import as_ball
from mertens.errors import ProofError
from mertens.records.tails import TailId
from mertens.tails.bounds import tail_size
from mertens.terms.expansion import Expansion
from mertens.weights.weights import Weights


@lru_cache(maxsize=128)
def truncation_error(weights: Weights, X: int, present: Set[TailId]) -> arb:
    """Return a bound on the weighted tails beyond s = K, and on the absent ones before it."""
    with precision(32):
        total = arb(0)
        for share, part in weights.sources:
            total += as_ball(share) * truncation_bound(part, X, weights.K)
        for tail, weight in weights.by_id.items():
            if tail not in present:
                try:
                    size = tail_size(X, tail.s, tail.j)
                except ValueError:
                    raise ProofError(f"the tails are incomplete: s = {tail.s} is missing") from None
                total += size * weight.total / weight.denominator
        return total.upper()


def truncation_bound(part: Expansion, X: int, K: int) -> arb:
    """Return a bound on the weighted tails from s = K + 1/d on. With r = rho / X, it is

    A X (s log X)^j r^s / (1 - (r e^(j/s))^(1/d)),

    and for j < 0 it is A X log(X)^j r^s / (1 - r^(1/d)).
    """
    if part.d < 1 or part.A < 0 or part.rho < 1:
        raise ValueError("the bound needs d >= 1, A >= 0 and rho >= 1")
    first = K + Fraction(1, part.d)
    if first < 3 or first < 2 + part.j or X < 3 * part.rho:
        raise ValueError("the bound needs s >= 3, s >= j + 2 and X >= 3 rho")
    with precision(32):
        s, r = as_ball(first), arb(part.rho) / X
        if part.j < 0:
            first_term = as_ball(part.A) * X * arb(X).log() ** part.j * r**s
            return (first_term / (1 - r.root(part.d))).upper()
        leading = as_ball(part.A) * X * (s * arb(X).log()) ** part.j * r**s
        return (leading / (1 - (r * (part.j / s).exp()).root(part.d))).upper()
