"""The bounds of the integral method. The proofs are in docs/internals/log-weights.md.

G is L(x, chi), or (x - 1) L(x, chi) for the principal character.
"""

from collections.abc import Sequence
from fractions import Fraction

from flint import acb, arb

from mertens.balls.precision import precision
from mertens.balls.scaled import as_ball


def log_l_size(sigma: Fraction) -> arb:
    """Bound |log L(x, chi)| for Re x >= sigma by log zeta(sigma) <= log(1 + 1/(sigma - 1))."""
    if sigma <= 1:
        raise ValueError("the bound needs sigma > 1")
    with precision(32):
        return (1 / as_ball(sigma - 1)).log1p().upper()


def taylor_remainder(size: arb, length: int) -> arb:
    """Bound the terms from t^length on, for |t| <= 1, of a function within `size` on |t| <= 3."""
    if length < 1 or not size >= 0:
        raise ValueError("the bound needs a length of 1 or more, and a size that is not negative")
    with precision(32):
        return (size * 3 / 2 / arb(3) ** length).upper()


def rest_at_one(phi: int, radius: Fraction, length: int) -> arb:
    """Bound the terms of G(1 + h) from h^length on, for |h| <= radius.

    On |h| <= 1/2, |G| is at most 3 phi. So they come to 3 phi (2 radius)^length / (1 - 2 radius).
    """
    if phi < 1 or length < 1 or not 0 < 2 * radius < 1:
        raise ValueError("the bound needs phi >= 1, a length of 1 or more, and 0 < radius < 1/2")
    with precision(32):
        ratio = as_ball(2 * radius)
        return (3 * phi * ratio**length / (1 - ratio)).upper()


def has_no_zero(series: Sequence[acb], phi: int, radius: Fraction) -> bool:
    """Return whether the first terms of G(1 + h) prove |G(1 + h) / G(1) - 1| < 1/2 on this disc."""
    with precision(32):
        moved = sum(abs(c) * as_ball(radius) ** n for n, c in enumerate(series[1:], 1))
        return bool(2 * (moved + rest_at_one(phi, radius, len(series))) < abs(series[0]))
