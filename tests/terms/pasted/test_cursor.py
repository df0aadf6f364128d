import pytest

from mertens.terms.pasted.cursor import Cursor, is_letter
from mertens.terms.pasted.text import Notation
from mertens.terms.pasted.trees import UnreadableError


def cursor_at(text):
    return Cursor(text, Notation.OEIS)


def test_a_letter_is_one_character_of_the_alphabet():
    assert list(filter(is_letter, ["", "a", "ab", "Z", "1", "π"])) == ["a", "Z"]
    for text, found in (("ab", "'ab'"), ("", "the end")):
        with pytest.raises(UnreadableError, match=f"expected one letter, found {found}"):
            cursor_at(text).letter()


def test_there_is_no_word_outside_the_text():
    assert list(map(cursor_at("p+1").word, range(-1, 4))) == ["", "p", "+", "1", ""]


def test_a_token_touches_the_one_before_it_if_no_space_parts_them():
    cursor = cursor_at("2p +1")
    assert [(cursor.touches(), cursor.take()) for _ in range(5)] == [
        (False, "2"),
        (True, "p"),
        (False, "+"),
        (True, "1"),
        (False, ""),
    ]


def test_a_character_that_is_split_off_keeps_its_place():
    cursor = cursor_at("   123")
    for _ in range(2):
        cursor.split_off_a_character()
        assert cursor.tokens == [("1", 3, 4), ("23", 4, 6)]


def test_an_index_is_renamed_only_to_a_letter_that_is_free():
    cursor = cursor_at("k + j + n + z")
    assert cursor.index_for("k") == "k"
    assert len({cursor.index_for("e"), cursor.index_for("p")} - set("kjnzep")) == 2


def test_a_letter_is_bound_only_inside_its_series():
    cursor = cursor_at("")
    with cursor.binding("p"):
        with cursor.binding("k"):
            assert cursor.scope == ["p", "k"]
        assert cursor.scope == ["p"]


def test_forty_levels_are_allowed_however_many_went_before():
    cursor = cursor_at("")

    def descend(levels):
        if levels:
            with cursor.nested():
                descend(levels - 1)

    descend(40)
    descend(40)
    with pytest.raises(UnreadableError, match="more than 40 deep"):
        descend(41)
