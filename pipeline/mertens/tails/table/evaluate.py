"""The L-tails of one modulus, for all characters and any increasing whole k.

    T(chi, k) = log L(k, chi) - sum_{p <= X} sum_{n >= 1} chi(p)^n / (n p^(nk)),

with e^gamma phi(q) / q in place of L(1, chi) for the principal character. The value stored at
the index of chi is Re T + Im T; since T(conj chi) = conj T(chi), that loses nothing.
"""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from flint import arb

from mertens.arithmetic.balls import FLOOR_ERROR, floors, precision
from mertens.arithmetic.fixed import Fixed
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


def evaluate(parameters: Parameters, ks: Sequence[int]) -> list[Tails]:
    group, cutoff, bits = unit_group(parameters.q), parameters.cutoff, parameters.bits
    if not all(k < later for k, later in pairwise([0, *ks, parameters.last_k + 1])):
        raise ValueError("the k must increase, from 1 to at most K")
    if not ks:
        return []
    split = bisect_left(ks, parameters.first_direct)
    low, high = tuple(ks[:split]), tuple(ks[split:])
    by_class = (
        [class_sums(group, low, bits), small_prime_sums(group, low, cutoff, bits)] if low else []
    )
    if high:
        sums, reaches = direct_sums(group, parameters, high)
        by_class.append(sums)
    by_character = hartley(group.orders, Fixed.concatenate(by_class, axis=0).transposed())
    by_character = by_character.transposed().carried()

    n = len(low)
    block = (
        _from_l_values(parameters, low, by_character[:n], by_character[n : 2 * n]) if low else []
    )
    if high:
        values = by_character[2 * n :].integers()
        for k, reach, row in zip(high, reaches, values.tolist(), strict=True):
            block.append(
                Tails(k, by_character.error + _both_parts(size_bound(reach, k, bits)), row, bits)
            )
    return block


def _from_l_values(
    parameters: Parameters, ks: Sequence[int], l_values: Fixed, small_primes: Fixed
) -> list[Tails]:
    group = unit_group(parameters.q)
    if 1 in ks:
        l_values = l_values.with_entry(0, 0, _principal_value(group, parameters.bits))
    conjugate = power_map(group.orders, -1)
    chi = np.flatnonzero(np.arange(group.size) <= conjugate)  # one of each conjugate pair
    pairs = np.stack([conjugate[chi], chi])
    l_values, small_primes = (x.take(pairs, axis=1).transposed() for x in (l_values, small_primes))
    logs = logarithms(l_values, small_primes, parameters.accuracy)
    values = np.empty((len(ks), group.size), dtype=object)
    values[:, pairs] = logs.turned.swapaxes(0, 1)

    block = [
        Tails(k, logs.error, row, parameters.bits)
        for k, row in zip(ks, values.tolist(), strict=True)
    ]
    for tails in block:
        if tails.s == 1:
            _prove_branch(parameters, tails, arb(logs.least_size))
        else:
            _check_cancellation(parameters, tails)
    return block


def _both_parts(bound: int) -> int:
    """|Re z + Im z| <= sqrt(2) |z|."""
    return 3 * bound // 2 + 1


def _principal_value(group: UnitGroup, bits: int) -> Fixed:
    with precision(bits):
        value = arb.const_euler().exp() * group.size / group.q
        return Fixed.from_integers(floors([value * arb(2) ** bits]), bits, FLOOR_ERROR)


def _prove_branch(parameters: Parameters, tails: Tails, least_l_value: arb) -> None:
    """The computed and the true Im T(chi, 1) differ by a multiple of 2 pi. Show that it is 0."""
    if parameters.q < 3:
        return
    largest = max(map(abs, tails.values[1:])) + tails.error  # |Im T| <= max |Re T +- Im T|
    with precision(32):
        computed = arb(largest) / arb(2) ** parameters.bits
        true = argument_bound(parameters.q, parameters.cutoff, least_l_value)
        if not computed + true < 2 * arb.pi():
            raise ProofError(f"the branch of log L(1, chi) is not proven for q = {parameters.q}")


def _check_cancellation(parameters: Parameters, tails: Tails) -> None:
    """No part of the proof, but a sharp test of it: numbers near 1 must cancel down to X^(1-k)."""
    allowed = (
        _both_parts(size_bound(parameters.cutoff, int(tails.s), parameters.bits)) + tails.error
    )
    if max(map(abs, tails.values)) > allowed:
        raise ProofError(
            f"a tail for q = {parameters.q}, k = {tails.s} is larger than it can be: "
            "a fault in the program, a library or the hardware"
        )
