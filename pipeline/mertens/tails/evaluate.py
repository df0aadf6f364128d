"""The L-tails of one modulus, for all characters and a run of k.

    T(chi, k) = log L(k, chi) - sum_{p <= X} sum_{n >= 1} chi(p)^n / (n p^(nk)),

with e^gamma phi(q) / q in place of L(1, chi) for the principal character. The value stored at
the index of chi is Re T + Im T; since T(conj chi) = conj T(chi), that loses nothing.
"""

import numpy as np
from flint import arb

from mertens.arithmetic.balls import FLOOR_ERROR, floors, precision
from mertens.arithmetic.fixed import Fixed
from mertens.arithmetic.hartley import hartley
from mertens.arithmetic.units import UnitGroup, power_map, unit_group
from mertens.errors import ProofError
from mertens.records import Tails
from mertens.tails.bounds import argument_bound, size_bound
from mertens.tails.class_sums import class_sums
from mertens.tails.logarithm import logarithms
from mertens.tails.parameters import Parameters
from mertens.tails.small_primes import small_prime_sums


def evaluate(parameters: Parameters, ks: range) -> list[Tails]:
    group, cutoff, bits = unit_group(parameters.q), parameters.cutoff, parameters.bits
    sums = [class_sums(group, ks, bits), small_prime_sums(group, ks, cutoff, bits)]
    both = hartley(group.orders, Fixed.concatenate(sums, axis=0).transposed()).transposed()
    l_values, small_primes = both[: len(ks)], both[len(ks) :].carried()

    # One of each conjugate pair of characters, and twice the two parts of its L-values.
    conjugate = power_map(group.orders, -1)
    chi = np.flatnonzero(np.arange(group.size) <= conjugate)
    own, mirrored = l_values.take(chi, axis=1), l_values.take(conjugate[chi], axis=1)
    twice_real, twice_imag = (own + mirrored).carried(), (own - mirrored).carried()

    block = []
    for row, k in enumerate(ks):
        real, imag = twice_real[row].integers(), twice_imag[row].integers()
        if k == 1:
            real[0] = 2 * _principal_value(group, bits)
        logs = logarithms(real, imag, max(both.error, FLOOR_ERROR), bits)
        log_real, log_imag = np.array(logs.real, dtype=object), np.array(logs.imag, dtype=object)
        values = np.empty(group.size, dtype=object)
        values[chi], values[conjugate[chi]] = log_real + log_imag, log_real - log_imag
        values -= np.array(small_primes[row].integers(), dtype=object)
        tails = Tails(k, 2 * logs.error + both.error, values.tolist())
        if k == 1:
            _prove_branch(parameters, tails, logs.least_size)
        else:
            _check_cancellation(parameters, tails)
        block.append(tails)
    return block


def _principal_value(group: UnitGroup, bits: int) -> int:
    with precision(bits):
        return floors([arb.const_euler().exp() * group.size / group.q * arb(2) ** bits])[0]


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
    allowed = size_bound(parameters.cutoff, tails.k, parameters.bits) * 3 // 2 + 1 + tails.error
    if max(tails.values) > allowed or min(tails.values) < -allowed:
        raise ProofError(
            f"a tail for q = {parameters.q}, k = {tails.k} is larger than it can be: "
            "a fault in the program, a library or the hardware"
        )
