"""Reads integers, classes and ranges of moduli as people write them."""

import re
from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise

from mertens.errors import InputError
from mertens.limits import MAX_DIGITS, MAX_MODULUS, within

# 1.000 is left out: in much of the world it is a thousand.
_NUMBER = re.compile(r"[-+]?[0-9]+(_[0-9]+)*(\.[0-9]{1,2}|(\.[0-9]+)?[eE]\+?[0-9]{1,2})?")
_POWER = re.compile(r"([0-9]{1,8})(?:\^|\*\*)([0-9]{1,2})")
_TO = re.compile(
    "\\.{2,3}|[-:\N{HYPHEN}-\N{EM DASH}\N{MINUS SIGN}\N{HORIZONTAL ELLIPSIS}]|\\bto\\b"
)
_THOUSANDS = re.compile(r"[0-9],0[0-9][0-9](?![0-9])")
_DIGITS_WITH_COMMAS = re.compile(r"(?<![0-9])[0-9]+(?:,[0-9]+)+")
_IN_GROUPS_OF_THREE = re.compile(r"[1-9][0-9]{0,2}(?:,[0-9]{3})+")
_BOTH_SIGNS = re.compile("(?:\N{PLUS-MINUS SIGN}|\N{MINUS-OR-PLUS SIGN}|\\+/?-|-/?\\+) *(?=[0-9])")


def integer(name: str, text: str) -> int:
    """Return the integer in a text such as 1000, 1_000, 1e3 or 10^3. 010 is ten, not octal."""
    text = text.strip()
    if power := _POWER.fullmatch(text):
        return int(int(power[1]) ** int(power[2]))
    if len(text) <= 100 and _NUMBER.fullmatch(text):
        value = Fraction(text.replace("_", ""))
        if value.denominator == 1:
            return value.numerator
    raise InputError(f"{name} must be a whole number, not {quoted(text)}")


def number_within(name: str, text: str, low: int, high: int) -> int:
    return within(name, integer(name, text), low, high)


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
    """Return the numbers and ranges that commas separate. A range includes both ends."""
    text = _without_brackets(text)
    if _THOUSANDS.search(text):
        raise InputError(f"a comma separates moduli in {quoted(text)}: write thousands as 1_000")
    try:
        return _spans(text)
    except InputError as error:
        if remark := moduli_remark(text):
            raise InputError(f"{error}. Note that {remark}") from None
        raise


def moduli_remark(text: str) -> str | None:
    """Return a line on how these moduli are read if their commas may mark thousands, or None.

    That is so in 65,537. It is not in 3,5,101, whose first comma can only separate, nor in
    3-100,840, where a range is complete before the comma. No text makes this raise an error.
    """
    joined = _without_thousands(text)
    if joined is None or not _are_moduli(joined):
        return None
    items = _without_brackets(text).split(",")
    if _are_moduli(text) and not _THOUSANDS.search(text):
        before_commas = (item for item, after in pairwise(items) if after[:1].isdigit())
        if all(len(_spans(item)[0]) > 1 for item in before_commas):
            return None
    return _comma_remark("q", text, joined)


def classes_remark(text: str, q: int) -> str | None:
    """Return a line on how these classes mod q are read if commas may mark thousands, or None.

    That is so if a group begins with 0, or if the longer numbers are still residues below q.
    """
    joined = _without_thousands(text)
    if joined is None:
        return None
    try:
        are_residues = all(abs(a) < q for a in classes(joined))
    except InputError:
        return None
    return _comma_remark("class", text, joined) if are_residues or _THOUSANDS.search(text) else None


def _without_thousands(text: str) -> str | None:
    """Return the text without its commas between digits, if all of them could mark thousands."""
    runs = _DIGITS_WITH_COMMAS.findall(text)
    if not runs or not all(map(_IN_GROUPS_OF_THREE.fullmatch, runs)):
        return None
    return _DIGITS_WITH_COMMAS.sub(lambda run: run[0].replace(",", ""), text)


def _comma_remark(name: str, text: str, joined: str) -> str:
    spaced = _DIGITS_WITH_COMMAS.sub(lambda run: run[0].replace(",", ", "), text)
    typed, spaced, joined = (" ".join(each.split()) for each in (text, spaced, joined))
    return (
        f"{name} = {typed!r} is read as the list {spaced!r}. "
        f"If a comma marks thousands, write {joined!r}"
    )


def _are_moduli(text: str) -> bool:
    try:
        _spans(_without_brackets(text))
    except InputError:
        return False
    return True


def _without_brackets(text: str) -> str:
    text = text.strip()
    return text[1:-1] if text.startswith("[") and text.endswith("]") else text


def _spans(text: str) -> list[range]:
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
    """Return the classes that commas separate, unreduced. ±1, +-1 and +/-1 are 1 and -1."""
    text = text.strip().replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-")
    if text[:1] + text[-1:] in ("[]", "{}"):
        text = text[1:-1]
    listed = []
    for item in map(str.strip, text.strip().removesuffix(",").split(",")):
        if signs := _BOTH_SIGNS.match(item):
            a = integer("a class", item[signs.end() :])
            listed += [a, -a]
        else:
            listed.append(integer("a class", item))
    return list(dict.fromkeys(listed))


def merged(spans: Iterable[range]) -> tuple[range, ...]:
    """Return the same numbers as disjoint ranges, in order."""
    result: list[range] = []
    for new in sorted(spans, key=lambda numbers: numbers.start):
        if result and new.start <= result[-1].stop:
            result[-1] = range(result[-1].start, max(result[-1].stop, new.stop))
        else:
            result.append(new)
    return tuple(result)


def describe(spans: Iterable[range], most: int = 8) -> str:
    """Return a text such as "3-5, 8", with only the first `most` ranges."""
    spans = merged(spans)
    texts = [str(s[0]) if len(s) == 1 else f"{s[0]}-{s[-1]}" for s in spans[:most]]
    return ", ".join(texts) + (", ..." if len(spans) > most else "")


def quoted(text: str) -> str:
    """Return a user's text in quotes, safe to show and not too long."""
    return repr(text if len(text) <= 40 else text[:37] + "...")
