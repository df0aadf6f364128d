import pytest

from mertens import InputError
from mertens.terms.pasted.rewriting import rewritten
from mertens.terms.readings import read_formula, read_term


def refusal(text, is_term=False):
    with pytest.raises(InputError) as error:
        rewritten(text, is_term)
    return str(error.value)


def test_only_a_term_has_a_free_letter_and_only_one():
    assert "no sum or product runs over x " in refusal("x")
    assert "no sum or product runs over x or y " in refusal("x*y", is_term=True)
    assert "no sum or product runs over x " in refusal("x * Sum_{p} p", is_term=True)
    assert rewritten(r"\pi", is_term=True).text == "pi"


def test_a_prime_is_no_index_of_a_prime():
    assert refusal("Sum_{p} prime(p)").endswith("by the index of a prime are not supported")


def test_a_refusal_of_the_standard_spelling_shows_it():
    assert "it stands for 'log(2, 3)', and log takes one value" in refusal("Equals log(2, 3)")


def test_a_refusal_quotes_the_longest_series_that_can_be_read():
    series = "Sum_{p prime, p > 2} (1/p)^2"
    for line in [
        f"{series} = 0.2",
        f"It is about {series}",
        f"Sum_{{p}} p = {series}, as is known",
        f"{series} = {' + '.join('1' * 20)}",
        f"{series} = log(2, 3) * {series}",
        f"{series} = x * {series}",
    ]:
        assert refusal(line).endswith(f"What can be read is its part '{series}'"), line


def test_a_text_is_rewritten_only_if_it_looks_pasted_and_is_not_too_long():
    assert read_formula(r"\pi".ljust(1000)).text == "pi"
    with pytest.raises(InputError, match="longer than 1000"):
        read_formula(r"\pi".ljust(1001))
    with pytest.raises(InputError, match="the name 'mu' is not known"):
        read_formula("mu(6)")


def test_a_full_stop_alone_does_not_make_a_text_pasted():
    assert not read_term("1/p.").rewriting
    assert not read_formula("sum(1/p^2). ").rewriting
