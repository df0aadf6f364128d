"""The characters as a group."""

from mertens.paper.characters import Characters


def test_the_powers_of_a_character_are_listed_under_the_same_exponents():
    """The assembly looks the tail of chi^k up by these."""
    for q in range(1, 130):
        characters = Characters(q)
        listed = set(characters.all)
        assert {characters.power(chi, 1) for chi in listed} == listed, q
        assert {characters.power(chi, 2) for chi in listed} <= listed, q
