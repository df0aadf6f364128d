"""Powers, logarithms and other functions of forms: what stays exact, and the bounds on the rest."""

from fractions import Fraction
from math import e, exp, log, pi

import pytest
from flint import arb, ctx

from mertens.terms.inner.algebra import ONE
from mertens.terms.inner.bounds import Bound, NoBoundError
from mertens.terms.inner.estimates import Estimate
from mertens.terms.inner.forms import Factor, Form
from mertens.terms.inner.values import Values
from mertens.terms.term import P
from terms.inner_terms import at, at_two, bound_of, exactly, form_of, in_series, is_bound

FLAT, NONE = Bound(4, arb(1)), Bound(4, arb.nan())
HALF = Fraction(1, 2)


def factor_of(x):
    [(monomial, _)] = x
    [factor] = monomial.factors()
    return factor


def slow_value(x, p):
    return float(arb(Values().of(x.term(), {P: p})))


def test_a_constant_is_positive_and_has_an_inverse_only_if_all_its_ball_allows():
    for mid, radius in ((3, 1), (1 / 2, 1 / 4), (-3, 1), (-1 / 2, 1 / 4)):
        form = at_two().constant(arb(mid, radius), None)
        [(_, sign)], factor = form, factor_of(form)
        assert (sign, factor.is_positive) == (mid / abs(mid), True), mid
        assert is_bound(factor.upper, abs(mid) + radius), mid
        assert is_bound(factor.inverse, 1 / (abs(mid) - radius)), mid
    for ball in (arb(0), arb(0, 1 / 2), arb(1, 3)):
        factor = factor_of(at_two().constant(ball, None))
        assert (factor.is_positive, factor.inverse.C.is_finite()) == (False, False), ball
    with pytest.raises(NoBoundError, match="not defined"):
        at_two().constant(arb.nan(), None)


def test_a_shortened_form_keeps_its_slow_part_and_bounds_the_rest():
    """The first has a leading term, and the second has none."""
    for text, slow, fast in (
        ("3p + 1 + 1/p + 2^-p + 3^-p", lambda p: 3 * p + 1 + 1 / p, lambda p: 2**-p + 3**-p),
        ("p - 9 + 1/p + 2^-p", lambda p: p - 9 + 1 / p, lambda p: 2**-p),
        ("p - 9 + 1/p + 1/p^2", lambda p: p - 9 + 1 / p + p**-2, lambda p: 0),
        ("2^-p - 9*3^-p + 5^-p + 7^-p", lambda p: 0, lambda p: 2**-p - 9 * 3**-p + 5**-p + 7**-p),
    ):
        estimate = Estimate(4, n_is_p=True)
        short = estimate._shortened(form_of(text, estimate))
        found, rest = short.slow_and_rest()
        assert len(short) <= 3
        assert (bool(found), bool(rest)) == (bool(slow(5)), bool(fast(5))), text
        assert slow_value(found, 5) == pytest.approx(slow(5)), text
        assert estimate.bound(rest).falls, text
        assert at(estimate.bound(rest), 5) >= abs(fast(5)), text


def test_a_factored_form_multiplies_out_to_itself():
    for text, size in (("k/8 + 1/k^2", 1 / 8), ("1 - 3k", 1 / 12), ("5*2^k - k", 1 / 20)):
        estimate = at_two()
        x = form_of(text, estimate)
        found = estimate.factored(x)
        assert Form.of(found.M, found.c) * (ONE + found.u) == x, text
        assert float(found.size) == pytest.approx(size), text


def test_the_reciprocal_of_what_has_no_upper_bound_does_not_keep_clear_of_zero():
    [(unbounded, _)] = Form.of(Factor(NONE, FLAT, is_positive=True))
    assert at_two().factored(Form.of(unbounded))
    for q in (-HALF, Fraction(-1)):
        assert at_two().factored(Form.of(unbounded.power(q))) is None, q


def test_a_sum_of_positive_terms_is_at_least_the_one_that_grows_fastest():
    assert is_bound(bound_of("1/(numdiv(k)/4 + eulerphi(k)/8)"), 4)
    assert is_bound(bound_of("1/(99numdiv(k) + 2^k/5)"), 5 / 16, 0, -log(2))


def test_a_lower_bound_is_rounded_down_and_is_minus_one_if_there_is_none():
    estimate = in_series()
    assert estimate.lowest(estimate.p) == estimate.lowest(Form.of(-HALF)) == -1
    with ctx.workprec(12):
        assert 0.33 < exactly(estimate.lowest(Form.of(Fraction(1, 3)))) < Fraction(1, 3)


def test_the_powers_of_zero_and_the_zeroth_power_are_exact():
    estimate = at_two()
    assert estimate.power(form_of("sin(k)", estimate), Fraction(0)) == ONE
    assert estimate.power(Form(), HALF) == Form()
    with pytest.raises(NoBoundError):
        estimate.power(Form(), -HALF)


def test_the_change_under_a_power_or_a_logarithm_is_the_written_one():
    """Here u = 3/k, which is at most 3/4."""
    for q in (5, -1, -3, HALF, Fraction(7, 2)):
        written = abs(q) * (1 / 4) ** -abs(q - 1) * 3 / 4
        assert is_bound(bound_of(f"(1 - 3/k)^({q}) - 1"), written, -1), q
    assert is_bound(bound_of("1/(3/k - 1) + 1"), 12, -1)
    assert is_bound(bound_of("log(1 - 3/k)"), 3, -1)


def test_what_may_be_zero_has_a_power_if_that_is_whole_or_no_term_is_negative():
    maybe_zero = Form.of(Factor(Bound(4, arb(9)), NONE, is_positive=True))
    for c, q in ((1, HALF), (HALF, HALF), (1, Fraction(3, 2)), (-1, Fraction(5))):
        estimate = at_two()
        power = estimate.power(maybe_zero.scaled(c), q)
        assert is_bound(estimate.bound(power), abs(9 * c) ** q), (c, q)
    for c, q in ((1, -HALF), (-HALF, HALF)):
        with pytest.raises(NoBoundError, match="positive"):
            at_two().power(maybe_zero.scaled(c), q)


def test_a_long_power_of_a_coefficient_is_kept_as_factors_and_a_sign():
    table = [(c, q) for c in (2, HALF) for q in (10**5, 10**5 + 1, -(10**5) - 3)]
    for c, q in [*table, (2**1000, 100), (2**1000, 101)]:
        estimate = at_two()
        power = estimate.power(Form.of(c), Fraction(q))
        [(_, coefficient)] = power
        assert coefficient == 1, q
        assert power.value == arb(float(c)) ** q, q
        assert estimate.power(Form.of(-c), Fraction(q)) == power.scaled(-1 if q % 2 else 1), q


def test_the_bound_on_the_logarithm_of_a_factor_is_the_written_one():
    """It is log+ C + s+ n over both bounds, and the logarithm is at least -log sup(1/f)."""
    upper = Bound(4, arb(7, 1), s=arb(2, 1))
    for inverse, least in ((1 / 9, log(9)), (1 / 2, log(2)), (1, 0), (2, -log(2))):
        f = Factor(upper, Bound(4, arb(inverse)), is_positive=True)
        logarithm = factor_of(at_two().log(Form.of(f)))
        assert is_bound(logarithm.upper, log(8) + max(0, -least) + 3 * 4, 1), inverse
        assert logarithm.is_positive == (least >= 0), inverse
        if least > 0:
            assert is_bound(logarithm.inverse, 1 / least), inverse
        else:
            assert not logarithm.inverse.C.is_finite(), inverse


def test_the_logarithm_of_a_series_has_no_known_sign():
    f = Factor(Bound(4, arb(9)), Bound(4, arb(1 / 4)), is_positive=True, is_scalar=False)
    assert not factor_of(in_series().log(Form.of(f))).is_positive


def test_a_negative_fraction_of_a_positive_term_has_no_logarithm():
    with pytest.raises(NoBoundError, match="positive"):
        form_of("log(-k/2)")


def test_the_constant_part_of_an_exponent_joins_the_coefficient():
    for text in ("2^(k+1) - 2*2^k", "6^(k-2) - 2^k*3^k/36"):
        assert form_of(text) == Form(), text


def test_an_exponent_that_is_a_scalar_needs_no_upper_bound():
    assert bound_of("2^-numbpart(2^k)", in_series()).falls


def test_an_exponent_with_p_in_it_needs_a_bound_that_does_not_grow_with_p():
    for text in ("exp(8^k/p^k)", "exp(2^(k^2)/p)"):
        with pytest.raises(NoBoundError, match="an exponent in it"):
            form_of(text, in_series())
    sinking = Bound(4, arb(1), order=Fraction(9), slope=-HALF)
    with pytest.raises(NoBoundError, match="an exponent in it"):
        in_series().exp(Form.of(Factor(sinking, NONE, is_scalar=False)))


def test_exp_of_a_small_term_is_one_and_a_change_of_the_written_formula():
    """The change is at most e^R |u|, where R is the greatest size of u."""
    assert is_bound(bound_of("exp(2^-k) - 1"), exp(1 / 16) / 16, 0, -log(2))
    assert is_bound(bound_of("exp(1/k) - 1"), exp(1 / 4) / 4, -1)
    change = bound_of("exp(1/p) - 1", in_series())
    assert is_bound(change, exp(1 / 4) / 4)
    assert change.order == 1


def test_exp_of_a_constant_is_a_constant():
    assert float(form_of("exp(pi + k - k)").value) == pytest.approx(e**pi)


def test_atan_of_a_series_needs_a_size_below_one_and_has_the_written_formula():
    assert is_bound(bound_of("atan(2/p)", in_series()), (1 / 2) / (1 - 1 / 4))
    for text in ("atan(4/p)", "atan(8/p)"):
        with pytest.raises(NoBoundError, match="too large"):
            form_of(text, in_series())


def test_atan_of_the_prime_comes_near_its_bound():
    assert pi / 2 < bound_of("atan(p)", Estimate(4, n_is_p=True)).greatest() <= 2


def test_the_change_of_a_function_is_a_series_if_either_part_of_its_argument_is():
    for text in ("sin(1 + p^-k)", "sin(1/p + 2^-k)"):
        _, change = form_of(text, in_series()).slow_and_rest()
        assert not change.is_scalar, text


def test_a_term_in_the_prime_alone_stays_slow():
    for text, true in (("1/(p+9)", 1 / 14), ("exp(sin(p))", exp(float(arb(5).sin())))):
        slow, rest = form_of(text, Estimate(4, n_is_p=True)).slow_and_rest()
        assert not rest, text
        assert slow_value(slow, 5) == pytest.approx(true), text


def test_a_product_of_many_factors_stays_short_on_either_side():
    """Multiplied out, it would have 2^8 terms."""
    estimate = Estimate(4, n_is_p=True)
    left = right = ONE
    for base in (2, 3, 5, 7, 11, 13, 17, 19):
        factor = form_of(f"1 + {base}^-p", estimate)
        left, right = estimate.product(left, factor), estimate.product(factor, right)
        assert max(len(left), len(right)) <= 64, base
