"""Series at one prime and ranges that are written out: their values, errors and limits."""

from math import inf

import pytest
from flint import arb, ctx, fmpq

from mertens.terms import term
from mertens.terms.inner import ranges, values
from mertens.terms.inner.bounds import NoBoundError
from mertens.terms.inner.estimates import FAR
from mertens.terms.inner.ranges import Range, index_named
from mertens.terms.inner.values import Values, exact_value, substitution
from mertens.terms.reals import ONE, Atom, DivergentError, Real, TooLargeError, UndefinedError
from mertens.terms.term import P
from terms.inner_terms import at_two, in_k, in_series, term_of


def value_at(text, p):
    return Values().of(term_of(text), {P: p})


def exact_at(text, p):
    return exact_value(term_of(text), {P: p}).rational


def written_out_at(text, p):
    return substitution().of(term_of(text), {P: Real.of(p)}).rational


def with_k(text, k):
    return substitution().of(in_k(text), {index_named("k"): Real.of(k)})


def test_values_at_a_prime_are_those_of_the_definitions():
    for text, true in {
        "sum(pi*k, k=1..p)": 6 * arb.pi(),
        "sum(2^(pi*k), k=p..3)": 8 ** arb.pi(),
        "sum(sum(1/(k+1)^j, j=1..), k=2..p)": arb(5) / 6,
        "sum(sum(1/(k+p)^j, j=1..), k=2..p)": arb(9) / 20,
    }.items():
        found = value_at(text, 3)
        assert found.overlaps(true), text
        assert found.rel_accuracy_bits() > ctx.prec - 10, text


def test_a_function_of_integers_needs_no_prime():
    assert Values().of(in_k("numdiv(k)"), {index_named("k"): 12}) == 6


def test_an_empty_range_at_one_prime_adds_no_terms_at_the_next():
    assert values.balls(term_of("sum(k, k=5..p)"), [2, 7]) == [0, 5 + 6 + 7]


def test_the_rest_of_a_series_is_added_to_a_sum_and_scales_a_product(monkeypatch):
    monkeypatch.setattr(Values, "_rest", lambda *_: (2, arb(1) / 8))
    for kind, low, high in (("sum", 100 - 1 / 8, 100 + 1 / 8), ("product", 88.25, 113.31)):
        found = value_at(f"{kind}(200/p^k, k=1..)", 2)
        assert found.contains(low), kind
        assert found.contains(high), kind
        assert found.rad() < 0.6 * (high - low), kind


def test_the_error_allowed_is_relative_only_to_a_small_first_term_of_a_sum():
    for kind, first, scale in (
        *(("sum", "1/4", 1 / 4), ("sum", "-1/4", 1 / 4), ("product", "1/4", 1)),
        *(("sum", "0", 1), ("sum", "3/2", 1)),
    ):
        target = Values()._target(Range(kind, term_of(first), index_named("k"), ONE), {}, 1)
        assert target == scale * arb(2) ** -ctx.prec, (kind, first)


def test_a_bound_that_primes_share_is_found_for_all_of_them(monkeypatch):
    monkeypatch.setattr(values, "_rest", lambda series, first, target, p, at_prime: p)
    group, ball = Values()._for_a_group(Range.of(term_of("sum(1/p^k, k=1..)")), {P: 257}, 1)
    assert 257 in group
    assert all(ball.contains(n) for n in group)


def test_a_term_that_tends_to_a_constant_has_no_falling_bound():
    for text in ("1 + p^-k", "1/p + p^-k"):
        with pytest.raises(NoBoundError):
            values.falling_bound(in_series(), in_k(text))


def test_a_product_is_said_to_diverge_only_if_its_factors_keep_away_from_one():
    for text, diverges in (("1 + 1/k^2", False), ("-1 + 1/k^2", True), ("1/k", True)):
        assert (
            values.diverges(Range("product", in_k(text), index_named("k"), ONE), at_two(FAR))
            == diverges
        ), text


def test_a_term_without_a_value_is_refused_for_its_true_cause():
    with pytest.raises(UndefinedError, match="logarithm of 0 at the index 1"):
        value_at("sum(log(k-1), k=1..p)", 3)
    with pytest.raises(DivergentError, match=r"diverges$"):
        value_at("sum(sum(k*j, j=1..), k=1..p)", 3)


def test_only_a_factor_that_may_be_zero_is_worked_out_exactly():
    """The powers are too long to be written out."""
    assert value_at("product(sin(pi*k), k=1..p)", 3) == 0
    assert value_at("sum(p^(10^7*k) - p^(10^7*k), k=1..p)", 3).contains(0)
    assert value_at("product(p^(10^7*k), k=1..p)", 2).overlaps(arb(2) ** (3 * 10**7))


def test_a_series_of_zeros_is_exactly_zero():
    assert term_of("sum(0*k, k=1..)").rational == 0


def test_a_sum_of_rationals_is_exact_beyond_the_limit_on_ranges_written_out(monkeypatch):
    monkeypatch.setattr(ranges, "MAX_RANGE", 2)
    true = sum(fmpq(1, 3 ** (200 * k)) + fmpq(1, 4) for k in (1, 2, 3))
    assert exact_at("sum(p^(-200k) + 1/(p+1), k=1..p)", 3) == true
    assert exact_at("7", 3) == 7


def test_a_whole_power_of_a_rational_is_exact_unless_it_is_very_long():
    huge = 10**30
    for x, y, true in (
        *((0, 0, 1), (0, 1, 0), (0, huge, 0), (1, -huge, 1), (-1, huge, 1), (-1, huge + 1, -1)),
        (3, -200, fmpq(1, 3**200)),
    ):
        power = values._power(fmpq(x), fmpq(y))
        assert (type(power), power) == (fmpq, true), (x, y)
    for x, y in ((2, 10**6), (2, -(10**6)), (2**1000, 1000)):
        power = values._power(fmpq(x), fmpq(y))
        assert (type(power), power) == (arb, arb(x) ** y), y


def test_a_range_at_a_prime_may_reach_the_limit_on_its_terms_but_not_pass_it(monkeypatch):
    monkeypatch.setattr(values, "MAX_TERMS", 4)
    assert value_at("sum(k, k=8..p)", 11) == 8 + 9 + 10 + 11
    with pytest.raises(TooLargeError, match="more than 4 terms"):
        value_at("sum(k, k=7..p)", 11)


def test_the_terms_of_an_infinite_range_are_counted_from_its_first():
    assert value_at("sum(p^(200000-k), k=200000..)", 2).contains(2)
    with pytest.raises(DivergentError):
        value_at("sum(p, k=-100000..)", 2)
    with pytest.raises(TooLargeError):
        value_at("sum(p, k=-100001..)", 2)


def test_the_work_foreseen_for_nested_ranges_is_the_written_one(monkeypatch):
    """It is half of ten times the work for the last term, which goes on from the one before."""
    monkeypatch.setattr(values, "_SHORT_RANGE", 9)
    for text, work, true in (
        ("sum(sum(k/k, j=1..k-14), k=14..p)", 50, 45),
        ("sum(sum(k/k, j=1..k+32), k=-32..-p)", 50, 45),
        ("sum(sum(1, j=1..k-14), k=14..p)", 10, 45),
    ):
        monkeypatch.setattr(values, "MAX_NESTED_TERMS", work)
        assert value_at(text, 23) == true, text
        monkeypatch.setattr(values, "MAX_NESTED_TERMS", work - 1)
        with pytest.raises(TooLargeError, match="nested ranges"):
            value_at(text, 23)
    assert value_at("sum(sum(k/k, j=1..k-14), k=15..p)", 23) == 45


def test_series_share_a_spelling_only_if_they_differ_in_their_letters_alone():
    k, j = map(index_named, "kj")
    spellings = [values._spelling(term.power(x, y), {}) for x, y in ((k, j), (j, k), (k, k))]
    assert spellings[0] == spellings[1] != spellings[2]
    assert len({values._spelling(in_k(text), {}) for text in ("k+2", "k*2", "k+3", "k+k")}) == 4


def test_a_series_is_known_no_better_than_its_coarsest_constant():
    coarse = Real.of(Atom("coarse", (), arb.pi, known_bits=30))
    assert values._known_bits(term.add(in_k("2^-k"), coarse)) == 30
    assert values._known_bits(in_k("2^-k")) == inf


def test_a_step_that_meets_the_wrong_kind_of_term_fails_at_once():
    for step in (
        lambda: exact_value(in_k("k + p"), {P: 2}),
        lambda: values._spelling(P, {}),
        lambda: substitution()._rebuilt(ONE, {}, None),
    ):
        with pytest.raises(AssertionError):
            step()
    with pytest.raises(UndefinedError, match="must be integers"):
        ranges.whole(P)


def test_the_ranges_written_out_may_reach_their_limit_but_not_pass_it(monkeypatch):
    """In the second, the inner ranges have 6, 1 and no terms."""
    for text, count, true in (
        ("sum(k, k=p..9)", 5, 35),
        ("sum(sum(k, j=1..11-5k), k=1..p)", 5 + 7, 8),
    ):
        monkeypatch.setattr(ranges, "MAX_RANGE", count)
        assert written_out_at(text, 5) == true, text
        monkeypatch.setattr(ranges, "MAX_RANGE", count - 1)
        with pytest.raises(TooLargeError, match="finite ranges"):
            written_out_at(text, 5)


def test_a_range_that_would_pass_the_limit_is_refused_before_its_first_term(monkeypatch):
    monkeypatch.setattr(ranges, "MAX_RANGE", 9)
    with pytest.raises(TooLargeError, match="finite ranges"):
        written_out_at("sum(k, k=1..p) + sum(1/(k-1), k=1..p)", 5)


def test_a_range_with_p_may_reach_its_own_limit_but_not_pass_it(monkeypatch):
    monkeypatch.setattr(ranges, "MAX_EXPANDED_TERMS", 3)
    assert term.polynomials(with_k("sum(p, j=1..k)", 3))[0].coeffs() == [0, 3]
    with pytest.raises(TooLargeError, match="has p in over 3 terms"):
        with_k("sum(p, j=1..k)", 4)


def test_a_range_longer_than_the_stack_is_deep_is_written_out():
    assert written_out_at("sum(1, k=1..p)", 1009) == 1009


def test_a_power_is_multiplied_out_only_if_its_degree_is_low():
    assert term.polynomials(with_k("p^k", 100))
    for text, k in (("p^k", -3000), ("sqrt(p)^k", 5000)):
        assert with_k(text, k).is_far, text


def test_long_rational_functions_are_joined_without_a_common_denominator():
    """Over one denominator, the degree would be above its limit."""
    x, y = fmpq(1, 2**1100), fmpq(1, 2**1100 + 1)
    for kind, true in (("sum", x + y), ("product", x * y)):
        joined = ranges._joined(kind, term_of("1/p^1100"), term_of("1/(p^1100 + 1)"))
        assert exact_value(joined, {P: 2}).rational == true, kind


def test_a_prime_that_shares_its_bound_takes_about_as_many_terms_as_it_would_alone():
    """The terms p^k/k! begin to fall only at k = p, so a bound for far larger p comes late."""
    x, p = term_of("sum(p^k/k!, k=0..)"), 257
    shared, _ = Values()._rest(x, {P: p}, 0)
    assert p < shared < 4 * p
