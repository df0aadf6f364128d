"""Expands a term f above a cutoff, or log f for a product, and bounds the coefficients.

    f(p) = sum over j and s of c(s, j) log(p)^j p^-s,       |c(s, j)| <= A rho^s.

The bounds are derived in docs/internals/general-terms.md.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from math import ceil, inf

from flint import arb, fmpq, fmpq_series, fmpz_poly

from mertens.balls.precision import precision
from mertens.balls.series import coefficients as listed
from mertens.balls.series import is_exact_zero, series_length
from mertens.caching import cached_property
from mertens.limits import MAX_NUMBER_BITS, MAX_RHO
from mertens.terms.analytic import Majorants, Taylor, polynomial
from mertens.terms.germs import Expander, Germ
from mertens.terms.reals import ONE, ZERO, Real, TooLargeError, raised
from mertens.terms.syntax import Kind
from mertens.terms.term import Term, polynomials

Coefficient = fmpq | arb

PILOT_EXPONENT = 6
"""Before K is known, a series is worked out up to this s, to see how it begins."""

_LONGEST_EXACT_SERIES = 2000
_SQUARINGS = 3
_MOST_SQUARED_BITS = 10**6
# A series has about so many powers of p, so twice the rho must save so many bits of A.
_TYPICAL_LENGTH = 10


@dataclass(frozen=True, eq=False)
class Expansion:
    """This is the part of a term with log(p)^j. It equals its series at every p > rho."""

    j: int
    d: int
    """The exponents s are the multiples n / d."""
    A: Fraction
    rho: int
    slow: dict[Fraction, Real]
    """This holds the first coefficient that is not 0, exactly, if its s is at most 1."""
    coefficients: Callable[[int], dict[int, Coefficient]]
    """This returns the coefficients by n, for s >= 1 and up to a last n. Exact zeros are left out,
    and balls are at the precision in force."""

    @cached_property
    def first_exponents(self) -> list[int]:
        """Return the n that occur up to s = PILOT_EXPONENT, which show how the series begins."""
        with precision(32):
            by_power = self.by_power(PILOT_EXPONENT * self.d)
        return sorted({n for coefficients in by_power.values() for n in coefficients})

    @property
    def has_log_weights(self) -> bool:
        """Whether it has a negative power of log p. These are not the tails' weights."""
        return self.j < 0

    def by_power(self, last: int) -> dict[int, dict[int, Coefficient]]:
        """Return the coefficients up to a last n, for each power of log p that it has."""
        return {self.j: self.coefficients(last)}

    def term_count(self, K: int) -> int:
        """Return about how many coefficients it can have up to s = K."""
        return K * self.d


@lru_cache(maxsize=1024)
def expansions(kind: Kind, term: Term) -> tuple[Expansion, ...]:
    """Return an expansion for each power of log p, or none if the term is 0 or the factor 1."""
    if isinstance(term, Real) and not (term - (ZERO if kind == "sum" else ONE)):
        return ()
    if pair := polynomials(term):
        return (_rational_sum(*pair) if kind == "sum" else _rational_product(*pair),)
    expander = Expander(term, take_log=kind == "product")
    if any(
        h.has_log_weight for h in (*expander.primitives, *(x.h for x in expander.form.values()))
    ):
        from mertens.terms import log_weights

        return log_weights.expansions(expander)
    d, form = expander.d, expander.form or {0: Germ(0, polynomial([]))}
    slow = {j: germ.leading(d) for j, germ in form.items()}
    if any(n < d for first in slow.values() for n in first):  # It is refused without a bound.
        rho, A_by_j = 1, dict.fromkeys(form, Fraction(0))
    else:
        rho, A_by_j = majorant_bounds(expander, form)
    return tuple(
        Expansion(
            j,
            expander.common_denominator,
            A_by_j[j],
            rho,
            {Fraction(n, d): c for n, c in slow[j].items()},
            partial(_coefficients, germ, d, expander.common_denominator),
        )
        for j, germ in form.items()
    )


def _coefficients(germ: Germ, grid: int, d: int, last: int) -> dict[int, Coefficient]:
    """Return the coefficients of p^(-n/d) in a germ whose variable is t = p^(-1/grid)."""
    step = d // grid
    exponents = range(int(germ.v * step), last + 1, step)
    # Rationals give exact weights, but on a fine grid their denominators grow out of hand.
    is_exact = germ.h.is_rational and (grid == 1 or len(exponents) <= _LONGEST_EXACT_SERIES)
    taylor = Taylor("rational" if is_exact else "ball").of(germ.h, len(exponents))
    numbered = zip(exponents, taylor.coeffs(), strict=False)
    return {n: c for n, c in numbered if n >= d and not is_exact_zero(c)}


def majorant_bounds(expander: Expander, form: dict[int, Germ]) -> tuple[int, dict[int, Fraction]]:
    """Return rho, and A for each power of log p, from the majorants.

    With r = rho^(-1/d), the coefficient of t^(v + n) is at most H(r) r^v rho^s.
    """
    d, needed = expander.d, [*expander.primitives, *(germ.h for germ in form.values())]
    best: tuple[float, int, dict[int, arb]] = (inf, 0, {})
    for e in range(1, MAX_RHO.bit_length()):
        with precision(64 + ceil(max(h.dropped for h in needed) * e / d)):
            r = arb(2) ** (arb(-e) / d)
            majorants = Majorants(r)
            if not all(majorants.of(h).is_finite() for h in needed):
                continue
            values = {j: majorants.of(germ.h).upper() for j, germ in form.items()}
            bits = float(sum(values.values(), arb(1)).log() / arb.const_log2())
            if bits + e * _TYPICAL_LENGTH >= best[0] and best[1]:
                break
            A_by_j = {
                j: (values[j] * raised(r, Fraction(germ.v))).upper() for j, germ in form.items()
            }
            best = bits + e * _TYPICAL_LENGTH, 2**e, A_by_j
    if not best[1]:
        raise _too_far_out()
    return best[1], {j: fraction_above(A) for j, A in best[2].items()}


def fraction_above(bound: arb) -> Fraction:
    """Return an upper bound on an exact ball that is not negative."""
    mantissa, exponent = map(int, bound.man_exp())
    if exponent > MAX_NUMBER_BITS:
        raise TooLargeError
    return mantissa * Fraction(2) ** max(exponent, -MAX_NUMBER_BITS)


def _rational_sum(numerator: fmpz_poly, denominator: fmpz_poly) -> Expansion:
    """Return the expansion of a rational function.

    Its A is Cauchy's estimate on |p| = rho, where the leading term rules the denominator.
    """
    decay = denominator.degree() - numerator.degree()
    if decay < 1:
        return _not_decaying()
    rho = _root_bound(denominator)
    largest = _absolute(numerator.coeffs())(rho)
    A = Fraction(
        int(2 * largest), int(denominator.leading_coefficient()) * rho ** denominator.degree()
    )
    coefficients = partial(_quotient_coefficients, numerator, denominator)
    return Expansion(0, 1, A, rho, _slow_coefficient(coefficients), coefficients)


def _rational_product(numerator: fmpz_poly, denominator: fmpz_poly) -> Expansion:
    """Return the expansion of the logarithm of a rational function f.

    m c_m is the sum of the m-th powers of the poles less that of the zeros. It is also the
    coefficient of p^-m in -p f'/f.
    """
    if (numerator - denominator).degree() >= denominator.degree():
        return _not_decaying()
    slope = (
        (numerator * denominator.derivative() - numerator.derivative() * denominator).left_shift(1),
        numerator * denominator,
    )

    def coefficients(last: int) -> dict[int, Coefficient]:
        return {m: c / m for m, c in _quotient_coefficients(*slope, last).items()}

    rho = max(_largest_root(numerator), _largest_root(denominator))
    return Expansion(
        0, 1, Fraction(2 * denominator.degree()), rho, _slow_coefficient(coefficients), coefficients
    )


def _quotient_coefficients(
    numerator: fmpz_poly, denominator: fmpz_poly, last: int
) -> dict[int, Coefficient]:
    decay = denominator.degree() - numerator.degree()
    if (count := last + 1 - decay) < 1:
        return {}
    with series_length(count):
        upper, lower = (
            fmpq_series(x.coeffs()[::-1][:count], prec=count) for x in (numerator, denominator)
        )
        return {m: c for m, c in enumerate(listed(upper / lower, count), decay) if c}


def _slow_coefficient(
    coefficients: Callable[[int], dict[int, Coefficient]],
) -> dict[Fraction, Real]:
    """Return `Expansion.slow` of a rational function: its coefficient of 1/p, unless that is 0."""
    return {Fraction(1): Real.of(c) for c in coefficients(1).values() if isinstance(c, fmpq)}


def _not_decaying() -> Expansion:
    """Return an expansion that only marks a term as of order 1, so that its series is refused."""
    return Expansion(0, 1, Fraction(0), 1, {Fraction(0): ONE}, lambda _: {})


def _largest_root(x: fmpz_poly) -> int:
    """Return a bound on the size of the roots. At a high degree, Graeffe's squaring tightens it."""
    squarings = (
        _SQUARINGS if x.degree() > 4 and x.degree() * x.height_bits() < _MOST_SQUARED_BITS else 0
    )
    for _ in range(squarings):
        even, odd = (fmpz_poly(x.coeffs()[i::2]) for i in (0, 1))
        x = even * even - (odd * odd).left_shift(1)
    return _root_bound(x, 2**squarings)


def _root_bound(x: fmpz_poly, power: int = 1) -> int:
    """Return the least r >= 1 such that at r^power the leading term is twice all the others."""
    *lower, leading = x.coeffs()
    margin = fmpz_poly([abs(leading)]).left_shift(x.degree()) - 2 * _absolute(lower)
    if margin(MAX_RHO**power) < 0:
        raise _too_far_out()
    return bisect_left(range(MAX_RHO), True, lo=1, key=lambda r: margin(r**power) >= 0)


def _absolute(coefficients: Sequence[object]) -> fmpz_poly:
    return fmpz_poly(list(map(abs, coefficients)))  # type: ignore[arg-type]


def _too_far_out() -> TooLargeError:
    return TooLargeError(
        f"its zeros, poles or branch points are too large: their bound is above {MAX_RHO:,}"
    )
