"""From the tails of all characters to sums over the large primes of each class. By orthogonality,

    sum_{p > X, p = a} f(p) = 1/phi sum_chi conj chi(a) sum_{s,j,k} weight(s, j, k) T_j(chi^k, s).

Where f has a term log(p)^j / p, the left side is its finite part.
"""

from collections.abc import Iterable, Sequence

from mertens.arithmetic.primes import coprime_classes
from mertens.arithmetic.scaled import units_above
from mertens.arithmetic.units import unit_group
from mertens.assembly.left_out import left_out
from mertens.assembly.weighted_tails import WeightedTails
from mertens.errors import ProofError
from mertens.records.columns import Column
from mertens.records.tails import Index, Tails
from mertens.weights.weights import Weights

_DIVISION_ERROR = 2  # the floors of a value and of its error, as they are divided by phi


def class_tails(
    all_weights: Sequence[Weights], q: int, cutoff: int, bits: int, all_tails: Iterable[Tails]
) -> list[Column]:
    """For each term, the sum over p > X in each class a = 1..q coprime to q."""
    group = unit_group(q)
    weighted = WeightedTails(all_weights, group, bits)
    present: set[Index] = set()
    for tails in all_tails:
        if tails.index in present:
            raise ProofError(f"a tail of q = {q} was given twice")
        present.add(tails.index)
        weighted.add(tails)

    by_class, error = weighted.transformed()
    places = group.index[coprime_classes(q) % q]
    return [
        Column(
            (row[places] // group.size).tolist(),
            error // group.size
            + _DIVISION_ERROR
            + units_above(left_out(weights, cutoff, frozenset(present)), bits),
            bits,
        )
        for row, weights in zip(by_class, all_weights, strict=True)
    ]
