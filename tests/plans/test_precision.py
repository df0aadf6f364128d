"""The retries: each gets the bits that were missing, and there is an end to them."""

from itertools import chain

import pytest

from folded_terms import series_of
from mertens.driver.context import Context
from mertens.driver.questions import answer_to
from mertens.driver.steps import as_intervals
from mertens.errors import InputError, ProofError
from mertens.plans.formula import FormulaRequest
from mertens.plans.mertens import MertensRequest
from mertens.plans.paper import PaperRequest
from mertens.plans.precision import Precision
from mertens.plans.series import SeriesRequest
from mertens.plans.single_tail import TailRequest
from mertens.records.decimals import Undecided
from mertens.terms.parser import parse_formula
from mertens.weights.classes import Classes

AROUND_A_HALF = (5 * 10**29 - 1, 5 * 10**29 + 1, 10**30)


def test_a_short_decimal_is_settled_after_three_retries_with_224_more_bits():
    precision = first = Precision(5)
    for _ in range(3):
        with pytest.raises(Undecided) as caught:
            precision.decimals([[AROUND_A_HALF]], may_be_short=True)
        precision = precision.refined(caught.value)
    assert precision.accuracy - first.accuracy == 224
    assert precision.decimals([[AROUND_A_HALF]], may_be_short=True)[0].texts == ["0.50000"]
    with pytest.raises(Undecided) as caught:
        precision.decimals([[AROUND_A_HALF]], may_be_short=False)
    with pytest.raises(ProofError, match="after 4 attempts"):
        precision.refined(caught.value)


def test_a_wide_interval_gets_its_missing_bits_and_uses_no_close_call():
    precision = Precision(5)
    for missing in range(1500, 0, -100):
        finer = precision.refined(Undecided(missing))
        assert missing < finer.accuracy - precision.accuracy <= missing + 64
        precision = finer
    with pytest.raises(ProofError, match="after 16 attempts"):
        precision.refined(Undecided(1))


def test_a_retry_that_gains_nothing_doubles_the_bits_up_to_the_limit():
    second = Precision(5000).refined(Undecided(1))
    third = second.refined(Undecided(1))
    assert third.accuracy == 2 * second.accuracy
    with pytest.raises(InputError, match="bits of working precision"):
        third.refined(Undecided(100_000))


@pytest.mark.parametrize(
    "request_",
    [
        MertensRequest((5,)),
        PaperRequest(5),
        TailRequest(5, 2, 2, 30),
        *(SeriesRequest(series_of("1/p^2", stop=stop), Classes(5)) for stop in (None, 5000)),
        FormulaRequest(parse_formula("pi").tree),
    ],
    ids=lambda request: type(request).__name__,
)
def test_every_request_turns_extra_bits_into_a_narrower_interval(request_):
    answer = answer_to(request_, Precision(1, extra_bits=100), Context(), as_intervals)
    for lower, upper, denominator in chain(*answer.slices[0].columns):
        assert upper - lower << 100 < denominator


def test_the_widest_column_says_how_many_bits_are_missing():
    columns = [[(0, 2**n, 10)] for n in (3, 9, 5)]
    with pytest.raises(Undecided) as caught:
        Precision(1).decimals(columns, may_be_short=True)
    assert caught.value.missing_bits == 10


def test_the_search_for_a_first_digit_ends_at_its_limit():
    columns = [[(1, 1, 3), (-1, 1, 10**30)]]
    with pytest.raises(Undecided):
        Precision(5, is_significant=True, extra_bits=2**14 - 1).decimals(columns, True)
    with pytest.raises(InputError, match=r"within 10\^-29 of 0"):
        Precision(5, is_significant=True, extra_bits=2**14).decimals(columns, True)


def test_close_calls_add_32_96_and_224_bits_at_any_number_of_decimals():
    precision = Precision(500)
    for extra_bits in (32, 96, 224):
        precision = precision.refined(Undecided(0))
        assert precision.accuracy == Precision(500).accuracy + extra_bits


def test_a_retry_that_gains_only_a_few_bits_doubles_them_too():
    second = Precision(500).refined(Undecided(50))
    assert second.refined(Undecided(45)).accuracy == 2 * second.accuracy


def test_the_constants_in_a_formula_are_finer_than_each_attempt_at_it():
    for precision in (Precision(5), Precision(5, extra_bits=1000)):
        assert precision.for_constants().accuracy > precision.accuracy


def test_the_limit_is_100000_bits_more_than_twice_those_of_the_decimals():
    for digits in (1, 1000):
        limit = 100_000 + 2 * (10**digits).bit_length()
        Precision(digits).check_bits(limit)
        with pytest.raises(InputError, match=f"the limit is {limit:,}"):
            Precision(digits).check_bits(limit + 1)
