"""B over all primes, from Riemann's zeta function at the integers:

    B = sum over p of (log(1 - 1/p) + 1/p) = sum over k >= 2 of mu(k)/k log zeta(k).

The terms up to K come from zeta(k), and the others from the primes up to X. Nothing here is shared
with the methods that compute the files. docs/internals/checks.md has the bounds.
"""

from math import ceil, log2, sqrt

from flint import arb, fmpz
from gmpy2 import mpz

from mertens.ntheory.primes import primes_up_to

_SPARE_BITS = 32
"""These cover the roundings, of which there are far fewer than 2^32."""
_BITS_A_TERM = log2(3 + sqrt(8))
"""The alternating series gains so many bits with each term."""


def b_of_all_primes(bits: int) -> arb:
    """Return B to about 2^-bits, at the working precision."""
    bits += _SPARE_BITS
    X = 1 << bits.bit_length()  # With X near the bits, the primes cost less than the zeta values.
    K = ceil(bits / log2(X))
    odd = odd_zeta_values(K, bits)
    total = terms_beyond(K, X, bits)
    for k in range(2, K + 1):
        if mu := fmpz(k).moebius_mu():
            total += mu * (odd[k] if k % 2 else arb(k).zeta()).log() / k
    return total


def odd_zeta_values(K: int, bits: int) -> dict[int, arb]:
    """Return zeta(k) for the odd k from 3 to K, to about 2^-bits.

    This is the acceleration of eta(k) = (1 - 2^(1-k)) zeta(k) by Borwein, and by Cohen, Rodriguez
    Villegas and Zagier. Let t_0, ..., t_n be the sizes of the coefficients of the Chebyshev
    polynomial T_n(1 - 2x), and w_j = t_j + ... + t_n. Then w_0 eta(k) is within 1 of the sum of
    (-1)^(j-1) w_j / j^k over j = 1, ..., n. All k share each chain of divisions by j^2.
    """
    n, exponents = ceil(bits / _BITS_A_TERM), range(3, K + 1, 2)
    by_parity = [[mpz(0)] * len(exponents) for _ in range(2)]
    t = w = mpz(1) << (2 * n - 1)
    for j in range(n, 0, -1):
        term, square, sums = w // j, mpz(j * j), by_parity[j % 2]
        for place in range(len(sums)):
            if not (term := term // square):
                break
            sums[place] += term
        t = t * (j * (2 * j - 1)) // (2 * (n + j - 1) * (n - j + 1))
        w += t
    # Each of the n terms is rounded down once, since floors of quotients compose.
    return {
        k: arb(int(plus - minus), n + 1) / int(w) / (1 - arb(2) ** (1 - k))
        for k, minus, plus in zip(exponents, *by_parity, strict=True)
    }


def terms_beyond(K: int, X: int, bits: int) -> arb:
    """Return the sum of mu(k)/k log zeta(k) over k > K, with an error of about 2^-bits + X^-K.

    It is the sum of c_m/m p^-m over all primes and all m > K, where c_m is the sum of mu(k) over
    the divisors k > K of m. So |c_m| <= m.
    """
    if K < 1 or X < 2:
        raise ValueError("the bound needs K >= 1 and X >= 2")
    one, power_sums, roundings = mpz(1) << bits, [mpz(0)] * (bits + 2), 0
    for p in primes_up_to(X).tolist():
        m, power = K + 1, one // mpz(p) ** (K + 1)
        while power:
            power_sums[m] += power
            m, power = m + 1, power // p
        roundings += m - K + 1  # Each power loses under 1, and those that are left out under 2.
    c = [0] * len(power_sums)
    for k in range(K + 1, len(c)):
        mu = int(fmpz(k).moebius_mu())
        for m in range(k, len(c), k):
            c[m] += mu
    total = sum(c[m] * power_sums[m] // m for m in range(K + 1, len(c)))
    beyond_X = arb(0, 2 * arb(X) ** -K)
    return arb(int(total), roundings + len(c)) / int(one) + beyond_X
