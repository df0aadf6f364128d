"""What single operations cost on the benchmark machine. benchmarks/rates.py measures each."""

from dataclasses import dataclass


@dataclass
class Rate:
    """One `unit` at b bits takes fixed + at_1000_bits (b / 1000)^exponent seconds."""

    unit: str
    fixed: float
    at_1000_bits: float = 0
    exponent: float = 1

    def __call__(self, bits: float = 0) -> float:
        return self.fixed + self.at_1000_bits * float((bits / 1000) ** self.exponent)


SHORT_DIVISION = Rate("a long integer divided by one word, and added up", 2.5e-7, 1e-7)
PRODUCT = Rate("a product of two balls", 4e-7, 3e-7, 1.45)
LOGARITHM = Rate("a logarithm or an exponential of a ball", 1.2e-6, 1e-5, 1.7)
EVEN_ZETA = Rate("zeta at an even s, among many", 8e-6, 5e-6, 1.7)
HURWITZ = Rate("a Hurwitz zeta value", 2e-4, 7e-3, 2.35)
THETA_TERM = Rate("erfc and the exponential integral of a ball", 2e-4, 1.2e-3, 1.8)
CHARACTER_VALUE = Rate("a value of a real character, sieved", 6e-8)
POWER_STEP = Rate("an integer times one word, added up, in a list", 1e-7, 1e-7)
ROW_MOMENT = Rate("a moment of a row of signs, by a matrix product", 2.5e-6, 1e-6)
CONVERSION = Rate("a ball turned into an integer", 3.5e-6, 5e-7)
REPACKING = Rate("an integer put into an array of limbs, and taken out", 1e-6, 3e-6)
ARRAY_DERIVATIVE = Rate("a derivative of log L on arrays, for each class", 7e-6, 6e-4, 2.2)
WEIGHT = Rate("an exponent's weights worked out and applied", 1e-4, 3e-6)
PRIME = Rate("a small prime's value of a rational term", 2.5e-6, 1.2e-6, 1.3)
FRACTION = Rate("the same in a long range, where fractions are combined first", 3e-7, 2e-8, 1.3)
SIEVE = Rate("a prime sieved and given its row", 3e-7)
EULER_FACTOR = Rate("a complex Euler factor of a single tail", 8e-6, 2.2e-6, 1.55)

# These serve the table method. A term of a direct sum or of the Euler factors is one p^-k.
BLOCK_CALLS = Rate("the array calls for a block of tails", 1.5e-3, 6e-3)
ARRAY_TABLES = Rate("the tables for class sums and logarithms on arrays", 1e-2, 3e-1, 1.3)
ARRAY_CALLS = Rate("the array calls and the series for one k from L-values", 1.5e-4, 7e-4, 2.5)
ARRAY_CLASS_SUM = Rate("a class sum on arrays", 6e-7, 1.5e-5, 2.1)
LONG_CLASS_SUM = Rate("a class sum in long integers", 1.8e-5, 7e-6, 1.5)
ZETA_TABLE = Rate("the table of zeta(m, N)", 0, 1.5e-2, 2.15)
TABLE_TRANSFORM = Rate("an entry through the transform of a group of order 1000", 3e-7, 1.1e-5, 1.6)
ARRAY_LOGARITHM = Rate("a complex logarithm on arrays", 5e-7, 3.8e-5, 1.7)
COMPLEX_LOGARITHM = Rate("a complex logarithm by Arb", 1.2e-5, 2.7e-5, 1.6)
EULER_WORD = Rate("a tabulated word of the Euler factors added to its class", 8e-9)
EULER_WORD_SETUP = Rate("a word of the Euler factors tabulated", 1e-7)
LONG_EULER_TERM = Rate("a term of the Euler factors, in long integers", 8e-7, 4.5e-7)
DIRECT_TERM = Rate("a tabulated term of a direct sum added to its class", 1.3e-8, 1.4e-8)
DIRECT_TERM_SETUP = Rate("a term of a direct sum tabulated", 6e-8, 8e-7)
LONG_DIRECT_TERM = Rate("a term of a direct sum in long integers", 7e-7, 2e-8)
LONG_POWER = Rate("the first of these terms for a prime", 1e-6, 3e-7, 1.5)

# From tails to digits.
ASSEMBLY_CALLS = Rate("the array calls for one k", 6e-5)
ASSEMBLY_TAIL = Rate("a tail packed, stored and weighted, for each class", 7e-7, 9e-7)
ROW = Rate("a row of a result file", 7e-6, 3.2e-5, 1.3)

VALUE = Rate("an interval made into a Value of the API", 2.5e-5, 2e-5, 1.6)

PAPER_STEP = Rate("a complex operation in the paper's method", 1.8e-6, 2.7e-6, 1.2)


def inner_series(steps: int, bits: int) -> float:
    """Return the seconds for an inner series of so many steps, at a prime of about ten bits."""
    return steps * (bits / 10) * (PRIME(bits) + PRODUCT(bits)) / 3


def polynomial(degree: int) -> float:
    """Return the time for an exact value at a prime, beyond that of a short polynomial.

    It was measured at degrees 200 and 2000. The value's length grows with the degree.
    """
    return degree * (3e-8 + 4.5e-11 * degree) if degree > 20 else 0


def division(bits: float, divisor_bits: float) -> float:
    """Return the seconds of a division. They grow with the divisor, up to two products."""
    return min(
        SHORT_DIVISION(bits) * (1 + divisor_bits / 300), 2 * PRODUCT(bits) + SHORT_DIVISION()
    )
