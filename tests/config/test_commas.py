"""A comma between digits separates two numbers, and a note says so where it may mark thousands."""

import re

import pytest

from mertens.config.numbers import classes, classes_remark, moduli, moduli_remark
from mertens.errors import InputError


def members(text):
    return [q for span in moduli(text) for q in span]


@pytest.mark.parametrize(
    ("text", "as_read", "other"),
    [
        ("65,537", [65, 537], [65537]),
        ("[65,537]", [65, 537], [65537]),
        ("7, 65,537,", [7, 65, 537], [7, 65537]),
        ("1,234,567", [1, 234, 567], [1234567]),
        ("1-1,500", [1, 500], list(range(1, 1501))),
    ],
)
def test_both_readings_of_moduli_are_shown(text, as_read, other):
    typed, *offered = re.findall("'(.*?)'", moduli_remark(text))
    assert [members(each) for each in (typed, *offered)] == [as_read, as_read, other]
    assert not any(map(moduli_remark, offered))


@pytest.mark.parametrize(
    "text", ["3,5,7", "3-100,840", "65, 537", "3,5,101", "101,103,107", "7,100-200", "4,1009", "x,"]
)
def test_plain_lists_of_moduli_get_no_note(text):
    assert moduli_remark(text) is None


@pytest.mark.parametrize(("text", "meant"), [("1,234-1,240", "1234-1240"), ("3-1,500", "3-1500")])
def test_a_range_that_its_commas_reverse_says_so(text, meant):
    with pytest.raises(InputError, match=f"reversed.*marks thousands, write '{meant}'"):
        moduli(text)


@pytest.mark.parametrize(
    ("text", "q", "other"),
    [
        ("1,000", 7, [1000]),
        ("1,234", 10007, [1234]),
        ("-1,234", 10007, [-1234]),
        ("1,234", 1009, None),
        ("1, 234", 10007, None),
        ("1,3", 10007, None),
    ],
)
def test_classes(text, q, other):
    remark = classes_remark(text, q)
    assert (remark and classes(re.findall("'(.*?)'", remark)[-1])) == other
