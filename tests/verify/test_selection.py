"""Which files are checked, against the rule written out."""

from itertools import combinations, product
from pathlib import Path

from mertens.store.reading import StoredFile
from mertens.verify.one_file import Check
from mertens.verify.selection import checks_of

FILES = [
    StoredFile(Path(), q, digits, name)
    for digits, name, q in product((30, 20, 10), (None, "s"), (1, 2, 3, 4, 12))
]
"""They are in the order of the report."""


def divides(low, high):
    is_same_family = (low.digits, low.name) == (high.digits, high.name)
    return is_same_family and 1 < low.q < high.q and high.q % low.q == 0


def checks_by_the_rule(wanted):
    for file in FILES:
        if file in wanted:
            divisors = (other for other in FILES if divides(other, file))
            alike = (other for other in wanted if (other.name, other.q) == (file.name, file.q))
            finer = [other for other in alike if other.digits > file.digits]
            yield Check(file, True, tuple(divisors), tuple(reversed(finer)), False)
        elif any(divides(file, other) or divides(other, file) for other in wanted):
            divisors = (other for other in wanted if divides(other, file))
            yield Check(file, False, tuple(divisors), (), False)


def test_the_wanted_files_are_checked_with_their_divisors_and_multiples():
    some = [*FILES[:5], FILES[9], FILES[11], FILES[14]]
    for wanted in (FILES, *combinations(some, 1), *combinations(some, 2)):
        assert list(checks_of(wanted[::-1], FILES, set())) == list(checks_by_the_rule(wanted))
