"""The digits of one number as a b-file of the OEIS."""

from mertens.errors import InputError


def b_file(name: str, text: str) -> list[str]:
    """Return its lines. The offset counts the digits before the point, less the zeros after it."""
    decimals = len(text.partition(".")[2])
    digits = text.lstrip("-").replace(".", "").lstrip("0")
    if not digits:
        raise InputError(f"the first {decimals} decimals of {name} are all zero")
    lines = [f"{index} {digit}\n" for index, digit in enumerate(digits, len(digits) - decimals)]
    return [f"# Decimal expansion of {name}{' (negated)' * text.startswith('-')}\n", *lines]
