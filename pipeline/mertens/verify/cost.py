"""The time and memory of the checks. The rates are fitted on the benchmark machine."""

from mertens.cost.model import Cost
from mertens.ntheory.primes import totient
from mertens.verify import fresh
from mertens.verify.one_file import Check

_SECONDS_A_FILE = 5e-4
_SECONDS_A_RELATION = 1.5e-4
_SECONDS_A_CLASS = 3e-6, 8e-8, 4e-11
"""The time to read a class and take its logarithm, as a polynomial in the decimals."""
_SECONDS_A_SUMMAND = 2e-7
"""The time to add a class to the sum for a divisor."""
_SECONDS_A_NAMED_CLASS = 1.5e-5
"""Named values are balls, which take so long to read, and again for each identity."""
_BYTES_A_CLASS = 300, 8
"""The memory of a class, as text and as numbers, as a polynomial in the decimals."""
_CLASSICAL_SECONDS = 1e-2, 0, 6e-8, 2e-11
"""The time of the constants over all primes, as a polynomial in the decimals."""


def cost_of(check: Check) -> Cost:
    """Return the cost of checking one file, which includes reading those it is compared with."""
    file, relations = check.file, len(check.divisors)
    classes = totient(file.q)
    classes_read = classes + sum(totient(other.q) for other in check.divisors)
    seconds = _SECONDS_A_FILE + relations * _SECONDS_A_RELATION
    if file.name:
        seconds += (classes_read + classes * (relations + 1)) * _SECONDS_A_NAMED_CLASS
    else:
        seconds += classes_read * _polynomial(_SECONDS_A_CLASS, file.digits)
        seconds += classes * (relations + 1) * _SECONDS_A_SUMMAND
    if check.is_recomputed:
        seconds += fresh.seconds(file)
    return Cost(seconds, classes_read * _polynomial(_BYTES_A_CLASS, file.digits))


def classical_seconds(digits: int) -> float:
    """Return the time of the constants over all primes."""
    return _polynomial(_CLASSICAL_SECONDS, digits)


def _polynomial(coefficients: tuple[float, ...], digits: int) -> float:
    return sum(coefficient * digits**n for n, coefficient in enumerate(coefficients))
