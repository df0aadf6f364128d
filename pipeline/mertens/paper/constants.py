"""M, B and log C, each from its own character sum. With P(chi, m) = sum_{p > Aq} chi(p) p^-m,

    P(chi, m) = sum_k mu(k)/k log L_Aq(chi^k, km)

    phi M(q, a)     = phi sum_{p <= Aq, p = a} 1/p + M(q) + sum' conj chi(a) P(chi, 1)
    phi B(q, a)     = B(q) - sum' conj chi(a) sum_{m >= 2} 1/m sum_p chi(p) p^-m
    phi log C(q, a) = -gamma + log(q / phi) - sum' conj chi(a) sum_{m >= 1} 1/m sum_p chi(p) p^-m

where sum' runs over the non-principal characters, B(q) is the principal character's share, and
M(q) = gamma + B - sum_{p | q} 1/p - sum_{p <= Aq, p coprime to q} 1/p.
"""

from collections.abc import Sequence

from gmpy2 import const_euler, context, exp, log, log1p, mpc, mpfr, mpq, rint

from mertens.errors import ProofError
from mertens.paper.bounds import EXP_SLOPE, Choice, error_bounds, remainder, size_bound
from mertens.paper.characters import Character, Characters
from mertens.paper.integers import mu, prime_divisors, primes_up_to
from mertens.paper.rounding import GUARD_BITS, assembly_rounding
from mertens.records.columns import Column
from mertens.records.tails import Tails


def least_l_value(tails: Sequence[Tails], bits: int) -> mpq:
    """Return U, the lower bound on the L-values of all these tails."""
    return mpq(min(one.values[-1] for one in tails), 2**bits)


def constants(c: Choice, tails: Sequence[Tails], bits: int) -> list[Column]:
    """Return M, B and C for the classes a = 1..q coprime to q, from the tails at k = 1..K."""
    if [(one.s, one.bits) for one in tails] != [(k, bits) for k in range(1, c.K + 1)]:
        raise ProofError(f"the tails of q = {c.q} are incomplete")
    u = least_l_value(tails, bits)
    rounding = assembly_rounding(c, max(one.error for one in tails))
    m_error, b_error = (int(bound * 2**bits) + rounding for bound in error_bounds(c, u))
    for one in tails[1:]:
        _check_sizes(c, one, u)
    with context(precision=bits + GUARD_BITS):
        m, b, log_c = _three_sums(c, tails, mpfr(2) ** bits)
        return [
            _column(m, m_error, bits),
            _column(b, b_error, bits),
            exponentials(c.q, log_c, b_error, bits),
        ]


def exponentials(q: int, logarithms: Sequence[mpfr], error: int, bits: int) -> Column:
    """Return C from log C. Two more units cover the rounding of exp and of the result."""
    products = [exp(x) for x in logarithms]
    if not (error <= 2**bits and max(products) < 2):
        raise ProofError(f"the error bound for C does not apply for q = {q}")
    return _column(products, EXP_SLOPE * error + 2, bits)


def _column(numbers: Sequence[mpfr], error: int, bits: int) -> Column:
    scale = mpfr(2) ** bits
    return Column([int(rint(x * scale)) for x in numbers], error, bits)


def _check_sizes(c: Choice, tails: Tails, u: mpq) -> None:
    """Check, beside the proof, that at k >= 2 the L-value and the Euler product nearly cancel."""
    k = int(tails.s)
    limit = (size_bound(c, k) + remainder(c, k) / u) * 2**tails.bits + tails.error
    *numbers, _ = tails.values
    parts = zip(numbers[::2], numbers[1::2], strict=True)
    if max(real**2 + imag**2 for real, imag in parts) > limit**2:
        raise ProofError(f"a tail at k = {k} is larger than any true one for q = {c.q}")


def _three_sums(
    c: Choice, tails: Sequence[Tails], scale: mpfr
) -> tuple[list[mpfr], list[mpfr], list[mpfr]]:
    characters = Characters(c.q)
    principal, *others = characters.all
    units, phi = characters.units, len(characters.units)
    log_l = {
        (chi, one.s): mpc(one.values[2 * i] / scale, one.values[2 * i + 1] / scale)
        for one in tails
        for i, chi in enumerate(characters.all)
    }
    moebius = [(k, mu(k)) for k in range(1, c.K + 1) if mu(k)]

    def large_primes(chi: Character, m: int) -> mpc:
        """Return P(chi, m), as far as km <= K."""
        terms = (
            sign * log_l[characters.power(chi, k), k * m] / k for k, sign in moebius if k * m <= c.K
        )
        return sum(terms, mpc(0))

    def large_prime_powers(chi: Character) -> mpc:
        return sum((large_primes(chi, m) / m for m in range(2, c.K + 1)), mpc(0))

    # The primes up to Aq, by class: the sums of 1/p, and of p^-m / m over m >= 2.
    reciprocals, powers = dict.fromkeys(units, mpfr(0)), dict.fromkeys(units, mpfr(0))
    for p in primes_up_to(c.A * c.q):
        if c.q % p:
            reciprocals[p % c.q] += 1 / mpfr(p)
            powers[p % c.q] -= _b_term(p)

    b_of_q = -sum(powers.values()) - large_prime_powers(principal).real
    meissel_mertens = b_of_q + sum(_b_term(p) for p in prime_divisors(c.q))
    m_of_q = (
        const_euler()
        + meissel_mertens
        - sum(1 / mpfr(p) for p in prime_divisors(c.q))
        - sum(reciprocals.values())
    )
    m = [phi * reciprocals[a] + m_of_q for a in units]
    b = [b_of_q] * phi
    log_c = [log(mpfr(c.q) / phi) - const_euler()] * phi
    for chi in others:
        values = characters.values(chi)
        pairs = list(zip(values, units, strict=True))
        large = large_primes(chi, 1)
        from_two = sum(value * powers[a] for value, a in pairs) + large_prime_powers(chi)
        from_one = sum(value * reciprocals[a] for value, a in pairs) + large + from_two
        for i, value in enumerate(values):
            conjugate = value.conjugate()
            m[i] += (conjugate * large).real
            b[i] -= (conjugate * from_two).real
            log_c[i] -= (conjugate * from_one).real
    return [x / phi for x in m], [x / phi for x in b], [x / phi for x in log_c]


def _b_term(p: int) -> mpfr:
    return log1p(-1 / mpfr(p)) + 1 / mpfr(p)
