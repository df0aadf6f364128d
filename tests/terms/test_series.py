"""A series as it was asked for: its options, its values at single primes, and its stored form."""

from itertools import product

import numpy as np
import pytest
from flint import arb, fmpz_poly

from folded_terms import series_of
from mertens import InputError
from mertens.balls.precision import precision
from mertens.terms.definition import defined_by, definition
from mertens.terms.pointwise import POLE, integer_values
from mertens.terms.series import KEYS


def test_by_default_a_series_runs_over_all_primes_and_must_converge():
    assert series_of("1/p") == series_of("1/p", start=2, stop=None, finite_part=False)


def test_the_spelling_of_the_options_does_not_make_another_series():
    assert series_of("1/p", spelling=KEYS) == series_of("1/p")


def test_a_finite_series_may_start_later_than_an_infinite_one():
    for stop, last in [(None, 10**7), (5, 10**10)]:
        for start in (0, last):
            assert series_of("p", start=start, stop=stop).start == start
        for start in (-1, last + 1):
            with pytest.raises(InputError, match="from must be"):
                series_of("p", start=start, stop=stop)


def test_a_series_is_rational_if_its_term_is_one_rational_function():
    texts = "1/(p-1)", "2/3", "pi/p", "kronecker(5,p)/p"
    assert [series_of(text).is_rational for text in texts] == [True, True, False, False]


def test_a_case_has_one_value_for_each_symbol():
    for case in [(), (1, 1)]:
        with pytest.raises(ValueError, match="zip"):
            series_of("kronecker(5,p)").term(case)


def test_a_symbol_cancels_no_pole_but_a_common_factor_does():
    for text, poles in {
        "kronecker(-4,p)/(p-2)": {2},
        "(p-kronecker(4,p)-2)/(p-3)+1": {3},
        "kronecker(-4,p)+(p^2-4)/(p-2)": set(),
    }.items():
        assert series_of(text).hidden_poles((1,)) == poles, text


def test_the_tails_hold_a_value_at_a_hidden_pole():
    series = series_of("kronecker(-4,p)/(p-2)")
    assert series.balls([2, 3])[1] == {2: POLE}
    assert series.balls([2, 3], as_in_tails=True) == ([0, -1], {})


def test_a_power_at_a_prime_may_have_any_exponent():
    with precision(40):
        for text, y in {"3": arb(3), "(2/3)": arb(2) / 3, "pi": arb.pi(), "p": arb(5)}.items():
            [value], _ = series_of(f"log(p)^{text}").balls([5])
            assert abs(value - (arb(5).log().log() * y).exp()) < 1e-15, text


def test_a_factor_that_is_0_is_found_to_be_exactly_0():
    [value], _ = series_of("1-sqrt(3)/sqrt(p)", "product").balls([3])
    assert value.is_zero()


def test_integer_values_do_not_overflow():
    for degree, bits, p in product((0, 1, 2, 5), range(0, 66, 3), (3, 251, 2**19 - 1)):
        x = fmpz_poly([2 ** (bits + 1) - 1] * (degree + 1))
        assert integer_values(x, np.array([2, p])).tolist() == [x(2), x(p)], (x, p)


def test_a_refusal_gives_the_cause_at_the_first_prime_and_a_start_above_the_last():
    error = series_of("p").undefined_at({7: "it takes the logarithm of 0", 3: POLE})
    assert str(error) == "the term has a pole at the prime p = 3, 7; start above it with --from 8"


def test_too_deep_a_recursion_is_a_refusal():
    with pytest.raises(InputError, match="nested too deeply"), series_of("p").reading():
        raise RecursionError


def test_a_rational_term_is_stored_as_coefficients_of_up_to_8000_bits_and_any_other_as_text():
    for text, pair in {
        "(2p+2)/(p^2-1)": ([2], [-1, 1]),
        "2^7999/p": ([2**7999], [0, 1]),
        "2^8000/p": None,
        "p/2^8000": None,
        "pi/p": None,
        "kronecker(5, p)/p": None,
    }.items():
        data = {"numerator": pair[0], "denominator": pair[1]} if pair else {"term": text}
        assert definition(series_of(text)) == data | {"from": 2}, text


def test_the_options_are_stored_and_read_back():
    for finite_part, stored in [(False, {}), (True, {"finite_part": True})]:
        series, data = series_of("pi/p", start=5, finite_part=finite_part), {"term": "pi/p"}
        assert definition(series) == data | {"from": 5} | stored
        assert defined_by("sum", definition(series)) == series


def test_a_stored_text_may_be_longer_than_a_typed_one():
    assert defined_by("sum", {"term": "pi/p".ljust(1001), "from": 2}) == series_of("pi/p")
