"""The class sums over the n that have no prime factor p <= P. Their transform is

    L(k, chi) prod_{p <= P} (1 - chi(p) p^-k),

which is within about P^-k of 1, so that at many digits its logarithm costs far less than that of
L. A prime is taken out by S(pa, k) -= S(a, k) / p^k: one division for each class and k.
"""

import numpy as np
from gmpy2 import mpz

from mertens.kernel.fixed import Fixed
from mertens.kernel.groups import Groups
from mertens.ntheory.primes import primes_up_to


def sieved(groups: Groups, sums: Fixed, ks: tuple[int, ...], P: int) -> Fixed:
    """Return the class sums S(a, k), of the shape (ks, units), without the primes up to P."""
    values, error = sums.integers() + mpz(0), sums.error
    for p in primes_up_to(P).tolist():
        powers = mpz(p) ** np.array(ks, dtype=object)[:, None]
        for group, span in zip(groups.each, groups.spans, strict=True):
            if group.q % p:
                own = values[:, span]
                own[:, group.index[group.units * p % group.q]] -= own // powers
        error += error // p ** ks[0] + 2  # A quotient and its error each take a floor.
    return Fixed.from_integers(values.flat, sums.bits, error).reshape(*sums.shape)
