"""The digits of one number as a b-file of the OEIS."""

from mertens.errors import InputError


def b_file(name: str, text: str) -> list[str]:
    """Return its lines. The offset is the count of digits before the point, less zeros after it."""
    mantissa, _, exponent = text.partition("e")
    decimals = len(mantissa.partition(".")[2]) - int(exponent or 0)
    digits = mantissa.lstrip("-").replace(".", "").lstrip("0")
    if not digits:
        zero = f"the first {decimals} decimals of {name} are all zero"
        raise InputError(zero if decimals else f"{name} is 0, and has no significant digit")
    lines = [f"{index} {digit}\n" for index, digit in enumerate(digits, len(digits) - decimals)]
    return [f"# Decimal expansion of {name}{' (negated)' * text.startswith('-')}\n", *lines]
