from mertens.terms.pasted.text import Notation, formula_in, notation_of, tokens


def test_a_mixture_follows_the_notation_that_is_written_for_people():
    for text, notation in {
        r"suminf(k=2, 2^-k) \\ costs $1": Notation.GP,
        r"suminf(k=2, \frac1{2^k})": Notation.LATEX,
        "Sum_{p} p^{-2}": Notation.OEIS,
        r"Sum_{p} \frac1{p^2}": Notation.LATEX,
        "PrimeZetaP[2] Log[2]": Notation.MATHEMATICA,
        "PrimeZetaP[2] log(2)": Notation.OEIS,
    }.items():
        assert notation_of(text) is notation, text


def test_two_backslashes_begin_a_comment_only_in_gp():
    assert formula_in(r"a \\ b", Notation.GP) == ("a", [r"\\ b"])
    assert formula_in(r"a \\ b\,c", Notation.LATEX) == (r"a \\ b c", [])


def test_a_full_stop_is_dropped_but_not_the_dots_of_an_unfinished_number():
    assert formula_in("0.45.", Notation.OEIS) == ("0.45", [])
    assert formula_in("0.45...", Notation.OEIS) == ("0.45...", [])


def test_only_a_backslash_is_taken_off_a_name():
    words = [token.text for token in tokens(r"\sin asin \pi api \frac")]
    assert words == ["sin", "asin", "pi", "api", r"\frac"]
