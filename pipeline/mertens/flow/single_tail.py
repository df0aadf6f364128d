"""One L-tail T(chi, k), for a character named by its Conrey label and any cutoff."""

from collections.abc import Callable
from dataclasses import replace
from math import ceil, log2

from flint import acb, arb, dirichlet_char

from mertens.arithmetic.balls import from_interval, precision, to_interval
from mertens.arithmetic.primes import primes_up_to
from mertens.arithmetic.units import power_map, unit_group
from mertens.flow.choice import estimate, lost_bits, whole_limbs
from mertens.flow.recipe import Cost
from mertens.records.decimals import Decimals, Interval, Undecided, cut, settle
from mertens.tails.parameters import Parameters
from mertens.tails.table.evaluate import evaluate

_CUTOFF_FOR_THE_BRANCH = 2**14  # the proof at k = 1 grows stronger with the cutoff


def single_tail(
    q: int, label: int, k: int, cutoff: int, digits: int, before: Callable[[Cost], None]
) -> Decimals:
    """Its real part, then its imaginary part. `before` hears what a step is about to cost."""
    accuracy = ceil(digits * log2(10)) + 20
    try:
        parts = _parts(q, label, k, cutoff, accuracy, before)
        return Decimals(cut(parts, digits), parts, {})
    except Undecided:
        # Even the sign needs the first few terms p^-k.
        accuracy = max(accuracy, ceil(k * log2(cutoff + 30))) + 128
        return settle(_parts(q, label, k, cutoff, accuracy, before), digits)


def _parts(
    q: int, label: int, k: int, cutoff: int, accuracy: int, before: Callable[[Cost], None]
) -> list[Interval]:
    """The tail from a raised cutoff, and the Euler factors below that one by one."""
    if (k - 1) * log2(2 * cutoff + 1000) > accuracy:  # the raised tail is too small to matter
        raised = max(cutoff, ceil(2 ** (accuracy / (k - 1))))
        size = (-1, 1, (k - 1) * raised ** (k - 1))
        rest = [size, size]
        bits = max(0, accuracy - int(k * log2(cutoff + 1))) + 64  # of terms below (cutoff + 1)^-k
    else:
        raised = max(cutoff, _CUTOFF_FOR_THE_BRANCH if k == 1 else 2)
        bits = whole_limbs(accuracy + lost_bits(q, q.bit_length(), accuracy))
        rest = _from_l_value(Parameters(q, accuracy, bits, raised, k, k + 1, raised), label, before)
    primes = primes_up_to(raised)
    with precision(bits):
        tail, chi = acb(*map(from_interval, rest)), dirichlet_char(q, label)
        for p in primes[primes > cutoff].tolist():
            tail -= (-chi(p) / arb(p) ** k).log1p()
        return [to_interval(tail.real), (0, 0, 1) if chi.is_real() else to_interval(tail.imag)]


def _from_l_value(
    parameters: Parameters, label: int, before: Callable[[Cost], None]
) -> list[Interval]:
    group, k = unit_group(parameters.q), parameters.last_k
    before(estimate(replace(parameters, last_k=2, first_direct=3), group.size))  # as for any one k
    [tails] = evaluate(parameters, range(k, k + 1))
    index = group.conrey_index(label)
    own, mirrored = tails.values[index], tails.values[power_map(group.orders, -1)[index]]
    error, denominator = 2 * tails.error, 2 << parameters.bits
    return [(x - error, x + error, denominator) for x in (own + mirrored, own - mirrored)]
