"""What one computation of tails depends on."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Parameters:
    moduli: tuple[int, ...]
    """The tails at one k hold the characters of each in turn."""
    accuracy: int
    """The tails should be good to about 2^-accuracy. Their error bounds do not rest on this."""
    bits: int
    """The fixed-point precision, a multiple of 16."""
    cutoff: int
    """X: the tails run over the primes p > X."""
    last_k: int
    """K: the tails are computed for k = 1..K."""
    first_direct: int
    """Below this k a tail comes from L(k, chi), and from here on it is a direct sum over primes."""
    reach: int
    """Y: the largest prime in those direct sums, from X to X^2."""
