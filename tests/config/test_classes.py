"""Lists of classes, as people type them."""

import pytest

from mertens import InputError
from mertens.config.numbers import classes


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1,5", [1, 5]),
        ("-1", [-1]),
        ("\N{MINUS SIGN}1", [-1]),
        ("±1", [1, -1]),
        ("+-1", [1, -1]),
        (" +/- 2, 5,", [2, -2, 5]),
        ("[1, ±1, ±0]", [1, -1, 0]),
        ("{3, 10^2}", [3, 100]),
    ],
)
def test_classes(text, expected):
    assert classes(text) == expected


@pytest.mark.parametrize("text", ["", "±", "±-1", "1,,2", "1-5", "1 5", "1.5", "[1"])
def test_what_is_no_class(text):
    with pytest.raises(InputError, match="a class must be a whole number"):
        classes(text)
