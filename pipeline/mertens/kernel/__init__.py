"""The tuned numerics, on vectors that carry a proven error bound.

Other folders use only the names that are listed here. They treat `Fixed` and `Vectors` as opaque:
only the kernel knows limbs, words, and the thresholds between its algorithms. A vector has an
entry for each unit or each character of its `Groups`. In the kernel, a *table* holds precomputed
values, and an *ulp* is 2^-bits.
"""

from mertens.cost.kernel_choices import sieve_limit
from mertens.kernel.alternating import ALTERNATING_ERROR, alternating_sums, zeta_values
from mertens.kernel.classes.integers import class_sums, real_character_sums, zeta_needed
from mertens.kernel.classes.rational import class_series, class_series_by_balls
from mertens.kernel.classes.sieve import sieved
from mertens.kernel.conjugates import BOTH_PARTS, complex_value
from mertens.kernel.derivatives import derivatives_of_log, log_derivatives
from mertens.kernel.exponentials import exp
from mertens.kernel.fixed import Fixed
from mertens.kernel.groups import Groups, unit_groups
from mertens.kernel.logarithms import log
from mertens.kernel.moments import character_moments
from mertens.kernel.primes.direct import direct_sums
from mertens.kernel.primes.euler import euler_factors
from mertens.kernel.primes.powers import prime_power_sums
from mertens.kernel.primes.real import (
    real_direct_sums,
    real_euler_sums,
    real_power_sums,
    without_euler_factors,
)
from mertens.kernel.primes.reciprocals import LOG_REST, RECIPROCAL, small_prime_sums
from mertens.kernel.vectors import (
    Vectors,
    difference,
    principal_values,
    stacked,
    transform,
    transform_together,
    with_principal,
)
from mertens.kernel.weighted import WeightedSums

__all__ = [  # noqa: RUF022 - the names are grouped by their job
    # These are the vectors.
    "Fixed", "Groups", "Vectors", "unit_groups", "difference", "stacked",
    "BOTH_PARTS", "complex_value", "principal_values", "with_principal",
    # These sum over the integers.
    "class_sums", "class_series", "class_series_by_balls", "sieve_limit", "sieved",
    "real_character_sums", "alternating_sums", "zeta_values", "zeta_needed", "ALTERNATING_ERROR",
    "character_moments",
    # These sum over primes and their powers.
    "euler_factors", "direct_sums", "prime_power_sums",
    "real_direct_sums", "real_euler_sums", "real_power_sums", "without_euler_factors",
    "small_prime_sums", "RECIPROCAL", "LOG_REST",
    # These are the transform, the logarithm, the exponential and the weighted sum.
    "transform", "transform_together", "log", "derivatives_of_log", "log_derivatives", "exp",
    "WeightedSums",
]  # fmt: skip
