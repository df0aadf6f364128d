from mertens.terms.tokens import tokens


def words(text):
    return [token.text for token in tokens(text)]


def test_each_name_and_sign_gets_its_standard_spelling():
    assert words("E Ln ArcTan Omega omega OMEGA") == [
        "e",
        "log",
        "atan",
        "bigomega",
        *["omega"] * 2,
    ]
    assert words("π**2") == ["pi", "^", "2"]


def test_an_option_loses_its_letter_case_and_an_index_keeps_it():
    assert words("TO= Finite-Part = K=") == ["to=", "finite_part=", "K="]


def test_a_word_is_split_into_its_longest_names_each_in_its_place():
    assert tokens("2 pSinhpi") == [("2", 0, 1), ("p", 2, 3), ("sinh", 3, 7), ("pi", 7, 9)]


def test_a_word_with_any_other_letter_stays_whole():
    assert words("pq spin exponent") == ["pq", "spin", "exponent"]
