"""The largest requests that the program accepts. docs/configuration.md lists them."""

from mertens.errors import InputError

MAX_MODULUS = 10**7
MAX_DIGITS = 10**4
MAX_CUTOFF = 10**7
MAX_JOBS = 1024
MAX_K = 1000

# Of sums, products and formulas. docs/sums-and-products.md lists them.
MAX_QUESTION_DIGITS = 200_000
MAX_STOP = 10**10
MAX_LENGTH = 1000
MAX_NESTING = 40
MAX_DEGREE = 2000
MAX_COEFFICIENT_BITS = 40_000
MAX_NUMBER_BITS = 2**20
MAX_DENOMINATOR = 10_000
MAX_LOG_POWER = 16
MAX_SYMBOLS = 6
MAX_PERIOD = 10**16
MAX_RHO = 2**18
MAX_RANGE = 10_000
"""The finite ranges of one text have so many terms in all."""
MAX_WRITTEN_OUT = 100
"""The finite ranges that lie around sums over primes have so many terms."""
MAX_TERMS = 100_000
"""An infinite series is summed over so many terms, at one prime."""
MAX_NESTED_TERMS = 300_000
"""The ranges inside an infinite series have about so many terms in all."""
MAX_EXPANDED_TERMS = 2000
"""So many terms of a series are expanded in powers of 1/p."""
MAX_FACTORED_BITS = 128
MAX_PARTITIONS = 10**7
MAX_BINOMIAL = 20_000
MAX_SEARCH_BITS = 2**14
"""So far below the point, the first significant digit of a value is looked for."""

DEFAULT_DIGITS = 20


def within(name: str, value: int, low: int, high: int) -> int:
    """Return the value, or raise InputError unless it lies in low..high."""
    if not low <= value <= high:
        shown = value if abs(value) < 10**30 else "a number of over 30 digits"
        raise InputError(f"{name} must be from {low} to {high:,}, not {shown}")
    return value
