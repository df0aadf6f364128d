"""One L-tail T(chi, k), for a character named by its Conrey label and any cutoff."""

from math import ceil, log2

from flint import acb, arb, dirichlet_char

from mertens.arithmetic.balls import from_interval, precision, to_interval
from mertens.arithmetic.primes import primes_up_to
from mertens.arithmetic.units import power_map, unit_group
from mertens.decimals import Decimals, Interval, Undecided, cut, settle
from mertens.tails.choice import lost_bits, whole_limbs
from mertens.tails.evaluate import evaluate
from mertens.tails.parameters import Parameters

_CUTOFF_FOR_THE_BRANCH = 2**14  # the proof at k = 1 grows stronger with the cutoff


def single_tail(q: int, label: int, k: int, cutoff: int, digits: int) -> Decimals:
    """Its real part, then its imaginary part."""
    accuracy = ceil(digits * log2(10)) + 20
    try:
        parts = _parts(q, label, k, cutoff, accuracy)
        return Decimals(cut(parts, digits), parts, {})
    except Undecided:
        # Even the sign needs the first few terms p^-k.
        accuracy = max(accuracy, ceil(k * log2(2 * cutoff + 30))) + 128
        return settle(_parts(q, label, k, cutoff, accuracy), digits)


def _parts(q: int, label: int, k: int, cutoff: int, accuracy: int) -> list[Interval]:
    group, bits = unit_group(q), whole_limbs(accuracy + lost_bits(q, q.bit_length(), accuracy))
    raised = max(cutoff, _CUTOFF_FOR_THE_BRANCH if k == 1 else 2)
    [tails] = evaluate(Parameters(q, accuracy, bits, raised, k, k + 1, raised), range(k, k + 1))
    index = group.conrey_index(label)
    conjugate = int(power_map(group.orders, -1)[index])
    own, mirrored, error = tails.values[index], tails.values[conjugate], 2 * tails.error
    with precision(bits):
        tail = acb(
            *(
                from_interval((x - error, x + error, 2 << bits))
                for x in (own + mirrored, own - mirrored)
            )
        )
        chi = dirichlet_char(q, label)
        for p in primes_up_to(raised).tolist():
            if p > cutoff:
                tail -= (1 - chi(p) / arb(p) ** k).log()
        return [to_interval(tail.real), (0, 0, 1) if index == conjugate else to_interval(tail.imag)]
