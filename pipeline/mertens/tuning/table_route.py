"""The cost and the parameters of the route for tables."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import ceil, log, log2
from typing import NamedTuple

from mertens.tuning import cost, rates, thresholds
from mertens.tuning.cost import Outline, Price, Setup, prime_count

_LIMB_BITS = 16
_LOGARITHM_BYTES = 300, 5  # for each class and k: so many, and so many more for each bit
_DIRECT_BYTES = 150, 2


class Setting(NamedTuple):
    bits: int
    cutoff: int
    first_direct: int
    reach: int


def working_bits(phi: int, accuracy: int, has_many_splits: bool) -> int:
    """The transform multiplies the error bound by phi(q). The rest is found by experiment: each
    split of the group loses a few bits, and high precision takes more splits.
    """
    phi_bits = (phi - 1).bit_length()
    lost = 15 + ceil(1.1 * phi_bits) + 8 * has_many_splits + phi_bits * min(accuracy // 500, 3)
    return _LIMB_BITS * ceil((accuracy + lost) / _LIMB_BITS)


@lru_cache(maxsize=256)
def cheapest_cutoff(outline: Outline) -> int:
    def seconds(cutoff: int) -> float:
        last = ceil(outline.last_exponent(cutoff))
        accuracy = outline.accuracy + ceil(last * log2(outline.growth))
        bits, ks = working_bits(outline.phi, accuracy, False), range(1, last + 1)
        options = _settings(cutoff, ks, accuracy, bits)
        tails = min(_seconds(option, outline.phi, ks) for option in options)
        head = prime_count(cutoff) * outline.prime_seconds
        return tails + head + assembly_seconds(outline.phi, last, bits)

    return min(outline.cutoffs(least_bits=8), key=seconds)


@lru_cache(maxsize=256)
def cheapest_setting(
    phi: int, cutoff: int, ks: tuple[int, ...], accuracy: int, bits: int
) -> Setting:
    return min(_settings(cutoff, ks, accuracy, bits), key=lambda one: _seconds(one, phi, ks))


def _settings(cutoff: int, ks: Sequence[int], accuracy: int, bits: int) -> Iterator[Setting]:
    yield Setting(bits, cutoff, ks[-1] + 1, cutoff)
    for first in ks[:: -max(1, len(ks) // 32)]:
        if first < 3:
            break
        # Y^(1-k) / (k - 1), over all the direct k, with their weights of about 2/k.
        reach = ceil(2 ** min(30, (accuracy - log2(first) + 1) / (first - 1)))
        reach = max(cutoff, -(-reach // 1000) * 1000)
        if reach > min(cutoff**2, cost.LONGEST_REACH):
            break
        yield Setting(bits, cutoff, first, reach)


def _seconds(setting: Setting, phi: int, ks: Sequence[int]) -> float:
    sharing = min(20, max(2, 2**13 // phi))  # a guess at how many moduli will share the tables
    low = sum(k < setting.first_direct for k in ks)
    per_logarithm, per_direct, setup = _estimate(setting, phi, ks[0], low, len(ks) - low)
    return low * per_logarithm + (len(ks) - low) * per_direct + setup.seconds / sharing


def prices(setting: Setting, phi: int, ks: Sequence[int]) -> tuple[list[Price], Setup]:
    bits, low = setting.bits, sum(k < setting.first_direct for k in ks)
    per_logarithm, per_direct, setup = _estimate(setting, phi, ks[0], low, len(ks) - low)
    kinds = [(per_logarithm, _LOGARITHM_BYTES)] * low
    kinds += [(per_direct, _DIRECT_BYTES)] * (len(ks) - low)
    return [
        Price(
            seconds, phi * (fixed + each * bits), phi * cost.stored_bytes(setting.cutoff, k, bits)
        )
        for k, (seconds, (fixed, each)) in zip(ks, kinds, strict=True)
    ], setup


def _estimate(
    setting: Setting, phi: int, first: int, low: int, high: int
) -> tuple[float, float, Setup]:
    """Seconds for each of the `low` k that come from L-values, and for each of the direct ones."""
    bits, cutoff = setting.bits, setting.cutoff
    small, large = prime_count(cutoff), prime_count(setting.reach) * bool(high)
    direct_terms = large * (1 + (first + low) / log(setting.reach))
    if bits < thresholds.MANY_BITS:
        per_logarithm = rates.ARRAY_CALLS() + phi * rates.ARRAY_TAIL(bits) * (0.6 + log2(phi) / 20)
        per_direct = rates.ARRAY_DIRECT_CALLS() + phi * rates.ARRAY_DIRECT_TAIL(bits)
        large_primes = direct_terms * rates.ARRAY_WORD()
        setup = Setup(large * rates.DIRECT_PRIME_SETUP(bits), large * (32 + bits / 4))
    else:
        per_logarithm = (phi + 1) * rates.LONG_TAIL(bits)
        per_direct = (phi + 1) * rates.LONG_DIRECT_TAIL(bits)
        large_primes = direct_terms * rates.LONG_DIRECT_PRIME() + large * rates.LONG_DIRECT_PRIME(
            bits
        )
        setup = Setup(rates.ZETA_TABLE(bits) * bool(low), bits**2 / 30)
    terms = small * bits / log2(cutoff)  # the powers of the small primes
    words = terms * (log(max(low, 1)) + 0.6) * bits / 64
    if bits < thresholds.MANY_BITS and words <= thresholds.MOST_TABLE_WORDS:
        small_primes = words * rates.ARRAY_WORD() + small * rates.SMALL_PRIME()
        tables = words * rates.WORD_SETUP() + small * rates.SMALL_PRIME_SETUP()
        setup = Setup(setup.seconds + tables * bool(low), setup.memory)
    else:
        small_primes = terms * rates.LONG_EULER_TERM(bits)
    return (
        per_logarithm + small_primes / max(1, low),
        per_direct + large_primes / max(1, high),
        setup,
    )


def assembly_seconds(phi: int, tails: int, bits: int) -> float:
    return tails * (rates.ASSEMBLY_CALLS() + phi * rates.ASSEMBLY_TAIL(bits))


def assembly_bytes(phi: int, bits: int) -> float:
    return phi * (500 + 5 * bits)
