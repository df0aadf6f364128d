"""The arithmetic of bounds and forms, at the ends of wide balls and under coarse rounding."""

from fractions import Fraction

import mpmath
import pytest
from flint import arb, ctx

from mertens.terms.inner.bounds import Bound
from mertens.terms.inner.estimates import FAR, Estimate
from mertens.terms.inner.forms import UNIT, Factor, Form, Monomial, Sizes, _below
from terms.inner_terms import at_two, bound_of, exactly, form_of, in_series, is_bound

FLAT = Bound(4, arb(1))


def bound(C, a=0, s=0):
    return Bound(4, arb(C), Fraction(a), arb(s))


def monomial_of(x):
    [(monomial, _)] = x if isinstance(x, Form) else Form.of(x)
    return monomial


def test_a_product_and_a_power_of_bounds_follow_the_laws_of_exponents():
    assert is_bound(bound(3, 2, -1) * bound(5, 1, -3), 15, 3, -4)
    for q in (Fraction(1, 2), Fraction(1), Fraction(2), Fraction(3)):
        assert is_bound(bound(4, 2, -1) ** q, 4**q, 2 * q, -q), q


def test_in_a_sum_a_term_that_falls_lends_no_power_of_n():
    """The greatest value of (n/4) e^(-(n - 4)/8) is at n = 8."""
    hump, slow = bound(1, 1, -1 / 8), bound(1, -1)
    assert is_bound(Bound.of_sum(4, [hump, slow]), 1 + 2 * mpmath.exp(-1 / 2))
    assert is_bound(Bound.of_sum(4, [hump, bound(1, 0, -1)]), 2, 1, -1 / 8)
    assert is_bound(Bound.of_sum(4, [bound(1, -1 / 2, -1), slow]), 2, -1 / 2)
    assert is_bound(hump.flattened(), 2 * mpmath.exp(-1 / 2))


def test_a_bound_without_a_finite_constant_does_not_fall():
    assert not bound(arb.nan(), 0, -1).falls


def test_a_bound_holds_for_every_point_of_its_balls():
    for a, s in ((0, -1 / 2), (1, -1 / 2), (5, -1 / 2)):
        wide, worst = bound(arb(3, 1), a, arb(s, 1 / 4)), bound(4, a, s + 1 / 4)
        assert wide.greatest() > worst.greatest() * 0.999, a
        assert wide.rest(9) > worst.rest(9) * 0.999, a
        assert (wide ** Fraction(2)).C.upper() >= 16
        for pair in ([wide, bound(1, 0, -9)], [bound(1, 0, -9), wide]):
            assert Bound.of_sum(4, pair).s >= worst.s


def test_the_bound_on_a_rest_is_the_written_one():
    """It is G / (1 - e^(s/2)), where G is the greatest B(n) e^(-s (n - M)/2) for real n >= M."""
    for a, s, M in ((0, -1, 4), (-2, -1, 9), (1, -1, 9), (6, -1, 4), (6, -1 / 2, 9)):
        n = max(M, -2 * a / s)
        G = 3 * (n / 4) ** a * mpmath.exp(s * (n - 4) - s * (n - M) / 2)
        written = float(G / (1 - mpmath.exp(s / 2)))
        assert float(bound(3, a, s).rest(M)) == pytest.approx(written), (a, s, M)
        with ctx.workprec(12):
            assert bound(3, a, s).rest(M) > written, (a, s, M)


def test_a_search_that_ends_just_beyond_the_limit_returns_one_more_than_the_limit():
    falling = bound(1, 0, -1)
    for limit in range(20, 50):
        assert falling.first_within(falling.rest(50), limit) == limit + 1


def test_a_form_has_no_coefficient_zero():
    assert Form.of(0) == Form.of(UNIT, Fraction(0)) == Form()
    assert Form.of(3, Fraction(1, 2)).rational == Fraction(3, 2)


def test_only_a_form_of_constants_has_a_value():
    assert form_of("3pi - pi^2/2").value.overlaps(3 * arb.pi() - arb.pi() ** 2 / 2)
    for text in ("k", "2^k", "pi*k", "pi + k"):
        assert form_of(text).value is None, text


def test_a_term_is_slow_only_if_it_has_no_index():
    for text in ("k", "log(k)", "p*k", "p^k", "log(numdiv(k))", "sin(k)^5", "exp(sin(k))"):
        slow, _ = form_of(text).slow_and_rest()
        assert not slow, text


def test_the_bounds_on_n_and_log_n_have_their_formula():
    """Any a >= 1/log N will do. The logarithms of 20 and of the last N are just below integers."""
    with ctx.workprec(200):
        for N in (3, 7, 8, 20, 21, int(arb(40).exp().floor().unique_fmpz())):
            sizes, log_N = Sizes(N, None, None), arb(N).log()
            assert is_bound(sizes.n.upper, N, 1)
            assert is_bound(sizes.n.inverse, 1 / N, -1)
            a = sizes.log_n.upper.a
            assert log_N - 1.5 < arb(a.denominator) / a.numerator < log_N, N
            assert is_bound(sizes.log_n.upper, float(log_N), a)
            assert is_bound(sizes.log_n.inverse, float(1 / log_N))


def test_the_greatest_and_the_least_value_are_rounded_outward():
    sizes = Sizes(4, None, None)
    n = monomial_of(sizes.n)
    assert sizes.greatest(Form.of(1)) == 1
    assert sizes.least(UNIT.over(n)) == 0
    with ctx.workprec(12):
        assert exactly(sizes.greatest(Form.of(Fraction(1, 3)))) > Fraction(1, 3)
        third = monomial_of(Factor(FLAT, bound(3)))
        assert 0.33 < exactly(sizes.least(third)) < Fraction(1, 3)


def test_a_series_whose_order_may_fall_below_zero_has_no_greatest_value():
    for order, slope in ((Fraction(-1, 2), 1), (9, Fraction(-1, 2))):
        upper = Bound(4, arb(1), order=order, slope=slope)
        assert not in_series().greatest(Form.of(Factor(upper, FLAT))).is_finite()


def test_a_power_of_a_factor_has_that_power_of_its_bound():
    sizes = Sizes(4, None, None)
    for q in (Fraction(3), Fraction(1, 2), Fraction(-2)):
        assert is_bound(sizes.of(monomial_of(sizes.n).power(q)), 4**q, q), q


def test_the_order_of_a_power_of_p_is_its_exponent_rounded_down():
    for text, N, order, slope in (
        ("1/p", 4, 1, 0),
        ("p", 4, -1, 0),
        ("p^(-k/9999)", 4, Fraction(4, 9999), Fraction(1, 9999)),
        ("p^(k/3)", 4, Fraction(-4, 3), Fraction(-1, 3)),
        ("p^k", FAR, -FAR, -1),
    ):
        estimate = in_series(N)
        assert not form_of(text, estimate).is_scalar, text
        found = bound_of(text, estimate)
        assert order - Fraction(1, 10**5) < found.order <= order, text
        assert slope - Fraction(1, 10**5) < found.slope <= slope, text
    assert _below(arb(2, 1)) <= 1


def test_log_p_alone_in_an_exponent_gives_an_order():
    estimate = in_series()
    assert estimate.of(Monomial(exponent=Form.of(estimate.log_p, Fraction(-2)).terms)).order == 2


def test_an_order_too_long_to_be_written_gives_no_bound():
    assert not bound_of("p^k", in_series(2**300)).C.is_finite()


def test_the_flattest_line_above_an_exponent_is_taken():
    """The value at N = 4 and the slope are those of the line mu or of the line sigma n."""
    table = {"5 - sqrt(k)": (3, 0), "3k": (12, 3), "k + 2sqrt(k)": (8, 2), "-k^2": (-16, -4)}
    table |= {f"{c}k - k^2": (4 * (c - 4), c - 4) for c in range(5, 17)}
    for text, line in table.items():
        estimate = at_two()
        found = estimate._line_above(form_of(text, estimate))
        assert tuple(map(float, found)) == pytest.approx(line), text


def test_a_line_above_an_exponent_is_rounded_up():
    estimate = Estimate(4)
    wide = estimate.constant(arb(2, 1), None)
    start, s = estimate._line_above(wide * Form.of(estimate.n))
    assert (start >= 12, s >= 3) == (True, True)
    with ctx.workprec(12):
        for N in range(5, 12):
            sizes = Sizes(N, None, None)
            n = monomial_of(sizes.n)
            start, s = sizes._line_above(Form.of(n, Fraction(1, 3)) + Form.of(1))
            assert exactly(start) >= exactly(s) * N >= Fraction(N, 3) + 1, N
            tiny = Form.of(UNIT.over(n), Fraction(1, 2**20))
            assert sizes._line_above(Form.of(1) + tiny)[0] > 1, N


def test_in_an_exponent_a_sign_or_a_series_counts_by_its_size():
    """With f = -1, the exponent c n - c f n is 2 c n."""
    for f in (Factor(FLAT, FLAT), Factor(FLAT, FLAT, is_positive=True, is_scalar=False)):
        sizes = Sizes(4, None, None)
        x = (Form.of(3) - Form.of(f, Fraction(3))) * Form.of(sizes.n)
        assert tuple(map(float, sizes._line_above(x))) == pytest.approx((24, 6))


def test_the_greatest_multiple_of_a_monomial_is_rounded_up():
    sizes, C = Sizes(4, None, None), 4093
    assert sizes._at_most(arb(0), monomial_of(sizes.n)) == 0
    with ctx.workprec(12):
        for is_positive, c in ((True, C), (False, C), (False, -C)):
            x = monomial_of(Factor(bound(C), FLAT, is_positive))
            assert C * C <= sizes._at_most(arb(c), x) < 1.01 * C * C, (is_positive, c)
