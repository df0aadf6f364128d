"""The L-tails of one or more moduli, for all characters and any increasing whole k.

    T(chi, k) = log L(k, chi) - sum_{p <= X} sum_{n >= 1} chi(p)^n / (n p^(nk)),

with e^gamma phi(q) / q in place of L(1, chi) for the principal character. The value stored at
the index of chi is Re T + Im T; since T(conj chi) = conj T(chi), that loses nothing.
"""

from bisect import bisect_left
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from math import prod

import numpy as np
from flint import arb

from mertens.balls.precision import FLOOR_ERROR, floors, precision
from mertens.cost import thresholds
from mertens.cost.table_sizes import sieve_limit
from mertens.errors import ProofError
from mertens.kernel.fixed import LIMB_BITS, Fixed
from mertens.kernel.groups import Groups, unit_groups
from mertens.ntheory.primes import factor, primes_up_to
from mertens.records.tails import Tails
from mertens.tails.bounds import argument_bound, size_bound
from mertens.tails.parameters import Parameters
from mertens.tails.table.class_sums import class_sums
from mertens.tails.table.direct import direct_sums
from mertens.tails.table.euler_factors import small_prime_sums
from mertens.tails.table.logarithm import logarithms
from mertens.tails.table.sieve import sieved


def evaluate(parameters: Parameters, ks: Sequence[int]) -> list[Tails]:
    groups, bits = unit_groups(parameters.moduli), parameters.bits
    if not all(k < later for k, later in pairwise([0, *ks, parameters.last_k + 1])):
        raise ValueError("the k must increase, from 1 to at most K")
    if not ks:
        return []
    split = bisect_left(ks, parameters.first_direct)
    low, high = tuple(ks[:split]), tuple(ks[split:])
    limit = sieve_limit(parameters.cutoff, max(low, default=0), bits)
    by_class = _by_class(parameters, low, limit) if low else []
    if not high:
        return _from_l_values(parameters, low, limit, *_transforms(groups, by_class))

    direct, reaches = direct_sums(groups, parameters, high)
    short = _without_leading_zeros(direct)
    if direct.limbs.size - short.limbs.size < thresholds.OWN_TRANSFORM_LIMBS * len(groups.each):
        *by_character, direct = _transforms(groups, [*by_class, direct])
    else:
        by_character, [direct] = _transforms(groups, by_class), _transforms(groups, [short])
    return (_from_l_values(parameters, low, limit, *by_character) if low else []) + [
        Tails(k, direct.error + _both_parts(size_bound(reach, k, bits)), row, bits)
        for k, reach, row in zip(high, reaches, direct.packed(), strict=True)
    ]


def _by_class(parameters: Parameters, ks: tuple[int, ...], limit: int) -> list[Fixed]:
    """The class sums sieved up to P = `limit`, and the Euler factors from there to X.

    The proof of the branch needs L(1, chi) itself, so a last row may hold S(a, 1) unsieved.
    """
    groups, cutoff, bits = unit_groups(parameters.moduli), parameters.cutoff, parameters.bits
    sums = class_sums(groups, ks, bits)
    if limit > 1:
        sums = Fixed.concatenate([sieved(groups, sums, ks, limit), sums[: int(ks[0] == 1)]], 0)
    return [sums, small_prime_sums(groups, ks, cutoff, bits, limit)]


def _without_leading_zeros(x: Fixed) -> Fixed:
    """The same counts of units, for positive numbers, at the least precision that holds them."""
    zeros = int(x.limbs.any(axis=(1, 2)).argmax()) - 1
    return x.reread(x.bits - LIMB_BITS * zeros) if zeros > 0 else x


def _transforms(groups: Groups, parts: list[Fixed]) -> list[Fixed]:
    """Of each row of each part. One call for all saves time where the group is small."""
    if not parts:
        return []
    columns = groups.hartley(Fixed.concatenate(parts, axis=0).transposed())
    rows, ends = columns.transposed().carried(), accumulate(part.shape[0] for part in parts)
    return [rows[start:end] for start, end in pairwise([0, *ends])]


def _from_l_values(
    parameters: Parameters, ks: Sequence[int], limit: int, l_values: Fixed, small_primes: Fixed
) -> list[Tails]:
    groups, bits = unit_groups(parameters.moduli), parameters.bits
    if ks[0] == 1:
        l_values = l_values.with_entries(0, groups.starts, _stand_ins(groups, limit, bits))
        if limit > 1:
            l_values = l_values.with_entries(-1, groups.starts, _stand_ins(groups, 1, bits))
    conjugate = groups.power_map(-1)
    chi = np.flatnonzero(np.arange(groups.size) <= conjugate)  # one of each conjugate pair
    pairs = np.array([conjugate[chi], chi])
    logs = logarithms(l_values.take(pairs, axis=1).transposed())
    place = np.empty(groups.size, dtype=np.int64)
    place[pairs] = np.arange(pairs.size).reshape(2, -1)
    by_character = logs.turned.transposed()[: len(ks)].reshape(len(ks), -1).take(place, axis=1)
    tails = (by_character - small_primes).carried()

    for k, size in zip(ks, tails.sizes(), strict=True):
        if k == 1:
            _prove_branch(parameters, tails[0], arb(logs.least_size))
        else:
            _check_cancellation(parameters, k, (1 << size) // 2 - tails.error)
    rows = zip(ks, tails.packed(), strict=True)
    return [Tails(k, tails.error, row, bits) for k, row in rows]


def _both_parts(bound: int) -> int:
    """|Re z + Im z| <= sqrt(2) |z|."""
    return 3 * bound // 2 + 1


def _stand_ins(groups: Groups, limit: int, bits: int) -> Fixed:
    """For each principal character: e^gamma prod (1 - 1/p), over p | q and p <= limit."""
    each = ({*dict(factor(group.q)), *primes_up_to(limit).tolist()} for group in groups.each)
    values = [_exp_gamma(bits) * prod(p - 1 for p in primes) // prod(primes) for primes in each]
    return Fixed.from_integers(values, bits, FLOOR_ERROR + 1)


@lru_cache(maxsize=16)
def _exp_gamma(bits: int) -> int:
    with precision(bits):
        return floors([arb.const_euler().exp() * arb(2) ** bits])[0]


def _prove_branch(parameters: Parameters, tails: Fixed, least_l_value: arb) -> None:
    """The computed and the true Im T(chi, 1) differ by a multiple of 2 pi. Show that it is 0."""
    q = max(parameters.moduli)  # the bound for it holds for all smaller ones
    if q < 3:
        return
    others = np.delete(tails.floats(), unit_groups(parameters.moduli).starts)
    largest = float(np.abs(others).max())  # |Im T| <= max |Re T +- Im T|
    with precision(32):
        computed = arb(largest) + 2.0**-40 + arb(tails.error) / arb(2) ** parameters.bits
        true = argument_bound(q, parameters.cutoff, least_l_value)
        if not computed + true < 2 * arb.pi():
            raise ProofError(f"the branch of log L(1, chi) is not proven for q = {q}")


def _check_cancellation(parameters: Parameters, k: int, least_size: int) -> None:
    """No part of the proof, but a sharp test of it: numbers near 1 must cancel down to X^(1-k)."""
    if least_size > _both_parts(size_bound(parameters.cutoff, k, parameters.bits)):
        raise ProofError(
            f"a tail for q = {', '.join(map(str, parameters.moduli))}, k = {k} is larger than it "
            "can be: a fault in the program, a library or the hardware"
        )
