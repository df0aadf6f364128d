"""A bound on the share of the tails that are not computed. See docs/general-terms.md."""

from collections.abc import Set
from fractions import Fraction
from functools import lru_cache

from flint import arb

from mertens.balls.precision import precision
from mertens.errors import ProofError
from mertens.records.tails import TailId
from mertens.tails.sizes import as_ball, tail_size
from mertens.terms.expansion import Expansion
from mertens.weights.weights import Weights


@lru_cache(maxsize=128)
def left_out(weights: Weights, cutoff: int, present: Set[TailId]) -> arb:
    """Those beyond the last s, and those before it that were too small to be asked for."""
    with precision(32):
        total = arb(0)
        for share, part in weights.sources:
            total += as_ball(share) * truncation_bound(part, cutoff, weights.K)
        for index, weight in weights.by_id.items():
            if index not in present:
                try:
                    size = tail_size(cutoff, index.s, index.j)
                except ValueError:
                    raise ProofError(
                        f"the tails are incomplete: s = {index.s} is missing"
                    ) from None
                total += size * weight.total / weight.denominator
        return total.upper()


def truncation_bound(part: Expansion, cutoff: int, last: int) -> arb:
    """With r = growth / X, the tails from s = K + 1/d on come to at most

    size X (s log X)^j r^s / (1 - (r e^(j/s))^(1/d)).
    """
    if part.j < 0 or part.d < 1 or part.A < 0 or part.rho < 1:
        raise ValueError("the bound needs j >= 0, d >= 1, size >= 0 and growth >= 1")
    first = last + Fraction(1, part.d)
    if first < 3 or first < 2 + part.j or cutoff < 3 * part.rho:
        raise ValueError("the bound needs s >= 3, s >= j + 2 and X >= 3 growth")
    with precision(32):
        s, r = as_ball(first), arb(part.rho) / cutoff
        leading = as_ball(part.A) * cutoff * (s * arb(cutoff).log()) ** part.j * r**s
        return (leading / (1 - (r * (part.j / s).exp()).root(part.d))).upper()
