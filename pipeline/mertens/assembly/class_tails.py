"""From the tails of all characters to sums over the large primes of each class. By orthogonality,

    sum_{p > X, p = a} f(p) = 1/phi sum_chi conj chi(a) sum_{s,j,k} weight(s, j, k) T_j(chi^k, s).

Where f has a term log(p)^j / p, the left side is its finite part.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mertens.arithmetic.primes import coprime_classes
from mertens.arithmetic.scaled import units_above
from mertens.arithmetic.transform import transformed
from mertens.arithmetic.units import Orders, power_map, unit_group
from mertens.assembly.left_out import left_out
from mertens.errors import ProofError
from mertens.records.columns import Column
from mertens.records.tails import Index, Tails
from mertens.weights.weights import Weight, Weights


def class_tails(
    all_weights: Sequence[Weights], q: int, cutoff: int, bits: int, all_tails: Iterable[Tails]
) -> list[Column]:
    """For each term, the sum over p > X in each class a = 1..q coprime to q."""
    group = unit_group(q)
    totals = np.zeros((len(all_weights), group.size), dtype=object)
    errors = [0] * len(all_weights)
    present: set[Index] = set()
    for tails in all_tails:
        if tails.index in present:
            raise ProofError(f"a tail of q = {q} was given twice")
        present.add(tails.index)
        values = np.fromiter(tails.values, dtype=object, count=group.size)
        for i, weights in enumerate(all_weights):
            if weight := weights.by_index.get(tails.index):
                terms, error = _weighted(values, tails, weight, group.orders, bits)
                totals[i] += terms
                errors[i] += error

    by_class, error = transformed(group.orders, totals, max(errors), bits)
    places = group.index[coprime_classes(q) % q]
    return [
        Column(
            (row[places] // group.size).tolist(),
            error // group.size
            + 2
            + units_above(left_out(weights, cutoff, frozenset(present)), bits),
            bits,
        )
        for row, weights in zip(by_class, all_weights, strict=True)
    ]


def _weighted(
    values: NDArray[Any], tails: Tails, weight: Weight, orders: Orders, bits: int
) -> tuple[NDArray[Any], int]:
    """The sum over k of weight(k) T(chi^k), and its error, in units 2^-bits."""
    up, down = 1 << max(0, bits - tails.bits), weight.denominator << max(0, tails.bits - bits)
    error = weight.total * tails.error
    if weight.error:
        error += len(weight.numerators) * weight.error * max(map(abs, tails.values))

    # Nearly all factors are 1 or -1, and the divisor takes the first one's sign.
    sign = 1 if next(iter(weight.numerators.values())) > 0 else -1
    terms = (
        (sign * up * numerator, values[power_map(orders, k)] if k > 1 else values)
        for k, numerator in weight.numerators.items()
    )
    factor, term = next(terms)
    total = term if factor == 1 else term * factor
    for factor, term in terms:
        total = total - term if factor == -1 else total + (term if factor == 1 else term * factor)
    return total // (sign * down), error * up // down + 2
