"""The form of a term for large p: how it begins, and the limits of each step."""

from fractions import Fraction

import pytest

from folded_terms import term_of
from mertens.terms.analytic import polynomial, primitive
from mertens.terms.germs import Expander, Germ, NoExpansionError, _integer_power
from mertens.terms.reals import ONE, TooLargeError

UNIT = polynomial([1])
EXP = primitive("exp", polynomial([0, 1]))


def expanded(text, d=1, take_log=False):
    """Each order in the text is taken to be 1."""
    return Expander(term_of(text, *[1] * ("order" in text)), take_log, d)


def beginning(expander):
    """Return {j: (s, c)} for the first term c p^-s that goes with each power of log p."""
    return {
        j: (Fraction(n, expander.d), c.key)
        for j, germ in expander.form.items()
        for n, c in (germ.leading(germ.v) or germ.leading(germ.v + 2)).items()
    }


def written(terms):
    return {j: (Fraction(s), term_of(c).key) for j, (s, c) in terms.items()}


def test_how_terms_begin():
    for text, terms in {
        "1/(3+pi/p)-1/3": {0: (1, "-pi/9")},
        "(3+pi/p)^-2-1/9": {0: (1, "-2pi/27")},
        "(3-1/p)^pi-3^pi": {0: (1, "-pi*3^pi/3")},
        "1/(exp(1/p)/p^3-1/p^3)": {0: (-4, "1")},
        "log(2sqrt(p))": {0: (0, "log(2)"), 1: (0, "1/2")},
        "p^(-3/2)+p^-2": {0: ("3/2", "1")},
        "log(2+1/(p*log(p)))": {0: (0, "log(2)")},
        "1^(1/p)": {0: (0, "1")},
        "(1+log(p))^0": {0: (0, "1")},
    }.items():
        assert beginning(expanded(text)) == written(terms), text


def test_a_factor_has_a_logarithm_only_if_it_tends_to_1():
    """Any other is marked by the constant 1."""
    for text, first in {
        "1-3/p": (1, "-3"),
        "(1-3/p)^(50order(p,1))": (1, "-150"),
        "(-1+3/p)^(50order(p,1))": (1, "-150"),
        "p+1": (0, "1"),
        "1/p": (0, "1"),
        "2+1/p": (0, "1"),
    }.items():
        assert beginning(expanded(text, take_log=True)) == written({0: first}), text


def test_the_grid_holds_the_differences_of_the_exponents_and_the_denominator_holds_them_all():
    expander = expanded("p^(-1/3)*(1+p^(-1/2))")
    assert (expander.d, expander.common_denominator) == (2, 6)


def test_a_part_may_ask_for_a_finer_grid():
    class NeedingSixths(Expander):
        def of(self, x):
            self.need_grid(6)
            return super().of(x)

    assert [NeedingSixths(ONE, False, d).d for d in (1, 4, 12)] == [6, 12, 12]


def test_a_sum_or_a_product_is_far_if_either_part_is():
    near, far = Germ(0, UNIT), Germ(5, UNIT, is_far=True)
    for x, y in [(near, near), (near, far), (far, near)]:
        assert (x + y).is_far == (x * y).is_far == (far in (x, y))


def test_a_leading_term_counts_only_up_to_the_last_place_asked_for():
    for place in range(8):
        for last in range(-1, 10):
            found = Germ(1, UNIT.shifted(place)).leading(last)
            assert list(found) == [1 + place] * (1 + place <= last), (place, last)


def test_beside_a_far_power_the_first_2_to_the_15_terms_are_searched():
    late = UNIT.shifted(10**6, is_far=True)
    assert Germ(0, late, is_far=True).leading(2**15 - 1) == Germ(0, late).leading(2**15) == {}
    assert list(Germ(-(10**6), UNIT, is_far=True).leading(0)) == [-(10**6)]
    with pytest.raises(TooLargeError, match="high powers of p cancel"):
        Germ(0, late, is_far=True).leading(2**15)


def test_only_a_far_germ_moves_by_more_than_a_million_places():
    assert Germ(10**6, EXP).over(0, is_far=False).data == 10**6
    assert Germ(10**6 + 1, EXP).over(0, is_far=True).data == 10**6 + 1
    with pytest.raises(TooLargeError, match="above 1,000,000"):
        Germ(10**6 + 1, EXP).over(0, is_far=False)


def test_a_divisor_is_searched_through_twice_the_highest_degree_and_four_more_powers_of_p():
    expander, places = Expander(ONE, False, d=100), 2 * 2000 + 4 * 100
    assert expander._first_seen(UNIT.shifted(places - 1, is_far=True)) == places - 1
    with pytest.raises(NoExpansionError, match="cannot be told from 0"):
        expander._first_seen(UNIT.shifted(places, is_far=True))


def test_a_divisor_that_is_a_polynomial_is_searched_to_its_end():
    assert Expander(ONE, False)._first_seen(UNIT.shifted(4004)) == 4004


def test_a_power_up_to_the_highest_degree_is_multiplied_out_and_needs_no_logarithm():
    assert "log" not in [h.step for h in expanded("(pi+1/p)^2000").primitives]
    steep = {0: Germ(10**8, UNIT)}
    assert _integer_power(steep, 1) == steep


def test_both_sides_of_the_limit_of_each_step():
    for d, last, beyond, cause in [
        (10_000, "p^100", "p^101", "above 1,000,000"),
        (1, "p^(-1/10000)", "p^(-1/10001)", "denominator"),
        (2, "p^(1/10000)/p^(1/10000)", "p^(1/10002)/p^(1/10002)", "denominator"),
        (1, "(p^1000*pi)^-2", "(p^667*pi)^-3", "degree is above 2000"),
        (1, "(pi/p^1000)^-2", "(pi/p^667)^-3", "degree is above 2000"),
        (1, "p^(10^15*order(p,1))", "p^(10^15*order(p,1)+1)", "degree is above"),
        (1, "((pi*p^2000)^100)^100", "((pi*p^2000)^100)^101", "degree"),
        (1, "(1+log(p)^8)*(1+log(p)^8)", "(1+log(p)^8)*(1+log(p)^9)", "of log p"),
        (1, "(1+log(p)^-8)*(1+log(p)^-8)", "(1+log(p)^-8)*(1+log(p)^-9)", "of 1/log p"),
        (1, "0*log(p)^16+log(p)^16*0", "log(p)^17", "of log p"),
        (1, "0*log(p)^-16+log(p)^-16*0", "log(p)^-17", "of 1/log p"),
    ]:
        expanded(last, d)
        with pytest.raises(TooLargeError, match=cause):
            expanded(beyond, d)


def test_what_has_no_form_is_refused_with_its_cause():
    for text, cause in {
        "0^(1/p)": "a power of 0",
        "exp(p)": "^an exponent grows",
        "cos(p)": "argument of cos grows",
        "exp((1+log(p))/p)": "log p in an exponent",
        "sin((1+log(p))/p)": "log p in the argument",
        "1/(exp(1/(p*log(p)))-1)": "leading terms of a divisor or an argument cancel",
    }.items():
        with pytest.raises(NoExpansionError, match=cause):
            expanded(text)
