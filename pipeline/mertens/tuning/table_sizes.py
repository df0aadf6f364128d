"""What the thresholds come to for one modulus and one precision."""

from math import log, log2

from mertens.tuning import thresholds


def first_terms_count(q: int, bits: int) -> int:
    """N >= 2. More terms one by one shorten the series that finishes a class sum."""
    if bits > thresholds.LONGEST_MATRIX_BITS:  # a power of 2, so that precisions share a table
        return max(2, int(2 ** round(log2(bits / thresholds.BITS_PER_FIRST_TERM))))
    return max(2, thresholds.SHARED_FIRST_TERMS if shares_tables(q) else thresholds.FIRST_TERMS)


def shares_tables(q: int) -> bool:
    return q <= thresholds.SHARED_MODULI[1]


def longest_matrix(bits: int) -> int:
    """The largest group to transform by one matrix, if it could be split."""
    longest = min(thresholds.LONGEST_MATRIX, thresholds.MATRIX_ROW_BITS // bits)
    return max(1, thresholds.SHORTEST_SPLIT - 1, longest)


def longest_prime_matrix(bits: int) -> int:
    """The same for a group of prime order. Rader's convolution needs an odd prime."""
    return max(2, min(thresholds.LONGEST_PRIME_MATRIX, thresholds.PRIME_MATRIX_ROW_BITS // bits))


def fits_tables(cutoff: int, last_k: int, bits: int) -> bool:
    """Whether the Euler factors come from a table of words."""
    words = table_words(cutoff, last_k, bits)
    return bits < thresholds.MANY_BITS and words <= thresholds.MOST_TABLE_WORDS


def table_words(cutoff: int, last_k: int, bits: int) -> float:
    """About how many words the Euler factors take, over p <= cutoff and k <= K."""
    primes = cutoff / (log(cutoff) - 0.6)
    terms = primes * bits / log2(cutoff) * (log(last_k) + 0.6)  # bits / (k log2 p) for each p and k
    return terms * bits / 64  # on average, half of a term's words are not 0
