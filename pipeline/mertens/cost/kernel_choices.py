"""What the thresholds come to for one modulus and one precision."""

from collections.abc import Sequence
from math import isqrt, log, log2, sqrt

from mertens.cost import thresholds


def sums_by_matrices(phi: int, bits: int) -> bool:
    """Return whether the class sums come from arrays of limbs, and not from long integers."""
    return bits <= thresholds.LONGEST_MATRIX_BITS * phi / (phi + thresholds.MATRIX_SETUP_CLASSES)


def first_terms_count(q: int, phi: int, bits: int) -> int:
    """Return N. More terms taken one by one shorten the series that finishes a class sum.

    It is a power of 2, so that nearby precisions share a table of zeta(m, N).
    """
    if sums_by_matrices(phi, bits):
        shared = thresholds.SHARED_FIRST_TERMS * sqrt(bits / 100)
        count = shared if shares_tables(q, bits) else max(thresholds.FIRST_TERMS, shared / 4)
    else:
        count = max(thresholds.FIRST_TERMS, bits / thresholds.BITS_PER_FIRST_TERM)
    return 1 << round(log2(max(2, count)))


def repays_arrays(count: float, bits: int) -> bool:
    """Return whether so many logarithms repay the array calls, which grow with the bits."""
    is_short = bits <= thresholds.LONGEST_ARRAY_FUNCTION_BITS
    return is_short and count >= thresholds.FEWEST_FOR_ARRAYS * sqrt(bits / 100) ** 3


def shares_tables(q: int, bits: int) -> bool:
    """Return whether the first terms and the powers of the residues come from tables for many
    moduli.
    """
    return q <= thresholds.LARGEST_SHARED_MODULUS and q * bits**2 <= thresholds.MOST_SHARED_BITS


def longest_matrix(bits: int) -> int:
    """Return the largest group to transform by one matrix, if it could be split."""
    longest = min(thresholds.LONGEST_MATRIX, thresholds.MATRIX_ROW_BITS // bits)
    return max(1, thresholds.SHORTEST_SPLIT - 1, longest)


def longest_cycle_matrix(bits: int) -> int:
    """Return the longest cycle of prime-power order to transform by one matrix."""
    affordable = isqrt(thresholds.MOST_MATRIX_BITS // bits)
    return max(longest_matrix(bits), min(thresholds.LONGEST_CYCLE_MATRIX, affordable))


def longest_prime_matrix(bits: int) -> int:
    """Return the longest cycle of prime order for one matrix. Rader's needs an odd prime."""
    return max(2, min(thresholds.LONGEST_PRIME_MATRIX, thresholds.PRIME_MATRIX_ROW_BITS // bits))


def sieve_limit(X: int, ks: Sequence[int], bits: int) -> int:
    """Return P. The primes up to it are taken out of the class sums, and at 1 none is."""
    repays = bits >= thresholds.FEWEST_SIEVED_BITS and ks and ks[-1] >= thresholds.LEAST_SIEVED_K
    return min(X, thresholds.SIEVE_LIMIT) if repays else 1


def fits_tables(X: int, K: int, bits: int) -> bool:
    """Return whether the Euler factors come from a table of words."""
    words = table_words(X, K, bits)
    return bits < thresholds.MANY_BITS and words <= thresholds.MOST_TABLE_WORDS


def table_words(X: int, K: int, bits: int) -> float:
    """Return about how many words the Euler factors take, over p <= X and k <= K."""
    primes = X / (log(X) - 0.6)
    terms = primes * bits / log2(X) * (log(K) + 0.6)  # Each p and k have bits / (k log2 p) terms.
    return terms * bits / 64  # On average, half of a term's words are not 0.
