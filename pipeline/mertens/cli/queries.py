"""The commands that print a few numbers and write no file: value, sum and product."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from mertens.cli.terminal import emit, say
from mertens.config.numbers import digit_count, modulus, number_within, whole_number
from mertens.errors import InputError
from mertens.limits import DEFAULT_DIGITS, MAX_CUTOFF

if TYPE_CHECKING:
    from mertens.assembly.rational import Kind

_digits = click.option(
    "--digits", metavar="D", default=str(DEFAULT_DIGITS), help=f"Decimals [{DEFAULT_DIGITS}]."
)


class _MinusIsNoFlag(click.Command):
    """Takes -1 and -1/p^2 as arguments, and still rejects a mistyped --flag."""

    ignore_unknown_options = True

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        known = [name for param in self.get_params(ctx) for name in param.opts if name[0] == "-"]
        for name in (arg.partition("=")[0] for arg in args if arg[:2] == "--" and arg[2:].strip()):
            if name not in known:
                raise click.NoSuchOption(name, possibilities=known, ctx=ctx)
        return super().parse_args(ctx, args)


@click.command(cls=_MinusIsNoFlag)
@click.argument("q")
@click.argument("a", required=False)
@_digits
def value(q: str, a: str | None, digits: str) -> int:
    """Print M, B and C for the classes of Q, or for the class A.

    \b
    Examples:
      mertens value 84
      mertens value 84 5 --digits 200
    """
    from mertens.questions import queries
    from mertens.store import layout

    number = modulus(q)
    only = None if a is None else queries.coprime_class(number, whole_number("a", a))
    classes, columns = queries.mertens_table(number, digit_count(digits))
    rows = slice(None) if only is None else slice(classes.index(only), classes.index(only) + 1)
    texts = [column.texts[rows] for column in columns]
    emit([layout.header(layout.CONSTANTS), layout.rows(number, classes[rows], texts)])
    return 0


def _series_options(command: Callable[..., int]) -> Any:
    for option in (
        _digits,
        click.option("--from", "start", metavar="P", default="2", help="Only the primes p >= P."),
        click.option("--each-class", is_flag=True, help="A row for each class coprime to Q."),
        click.option(
            "--class", "classes", metavar="A[,A...]", multiple=True, help="These classes."
        ),
        click.option("--mod", metavar="Q", help="The modulus. Without it, all primes."),
        click.argument("expression", metavar="EXPR"),
    ):
        command = option(command)
    return command


@click.command("sum", cls=_MinusIsNoFlag)
@_series_options
def sum_command(**arguments: Any) -> int:
    """Sum a rational function of p over primes.

    \b
    Examples:
      mertens sum 1/p^2 --mod 4 --class 1 --digits 100
      mertens sum "1/(p(p-1))" --mod 12 --each-class
    """
    return _print_series("sum", **arguments)


@click.command(cls=_MinusIsNoFlag)
@_series_options
def product(**arguments: Any) -> int:
    """Multiply a rational function of p over primes.

    \b
    Examples:
      mertens product "p^2/(p^2-1)" --mod 5 --class 4 --digits 120
      mertens product "1-1/(p-1)^2" --from 3
    """
    return _print_series("product", **arguments)


def _print_series(
    kind: "Kind",
    expression: str,
    mod: str | None,
    classes: tuple[str, ...],
    each_class: bool,
    start: str,
    digits: str,
) -> int:
    from mertens.assembly.rational import PrimeSeries
    from mertens.questions import queries
    from mertens.store import layout
    from mertens.terms.expression import parse

    if mod is None and (classes or each_class):
        raise InputError("--class and --each-class need --mod")
    q, decimals = modulus("1" if mod is None else mod), digit_count(digits)
    if (classes and each_class) or (q > 1 and not classes and not each_class):
        raise InputError("--mod needs one of --class and --each-class")
    union = [whole_number("a class", a) for text in classes or "0" for a in text.split(",")]
    function, remark = parse(expression)
    if remark:
        say(f"note: {remark}")
    series = PrimeSeries(kind, function, number_within("--from", start, 0, MAX_CUTOFF))
    if each_class:
        listed, column = queries.over_each_class(series, q, decimals)
        emit([layout.header(layout.NAMED), layout.rows(q, listed, [column.texts])])
    else:
        column = queries.over_union(series, q, union, decimals)
        emit([f"{column.texts[0]}\n"])
    for row, n in column.nearness.items():
        say(
            f"note: {f'for a = {listed[row]} ' if each_class else ''}the {kind} is proven to be "
            f"within 10^-{n} of the decimal printed. It may equal it, or lie on either side"
        )
    return 0


COMMANDS = (value, sum_command, product)
