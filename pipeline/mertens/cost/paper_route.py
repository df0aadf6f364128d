"""The cost of the paper's method."""

from math import log

from mertens.cost import rates
from mertens.cost.model import BALL_BYTES, Cost, prime_count


def price(phi: int, cutoff: int, last_k: int, first_terms: int, t: int, bits: int) -> Cost:
    """Of the tails at one k, with N / q = `first_terms`."""
    primes = prime_count(cutoff)
    steps = phi + t + 3 * primes + first_terms + 60 + t * (phi + t) / last_k
    memory = (8 * phi + primes) * (BALL_BYTES + bits / 8)
    return Cost(phi * steps * rates.PAPER_STEP(bits), memory, 2 * phi * (bits + 8) / 8)


def assembly_seconds(phi: int, last_k: int, bits: int) -> float:
    return phi * (7 * phi + 6 * last_k * log(last_k)) * rates.PAPER_STEP(bits)


def assembly_bytes(phi: int, last_k: int, t: int, bits: int) -> float:
    return 4 * phi * (last_k + t) * (BALL_BYTES + bits / 8)
