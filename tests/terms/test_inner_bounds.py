"""Each rule of docs/internals/inner-series.md holds, on sequences where it is nearly sharp."""

from fractions import Fraction
from math import comb, gcd

import mpmath
import pytest
from flint import arb

from mertens.balls.precision import precision
from mertens.terms.analytic import Majorants
from mertens.terms.germs import Expander
from mertens.terms.inner import values
from mertens.terms.inner.bounds import Bound, NoBoundError
from mertens.terms.inner.estimates import Estimate
from mertens.terms.inner.fast import FastPart
from mertens.terms.inner.ranges import Range
from mertens.terms.reals import ONE
from terms.inner_terms import at, term_of

mp = mpmath.mp.clone()
mp.dps = 120


def body_of(text):
    series = Range.of(term_of(f"sum({text}, k=1..p)"))
    return series.body, series.variable


def divisors(n):
    return [d for d in range(1, n + 1) if n % d == 0]


def partitions(n):
    counts = [1] + [0] * n
    for part in range(1, n + 1):
        for total in range(part, n + 1):
            counts[total] += counts[total - part]
    return counts[n]


def totient(n):
    return sum(gcd(n, m) == 1 for m in range(1, n + 1))


def twos_and_threes(n):
    """A lower bound on bigomega, which is sharp at the powers of 2."""
    return sum(n % r**e == 0 for r in (2, 3) for e in range(1, 8))


def upto(k):
    return map(mp.mpf, range(1, int(k) + 1))


SEQUENCES = {
    # The prime is 2.
    "k^3/p^k": lambda k: k**3 / 2**k,
    "k+1/k+2^k": lambda k: k + 1 / k + 2**k,
    "k^3/2^k+1/k": lambda k: k**3 / 2**k + 1 / k,
    "1/(k-3)": lambda k: 1 / (k - 3),
    "k/(k-3)-1": lambda k: k / (k - 3) - 1,
    "(1-3/k)^-5-1": lambda k: (1 - 3 / k) ** -5 - 1,
    "(1+1/k)^(11/2)-1": lambda k: (1 + 1 / k) ** 5.5 - 1,
    "log(1-3/k)": lambda k: mp.log(1 - 3 / k),
    "log(k)": mp.log,
    "1/log(k)": lambda k: 1 / mp.log(k),
    "log(sigma(k))": lambda k: mp.log(sum(divisors(int(k)))),
    "log(numdiv(k)+1000)": lambda k: mp.log(len(divisors(int(k))) + 1000),
    "log(numbpart(k))": lambda k: mp.log(partitions(int(k))),
    "exp(3/k)-1": lambda k: mp.exp(3 / k) - 1,
    "exp(2(-1)^k)": lambda k: mp.exp(2 * (-1) ** k),
    "sin(2^k)": lambda k: mp.sin(2**k),
    "atan(k)": mp.atan,
    "cos(1/k)-1": lambda k: mp.cos(1 / k) - 1,
    "2^(k-k^2/3)": lambda k: 2 ** (k - k**2 / 3),
    "2^(k*(-1)^k)": lambda k: 2 ** (k * (-1) ** k),
    "2^(-k*(-1)^k)": lambda k: 2 ** (-k * (-1) ** k),
    "2^(k/2+sqrt(k))": lambda k: 2 ** (k / 2 + mp.sqrt(k)),
    "2^(-sqrt(k))": lambda k: 2 ** -mp.sqrt(k),
    "(3*sin(k))^k": lambda k: (3 * mp.sin(k)) ** k,
    "numdiv(k)": lambda k: len(divisors(int(k))),
    "1/numdiv(k)": lambda k: mp.mpf(1) / len(divisors(int(k))),
    "1/(numdiv(k)+1/k)": lambda k: 1 / (len(divisors(int(k))) + 1 / k),
    "sigma(k)": lambda k: sum(divisors(int(k))),
    "1/sigma(k)": lambda k: mp.mpf(1) / sum(divisors(int(k))),
    "eulerphi(k)": lambda k: totient(int(k)),
    "bigomega(k)": lambda k: twos_and_threes(int(k)),
    "moebius(k)": lambda k: int(len(divisors(int(k))) == 2),
    "numbpart(k)": lambda k: partitions(int(k)),
    "1/numbpart(k)": lambda k: mp.mpf(1) / partitions(int(k)),
    "fibonacci(k)": mp.fib,
    "1/fibonacci(k)": lambda k: 1 / mp.fib(k),
    "k!*exp(k)/k^k": lambda k: mp.factorial(k) * mp.exp(k) / k**k,
    "k^k/(k!*exp(k))": lambda k: k**k / (mp.factorial(k) * mp.exp(k)),
    "gamma(k)/k!": lambda k: 1 / k,
    "zeta(k-1)-1": lambda k: mp.zeta(k - 1) - 1,
    "binomial(2k,k)": lambda k: comb(2 * int(k), int(k)),
    "binomial(k+3,k)": lambda k: comb(int(k) + 3, 3),
    "binomial(-7/2,k)": lambda k: mp.binomial(-3.5, k),
    "binomial(k,numdiv(k))": lambda k: comb(int(k), len(divisors(int(k)))),
    "sum(1, j=1..k)": lambda k: k,
    "sum(j, j=1..k)": lambda k: k * (k + 1) / 2,
    "sum(j^2, j=1..k)": lambda k: mp.fsum(j**2 for j in upto(k)),
    "sum(3^j, j=1..k)": lambda k: mp.fsum(3**j for j in upto(k)),
    "sum(1/j, j=1..k)": mp.harmonic,
    "sum(1/j, j=1..k)-1": lambda k: mp.harmonic(k) - 1,
    "1/sum(1/j, j=1..k)": lambda k: 1 / mp.harmonic(k),
    "sum(j, j=k..k+2)": lambda k: 3 * k + 3,
    "sum(sum(1, i=1..j), j=1..k)": lambda k: k * (k + 1) / 2,
    "product(j, j=k..k-1)+product(j, j=k..k)": lambda k: 1 + k,
    "product(1+1/j, j=1..k)": lambda k: k + 1,
    # Each rule is tried from both sides: by a reciprocal, a difference or a negative sign.
    "1/(3-k)": lambda k: 1 / (3 - k),
    "1/(1-pi)^3+1/k": lambda k: 1 / (1 - mp.pi) ** 3 + 1 / k,
    "(-pi)^k": lambda k: (-mp.pi) ** k,
    "(-1/k)^k*k^k": lambda k: 1,
    "(-2k)^-5*k^5+1/16": lambda k: mp.mpf(1) / 32,
    "(-2k)^5/k^5-32": lambda k: 64,
    "(-2^1000*k)^5/(2^1000*k)^5-1": lambda k: 2,
    "sqrt(3k/2)": lambda k: mp.sqrt(1.5 * k),
    "(1+2^-k)^(-1/2)-1": lambda k: (1 + 2**-k) ** -0.5 - 1,
    "sin(k)^5": lambda k: mp.sin(k) ** 5,
    "(1/k+2^-k)^(1/3)": lambda k: mp.cbrt(1 / k + 2**-k),
    "1/(pi-3+1/k)": lambda k: 1 / (mp.pi - 3 + 1 / k),
    "log(k/7)-log(k)": lambda k: mp.log(7),
    "log(2^-k)": lambda k: k * mp.log(2),
    "exp(-2(-1)^k)": lambda k: mp.exp(-2 * (-1) ** k),
    "1/exp(2(-1)^k)": lambda k: mp.exp(-2 * (-1) ** k),
    "exp(2+1/k)": lambda k: mp.exp(2 + 1 / k),
    "exp(5log(k)/2)": lambda k: k**2.5,
    "sin(1/k)": lambda k: mp.sin(1 / k),
    "sin(1+1/k)": lambda k: mp.sin(1 + 1 / k),
    "cos(1/k)": lambda k: mp.cos(1 / k),
    "atan(1/k)": lambda k: mp.atan(1 / k),
    "(1+1/k+1/k^2+2^-k)^4*(2-1/k+3^-k)^4": lambda k: (
        ((1 + 1 / k + k**-2 + 2**-k) * (2 - 1 / k + 3**-k)) ** 4
    ),
    "(sin(k)+cos(k)+atan(k)+1/k)^4*(1+sin(k))^2": lambda k: (
        (mp.sin(k) + mp.cos(k) + mp.atan(k) + 1 / k) ** 4 * (1 + mp.sin(k)) ** 2
    ),
    "1/eulerphi(k)": lambda k: mp.mpf(1) / totient(int(k)),
    "1/omega(k)": lambda k: 1 if k in (4, 5, 13, 32) else 0,
    "kronecker(k, 3)": lambda k: int(k % 3 > 0),
    "1/(zeta(k-1)-1)": lambda k: 1 / (mp.zeta(k - 1) - 1),
    "k!/gamma(k)": lambda k: k,
    "1/binomial(2k,k)": lambda k: 1 / mp.binomial(2 * k, k),
    "binomial(-3,k-3)": lambda k: mp.binomial(-3, k - 3),
    "binomial(k,2)": lambda k: k * (k - 1) / 2,
    "binomial(k,2)-k^2/2": lambda k: k / 2,
    "binomial(k,0)+binomial(k,k)": lambda k: 2,
    "binomial(k+5/2,k)": lambda k: mp.binomial(k + 2.5, k),
    "binomial(k-7/2,k)": lambda k: mp.binomial(k - 3.5, k),
    "sum(1, j=1..k)-k+1": lambda k: 1,
    "sum(1, j=-2..k)-k": lambda k: 3,
    "sum(1, j=2..k)-k": lambda k: 1,
    "sum(j, j=2..k)-k*(k+1)/2": lambda k: 1,
    "sum(j, j=k..2k)": lambda k: 1.5 * k * (k + 1),
    "sum(2^j, j=0..k)-2^(k+1)": lambda k: 1,
    "sum(2^-j, j=1..k)-1": lambda k: 2**-k,
    "sum(j*2^j, j=1..k)": lambda k: (k - 1) * 2 ** (k + 1) + 2,
    "sum(2^(k-j), j=1..k)": lambda k: 2**k - 1,
    "product(2, j=1..k)": lambda k: 2**k,
    "1/product(p^j-1, j=1..k)": lambda k: 1 / mp.fprod(2**j - 1 for j in upto(k)),
}


@pytest.mark.long
@pytest.mark.parametrize("text", SEQUENCES)
@pytest.mark.parametrize("N", [4, 12, 32])
def test_a_bound_holds_from_its_start_on(text, N):
    body, index = body_of(text)
    with precision(64):
        estimate = Estimate.at_primes(N, index, arb(2), None)
        bound = estimate.bound(estimate.form(body))
        assert bound.C.is_finite()
        for n in [*range(N, N + 14), 64, 128]:
            true = arb(mp.nstr(abs(mp.mpf(SEQUENCES[text](mp.mpf(n)))), 40))
            assert not at(bound, n) * (1 + arb(2) ** -60) < true, n


@pytest.mark.parametrize(
    ("text", "least"),
    [
        *(("k", 4), ("k/8", 0.5), ("k-3", 1), ("2-3/k", 1.25), ("2^k-k", 12), ("pi*k-9", 3.567)),
        *(("sqrt(k)", 2), ("log(k)", 1.387), ("k!", 24), ("fibonacci(k)", 3), ("numdiv(k)", 2)),
        *(("omega(k)", 1), ("bigomega(k-2)", 1), ("log(numdiv(k)*3)", 1.792), ("zeta(k)", 1)),
        *(("sqrt(k/9)", 0.667), ("exp(sin(k))", 0.384)),
        *(("2^k*(zeta(k)-1)", 1), ("k*(1+1/k)^2-k", 2), ("binomial(k,2)-k", 2), ("2^k/(2^k-1)", 1)),
    ],
)
def test_a_lower_bound_is_positive_and_not_above_the_least_value(text, least):
    body, index = body_of(text)
    with precision(64):
        estimate = Estimate.at_primes(4, index, arb(2), None)
        assert least / 10 < estimate.lowest(estimate.form(body)) <= least


@pytest.mark.parametrize("text", ["-k", "k-4", "3-k", "sin(k)", "1-pi", "moebius(k)", "(-2)^k"])
def test_what_may_be_zero_or_negative_has_no_lower_bound(text):
    body, index = body_of(text)
    with precision(64):
        estimate = Estimate.at_primes(4, index, arb(2), None)
        assert estimate.lowest(estimate.form(body)) < 0


@pytest.mark.parametrize(
    ("text", "d"),
    [
        *(("k", 1), ("k/6", 6), ("k(k+1)/2", 1), ("k(k-1)(k-2)/12", 2), ("(k-1)(k-2)(k-3)/5", 5)),
        *(("2^k", 1), ("2^k/3+k!/2", 6), ("2^k/2*(k!/2)", 4), ("binomial(2k, k)", 1)),
        *(("k^21", 1), ("(p+1)*2^k/5", 5)),
        *((text, None) for text in ("1/k", "pi*k", "2^-k", "(3/2)^k", "sqrt(k)", "log(k)")),
        *((text, None) for text in ("2^(k/2)", "binomial(1/2, k)", "sum(1/j, j=1..k)", "2^k/p")),
    ],
)
def test_a_common_denominator_of_all_values(text, d):
    body, index = body_of(text)
    with precision(64):
        assert Estimate.at_primes(4, index, arb(3), None).denominator(body) == d


@pytest.mark.parametrize(("text", "d"), [("(p-1)/2", 1), ("(p-1)/4", 2), ("(p^2-1)/8", 1)])
def test_a_common_denominator_at_the_odd_primes(text, d):
    with precision(64):
        assert Estimate(4, n_is_p=True).denominator(term_of(text)) == d


def test_orders_add_in_a_product_and_a_sum_has_the_least():
    """These are the orders of p^-(2 + n - N) and p^-(3 + 5 (n - N))."""
    x, y = (Bound(4, arb(1), order=Fraction(v), slope=Fraction(s)) for v, s in ((2, 1), (3, 5)))
    found = [x * y, y ** Fraction(3), Bound.of_sum(4, [x, y]), Bound.of_sum(4, [y, x])]
    assert [(one.order, one.slope) for one in found] == [(5, 6), (9, 15), (2, 1), (2, 1)]


@pytest.mark.parametrize("limit", [5, 20, 70, 1000])
def test_the_search_for_a_small_rest_finds_one_or_says_so(limit):
    with precision(64):
        bound, target = Bound(5, arb(1), s=arb(-1)), arb(2) ** -80
        least = next(M for M in range(5, 99) if bound.rest(M) <= target)
        M = bound.first_within(target, limit)
    assert (M == limit + 1) if least > limit else (least <= M <= least + 2)


@pytest.mark.parametrize(
    ("a", "s"), [(0, "-0.7"), (0, "-0.01"), (-2, "-0.1"), (3, "-0.05"), (40, "-0.7"), (1, "-3")]
)
@pytest.mark.parametrize("M", [5, 30])
def test_the_rest_is_bounded_and_not_by_far(a, s, M):
    with precision(64):
        bound = Bound(5, arb(7), Fraction(a), arb(s))
        terms = [at(bound, n) for n in range(5, 3000)]
        assert not any(term > bound.greatest() for term in terms)
        assert any(term > bound.greatest() * 0.9 for term in terms)
        true = sum(terms[M - 5 :])
        assert true < bound.rest(M) < true * 2 ** (max(a, 0) + 3)


def test_bounds_refuse_what_their_proofs_do_not_cover():
    with precision(64):
        for bound, M in ((Bound(5, arb(1)), 5), (Bound(5, arb(1), s=arb(-1)), 4)):
            with pytest.raises(ValueError, match="needs"):
                bound.rest(M)
        for bound in (Bound(5, arb(1), Fraction(1)), Bound(5, arb(1), s=arb(0, 0.1))):
            assert not bound.greatest().is_finite()
        assert (Bound(5, arb(4)) ** Fraction(1, 2)).C.contains(2)
        with pytest.raises(ValueError, match="positive exponent"):
            Bound(5, arb(4)) ** Fraction(0)
        assert Estimate(3).N == 3
        with pytest.raises(ValueError, match="N >= 3"):
            Estimate(2)
        with pytest.raises(ValueError, match="below 1"):
            FastPart("product", ONE, Bound(5, arb(9), s=arb(-1))).rest(5)


def test_a_series_that_starts_at_the_prime_is_accurate_at_each():
    with precision(64):
        for ball, p in zip(
            values.balls(term_of("sum(1/2^k, k=p..)"), [4001, 4201]), [4001, 4201], strict=True
        ):
            assert ball.contains(arb(2) ** (1 - p))
            assert ball.rel_accuracy_bits() > 50


def test_a_long_fraction_is_a_ball_but_a_long_exponent_stays_whole():
    def value(text):
        body, index = body_of(text)
        return values.Values().of(body, {index: 200})

    with precision(64):
        assert isinstance(value("3^k/k!"), arb)
        assert value("3^k/k!").contains(
            arb(mp.nstr(mp.mpf(3) ** 200 / mp.factorial(200), 60)).mid()
        )
        assert value("(-1)^(k!/2+1)") == -1


def test_the_rest_of_a_fast_part():
    """With one large term e, the logarithm of 1 - e is well above e in size."""
    with precision(64):
        bound = Bound(5, arb("0.9"), s=arb(-40))
        assert FastPart("sum", ONE, bound).rest(4) > 0.9
        assert FastPart("product", ONE, bound).rest(4) > arb(10).log()


@pytest.mark.parametrize(
    "text",
    [
        *("1/(k-4)", "log(k-4)", "sqrt(3-k)", "(-2)^(k/2)", "numdiv(k-4)", "numdiv(k/2)"),
        *("1/moebius(k)", "1/omega(k-3)", "zeta(k-3)", "gamma(k-5)", "sum(1/j, j=6..k)"),
        *("(k/2)!", "binomial(k, 1/2)", "numdiv(2^(3-k))", "1/(1-sin(k))", "0^(k-9)"),
        *(
            "sqrt(sin(k))",
            "sqrt(k-5)",
            "sqrt(-k)",
            "log(-k)",
            "1/sin(k)",
            "sin(k)^-k",
            "sin(k)^(k/2)",
        ),
        *("1/kronecker(k, 3)", "kronecker(k/2, 3)", "kronecker(3, k/2)", "fibonacci(k-5)"),
        *("sqrt((-2)^k)", "1/(1+(-1)^k)", "log(2+3sin(k))", "1/log(numdiv(k-3))", "1/(1/k-1/5)"),
        *("sum(j, j=1..k/2)", "sum(j, j=k/2..2k)", "sum(1/j, j=0..k)", "sum(1/(k-j), j=1..k)"),
        *("1/sum((-1)^j, j=1..k)", "1/binomial(k, 5)", "1/binomial(3, k)", "binomial(-k, -k)"),
    ],
)
def test_a_rule_refuses_what_may_be_undefined(text):
    body, index = body_of(text)
    with precision(64), pytest.raises(NoBoundError):
        Estimate.at_primes(4, index, arb(2), None).form(body)


@pytest.mark.parametrize(
    "text",
    [
        *("1/p^k", "(-1)^k*k^2/p^(k+1)", "1/(p-1)^k", "1/(p+1)^k", "(1+1/p)^k/p^k"),
        *("1/(p^k-9)", "(1-2/p)^-1/p^k", "sin(3/p+p^-k)-sin(3/p)", "atan(2/p+p^-k)-atan(2/p)"),
        *("1/p^(k/2)", "(p^k+1)^(-1/2)", "1/p^(k^2)", "log(1-2/p)/p^k", "exp(3/p)/p^k"),
        *("1/sum(p^j, j=0..k)", "sum(1/p^j, j=0..)/p^k"),
    ],
)
def test_in_series_a_bound_covers_all_coefficients_and_the_order(text):
    body, index = body_of(text)
    with precision(64):
        estimate = Estimate.above(4, index, arb(4))
        bound = values.falling_bound(estimate, body)
        for k in range(4, 9):
            expander = Expander(values.substitution().of(body, {index: term_of(str(k))}), False, 2)
            germ = expander.form[0]
            sizes = {n + int(germ.v): abs(c.ball()) for n, c in germ.h.exact(20).items()}
            assert not sum(c / 2**n for n, c in sizes.items()) > at(bound, k)
            assert Fraction(min(sizes), 2) >= bound.order + bound.slope * (k - 4)
            assert min(sizes) * estimate.grids[body] % 2 == 0


@pytest.mark.parametrize(
    "text",
    [
        *(
            "exp(p)",
            "exp(k*p)",
            "exp(-k*p)",
            "exp(p^k)",
            "2^p",
            "p^(1/p)",
            "sin(p)",
            "cos(p^k/9^k)",
        ),
        *("1/(p+k)", "1/(1+k/p)", "1/(p+5)", "sqrt(p+k)", "log(1+k/p)", "atan(5/p)", "atan(k/p)"),
        *("numdiv(p+k)", "zeta(k+1/p)", "gamma(k+1/p)", "p^(k/p)", "p^(pi*k)", "sum(1, j=1..p)"),
    ],
)
def test_in_series_a_rule_refuses_what_has_no_expansion_from_rho_on(text):
    """Each is defined at every prime, but is no series in 1/p on one grid for all |p| >= 4."""
    body, index = body_of(text)
    with precision(64), pytest.raises(NoBoundError):
        Estimate.above(4, index, arb(4)).form(body)


@pytest.mark.parametrize(("text", "true"), [("1/p^k", 1 / 3), ("(-2)^k/p^k", 1), ("1/p^(k/2)", 1)])
def test_the_majorant_of_a_series_holds_its_rest(text, true):
    """The true majorants are geometric series. They are taken at p = 4."""
    expander = Expander(term_of(f"sum({text}, k=1..)"), take_log=False)
    with precision(64):
        germ, r = expander.form[0], 1 / arb(4).root(expander.d)
        majorants = Majorants(r)
        assert true - 1e-12 < majorants.of(germ.h) * r ** int(germ.v) < true * 1.1
        assert majorants.of(germ.h.shifted(-20)) * r ** (20 + int(germ.v)) > 0
