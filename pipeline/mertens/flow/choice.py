"""The choice of parameters. Floats choose here; the bounds elsewhere cover any choice."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from math import ceil, log, log2

from mertens.arithmetic.fixed import LIMB_BITS
from mertens.arithmetic.primes import factor, totient
from mertens.flow.recipe import Cost, Stretch
from mertens.tails.parameters import MANY_BITS, Parameters
from mertens.tails.table.euler_factors import fits_tables, table_words

_LONGEST_REACH = 2**26


def choose(q: int, accuracy: int, growth: int = 1, least_cutoff: int = 2) -> Parameters:
    """The cheapest parameters that should bring the prime sums of all classes together within
    2^-accuracy. The summand's coefficient of p^-m is taken to be at most growth^m.
    """
    # Moduli of about the same phi(q) get the same parameters, and so share their tables.
    phi_bits = (totient(q) - 1).bit_length()
    if accuracy < MANY_BITS - 50:
        phi_bits = max(phi_bits, 7)
    least = max(least_cutoff, 4 * growth)
    lost = lost_bits(q, phi_bits, accuracy)
    return replace(_cheapest(2**phi_bits, accuracy + phi_bits, lost, growth, least), q=q)


def lost_bits(q: int, phi_bits: int, accuracy: int) -> int:
    """The transform multiplies the error bound by phi(q). The rest is found by experiment: each
    split of the group loses a few bits, and high precision takes more splits.
    """
    has_many_splits = any(e > 1 and p**e > 4096 for p, e in factor(totient(q)))
    return 15 + ceil(1.1 * phi_bits) + 8 * has_many_splits + phi_bits * min(accuracy // 500, 3)


def whole_limbs(bits: int) -> int:
    return LIMB_BITS * ceil(bits / LIMB_BITS)


@lru_cache(maxsize=256)
def _cheapest(phi: int, accuracy: int, lost: int, growth: int, least_cutoff: int) -> Parameters:
    moduli = min(20, max(2, 2**13 // phi))  # a guess at how many will share the tables

    def seconds(option: Parameters) -> float:
        cost = estimate(option, phi)
        return cost.seconds + cost.setup_seconds / moduli

    return min(_options(accuracy, lost, growth, least_cutoff), key=seconds)


def _options(accuracy: int, lost: int, growth: int, least_cutoff: int) -> Iterator[Parameters]:
    for cutoff in sorted(
        {max(least_cutoff, 2**e) for e in range(8, max(21, growth.bit_length() + 6))}
    ):
        last_k = max(2, ceil((accuracy + log2(growth)) / log2(cutoff / growth)))
        tail_accuracy = accuracy + ceil(last_k * log2(growth))
        bits = whole_limbs(tail_accuracy + lost)
        yield Parameters(0, tail_accuracy, bits, cutoff, last_k, last_k + 1, cutoff)
        for first in range(last_k, 2, -max(1, last_k // 32)):
            # Y^(1-k) / (k - 1), over all the direct k, with their weights of about 2/k.
            reach = ceil(2 ** min(30, (tail_accuracy - log2(first) + 1) / (first - 1)))
            reach = -(-reach // 1000) * 1000
            if reach > min(cutoff**2, _LONGEST_REACH):
                break
            if reach > cutoff:
                yield Parameters(0, tail_accuracy, bits, cutoff, last_k, first, reach)


def estimate(parameters: Parameters, phi: int) -> Cost:
    """Fitted to benchmarks."""
    bits, cutoff, last_k = parameters.bits, parameters.cutoff, parameters.last_k
    by_logarithms, direct = (
        range(1, parameters.first_direct),
        range(parameters.first_direct, last_k + 1),
    )
    small, large = (x / (log(x) - 1) for x in (max(cutoff, 8), max(parameters.reach, 8)))
    direct_terms = large * (1 + len(by_logarithms) / log(parameters.reach))
    if bits < MANY_BITS:
        per_logarithm = 1.5e-4 + phi * (3e-6 + 1.3e-8 * bits + 1.2e-11 * bits**2) * (
            0.6 + log2(phi) / 20
        )
        per_direct = 3e-5 + phi * (8e-7 + 4e-9 * bits)
        direct_primes, setup = (
            5e-9 * direct_terms,
            large * (1.5e-7 + 6e-12 * bits**2) * bool(direct),
        )
    else:
        per_logarithm = (phi + 1) * 1.4e-4 * (bits / 3400) ** 1.6 + phi * 5e-8 * bits
        per_direct = (phi + 1) * (2e-6 + 4e-6 * (bits / 3400) ** 2)
        direct_primes = direct_terms * 4e-7 + large * 2e-6 * (bits / 3400) ** 1.3
        setup = 0.4 * (bits / 3400) ** 2.7  # the table of zeta(m, N)
    if fits_tables(cutoff, len(by_logarithms), bits):
        words = table_words(cutoff, len(by_logarithms), bits)
        small_primes, setup = 5e-9 * words + 3e-7 * small, setup + 4e-8 * words + 3e-6 * small
    else:
        small_primes = small * last_k * (3e-7 + 1.2e-10 * bits)
    stretches = [
        Stretch(
            by_logarithms, per_logarithm + small_primes / len(by_logarithms), phi * (300 + 5 * bits)
        ),
        Stretch(direct, per_direct + direct_primes / max(1, len(direct)), phi * (150 + 2 * bits)),
    ]
    return Cost(
        classes=phi,
        stretches=tuple(stretch for stretch in stretches if stretch.ks),
        assembly_seconds=1e-3 + phi * 1e-5 + last_k * (4e-5 + phi * (5e-7 + 6e-10 * bits)),
        assembly_bytes=phi * (500 + 5 * bits),
        cache_bytes=phi * last_k * (bits - (last_k - 1) / 2 * log2(cutoff) + 8) / 8,
        setup_seconds=setup,
        table_bytes=(16 + 8 * (bits // 32 + 2)) * large if direct and bits < MANY_BITS else 0,
    )
