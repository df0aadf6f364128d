"""Each L-tail on its own: log L_Aq(chi, k), by Euler-Maclaurin summation and the Euler product.

    L_{T,N}(chi, k) = sum_{r < N} chi(r) r^-k
                      + sum_{j = 0}^T (-1)^j B_j(chi) / j! * k (k+1) ... (k+j-2) * N^(1-k-j),

    B_j(chi) = q^(j-1) sum_{a = 0}^{q-1} chi(a) B_j(a/q).

Two things differ from the formulas as printed. The term j = 0, which is B_0(chi) N^(1-k) / (k-1),
is there for the principal character. And B_j(chi) uses the period q, not the conductor.
"""

from collections.abc import Sequence
from functools import lru_cache
from operator import mul

from gmpy2 import asin, comb, const_pi, context, exp, log, mpc, mpfr, mpq, mpz, rint

from mertens.errors import ProofError
from mertens.paper.bounds import Choice, bernoulli, remainder
from mertens.paper.characters import Characters
from mertens.paper.integers import primes_up_to
from mertens.records.tails import Tails

GUARD_BITS = 64
ROUNDING = 2
"""A stored tail is within this many units 2^-bits of the exact log of L_{T,N} times the product."""


def l_tails(c: Choice, ks: range, bits: int) -> list[Tails]:
    """For each k: the real and imaginary part of each character's tail, and last that k's U.

    The principal character has no tail at k = 1, and zeros stand in its place.
    """
    with context(precision=bits + GUARD_BITS):
        characters = Characters(c.q)
        units = characters.units
        place = {a: i for i, a in enumerate(units)}
        primes = [p for p in primes_up_to(c.A * c.q) if c.q % p]
        bernoulli_terms = _bernoulli_terms(c.q, tuple(units), c.T, bits + GUARD_BITS)
        first_terms = {k: [_first_terms(c, a, k) for a in units] for k in ks}
        weights = {k: _weights(c, k) for k in ks}
        prime_powers = {k: [(place[p % c.q], mpfr(p) ** -k) for p in primes] for k in ks}

        l_values: dict[int, list[mpc]] = {k: [] for k in ks}
        tails: dict[int, list[mpc]] = {k: [] for k in ks}
        for chi in characters.all:
            values = characters.values(chi)
            chi_bernoulli = [_dot(values, terms) for terms in bernoulli_terms]
            for k in ks:
                if k == 1 and not any(chi):
                    tails[k].append(mpc(0))
                    continue
                product = _dot(values, first_terms[k]) + _dot(chi_bernoulli, weights[k])
                l_values[k].append(product)
                for i, power in prime_powers[k]:
                    product *= 1 - values[i] * power
                tails[k].append(log(product))

        block, scale = [], mpfr(2) ** bits
        bernoulli_sizes = [sum(map(abs, terms)) for terms in bernoulli_terms]
        for k in ks:
            size = sum(first_terms[k]) + sum(map(mul, bernoulli_sizes, map(abs, weights[k])))
            u = _least_size(c, k, l_values[k], size, bits)
            if k == 1 and c.q > 2:
                _prove_branch(c, tails[k], u)
            numbers = [part for tail in tails[k] for part in (tail.real, tail.imag)]
            stored = [int(rint(x * scale)) for x in numbers]
            block.append(Tails(k, ROUNDING, [*stored, int(u * scale) - 1], bits))
        return block


def _dot(left: Sequence[mpc], right: Sequence[mpfr]) -> mpc:
    return sum(map(mul, left, right), mpc(0))


def _first_terms(c: Choice, a: int, k: int) -> mpfr:
    return sum((mpfr(r) ** -k for r in range(a or c.q, c.N, c.q)), mpfr(0))


@lru_cache(maxsize=1)
def _bernoulli_terms(q: int, units: tuple[int, ...], last: int, bits: int) -> list[list[mpfr]]:
    """q^(j-1) B_j(a/q) for j = 0..last and each unit a, exact until it is rounded to `bits`."""
    rows = []
    for j in range(last + 1):
        coefficients = [bernoulli(i) * (comb(j, i) * mpz(q) ** i) for i in range(j + 1)]
        rows.append([mpfr(_polynomial(coefficients, a) / q, bits) for a in units])
    return rows


def _polynomial(coefficients: Sequence[mpq], x: int) -> mpq:
    total = mpq(0)
    for coefficient in coefficients:
        total = total * x + coefficient
    return total


def _weights(c: Choice, k: int) -> list[mpfr]:
    """The factor of each B_j(chi), rounded once."""
    n = mpq(c.N)
    first = n ** (1 - k) / (k - 1) if k > 1 else mpq(0)
    rest = [(-1) ** j * comb(k + j - 2, j - 1) * n ** (1 - k - j) / j for j in range(1, c.T + 1)]
    return [mpfr(weight) for weight in (first, *rest)]


def _least_size(c: Choice, k: int, l_values: Sequence[mpc], size: mpfr, bits: int) -> mpfr:
    """U, less all errors: a lower bound on the segment from a computed L-value to the true one.

    `size` is the sum of the sizes of an L-value's terms. It limits their rounding errors.
    """
    rounding = 4 * (c.N // c.q + c.q + c.T + 16) * size  # in units of the working precision
    least = min(map(abs, l_values), default=mpfr(1))
    u = (least - 2 * remainder(c, k) - rounding / mpfr(2) ** (bits + GUARD_BITS)) * 63 / 64
    if not (u > mpfr(2) ** -8 and rounding / u + 32 * c.A * c.q < 2 ** (GUARD_BITS - 1)):
        raise ProofError(f"N = {c.N} and T = {c.T} do not determine the L-values for q = {c.q}")
    return u


def _prove_branch(c: Choice, tails: Sequence[mpc], u: mpfr) -> None:
    """A true tail at k = 1 is the principal logarithm: no other branch is small enough."""
    log_q, log_cutoff = log(mpfr(c.q)), log(mpfr(c.A * c.q))
    delta = min(u * 4 / 5 / ((log_q**2 + log_q) / 2 + 1), 1 / (log_cutoff + 3))
    true = -log(1 - exp(-delta * log_cutoff)) + asin(mpfr(4) / 5) + delta * (log_cutoff + 3)
    computed = max(abs(tail.imag) for tail in tails) + remainder(c, 1) / u
    if not true + computed < 2 * const_pi() - mpq(1, 100):  # the margin covers the rounding here
        raise ProofError(f"the branch of log L(1, chi) is not proven for q = {c.q}: raise A")
