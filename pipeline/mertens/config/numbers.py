"""Whole numbers and ranges of moduli, as people write them."""

import re
from collections.abc import Iterable
from fractions import Fraction

from mertens.errors import InputError
from mertens.limits import MAX_DIGITS, MAX_MODULUS, within

# 1.000 is left out: in much of the world it is a thousand.
_NUMBER = re.compile(r"[-+]?[0-9]+(_[0-9]+)*(\.[0-9]{1,2}|(\.[0-9]+)?[eE]\+?[0-9]{1,2})?")
_POWER = re.compile(r"([0-9]{1,8})(?:\^|\*\*)([0-9]{1,2})")
_TO = re.compile(
    "\\.{2,3}|[-:\N{HYPHEN}-\N{EM DASH}\N{MINUS SIGN}\N{HORIZONTAL ELLIPSIS}]|\\bto\\b"
)
_THOUSANDS = re.compile(r"[0-9],0[0-9][0-9](?![0-9])")
_BOTH_SIGNS = re.compile("(?:\N{PLUS-MINUS SIGN}|\N{MINUS-OR-PLUS SIGN}|\\+/?-|-/?\\+) *(?=[0-9])")


def whole_number(name: str, text: str) -> int:
    """Decimal always, so that 010 is ten. Also 1_000, 1e3 and 10^3."""
    text = text.strip()
    if power := _POWER.fullmatch(text):
        return int(int(power[1]) ** int(power[2]))
    if len(text) <= 100 and _NUMBER.fullmatch(text):
        value = Fraction(text.replace("_", ""))
        if value.denominator == 1:
            return value.numerator
    raise InputError(f"{name} must be a whole number, not {quoted(text)}")


def number_within(name: str, text: str, low: int, high: int) -> int:
    return within(name, whole_number(name, text), low, high)


def modulus(text: str) -> int:
    return number_within("q", text, 1, MAX_MODULUS)


def digit_count(text: str) -> int:
    return number_within("digits", text, 1, MAX_DIGITS)


def span(first: int, last: int) -> range:
    if first > last:
        raise InputError(f"the range {first}-{last} is reversed: write {last}-{first}")
    return range(first, last + 1)


def moduli(text: str) -> tuple[range, ...]:
    return merged(listed_moduli(text))


def listed_moduli(text: str) -> list[range]:
    """Numbers and ranges, separated by commas. A range includes both ends."""
    text = text.strip()
    if text.startswith("[") and text.endswith("]"):
        text = text[1:-1]
    if _THOUSANDS.search(text):
        raise InputError(f"a comma separates moduli in {quoted(text)}: write thousands as 1_000")
    spans = []
    for item in text.strip().removesuffix(",").split(","):
        ends = [item] if item.strip().startswith("-") else _TO.split(item)
        if len(ends) > 2 or not all(end.strip() for end in ends):
            raise InputError(
                f"q must be a number or a range like 3-100, not {quoted(item.strip())}"
            )
        spans.append(span(modulus(ends[0]), modulus(ends[-1])))
    return spans


def classes(text: str) -> list[int]:
    """Classes separated by commas, not yet reduced. ±1, +-1 and +/-1 stand for 1 and -1."""
    text = text.strip().replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-")
    if text[:1] + text[-1:] in ("[]", "{}"):
        text = text[1:-1]
    found = []
    for item in map(str.strip, text.strip().removesuffix(",").split(",")):
        if signs := _BOTH_SIGNS.match(item):
            a = whole_number("a class", item[signs.end() :])
            found += [a, -a]
        else:
            found.append(whole_number("a class", item))
    return list(dict.fromkeys(found))


def merged(spans: Iterable[range]) -> tuple[range, ...]:
    """The same numbers as disjoint ranges, in order."""
    result: list[range] = []
    for new in sorted(spans, key=lambda one: one.start):
        if result and new.start <= result[-1].stop:
            result[-1] = range(result[-1].start, max(result[-1].stop, new.stop))
        else:
            result.append(new)
    return tuple(result)


def describe(spans: Iterable[range], most: int = 8) -> str:
    """Such as "3-5, 8", with only the first `most` ranges."""
    spans = merged(spans)
    texts = [str(s[0]) if len(s) == 1 else f"{s[0]}-{s[-1]}" for s in spans[:most]]
    return ", ".join(texts) + (", ..." if len(spans) > most else "")


def quoted(text: str) -> str:
    """A user's text, safe to show and not too long."""
    return repr(text if len(text) <= 40 else text[:37] + "...")
