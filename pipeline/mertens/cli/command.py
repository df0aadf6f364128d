"""How every command reads its words: repeated flags, and arguments that begin with a minus."""

import re
from collections import Counter

import click

from mertens.cli.terminal import note
from mertens.config.numbers import quoted

_FLAG_WITH_VALUE = re.compile(r"(-[a-z])(-?[0-9][0-9_]*|auto)")


class Command(click.Command):
    """A command that takes the last value of a repeated flag, and says so.

    A flag whose values add up is declared with `multiple=True`, and gets no note.
    """

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        values, _, occurrences = self.make_parser(ctx).parse_args(list(args))
        rest = super().parse_args(ctx, args)
        for option, count in Counter(occurrences).items():
            if count > 1 and _takes_value(option) and not option.multiple:
                flag = next(name for name in option.opts if name.startswith("--"))
                last = quoted(values[option.name or ""])
                note(f"{flag} is given {count} times, and only the last counts: {last}")
        return rest


class MinusIsNoFlag(Command):
    """A command that takes -1 as an argument, and still rejects a mistyped flag."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        flags = {name for one in self.get_params(ctx) if _takes_value(one) for name in one.opts}
        arguments = self.places_of_arguments(args, flags)
        # A leading space hides the sign from click, and means nothing in a number or a term.
        hidden = [
            f" {word}" if place in arguments and word.startswith("-") and word != "-" else word
            for place, word in enumerate(args)
        ]
        return super().parse_args(ctx, hidden)

    def places_of_arguments(self, words: list[str], flags: set[str]) -> list[int]:
        """Return the places of the arguments, given the flags that take a value."""
        return [i for i in _free_places(words, flags) if not re.match("-[A-Za-z]", words[i])]


class TermCommand(MinusIsNoFlag):
    """A command whose one argument is a term or a formula, such as -sinh(1/p^2).

    Any letter may stand for the prime, so -d, -d^-2 and -j/j^3 are terms. The word -d is a flag
    only where a value follows it, and -d50 only where another word is left to be the term.
    """

    def places_of_arguments(self, words: list[str], flags: set[str]) -> list[int]:
        free = _free_places(words, flags)
        matches = {place: _FLAG_WITH_VALUE.fullmatch(words[place]) for place in free}
        terms = [place for place, match in matches.items() if not (match and match[1] in flags)]
        return terms or free[:1]


def _free_places(words: list[str], flags: set[str]) -> list[int]:
    """Return the places of the words that are no long flag, no flag with a value, and no value."""
    places, place = [], 0
    while place < len(words):
        word, following = words[place], words[place + 1 : place + 2]
        is_long = word.startswith("--")
        has_value = any(one[:2] != "--" and one not in flags for one in following)
        if word in flags and (is_long or has_value):
            place += 1
        elif not is_long and word != "-h":
            places.append(place)
        place += 1
    return places


def _takes_value(parameter: click.Parameter) -> bool:
    return isinstance(parameter, click.Option) and not parameter.is_flag
