"""Powers with an index in the exponent, the search for a start N, and the split of a fast term."""

from fractions import Fraction
from math import log
from types import SimpleNamespace

import pytest
from flint import arb

from folded_terms import series_of
from mertens.limits import MAX_CUTOFF
from mertens.terms.germs import NoExpansionError
from mertens.terms.inner.bounds import Bound, NoBoundError
from mertens.terms.inner.estimates import FAR, Estimate, settled, starts
from mertens.terms.inner.fast import FastPart, _split, fast_part
from mertens.terms.inner.forms import Form
from mertens.terms.inner.ranges import index_named
from mertens.terms.reals import ONE, TooLargeError
from terms.inner_terms import (
    at,
    at_two,
    bound_of,
    exactly,
    form_of,
    in_k,
    in_series,
    is_bound,
    term_of,
)

TARGET = arb(1) / 1000


def negligible(N):
    return Bound(N, arb(2) ** -99, s=arb(-1))


def test_the_grid_of_a_term_is_the_common_denominator_of_its_exponents_of_p():
    for text, d in {
        **{"p^-k": 1, "p^(k/2)": 2, "sqrt(p)^(k/3)": 6, "p^(k/2) + p^(k/3)": 6, "p*(k/2)": 1},
        **{"2^(k/3)/p": 1, "(1 + 1/p)^(k/3)": 1, "(sin(k)/p)^k": 1},
    }.items():
        estimate, x = in_series(), in_k(text)
        estimate.form(x)
        assert estimate.grids[x] == d, text


def test_at_one_prime_an_exponent_needs_no_grid():
    assert is_bound(bound_of("p^(-sqrt(2)*k)"), 2 ** (-4 * 2**0.5), 0, -(2**0.5) * log(2))


def test_a_power_of_zero_needs_a_positive_lower_bound_on_its_exponent():
    assert form_of("0^(k/8)") == Form()
    with pytest.raises(NoBoundError):
        form_of("0^(1/k)")


def test_a_power_of_a_base_of_unknown_sign_has_the_written_formula():
    """It is (sup |x|)^E, times a factor of size 1 at most. The bound on sin k is 2."""
    for text, size in (("(-1)^k*3/8", 3 / 8), ("sin(k)*3/2^21", 3 / 2**20), ("3sin(k)", 6)):
        estimate = at_two()
        power = form_of(f"({text})^k", estimate)
        assert is_bound(estimate.bound(power), size**4, 0, log(size)), text
        assert estimate.factored(power) is None, text


def test_a_constant_base_that_is_zero_at_the_prime_has_powers_that_fall():
    estimate = Estimate.at_primes(4, index_named("k"), arb(2), lambda _: arb(0))
    assert bound_of("sqrt(p-2)^k", estimate).falls


def test_a_whole_exponent_need_only_be_shown_not_to_be_negative():
    """The lower bound on this exponent is 0."""
    assert bound_of("moebius(k)^(numdiv(k)!)").greatest() == 1
    assert at_two().denominator(in_k("2^(numdiv(k)!)")) == 1


def test_in_series_a_logarithm_may_hold_no_log_p():
    assert form_of("log(k/k)", in_series()) == Form()
    with pytest.raises(NoBoundError, match="log p"):
        form_of("log(2p)", in_series())


def test_the_denominators_of_sums_and_of_terms_in_p():
    for text, d in (("k + 2^k", 1), ("2^k/2 + 3^k/2", 2), ("1/2^5000", 2**5000), ("1/(p+1)", None)):
        assert at_two().denominator(in_k(text)) == d, text
    for text in ("p", "sigma(p^k)"):
        assert in_series().denominator(in_k(text)) is None, text


def test_the_starts_double_until_one_reaches_the_limit():
    assert list(starts(-7, 16)) == [4, 8, 16]
    assert list(starts(10, 41)) == [10, 20, 40, 80]


def test_a_bound_is_settled_only_if_its_rest_is_small_by_the_limit():
    assert settled(negligible, 10, TARGET, 10).N == 10
    assert settled(negligible, 11, TARGET, 10) is None


def test_the_search_goes_on_while_no_bound_is_small_by_the_limit():
    def bound_from(N):
        return negligible(N) if N >= 64 else Bound(N, arb(1), s=-(arb(2) ** -20))

    assert settled(bound_from, 0, TARGET, 100).N == 64


def test_the_search_goes_on_after_a_first_bound_that_only_just_fits():
    """The terms are below 2^-2000 from p = 150,000 on. The first bound needs nearly 10^7."""
    assert series_of("2^(-p^2/10^7)").fast_part().cutoff(2000, 0) < 10**6


def test_the_search_goes_on_if_a_bound_starts_late_and_refuses_if_none_does():
    def starting_at(start):
        def bound_from(N):
            asked.append(N)
            if N < start:
                raise NoBoundError("too early")
            return negligible(N)

        return bound_from

    asked = []
    assert settled(starting_at(10**6), 0, TARGET, 10**7).N == 2**20
    for first in (0, 10, 2 * FAR):
        asked.clear()
        with pytest.raises(NoBoundError):
            settled(starting_at(FAR**2), first, TARGET, first)
        assert min(asked) >= first


def test_the_cutoff_of_a_fast_part_leaves_a_rest_below_the_last_bit():
    fast = FastPart("sum", ONE, Bound(4, arb(1), s=arb(-1) / 4))
    for bits in range(1, 9):
        assert fast.bound.rest(fast.cutoff(bits, 0)) <= 2.0**-bits, bits


def test_the_cutoff_reaches_a_wanted_prime_only_while_the_terms_show():
    """At n = 10^5 the terms are about 2^-144,000 and 2^-(10^11)."""
    assert FastPart("sum", ONE, Bound(4, arb(1), s=arb(-1))).cutoff(10, 10**5) >= 10**5
    assert FastPart("sum", ONE, Bound(4, arb(1), s=arb(-(10**6)))).cutoff(10, 10**5) < 100


def test_the_cutoff_may_reach_its_limit_but_not_pass_it():
    assert FastPart("sum", ONE, negligible(MAX_CUTOFF)).cutoff(10, 0) == MAX_CUTOFF
    with pytest.raises(TooLargeError, match="primes beyond 10,000,000"):
        FastPart("sum", ONE, negligible(MAX_CUTOFF + 1)).cutoff(10, 0)


def test_the_rest_of_a_fast_product_is_rounded_up_and_needs_a_sum_below_one():
    def rest(total):
        return FastPart("product", ONE, SimpleNamespace(rest=lambda _: arb(total))).rest(4)

    assert Fraction(1, 3) < exactly(rest(1 / 4)) < 0.334
    for total in (1, 3 / 2):
        with pytest.raises(ValueError, match="below 1"):
            rest(total)


def test_the_fast_part_of_a_factor_is_relative_to_its_ordinary_part():
    for power in (2, -2):
        bound = _split("product", term_of(f"p^({power}) + 2^-p")).bound
        for n in (bound.N, 2 * bound.N):
            assert float(at(bound, n) * 2**n * n**power) == pytest.approx(1), power
    assert not _split("product", term_of("2^-p")).ordinary


def test_a_bound_that_steepens_is_taken_from_far_enough_on():
    """The terms are below 2^-1000 from p = 10^4 on."""
    assert 10**4 < _split("sum", term_of("2^(-p^2/10^5)")).cutoff(1000, 0) < 4 * 10**4


def test_a_term_that_falls_very_slowly_is_taken_if_it_can_give_some_digits(monkeypatch):
    monkeypatch.setattr("mertens.terms.inner.fast.MAX_CUTOFF", 100)
    assert _split("sum", term_of("2^-p")).cutoff(48, 0) < 100
    with pytest.raises(TooLargeError, match="falls so slowly"):
        _split("sum", term_of("2^(-p/4)"))


def test_a_term_without_a_split_is_refused_for_its_true_cause():
    for kind, text, cause in (
        ("sum", "2^p", "its terms do not tend to 0"),
        ("product", "2^p", "its factors do not tend to 1"),
        ("product", "2^-sqrt(p) - 1", "its factors do not tend to 1"),
        ("product", "1 + 2^-sqrt(p)", "^no series, and it is not shown to fall"),
        ("product", "sin(p)", "^no series$"),
        ("sum", "sqrt(log(p))/p^2 + 2^-p", "^log p in a root"),
    ):
        with pytest.raises(NoExpansionError, match=cause):
            fast_part(kind, term_of(text), NoExpansionError("no series"))
