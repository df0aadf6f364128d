"""What single operations cost on the benchmark machine. benchmarks/rates.py measures each."""

from dataclasses import dataclass


@dataclass
class Rate:
    """Seconds for one `unit`, at b bits of precision: fixed + at_1000_bits (b / 1000)^exponent."""

    unit: str
    fixed: float
    at_1000_bits: float = 0
    exponent: float = 1

    def __call__(self, bits: float = 0) -> float:
        return self.fixed + self.at_1000_bits * float((bits / 1000) ** self.exponent)


SHORT_DIVISION = Rate("a long integer divided by one word, and added up", 1.2e-7, 6e-8)
PRODUCT = Rate("a product of two balls", 2e-7, 1.6e-7, 1.5)
LOGARITHM = Rate("a logarithm or an exponential of a ball", 1e-6, 7e-6, 1.7)
EVEN_ZETA = Rate("zeta at an even s, among many", 2e-6, 6e-6, 1.6)
HURWITZ = Rate("a Hurwitz zeta value", 1.5e-4, 1.6e-3, 2.1)
THETA_TERM = Rate("erfc and the exponential integral of a ball", 1e-4, 1e-3, 2)
CONVERSION = Rate("a ball turned into an integer", 1.2e-6, 1e-7)
TRANSFORM = Rate("an integer through the transform of a group of order 1000", 1.2e-6, 5e-6, 1.4)
WEIGHT = Rate("an exponent's weights worked out and applied", 3e-5, 1e-6)
PRIME = Rate("a small prime's value of a rational term", 1.5e-6, 3e-7, 1.2)
SIEVE = Rate("a prime sieved and given its row", 1.5e-7)
EULER_FACTOR = Rate("a complex Euler factor of a single tail", 3e-6, 1.2e-6, 1.4)

# The route for tables, in arrays of limbs.
ARRAY_CALLS = Rate("the array calls for one k from L-values", 1.5e-4)
ARRAY_TAIL = Rate("a tail from its L-value, for each class", 3e-6, 2.5e-5, 1.4)
ARRAY_DIRECT_CALLS = Rate("the array calls for one direct k", 3e-5)
ARRAY_DIRECT_TAIL = Rate("a direct tail, for each class", 8e-7, 4e-6)
ARRAY_WORD = Rate("a tabulated word added to its class", 5e-9)
WORD_SETUP = Rate("a word of the Euler factors tabulated", 4e-8)
SMALL_PRIME = Rate("a small prime's powers reduced mod q", 3e-7)
SMALL_PRIME_SETUP = Rate("a small prime's powers listed", 3e-6)
DIRECT_PRIME_SETUP = Rate("a prime of the direct sums tabulated", 1.5e-7, 6e-6, 2)

# The same, in long integers.
LONG_TAIL = Rate("a tail from its L-value, for each class", 0, 6.8e-5, 1.35)
LONG_DIRECT_TAIL = Rate("a direct tail, for each class", 2e-6, 3.5e-7, 2)
LONG_DIRECT_PRIME = Rate("a prime of the direct sums", 4e-7, 4e-7, 1.3)
LONG_EULER_TERM = Rate("a term of a small prime's Euler factor", 3e-7, 1.2e-7)
ZETA_TABLE = Rate("the table of zeta(m, N)", 0, 1.5e-2, 2.7)

# From tails to digits.
ASSEMBLY_CALLS = Rate("the array calls for one k", 4e-5)
ASSEMBLY_TAIL = Rate("a tail weighted, for each class", 5e-7, 6e-7)
ROW = Rate("a row of a result file", 1e-5, 5e-6, 1.7)

PAPER_STEP = Rate("a complex operation in the paper's method", 7e-7, 5.3e-7, 1.5)


def division(bits: float, divisor_bits: float) -> float:
    """Schoolbook division grows with the divisor's words, until it costs two products."""
    return min(
        SHORT_DIVISION(bits) * (1 + divisor_bits / 300), 2 * PRODUCT(bits) + SHORT_DIVISION()
    )
