"""The L-tails of one modulus, for all characters and any increasing whole k.

    T(chi, k) = log L(k, chi) - sum_{p <= X} sum_{n >= 1} chi(p)^n / (n p^(nk)),

with e^gamma phi(q) / q in place of L(1, chi) for the principal character. The value stored at
the index of chi is Re T + Im T; since T(conj chi) = conj T(chi), that loses nothing.
"""

from bisect import bisect_left
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, pairwise

import numpy as np
from flint import arb

from mertens.arithmetic.balls import FLOOR_ERROR, floors, precision
from mertens.arithmetic.fixed import LIMB_BITS, Fixed
from mertens.arithmetic.hartley import hartley
from mertens.arithmetic.units import UnitGroup, power_map, unit_group
from mertens.errors import ProofError
from mertens.records.tails import Tails
from mertens.tails.bounds import argument_bound, size_bound
from mertens.tails.parameters import Parameters
from mertens.tails.table.class_sums import class_sums
from mertens.tails.table.direct import direct_sums
from mertens.tails.table.euler_factors import small_prime_sums
from mertens.tails.table.logarithm import logarithms
from mertens.tuning import thresholds


def evaluate(parameters: Parameters, ks: Sequence[int]) -> list[Tails]:
    group, cutoff, bits = unit_group(parameters.q), parameters.cutoff, parameters.bits
    if not all(k < later for k, later in pairwise([0, *ks, parameters.last_k + 1])):
        raise ValueError("the k must increase, from 1 to at most K")
    if not ks:
        return []
    split = bisect_left(ks, parameters.first_direct)
    low, high = tuple(ks[:split]), tuple(ks[split:])
    by_class = []
    if low:
        by_class += [class_sums(group, low, bits), small_prime_sums(group, low, cutoff, bits)]
    if not high:
        return _from_l_values(parameters, low, *_transforms(group, by_class))

    direct, reaches = direct_sums(group, parameters, high)
    short = _without_leading_zeros(direct)
    if (direct.limbs.size - short.limbs.size) < thresholds.OWN_TRANSFORM_LIMBS:
        *by_character, direct = _transforms(group, [*by_class, direct])
    else:
        by_character, [direct] = _transforms(group, by_class), _transforms(group, [short])
    return (_from_l_values(parameters, low, *by_character) if low else []) + [
        Tails(k, direct.error + _both_parts(size_bound(reach, k, bits)), row, bits)
        for k, reach, row in zip(high, reaches, direct.packed(), strict=True)
    ]


def _without_leading_zeros(x: Fixed) -> Fixed:
    """The same counts of units, for positive numbers, at the least precision that holds them."""
    zeros = int(x.limbs.any(axis=(1, 2)).argmax()) - 1
    return x.reread(x.bits - LIMB_BITS * zeros) if zeros > 0 else x


def _transforms(group: UnitGroup, parts: list[Fixed]) -> list[Fixed]:
    """Of each row of each part. One call for all saves time where the group is small."""
    if not parts:
        return []
    columns = hartley(group.orders, Fixed.concatenate(parts, axis=0).transposed())
    rows, ends = columns.transposed().carried(), accumulate(part.shape[0] for part in parts)
    return [rows[start:end] for start, end in pairwise([0, *ends])]


def _from_l_values(
    parameters: Parameters, ks: Sequence[int], l_values: Fixed, small_primes: Fixed
) -> list[Tails]:
    group = unit_group(parameters.q)
    if ks[0] == 1:
        l_values = l_values.with_entry(0, 0, _principal_value(group, parameters.bits))
    conjugate = power_map(group.orders, -1)
    chi = np.flatnonzero(np.arange(group.size) <= conjugate)  # one of each conjugate pair
    pairs = np.array([conjugate[chi], chi])
    logs = logarithms(l_values.take(pairs, axis=1).transposed())
    place = np.empty(group.size, dtype=np.int64)
    place[pairs] = np.arange(pairs.size).reshape(2, -1)
    by_character = logs.turned.transposed().reshape(len(ks), -1).take(place, axis=1)
    tails = (by_character - small_primes).carried()

    for k, size in zip(ks, tails.sizes(), strict=True):
        if k == 1:
            _prove_branch(parameters, tails[0], arb(logs.least_size))
        else:
            _check_cancellation(parameters, k, (1 << size) // 2 - tails.error)
    rows = zip(ks, tails.packed(), strict=True)
    return [Tails(k, tails.error, row, parameters.bits) for k, row in rows]


def _both_parts(bound: int) -> int:
    """|Re z + Im z| <= sqrt(2) |z|."""
    return 3 * bound // 2 + 1


def _principal_value(group: UnitGroup, bits: int) -> Fixed:
    value = _exp_gamma(bits) * group.size // group.q
    return Fixed.from_integers([value], bits, FLOOR_ERROR + 1)


@lru_cache(maxsize=16)
def _exp_gamma(bits: int) -> int:
    with precision(bits):
        return floors([arb.const_euler().exp() * arb(2) ** bits])[0]


def _prove_branch(parameters: Parameters, tails: Fixed, least_l_value: arb) -> None:
    """The computed and the true Im T(chi, 1) differ by a multiple of 2 pi. Show that it is 0."""
    if parameters.q < 3:
        return
    largest = float(np.abs(tails[1:].floats()).max())  # |Im T| <= max |Re T +- Im T|
    with precision(32):
        computed = arb(largest) + 2.0**-40 + arb(tails.error) / arb(2) ** parameters.bits
        true = argument_bound(parameters.q, parameters.cutoff, least_l_value)
        if not computed + true < 2 * arb.pi():
            raise ProofError(f"the branch of log L(1, chi) is not proven for q = {parameters.q}")


def _check_cancellation(parameters: Parameters, k: int, least_size: int) -> None:
    """No part of the proof, but a sharp test of it: numbers near 1 must cancel down to X^(1-k)."""
    if least_size > _both_parts(size_bound(parameters.cutoff, k, parameters.bits)):
        raise ProofError(
            f"a tail for q = {parameters.q}, k = {k} is larger than it can be: "
            "a fault in the program, a library or the hardware"
        )
