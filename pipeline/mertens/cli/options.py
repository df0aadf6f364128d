"""The flags that several commands share, so that each is spelled alike everywhere."""

from collections.abc import Callable, Sequence
from typing import Any

import click

from mertens.cli import terminal
from mertens.config import numbers

Decorator = Callable[[Callable[..., int]], Callable[..., int]]

DEFAULT_RESULTS = "results"


def together(*decorators: Decorator) -> Decorator:
    """Return one decorator for several flags, which the help lists in this order."""

    def decorate(command: Callable[..., int]) -> Callable[..., int]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def digits(**settings: Any) -> Decorator:
    return click.option("-d", "--digits", metavar="D", **settings)


def jobs(**settings: Any) -> Decorator:
    return click.option("-j", "--jobs", metavar="N", **settings)


def output(**settings: Any) -> Decorator:
    return click.option("-o", "--output", "--out", "output", **settings)


def moduli(**settings: Any) -> Decorator:
    """Return the flag --q. Its repeats add up, and reach the command as one text, or None."""
    return click.option("--q", metavar="RANGE", multiple=True, callback=_one_range, **settings)


def read_moduli(text: str, say: Callable[[str], None]) -> tuple[range, ...]:
    """Return the moduli of a --q, and say how it was read if that is in doubt."""
    spans = numbers.moduli(text)
    if remark := numbers.moduli_remark(text):
        say(f"note: {remark}")
    return spans


def _one_range(_context: click.Context, _flag: click.Parameter, texts: Sequence[str]) -> str | None:
    if len(texts) <= 1:
        return texts[0] if texts else None
    spans = [span for text in texts for span in read_moduli(text, terminal.say)]
    return numbers.describe(spans, most=len(spans))
