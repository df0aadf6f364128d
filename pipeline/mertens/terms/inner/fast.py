"""Splits a term into an ordinary one and a part that falls geometrically with p, such as 2^-p."""

from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from mertens.balls.precision import precision
from mertens.limits import MAX_CUTOFF
from mertens.terms.expansion import expansions
from mertens.terms.germs import NoExpansionError
from mertens.terms.inner.bounds import BITS, Bound, NoBoundError
from mertens.terms.inner.estimates import FAR, Estimate, settled
from mertens.terms.reals import Real, TooLargeError
from mertens.terms.syntax import Kind
from mertens.terms.term import Term

_TYPICAL_BITS = 1000  # The bound is chosen to be good at about this accuracy.
_SMALLEST_BITS = 2**24  # No value below 2^-_SMALLEST_BITS is told from 0.


@dataclass(frozen=True)
class FastPart:
    """A term f is g + e, and a factor f is g (1 + e), where `bound` bounds e at every prime."""

    kind: Kind
    ordinary: Term
    """This is g."""
    bound: Bound

    def cutoff(self, bits: int, wanted: int) -> int:
        """Return a Y whose rest is below 2^-bits. It reaches `wanted` if the terms still show."""
        with precision(BITS):
            Y = self.bound.first_within(arb((1, -bits)), MAX_CUTOFF)
            if Y > MAX_CUTOFF:
                raise _too_slow()
            return max(Y, self.bound.first_within(arb((1, -_SMALLEST_BITS)), wanted))

    def rest(self, Y: int) -> arb:
        """Return a bound on the sum over p > Y of |f - g|, or for a product of |log(f / g)|."""
        with precision(BITS):
            total = self.bound.rest(Y + 1)
            if self.kind == "sum":
                return total
            if not total < 1:
                raise ValueError("the bound on the rest of a product needs a sum below 1")
            return (total / (1 - total)).upper()


def fast_part(kind: Kind, term: Term, refusal: NoExpansionError) -> FastPart:
    """Return the split of a term that has no expansion. If there is none, complete the refusal."""
    try:
        fast = _split(kind, term)
    except NoBoundError:
        if _does_not_vanish(kind, term):
            what = "terms do not tend to 0" if kind == "sum" else "factors do not tend to 1"
            raise NoExpansionError(f"it diverges, since its {what}") from None
        raise NoExpansionError(f"{refusal}, and it is not shown to fall geometrically") from None
    try:
        expansions(kind, fast.ordinary)
    except NoExpansionError:
        if fast.bound.C.is_zero():  # Nothing has split off, so the first cause is the true one.
            raise refusal from None
        raise
    return fast


def _split(kind: Kind, term: Term) -> FastPart:
    ordinary: dict[int, Term] = {}

    def bound_from(N: int) -> Bound:
        estimate = Estimate(N, n_is_p=True)
        slow, rest = estimate.form(term).slow_and_rest()
        if kind == "product" and slow and rest and estimate.bound(rest).falls:
            rest = estimate.product(rest, estimate.power(slow, Fraction(-1)))
        bound = estimate.bound(rest)
        if not bound.falls:
            raise NoBoundError("it cannot be shown to fall geometrically")
        ordinary[N] = slow.term()
        return bound

    with precision(BITS):
        bound = settled(bound_from, 0, arb((1, -_TYPICAL_BITS)), MAX_CUTOFF)
        if bound is None:  # It may yet do for fewer digits.
            bound = settled(bound_from, 0, arb((1, -BITS)), MAX_CUTOFF)
    if bound is None:
        raise _too_slow()
    return FastPart(kind, ordinary[bound.N], bound)


def _does_not_vanish(kind: Kind, term: Term) -> bool:
    """Return whether the terms are shown not to tend to 0, or the factors not to 1."""
    try:
        with precision(BITS):
            estimate = Estimate(FAR, n_is_p=True)
            limit = estimate.form(Real.of(kind == "product"))
            return estimate.does_not_vanish(estimate.form(term) - limit)
    except NoBoundError:
        return False


def _too_slow() -> TooLargeError:
    return TooLargeError(
        f"it falls so slowly, or its bound starts so late, that it needs the primes beyond "
        f"{MAX_CUTOFF:,}"
    )
