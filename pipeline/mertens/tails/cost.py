"""What the fast method costs in time and memory. The figures are fitted to benchmarks."""

from math import log, log2

from mertens.recipe import Cost

MANY_BITS = 800
"""From here on, loops over long integers beat array operations on limbs."""

TABLE_WORDS = 6_000_000
"""The most words that the tables of prime powers may hold."""


def table_words(cutoff: int, last_k: int, bits: int) -> float:
    """About how many 32-bit words the prime powers p^(-nk) take, over p <= cutoff and k <= K."""
    return cutoff / (log(cutoff) - 0.6) * bits / log2(cutoff) * (log(last_k) + 0.6) * bits / 64


def estimate(phi: int, cutoff: int, last_k: int, bits: int) -> Cost:
    if bits < MANY_BITS:
        per_tail = 3e-6 + 2.5e-8 * bits
        small_primes = 1e-8 * table_words(cutoff, last_k, bits) / last_k
        seconds_per_k = 3e-4 + phi * per_tail + small_primes
    else:
        per_tail = 1.6e-4 * (bits / 3400) ** 1.7
        seconds_per_k = (phi + 1) * per_tail + cutoff / log(cutoff) * (2e-7 + 1e-10 * bits)
    return Cost(
        classes=phi,
        last_k=last_k,
        seconds_per_k=seconds_per_k,
        assembly_seconds=1e-3 + phi * (1e-5 + last_k * (5e-7 + 1e-9 * bits)),
        bytes_per_k=phi * (300 + 6 * bits),
        assembly_bytes=phi * (500 + 6 * bits),
        cache_bytes=phi * last_k * (bits - (last_k - 1) / 2 * log2(cutoff) + 8) / 8,
    )
