"""From the tails of real characters to one sum over the large primes."""

from collections.abc import Iterable

from flint import arb

from mertens.assembly.left_out import left_out
from mertens.balls.scaled import from_ulps
from mertens.errors import ProofError
from mertens.records.tails import TailId, Tails
from mertens.weights.weights import Weights


def real_tail(weights: Weights, cutoff: int, all_tails: Iterable[Tails]) -> arb:
    """The sum of weight times tail, at the precision in force."""
    total = arb(0)
    present: set[TailId] = set()
    for tails in all_tails:
        if tails.id in present:
            raise ProofError("a tail was given twice")
        present.add(tails.id)
        if weight := weights.by_id.get(tails.id):
            tail = from_ulps(tails.values[0], tails.error, tails.bits)
            total += tail * arb(weight.numerators[1], weight.error) / weight.denominator
    return total + arb(0, left_out(weights, cutoff, frozenset(present)))
