"""The cost of the paper's method."""

from math import log

from mertens.cost import rates
from mertens.cost.model import BALL_BYTES, Cost, prime_count


def tail_cost(phi: int, X: int, K: int, first_terms: int, t: int, bits: int) -> Cost:
    """Return the cost of the tails at one k, with N / q = `first_terms`."""
    primes = prime_count(X)
    steps = phi + t + 3 * primes + first_terms + 60 + t * (phi + t) / K
    memory = (8 * phi + primes) * (BALL_BYTES + bits / 8)
    return Cost(phi * steps * rates.PAPER_STEP(bits), memory, 2 * phi * (bits + 8) / 8)


def assembly_seconds(phi: int, K: int, bits: int) -> float:
    return phi * (7 * phi + 6 * K * log(K)) * rates.PAPER_STEP(bits)


def assembly_bytes(phi: int, K: int, t: int, bits: int) -> float:
    return 4 * phi * (K + t) * (BALL_BYTES + bits / 8)
