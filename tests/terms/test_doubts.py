"""The notes on doubtful texts. test_readings.py checks the values of what they offer."""

import re

import pytest

from mertens import InputError
from mertens.terms.readings import explained_by, read_formula, read_term, remarks_on


def offers(parsed):
    """Return for each note the text as it is read, and any text of the other reading."""
    return [re.findall("(?:read as|, write) '(.*?)'", note) for note in remarks_on(parsed)]


def test_a_note_changes_only_the_place_in_doubt():
    for text, *readings in [
        ("1+((2/p))", "1+((2*1/p))", "1+(kronecker(2,p))"),
        ("1+q(q/3)", "1+q(q*1/3)", "1+q kronecker(q,3)"),
        ("2e-1p", "0.2p", "2e - 1p"),
        ("2e-1e+1", "0.2 e+1", "2e - 1e+1"),
        ("1+log p/2^3", "1+log (p)/2^3", "1+log (p/2^3)"),
        ("1+1/2p (p-1)", "1+1/(2p (p-1))", "1+1/(2p) * (p-1)"),
        ("1/2 p sum(k, k=1..3)", "1/(2 p sum(k, k=1..3))", "1/(2 p) * sum(k, k=1..3)"),
        ("1+2+pi(p)", "1+2+pi*(p)"),
    ]:
        assert offers(read_term(text)) == [readings], text


def test_a_comma_before_a_zero_may_mark_thousands():
    assert offers(read_formula("sum(p, class=[1,009])")) == [
        ["sum(p, class=[1, 009])", "sum(p, class=[1009])"]
    ]


def test_a_text_that_only_resembles_a_doubtful_one_gets_no_note():
    for text in [
        *("[5/p]", "(5/p/3)", "(-pi/p)"),
        *("p^3/-2", "p^p/2", "p^3!/2", "2^πp", "p^(3)p"),
        *("sqrt p/2", "log p*3", "log p/-2"),
        *("sum(p^k, k=1..2)", "1+2+pi (p)", "2.000 p"),
    ]:
        assert not remarks_on(read_term(text)), text


def test_zeta_is_offered_if_one_of_the_series_is_its_own():
    [note] = remarks_on(read_formula("sum(n^-n) + sum(n^-2)"))
    assert note.endswith("For all positive integers, write 'sum(p^-p) + zeta(2)'")


def test_a_note_offers_no_text_that_would_be_refused():
    [note] = remarks_on(read_term("binomial(9,001)"))
    assert note.endswith("with a comma between two numbers")


def test_a_refusal_stays_as_it_is_where_there_is_no_note():
    error = InputError("the cause")
    with pytest.raises(InputError) as refusal, explained_by([]):
        raise error
    assert refusal.value is error


def test_the_tallest_tree_of_a_text_is_printed_or_refused():
    """Which of the two depends on how the version of Python counts its stack."""
    term = "2-1/-2sin^2(" * 37 + "p" + ")!^2" * 37
    for read, text in ((read_term, term), (read_formula, f"Sum_{{p}} ({term})")):
        try:
            outcome = str(read(text).tree)
        except InputError as error:
            outcome = str(error)
        assert outcome.endswith("nested too deeply") or outcome.count("factorial") == 37
