"""The commands that print a few numbers: value, sum, product and eval."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from mertens.cli import options
from mertens.cli.command import MinusIsNoFlag, TermCommand
from mertens.cli.terminal import emit, note
from mertens.config import numbers
from mertens.config.numbers import digit_count, modulus, number_within
from mertens.config.values import job_count, path_named
from mertens.errors import InputError, WholeFormulaError
from mertens.limits import DEFAULT_DIGITS, MAX_QUESTION_DIGITS

if TYPE_CHECKING:
    from mertens.driver.context import Context
    from mertens.driver.questions import Digits
    from mertens.plans.plan import Request
    from mertens.plans.precision import Precision
    from mertens.terms.syntax import Kind

_Command = Callable[..., int]

_SYNTAX = """\b
Syntax:
  numbers      2, 0.1 (exact), 4/3, pi, e, euler, catalan
  operations   + - * / ^ and brackets; factors side by side, as in 2p(p-1)
  functions    sqrt exp log sin cos tan asin atan sinh cosh tanh atanh gamma zeta
  in a term    p (or another letter), kronecker(D, p), (-1)^((p-1)/2) and its like
  of integers  k!, binomial fibonacci numbpart numdiv sigma eulerphi moebius omega bigomega
  ranges       sum(1/p^k, k=2..), product(1-1/p^k, k=2..9)
  of constants M(q, a), B(q, a), C(q, a)
"""
_MORE_DECIMALS = "More decimals show it"

_significant = click.option(
    "--significant", metavar="N", help="Significant digits, in place of decimals."
)


def _with_options(*own: Callable[[_Command], _Command]) -> Callable[[_Command], _Command]:
    shared = (
        options.digits(help=f"Decimals [{DEFAULT_DIGITS}]."),
        options.jobs(default="auto", help="Worker processes [auto]."),
        click.option("--cache", metavar="DIR", help="Keep the L-tails here, to resume or reuse."),
    )
    return options.together(*own, *shared)


@contextmanager
def _context(jobs: str, cache: str | None) -> Iterator["Context"]:
    from mertens.cli.progress import Progress
    from mertens.driver.context import Context
    from mertens.store import files
    from mertens.store.cache import Cache

    count, root = job_count(jobs), None if cache is None else path_named(cache)
    if root:
        files.check_writable(root / "fast")
    with Progress() as progress:
        store = Cache(root, progress.say) if root else None
        if store:
            store.clear_stale_temporaries()
        yield Context(store, jobs=count, observer=progress)


@click.command(cls=MinusIsNoFlag)
@_with_options(
    click.argument("arguments", metavar="Q [A]", nargs=-1),
    click.option(
        "--q", "--mod", "q", metavar="Q", multiple=True, help="The modulus, in place of Q."
    ),
    click.option("--class", "classes", metavar="A[,A...]", multiple=True, help="These classes."),
)
def value(
    arguments: tuple[str, ...],
    q: tuple[str, ...],
    classes: tuple[str, ...],
    digits: str | None,
    **rest: Any,
) -> int:
    """Print M, B and C for the classes of Q, or for the class A.

    \b
    Examples:
      mertens value 84
      mertens value 84 5 --digits 200
      mertens value --q 7 --class ±1
    """
    from mertens.driver import remarks
    from mertens.driver.questions import digits_of
    from mertens.ntheory.primes import coprime_classes
    from mertens.plans.mertens import MertensRequest
    from mertens.plans.precision import Precision
    from mertens.store import layout

    wanted = _classes_by_modulus(arguments, q, classes)
    precision = Precision(DEFAULT_DIGITS if digits is None else digit_count(digits))
    pieces, notes = [layout.header(layout.CONSTANTS)], list[str]()
    with _context(**rest) as context:
        for number, only in wanted.items():
            request, listed = MertensRequest((number,)), coprime_classes(number).tolist()
            answer = digits_of(request, precision, context)
            rows = [row for row, a in enumerate(listed) if a in only or not only]
            texts = [[column.texts[row] for row in rows] for column in answer.columns]
            pieces.append(layout.rows(number, [listed[row] for row in rows], texts))
            notes += remarks.on_zeros(request, answer, precision, context, _MORE_DECIMALS, rows)
    emit(pieces)
    for remark in notes:
        note(remark)
    return 0


def _classes_by_modulus(
    arguments: tuple[str, ...], moduli: tuple[str, ...], classes: tuple[str, ...]
) -> dict[int, set[int]]:
    """Return the reduced classes that `value` is asked for. An empty set stands for all."""
    from mertens.terms.computed import coprime_class

    if not moduli:
        moduli, arguments = arguments[:1], arguments[1:]
    if not moduli or len(arguments) > 1:
        raise InputError(
            "give the modulus once, as Q or --q Q, and several classes with commas, as in 8 1,3"
        )
    listed = sorted(set(map(modulus, moduli)))
    members: list[int] = []
    for text in (*arguments, *classes):
        note(numbers.classes_remark(text, listed[-1]))
        members += numbers.classes(text)
    return {q: {coprime_class(q, a) for a in members} for q in listed}


_series_options = _with_options(
    click.argument("expression", metavar="TERM"),
    click.option("--mod", "--q", "mod", metavar="Q", help="The modulus. Without it, all primes."),
    click.option("--class", "classes", metavar="A[,A...]", multiple=True, help="These classes."),
    click.option("--each-class", is_flag=True, help="A row for each class coprime to Q."),
    click.option("--from", "start", metavar="P", default="2", help="Only the primes p >= P."),
    click.option("--to", "stop", metavar="P", help="Only the primes p <= P. Any term will do."),
    click.option("--finite-part", is_flag=True, help="The constant term, where it diverges."),
    _significant,
)


@click.command("sum", cls=TermCommand, epilog=_SYNTAX)
@_series_options
def sum_command(**arguments: Any) -> int:
    """Sum a term over primes.

    \b
    Examples:
      mertens sum 1/p^2 --mod 4 --class 1 --digits 100
      mertens sum "log(p)/(p^2-1)" --mod 12 --each-class
      mertens sum "log(p)/p" --finite-part
    """
    return _print_series("sum", **arguments)


@click.command(cls=TermCommand, epilog=_SYNTAX)
@_series_options
def product(**arguments: Any) -> int:
    """Multiply a term over primes.

    \b
    Examples:
      mertens product "1-1/(p-1)^2" --from 3
      mertens product "1/(1-p^(-21/10))" --mod 7 --class 1 --digits 120
      mertens product "1-kronecker(-163,p)/(p-1)" --from 3
    """
    return _print_series("product", **arguments)


def _print_series(
    kind: "Kind",
    expression: str,
    mod: str | None,
    classes: tuple[str, ...],
    each_class: bool,
    start: str,
    stop: str | None,
    finite_part: bool,
    digits: str | None,
    significant: str | None,
    **rest: Any,
) -> int:
    from mertens.ntheory.primes import coprime_classes
    from mertens.plans.series import SeriesRequest
    from mertens.store import layout
    from mertens.terms.readings import noted, read_term
    from mertens.terms.series import PrimeSeries
    from mertens.weights.classes import Classes

    if mod is None and (classes or each_class):
        raise InputError("--class and --each-class need --mod")
    q, precision = modulus("1" if mod is None else mod), _precision(digits, significant)
    if (classes and each_class) or (q > 1 and not classes and not each_class):
        raise InputError("--mod needs one of --class and --each-class")
    members = [a for text in classes or "0" for a in numbers.classes(text)]
    for text in classes:
        note(numbers.classes_remark(text, q))
    last = None if stop is None else numbers.integer("--to", stop)
    try:
        parsed = read_term(expression.strip())
    except WholeFormulaError as error:
        flag = "--significant" if precision.is_significant else "--digits"
        count = significant or digits
        raise InputError(f"{error} {flag} {count}" if count else str(error)) from None
    series = PrimeSeries(kind, parsed.tree, numbers.integer("--from", start), last, finite_part)
    request = SeriesRequest(series, Classes(q) if each_class else Classes.union_of(q, members))
    with noted(parsed, note):
        answer, notes = _answer(request, precision, kind, **rest)
    texts = answer.columns[0].texts
    if each_class:
        emit([layout.header(layout.NAMED), layout.rows(q, coprime_classes(q).tolist(), [texts])])
    else:
        emit([f"{texts[0]}\n"])
    for remark in notes:
        note(remark)
    return 0


@click.command(
    "eval",
    cls=TermCommand,
    epilog=_SYNTAX
    + """\
  series       sum(TERM, ...) and product(TERM, ...), with any of
               mod=Q, class=A, class=[A, B], from=P, to=P, finite_part=true
  pasted text  as the OEIS, LaTeX, PARI/GP or Mathematica writes it
""",
)
@_with_options(
    click.argument("formula"),
    click.option(
        "--format",
        "style",
        type=click.Choice(["plain", "oeis"]),
        default="plain",
        help="The number, or its b-file [plain].",
    ),
    _significant,
)
def eval_command(
    formula: str, style: str, digits: str | None, significant: str | None, **rest: Any
) -> int:
    """Evaluate a formula that holds sums and products over primes.

    \b
    Examples:
      mertens eval "sqrt(product(1/(1-1/p^2), mod=4, class=3)/2)" --digits 1000
      mertens eval "M(1,1) + sum(1/(p(p-1)))" --format oeis
      mertens eval "Product_{p prime >= 3} (1 - 1/(p-1)^2)"
    """
    from mertens.export.b_file import b_file
    from mertens.plans.formula import FormulaRequest
    from mertens.terms.readings import noted, read_formula

    precision = _precision(digits, significant)
    with noted(read_formula(formula.strip()), note) as tree:
        answer, notes = _answer(FormulaRequest(tree), precision, "value", **rest)
    [text], _, nearness = answer.columns[0]
    if style == "oeis" and nearness:
        raise InputError(f"a b-file takes only proven digits, and {notes[-1]}")
    emit(b_file(str(tree), text) if style == "oeis" else [f"{text}\n"])
    for remark in notes:
        note(remark)
    return 0


def _precision(digits: str | None, significant: str | None) -> "Precision":
    from mertens.plans.precision import Precision

    if significant is None:
        text = str(DEFAULT_DIGITS) if digits is None else digits
        return Precision(number_within("digits", text, 1, MAX_QUESTION_DIGITS))
    if digits is not None:
        raise InputError("give only one of --digits and --significant")
    count = number_within("--significant", significant, 1, MAX_QUESTION_DIGITS)
    return Precision(count, is_significant=True)


def _answer(
    request: "Request", precision: "Precision", what: str, jobs: str, cache: str | None
) -> tuple["Digits", list[str]]:
    """Return the digits of a sum, a product or a formula, and the notes on them."""
    from mertens.driver import remarks
    from mertens.driver.questions import digits_of

    with _context(jobs, cache) as context:
        answer = digits_of(request, precision, context)
    return answer, [
        *remarks.on_zeros(request, answer, precision, context, "--significant N shows its digits"),
        *remarks.on_short_decimals(request, answer, what),
    ]


COMMANDS = (value, sum_command, product, eval_command)
