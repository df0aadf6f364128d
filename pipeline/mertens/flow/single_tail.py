"""One L-tail T(chi, k), for a character named by its Conrey label and any cutoff.

It is the tail at a convenient cutoff, with the Euler factors between the two put back or taken off.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import groupby
from math import ceil, log2

from flint import acb, arb, dirichlet_char, fmpq

from mertens.balls.precision import precision, to_interval
from mertens.balls.scaled import from_units
from mertens.cost import rates, table_route
from mertens.cost.model import prime_count
from mertens.flow.routes import table_bits
from mertens.kernel.groups import unit_groups
from mertens.ntheory.primes import primes_up_to, totient
from mertens.ntheory.units import power_map
from mertens.records.decimals import Decimals, Interval, Undecided, cut, settle
from mertens.tails.parameters import Parameters
from mertens.tails.sizes import tail_size
from mertens.tails.table.evaluate import evaluate

Before = Callable[[float, float], None]
"""Hears the seconds and the bytes that an attempt is about to take."""

_CUTOFF_FOR_THE_BRANCH = 2**8, 2**16  # for small and for large q: the proof at k = 1 needs more
_ROOTS_KEPT = 4096


def single_tail(q: int, label: int, k: int, cutoff: int, digits: int, before: Before) -> Decimals:
    """Its real part, then its imaginary part."""
    accuracy = ceil(digits * log2(10)) + 20
    if (k - 1) * log2(cutoff + 1) < accuracy:  # or else it is too small to show its sign
        try:
            parts = _parts(q, label, k, cutoff, accuracy, before)
            return Decimals(cut(parts, digits), parts, {})
        except Undecided:
            pass
    accuracy = max(accuracy, ceil(k * log2(cutoff + 30))) + 128
    return settle(_parts(q, label, k, cutoff, accuracy, before), digits)


def _parts(
    q: int, label: int, k: int, cutoff: int, accuracy: int, before: Before
) -> list[Interval]:
    phi, chi = totient(q), dirichlet_char(q, label)
    is_far = (k - 1) * log2(2 * cutoff + 1000) > accuracy  # then no L-value is needed
    if is_far:
        own_cutoff = max(cutoff, 2, ceil(2 ** (accuracy / (k - 1))))
        bits = max(0, accuracy - int(k * log2(cutoff + 1))) + 64  # of terms below (cutoff + 1)^-k
        seconds = memory = 0.0
    else:
        least, most = _CUTOFF_FOR_THE_BRANCH
        own_cutoff = min(most, max(least, 4 * phi)) if k == 1 else 2
        bits = table_bits(q, max(q, 2), accuracy)
        [price], setup = table_route.prices(
            table_route.Setting(bits, own_cutoff, k + 1, own_cutoff), phi, (k,)
        )
        seconds, memory = price.seconds + setup.seconds, price.memory + setup.memory
    low, high = sorted((cutoff, own_cutoff))
    count, roots = prime_count(high) - prime_count(low), int(chi.order())
    roots_seconds = (
        2 * rates.LOGARITHM(bits) * (count if roots > _ROOTS_KEPT else min(count, roots))
    )
    before(seconds + count * rates.EULER_FACTOR(bits) + roots_seconds, memory)

    with precision(bits):
        if is_far:
            size = arb(0, tail_size(own_cutoff, k, 0))
            tail = acb(size, size)
        else:
            tail = _from_l_value(
                Parameters((q,), accuracy, bits, own_cutoff, k, k + 1, own_cutoff), label
            )
        primes = primes_up_to(high)
        between = _log_of_factors(chi, k, primes[primes > low].tolist())
        tail += between if cutoff > own_cutoff else -between
        return [to_interval(tail.real), (0, 0, 1) if chi.is_real() else to_interval(tail.imag)]


def _log_of_factors(chi: dirichlet_char, k: int, primes: Sequence[int]) -> acb:
    """The sum of log(1 - chi(p) p^-k), from the product less 1, which keeps a tiny one's digits.

    Factor p turns by at most arcsin(1/p). Over a run of primes from P to P^2 that is below pi.
    """
    turn = int(chi.group().exponent())
    root = lru_cache(_ROOTS_KEPT)(lambda n: acb(*arb.sin_cos_pi_fmpq(fmpq(2 * n, turn))[::-1]))
    total = acb(0)
    for _, run in groupby(primes, key=lambda p: (p.bit_length() - 1).bit_length()):
        excess = acb(0)
        for p in run:
            if (exponent := chi.chi_exponent(p)) is not None:
                excess -= (1 + excess) * root(int(exponent)) / arb(p) ** k
        total += excess.log1p()
    return total


def _from_l_value(parameters: Parameters, label: int) -> acb:
    [group] = unit_groups(parameters.moduli).each
    [tails] = evaluate(parameters, [parameters.last_k])
    index = group.conrey_index(label)
    own, mirrored = tails.values[index], tails.values[power_map(group.orders, -1)[index]]
    return acb(
        *(from_units(x, 2 * tails.error, tails.bits + 1) for x in (own + mirrored, own - mirrored))
    )
