"""From the tails and their weights to sums over the large primes. By orthogonality,

    sum_{p > X, p = a} f(p) = 1/phi sum_chi conj chi(a) sum_{s,j,k} weight(s, j, k) T_j(chi^k, s).

Where f has a term log(p)^j / p, the left side is its finite part.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from flint import arb

from mertens import kernel
from mertens.assembly.truncation import truncation_error
from mertens.balls.scaled import from_ulps, ulps_above
from mertens.errors import ProofError
from mertens.records.columns import Column
from mertens.records.tails import TailId, Tails
from mertens.weights.weights import Weights


def large_primes_by_class(
    all_weights: Sequence[Weights],
    groups: kernel.Groups,
    X: int,
    bits: int,
    all_tails: Iterable[Tails],
) -> list[Column]:
    """Return, for each term, the sum over p > X in each class a = 1..q coprime to each q."""
    sums = kernel.WeightedSums(all_weights, groups, bits)
    bounds = _add_each_once(all_weights, X, all_tails, sums.add)
    return [
        replace(column, error=column.error + ulps_above(bound, bits))
        for column, bound in zip(sums.by_class(), bounds, strict=True)
    ]


def large_primes_total(weights: Weights, X: int, all_tails: Iterable[Tails]) -> arb:
    """Return the sum over p > X from the tails of real characters, at the precision in force."""
    total = arb(0)

    def add(tails: Tails) -> None:
        nonlocal total
        if weight := weights.by_id.get(tails.id):
            tail = from_ulps(tails.values[0], tails.error, tails.bits)
            total += tail * arb(weight.numerators[1], weight.error) / weight.denominator

    [bound] = _add_each_once([weights], X, all_tails, add)
    return total + arb(0, bound)


def _add_each_once(
    all_weights: Sequence[Weights], X: int, all_tails: Iterable[Tails], add: Callable[[Tails], None]
) -> list[arb]:
    """Hand each tail to `add`, and return for each term a bound on the share of all other tails."""
    present: set[TailId] = set()
    for tails in all_tails:
        if tails.id in present:
            raise ProofError(f"the tail at s = {tails.s} was given twice")
        present.add(tails.id)
        add(tails)
    return [truncation_error(weights, X, frozenset(present)) for weights in all_weights]
