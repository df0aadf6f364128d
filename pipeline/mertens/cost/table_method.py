"""The cost and the parameters of the table method."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import ceil, gcd, log, log2
from typing import NamedTuple

from mertens.cost import model, rates, thresholds
from mertens.cost.kernel_choices import (
    fits_tables,
    repays_arrays,
    sieve_limit,
    sums_by_matrices,
    table_words,
)
from mertens.cost.model import Cost, Outline, prime_count

_LIMB_BITS = 16
_LOGARITHM_BYTES = 300, 5  # A class takes so many at each k, and so many more for each bit.
_DIRECT_BYTES = 150, 2  # A class takes so many at each k that is summed directly.
_ASSEMBLY_BYTES = 500, 5  # A class takes so many in the assembly.
_PRIME_BYTES = 32, 0.25  # Each prime of the direct sums takes so many.
_ZETA_BYTES = 0.03  # The table of zeta(m, N) takes this times bits^2.
_SHARING = 2, 20, 2**13  # From 2 to 20 moduli are taken to share tables, with 2^13 classes in all.
_LONG_SHARING = 4  # At most so many share them at high precision, where ranges are short.
_DIRECT_SHARE = 0.4  # Numbers with leading zeros take this share of a transform's cost.
LEAST_SHARED_ZETA_SECONDS = 0.8
_HEADS_SHARE = 0.06  # From known zeta(m), the table of zeta(m, N) takes this share of its time.
_SIEVED_SHARE = 0.6  # A sieve and its logarithm take this share of a plain logarithm's cost.
_LOST_BITS, _LOST_PER_PHI_BIT, _LOST_TO_SPLITS = 15, 1.1, 8  # See `working_bits`.
_BITS_PER_SPLIT, _MOST_SPLITS = 500, 3
_SETTINGS_TRIED = 32
_Y_BITS = 3  # Y is rounded up to so many bits, so that nearby accuracies share a table.


class Setting(NamedTuple):
    bits: int
    X: int
    first_direct: int
    Y: int


def working_bits(phi: int, accuracy: int, has_many_splits: bool) -> int:
    """Return a precision that leaves this accuracy after the transform.

    The transform multiplies the error bound by phi(q). The rest is found by experiment: each
    split of the group loses a few bits, and high precision takes more splits.
    """
    phi_bits = (phi - 1).bit_length()
    splits = min(accuracy // _BITS_PER_SPLIT, _MOST_SPLITS)
    lost = _LOST_BITS + ceil((_LOST_PER_PHI_BIT + splits) * phi_bits)
    lost += _LOST_TO_SPLITS * has_many_splits
    return _LIMB_BITS * ceil((accuracy + lost) / _LIMB_BITS)


def seconds_at(outline: Outline, X: int) -> float:
    """Return the time for a whole sum at this cutoff."""
    K = ceil(outline.last_exponent(X))
    accuracy = outline.accuracy + ceil(K * log2(outline.rho))
    bits, ks = working_bits(outline.phi, accuracy, False), range(1, K + 1)
    tails = min(_seconds(option, outline.phi, ks) for option in _settings(X, ks, accuracy, bits))
    head = prime_count(X) * outline.prime_seconds
    return tails + head + assembly_seconds(outline.phi, K, bits)


@lru_cache(maxsize=256)
def cheapest_cutoff(outline: Outline) -> int:
    return min(outline.cutoffs(least_bits=8), key=lambda X: seconds_at(outline, X))


@lru_cache(maxsize=256)
def cheapest_setting(phi: int, X: int, ks: tuple[int, ...], accuracy: int, bits: int) -> Setting:
    return min(_settings(X, ks, accuracy, bits), key=lambda one: _seconds(one, phi, ks))


def _settings(X: int, ks: Sequence[int], accuracy: int, bits: int) -> Iterator[Setting]:
    yield Setting(bits, X, ks[-1] + 1, X)
    step = 2 ** int(log2(max(1, ks[-1] / _SETTINGS_TRIED)))  # Nearby K get the same step.
    firsts = range(ks[-1] // step * step, max(2, ks[0] - step), -step)
    for first in firsts if len(ks) > len(firsts) else [k for k in reversed(ks) if k > 2]:
        # Y^(1-k) / (k - 1), over all the direct k, with their weights of about 2/k.
        Y = ceil(2 ** min(30, (accuracy - log2(first) + 1) / (first - 1)))
        multiple = 1 << max(0, Y.bit_length() - _Y_BITS)
        Y = max(X, -(-Y // multiple) * multiple)
        if Y > min(X**2, model.LARGEST_Y):
            break
        yield Setting(bits, X, first, Y)


def _seconds(setting: Setting, phi: int, ks: Sequence[int]) -> float:
    fewest, most, classes = _SHARING
    most = most if setting.bits < thresholds.MANY_BITS else _LONG_SHARING
    low = bisect_left(ks, setting.first_direct)
    per_logarithm, per_direct, setup = _estimate(setting, phi, ks[:low], ks[low:])
    shared = setup.seconds / min(most, max(fewest, classes // phi))
    return low * per_logarithm + (len(ks) - low) * per_direct + shared


@lru_cache(maxsize=256)
def tail_costs(
    setting: Setting, phi: int, ks: tuple[int, ...], count: int = 1
) -> tuple[Sequence[Cost], Cost]:
    """Return the cost of each k for `count` moduli of phi classes, and that of the setup."""
    bits, low = setting.bits, bisect_left(ks, setting.first_direct)
    per_logarithm, per_direct, setup = _estimate(setting, phi, ks[:low], ks[low:])
    kinds = [(per_logarithm, _LOGARITHM_BYTES)] * low
    kinds += [(per_direct, _DIRECT_BYTES)] * (len(ks) - low)
    calls = rates.BLOCK_CALLS(bits) / len(ks)
    return [
        Cost(
            count * (seconds + calls),
            count * phi * (fixed + each * bits),
            count * phi * model.stored_bytes(setting.X, k, bits),
        )
        for k, (seconds, (fixed, each)) in zip(ks, kinds, strict=True)
    ], setup


def _estimate(
    setting: Setting, phi: int, low: Sequence[int], high: Sequence[int]
) -> tuple[float, float, Cost]:
    """Return the seconds for each `low` k, from L-values, and each direct k, and the setup."""
    bits = setting.bits
    transform = phi * transform_share(phi) * rates.TABLE_TRANSFORM(bits)
    by_arrays = repays_arrays(phi * len(low) / 2, bits)
    logarithm = (rates.ARRAY_LOGARITHM if by_arrays else rates.COMPLEX_LOGARITHM)(bits)
    if sieve_limit(setting.X, low, bits) > 1:
        logarithm *= _SIEVED_SHARE
    per_logarithm = class_sums_seconds(phi, bits) + 2 * transform + (phi // 2 + 1) * logarithm
    per_direct = _DIRECT_SHARE * transform + rates.ASSEMBLY_CALLS()

    setups = [Cost()]
    if low:
        seconds, setup = _euler_factors(setting.X, low, bits)
        per_logarithm += seconds / len(low)
        zeta_seconds = rates.ZETA_TABLE(bits) * (_HEADS_SHARE if shares_zeta(bits) else 1)
        setups += [setup, Cost(zeta_seconds, _ZETA_BYTES * bits**2)]
        if sums_by_matrices(phi, bits):
            setups.append(Cost(rates.ARRAY_TABLES(bits)))
    if high:
        seconds, setup = _direct_sums(setting, high)
        per_direct += seconds / len(high)
        setups.append(setup)
    return per_logarithm, per_direct, model.total(setups)


def shares_zeta(bits: int) -> bool:
    """Return whether the values zeta(m) take so long that they are tasks of their own."""
    return rates.ZETA_TABLE(bits) > LEAST_SHARED_ZETA_SECONDS


def class_sums_seconds(phi: int, bits: int) -> float:
    """Return the time for the class sums at one k."""
    if sums_by_matrices(phi, bits):
        return rates.ARRAY_CALLS(bits) + phi * rates.ARRAY_CLASS_SUM(bits)
    return (phi + 2) * rates.LONG_CLASS_SUM(bits)  # The coefficients cost as much as two classes.


def transform_share(phi: int) -> float:
    """Return an entry's cost over that at order 1000. Long cycles make it outgrow log phi."""
    return 0.1 + 0.9 * (log2(phi) / 10) ** 2


def _euler_factors(X: int, ks: Sequence[int], bits: int) -> tuple[float, Cost]:
    if fits_tables(X, ks[-1], bits):
        words = table_words(X, len(ks), bits)
        return words * rates.EULER_WORD() / ks[0], Cost(words * rates.EULER_WORD_SETUP(), 8 * words)
    share = min(1 / gcd(*ks), sum(1 / k for k in ks))  # Only the multiples of the k are needed.
    memory = thresholds.MOST_KEPT_BYTES
    return share * euler_terms(X, bits) * rates.LONG_EULER_TERM(bits), Cost(0, memory)


def euler_terms(X: int, bits: int) -> float:
    """Count the p^s below 2^bits with p <= X. On average, p has two bits less than X."""
    return prime_count(X) * bits / max(1, log2(X) - 2)


def _direct_sums(setting: Setting, ks: Sequence[int]) -> tuple[float, Cost]:
    bits = setting.bits
    terms = direct_terms(setting.X, setting.Y, ks[0], len(ks))
    if bits < thresholds.MANY_BITS:
        memory = prime_count(setting.Y) * (_PRIME_BYTES[0] + _PRIME_BYTES[1] * bits)
        return terms * rates.DIRECT_TERM(bits), Cost(terms * rates.DIRECT_TERM_SETUP(bits), memory)
    first_row = (prime_count(setting.Y) - prime_count(setting.X)) * rates.LONG_POWER(bits)
    return terms * rates.LONG_DIRECT_TERM(bits), Cost(first_row, thresholds.MOST_KEPT_BYTES)


def direct_terms(X: int, Y: int, first: int, count: int) -> float:
    """Count the p^-k that matter for `count` k from `first` on. Y^(1-k) falls by 1/Y with each."""
    return (prime_count(Y) - prime_count(X)) * min(count, 1 + first / log(Y))


def assembly_seconds(phi: int, tails: int, bits: int) -> float:
    return tails * (rates.ASSEMBLY_CALLS() + phi * rates.ASSEMBLY_TAIL(bits))


def assembly_bytes(phi: int, bits: int) -> float:
    return phi * (_ASSEMBLY_BYTES[0] + _ASSEMBLY_BYTES[1] * bits)
