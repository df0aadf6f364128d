"""The choice of cutoff, K and bits. Floats choose here; the bounds elsewhere cover any choice."""

from dataclasses import dataclass
from math import ceil, log2

from mertens.arithmetic.fixed import LIMB_BITS
from mertens.arithmetic.primes import totient
from mertens.tails.cost import MANY_BITS, TABLE_WORDS, estimate, table_words


@dataclass(frozen=True)
class Parameters:
    q: int
    cutoff: int
    """X: the tails run over the primes p > X."""
    last_k: int
    """K: the tails are computed for k = 1..K."""
    bits: int
    """The fixed-point precision, a multiple of 16."""


def choose(q: int, accuracy: int, growth: int = 1, least_cutoff: int = 2) -> Parameters:
    """The cheapest parameters that should give a prime sum within 2^-accuracy.

    The summand's coefficient of p^-m is taken to be at most growth^m.
    """
    phi, least = totient(q), max(least_cutoff, 4 * growth)
    options: list[Parameters] = []
    for cutoff in sorted({max(least, 2**e) for e in range(8, 23, 2)}):
        last_k = max(2, ceil((accuracy + log2(growth) + 1) / log2(cutoff / growth)))
        bits = working_bits(q, accuracy + ceil(last_k * log2(growth)))
        if not options or table_words(cutoff, last_k, bits) <= TABLE_WORDS or bits >= MANY_BITS:
            options.append(Parameters(q, cutoff, last_k, bits))
    return min(
        options, key=lambda option: estimate(phi, option.cutoff, option.last_k, option.bits).seconds
    )


def working_bits(q: int, accuracy: int) -> int:
    """The transforms multiply the error bound by phi(q), and by a few bits for each split."""
    lost = 16 + 1.6 * log2(totient(q))
    return LIMB_BITS * ceil((accuracy + lost) / LIMB_BITS)


def direct_terms(bits: int) -> int:
    """N: how many terms of each class are summed one by one, before the Taylor series."""
    return 4 if bits < MANY_BITS else 2 ** round(log2(bits / 40))
