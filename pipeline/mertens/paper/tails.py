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

from gmpy2 import comb, context, log, mpc, mpfr, mpq, mpz, rint

from mertens.paper.bounds import Choice, bernoulli
from mertens.paper.branch import prove_branch
from mertens.paper.characters import Characters
from mertens.paper.integers import primes_up_to
from mertens.paper.rounding import GUARD_BITS, TAIL_ROUNDING, least_size
from mertens.records.tails import Tails


def l_tails(c: Choice, ks: Sequence[int], bits: int) -> list[Tails]:
    """Return, for each k, the real and imaginary part of each character's tail, and then U.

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
            u = least_size(c, k, l_values[k], size, bits)
            if k == 1 and c.q > 2:
                prove_branch(c, tails[k], u)
            numbers = [part for tail in tails[k] for part in (tail.real, tail.imag)]
            stored = [int(rint(x * scale)) for x in numbers]
            stored.append(int(u * scale) - 1)  # The int() of an mpfr may round up.
            block.append(Tails(k, TAIL_ROUNDING, stored, bits))
        return block


def _dot(left: Sequence[mpc], right: Sequence[mpfr]) -> mpc:
    return sum(map(mul, left, right), mpc(0))


def _first_terms(c: Choice, a: int, k: int) -> mpfr:
    return sum((mpfr(r) ** -k for r in range(a or c.q, c.N, c.q)), mpfr(0))


@lru_cache(maxsize=1)
def _bernoulli_terms(q: int, units: tuple[int, ...], last: int, bits: int) -> list[list[mpfr]]:
    """Return q^(j-1) B_j(a/q) for j = 0..last and each unit a, exact until it is rounded to
    `bits`.
    """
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
    """Return the factor of each B_j(chi), rounded once."""
    n = mpq(c.N)
    first = n ** (1 - k) / (k - 1) if k > 1 else mpq(0)
    rest = [(-1) ** j * comb(k + j - 2, j - 1) * n ** (1 - k - j) / j for j in range(1, c.T + 1)]
    return [mpfr(weight) for weight in (first, *rest)]
