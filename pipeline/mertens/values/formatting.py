"""`format(value, spec)`: the layout of a float, with digits that are truncated and proven."""

import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from mertens.errors import InputError
from mertens.values.figures import Figures, between, cut_at, decimal_exponent, place_of, shared
from mertens.values.intervals import Ends

MAX_PRECISION = 10**5
MAX_WIDTH = 10**6

_SPEC = re.compile(
    r"(?:(?P<fill>.)?(?P<align>[<>=^]))?(?P<sign>[-+ ])?(?P<z>z)?(?P<alternate>#)?(?P<zero>0)?"
    r"(?P<width>[0-9]{1,9})?(?P<group>[,_])?(?:\.(?P<precision>[0-9]{1,9}))?(?P<type>[eEfFgG%])?",
    re.DOTALL,
)


@dataclass(frozen=True)
class _Known:
    """What is proven of a number. `text` can tell more than `ends`: a stored 0.129 is below 0.13,
    which its closed interval holds."""

    ends: Ends
    text: str

    def at(self, place: int) -> Figures:
        if self.text and place <= place_of(self.text):
            figures = cut_at(Fraction(Decimal(self.text)), place)
            return figures._replace(negative=self.text.startswith("-"))
        lower, upper = (cut_at(end, place) for end in self.ends)
        if lower == upper or lower.units == upper.units == "0":
            return upper
        raise self.refusal()

    def exponent(self) -> int:
        """Return the exponent of the first significant digit, if `at` then proves that digit."""
        near = Fraction(Decimal(self.text or 0)) or self.ends[0]
        return decimal_exponent(near) if near else 0

    def last_place(self) -> int:
        if not self.text:
            raise self.refusal()
        return place_of(self.text)

    def has_sign(self) -> bool:
        return bool(self.text) or not self.ends[0] < 0 <= self.ends[1]

    def refusal(self) -> InputError:
        figures = shared(self.ends) if self.ends[0] < self.ends[1] else None
        text = max(self.text, str(figures or ""), key=len)
        if not text:
            known = "the value has no proven digit"
        elif (place := place_of(text)) > 0:
            known = f"the value has only {place} proven decimal{'s' * (place > 1)}"
        else:
            known = "the value has no proven decimal"
        return InputError(f"this format would show a digit or sign that is not proven: {known}")


def formatted(spec: str, ends: Ends, digits: str, proven: bool) -> str:
    if not (match := _SPEC.fullmatch(spec)):
        raise InputError(f"{spec!r} is no format for a Value, whose types are e, f, g and %")
    field = match.groupdict("")
    known, kind = _Known(ends, digits if proven else ""), field["type"].lower()
    precision = int(field["precision"]) if field["precision"] else None
    if precision and precision > MAX_PRECISION:
        raise InputError(f"a format's precision can be at most {MAX_PRECISION:,}")
    if int(field["width"] or 0) > MAX_WIDTH:
        raise InputError(f"a format's width can be at most {MAX_WIDTH:,}")

    if not kind and precision is None:  # Only the layout is asked for.
        if not digits:
            return _laid_out(field | {"group": "", "zero": ""}, "", between(ends), "")
        number, e, power = digits.partition("e")
        suffix = e + power
    else:
        number, suffix = _number(known, kind, precision, bool(field["alternate"]))
    is_negative, number = number.startswith("-"), number.removeprefix("-")
    if field["z"] and not number.strip("0."):
        is_negative = False
    elif field["sign"] == "+" and not known.has_sign():
        raise known.refusal()
    if field["alternate"] and "." not in number:
        number += "."
    sign = "-" if is_negative else field["sign"].strip("-")
    return _laid_out(field, sign, number, suffix.upper() if field["type"].isupper() else suffix)


def _number(known: _Known, kind: str, precision: int | None, keep_zeros: bool) -> tuple[str, str]:
    """Return the signed digits and what follows them. With no precision, they are all it has."""
    if kind in ("f", "%"):
        shift = 2 if kind == "%" else 0
        decimals = max(known.last_place() - shift, 0) if precision is None else precision
        return str(known.at(decimals + shift)._replace(place=decimals)), kind.strip("f")

    exponent = known.exponent()
    if precision is None:
        further = max(known.last_place() + exponent, 0)
    else:
        further = precision if kind == "e" else max(precision - 1, 0)
    figures = known.at(further - exponent)
    if figures.units == "0" and any(known.ends):
        raise known.refusal()
    if kind != "e" and -4 <= exponent <= further - (kind == ""):
        number, suffix = str(figures), ""
    else:
        number, suffix = str(figures._replace(place=further)), f"e{exponent:+03}"
    if kind != "e" and "." in number and not keep_zeros:
        number = number.rstrip("0")
        if number.endswith("."):
            number = number[:-1] if kind or suffix else f"{number}0"
    return number, suffix


def _laid_out(field: dict[str, str], sign: str, number: str, suffix: str) -> str:
    fill = field["fill"] or ("0" if field["zero"] else " ")
    align = field["align"] or ("=" if field["zero"] else ">")
    width = int(field["width"] or 0)
    integer_part, point, decimals = number.partition(".")
    rest = point + decimals + suffix
    if field["group"]:
        if (fill, align) == ("0", "="):  # The zeros are grouped too.
            room = width - len(sign) - len(rest)
            integer_part = integer_part.zfill(room - (room - 1) // 4)
        threes = (integer_part[max(end - 3, 0) : end] for end in range(len(integer_part), 0, -3))
        integer_part = field["group"].join(reversed(list(threes)))
    if align == "=":
        return sign + (integer_part + rest).rjust(width - len(sign), fill)
    return format(sign + integer_part + rest, f"{fill}{align}{width or ''}")
