"""From the tails of all characters to sums over the large primes of each class. By orthogonality,

    sum_{p > X, p = a} f(p) = 1/phi sum_chi conj chi(a) sum_{s,j,k} weight(s, j, k) T_j(chi^k, s).

Where f has a term log(p)^j / p, the left side is its finite part.
"""

from collections.abc import Iterable, Sequence

from mertens.assembly.left_out import left_out
from mertens.assembly.weighted_tails import WeightedTails
from mertens.balls.scaled import ulps_above
from mertens.errors import ProofError
from mertens.kernel.groups import Groups
from mertens.records.columns import Column
from mertens.records.tails import TailId, Tails
from mertens.weights.weights import Weights


def class_tails(
    all_weights: Sequence[Weights],
    groups: Groups,
    cutoff: int,
    bits: int,
    all_tails: Iterable[Tails],
) -> list[Column]:
    """For each term, the sum over p > X in each class a = 1..q coprime to q, for each q."""
    weighted = WeightedTails(all_weights, groups, bits)
    present: set[TailId] = set()
    for tails in all_tails:
        if tails.id in present:
            raise ProofError(f"the tail at s = {tails.s} was given twice")
        present.add(tails.id)
        weighted.add(tails)

    by_class, error = weighted.by_class()
    rows = by_class[:, groups.by_residue()].tolist()
    omitted = (left_out(weights, cutoff, frozenset(present)) for weights in all_weights)
    return [
        Column(row, error + ulps_above(bound, bits), bits)
        for row, bound in zip(rows, omitted, strict=True)
    ]
